#include "run_folder/log_reader.hpp"

#include <algorithm>
#include <functional>

namespace {

/// A header does not keep letter case, or spaces apart from underscores.
std::string as_title(const std::string& name) {
  std::string title = lower_case(name);
  std::replace(title.begin(), title.end(), ' ', '_');
  return title;
}

std::optional<std::size_t> only_mover_of(const Declaration& team) {
  const std::vector<Member>& members = team.members;
  const auto moves = std::mem_fn(&Member::moves);
  if (std::count_if(members.begin(), members.end(), moves) != 1) return std::nullopt;
  return static_cast<std::size_t>(std::find_if(members.begin(), members.end(), moves) - members.begin());
}

Failure failed_range(std::size_t agent) { return {RangeReading{agent, agent, NAN}}; }

}  // namespace

bool LogReader::is_wide(const Table& table, const Declaration& team) {
  return !table.has("kind") && !(table.has("other") && table.has("range")) &&
         has_member(team, [&](const Member& member) { return table.has(as_title(member.name)); });
}

LogReader::LogReader(Table& table, const Declaration& team)
    : RowCells(table, team),
      is_wide_(is_wide(table, team)),
      agent_(table.column("agent")),
      kind_(table.column("kind")),
      stamp_(named_column(team.log_format.stamp_column)),
      headings_(table, team, team.log_format.angle_unit),
      ranges_(table, team, is_wide_),
      only_mover_(only_mover_of(team)) {
  if (is_wide_) {
    find_wide_columns();
    return;
  }
  position_ = axes("");
  velocity_ = axes("v");
  acceleration_ = axes("a");
  reset_ = named_column(team.log_format.reset_column);
  fix_errors_ = named_columns(team.log_format.fix_error_columns);
  speeds_ = named_columns(team.log_format.speed_columns);
  // Beside columns for a pose, a row without one is a failure, whatever else it has.
  if (speeds_.empty() && has_headings(team) && !has_positions() && table.has("v"))
    speeds_ = {table.column("v"), table.column("omega")};
}

void LogReader::read(double time, TimeFormat& times, std::vector<Row>& rows) {
  if (is_wide_) return read_wide(time, times, rows);
  refuse_heights();
  const std::string word = kind();
  const std::size_t agent = word == "query" ? agent_or_only_mover() : member(agent_);
  Row row{time, table_.line(), Query{agent}};
  if (word == "fix") {
    read_fix(agent, row);
  } else if ((word == "range" || word == "tdoa") && ranges_.has_failed()) {
    row.content = *failure();
  } else if (word == "tdoa") {
    row.content = ranges_.read_difference(agent);
  } else if (word == "range") {
    row.content = ranges_.read(agent);
  } else if (word == "input") {
    row.content = read_input(agent);
  } else if (word == "odometry") {
    read_odometry(agent, row);
  } else if (word != "query") {
    table_.fail("has the kind " + in_quotes(table_.text(kind_)) +
                ", but the kinds are fix, range, tdoa, input, odometry and query");
  }
  if (row.reading() != nullptr) {
    refuse_other_values(row);
    // Without max_delay, the stamps of odometry are spare.
    if (row.is_odometry() ? team_.max_delay.has_value() : word != "input") read_stamp(row, times);
  }
  rows.push_back(row);
}

std::optional<Failure> LogReader::failure() const {
  const std::optional<std::size_t> agent = find_member(agent_name());
  const std::string word = kind();
  if (!agent) return std::nullopt;
  if (word == "range") return failed_range(*agent);
  if (word == "tdoa") return Failure{DifferenceReading{*agent, *agent, *agent, NAN}};
  if (word == "fix") return Failure{FixReading{*agent}};
  if (word == "input") return Failure{InputReading{*agent, {NAN, NAN, NAN}}};
  if (word == "odometry") return Failure{SpeedReading{*agent, NAN, NAN, reset_count(true)}};
  return std::nullopt;
}

/// A column that the header lacks is a mistake, and no failure.
bool LogReader::has_positions() const {
  return position_[0].index != std::string::npos || position_.back().index != std::string::npos;
}

bool LogReader::lacks_state(std::size_t agent) const {
  return are_blank(position_) && are_blank(velocity_) &&
         (!team_.members[agent].has_heading() || table_.is_blank(headings_.column()));
}

std::size_t LogReader::agent_or_only_mover() const {
  return only_mover_ && agent_name().empty() ? *only_mover_ : member(agent_);
}

/// Any text can count the resets, since only its changes matter.
std::optional<std::uint64_t> LogReader::reset_count(bool has_failed) const {
  if (reset_.index == std::string::npos || (has_failed && table_.is_blank(reset_))) return std::nullopt;
  return std::hash<std::string_view>()(table_.text(reset_));
}

void LogReader::find_wide_columns() {
  std::map<std::string, std::string> owners{{"time", "the time"}, {"agent", "the agent"}, {"antenna", "the antenna"}};
  if (!stamp_.name.empty()) owners.emplace(as_title(stamp_.name), "the time of measuring");
  for (std::size_t i = 0; i < team_.members.size(); ++i) {
    const std::string& name = team_.members[i].name;
    if (!table_.has(as_title(name))) continue;
    const auto [owner, is_new] = owners.emplace(as_title(name), "the ranges to " + in_quotes(name));
    if (!is_new) {
      table_.fail("has the column " + in_quotes(owner->first) + ", which could be " + owner->second +
                  " or the ranges to " + in_quotes(name) + "; rename that member");
    }
    wide_columns_.emplace(i, table_.column(as_title(name)));
  }
}

void LogReader::read_wide(double time, TimeFormat& times, std::vector<Row>& rows) {
  const std::size_t agent = agent_or_only_mover();
  for (const auto& [other, column] : wide_columns_) {
    if (!table_.is_blank(column))
      read_stamp(rows.emplace_back(Row{time, table_.line(), ranges_.read_distance(agent, other, column)}), times);
    else if (other != agent)
      rows.push_back({time, table_.line(), failed_range(agent)});
  }
}

void LogReader::read_stamp(Row& row, TimeFormat& times) {
  if (table_.is_blank(stamp_)) return;
  row.stamp = times.read(table_, stamp_);
  if (*row.stamp <= row.time || team_.max_delay) return;
  table_.fail("was measured after its time: " + in_quotes(stamp_.name) + " is " + in_quotes(table_.text(stamp_)) +
              R"(; with "max_delay" in team.json, such a stamp is not believed)");
}

/// Whether a quaternion gives the heading is left to StepOrder, and so is the failure of a fix with nothing else.
void LogReader::read_fix(std::size_t agent, Row& row) {
  const Member& member = team_.members[agent];
  if (headings_.has_only_quaternions() && has_positions()) row.attitude = headings_.loose_attitude();
  FixReading fix{agent};
  if (has_positions() && lacks_state(agent) && !(row.attitude && bounds_heading(member, team_))) {
    row.content = Failure{fix};
    return;
  }
  fix.heading = headings_.heading_of(member);
  fix.level_error = own_error(0);
  fix.height_error = own_error(1);
  for (std::size_t i = 0; i < team_.dimensions; ++i) {
    if (!table_.is_blank(position_[i])) fix.position[i] = table_.number(position_[i]);
    if (!table_.is_blank(velocity_[i])) fix.velocity[i] = table_.number(velocity_[i]);
  }
  if (lacks_state(agent) && !row.attitude) vector_in(position_);  // This names the column that is missing.
  check_bounded(fix);
  row.content = fix;
}

std::optional<double> LogReader::own_error(std::size_t index) {
  if (index >= fix_errors_.size() || table_.is_blank(fix_errors_[index])) return std::nullopt;
  const Table::Column& column = fix_errors_[index];
  if (const double error = table_.number(column); error > 0) return error;
  table_.fail("has " + in_quotes(table_.text(column)) + " for " + in_quotes(column.name) +
              ", but a bound must be positive; if the receiver means that it has none, leave the cell empty");
}

void LogReader::check_bounded(const FixReading& fix) const {
  const Member& member = team_.members[fix.agent];
  const bool has_velocity = !are_blank(velocity_);
  bool is_bounded = !has_velocity || member.has_velocity();
  for (std::size_t i = 0; i < team_.dimensions; ++i) is_bounded &= !fix.position[i] || team_.fix_error_of(fix, i);
  if (has_velocity || fix.heading) is_bounded &= team_.fix_error_of(fix, team_.dimensions).has_value();
  if (is_bounded) return;
  table_.fail("is a fix of " + in_quotes(member.name) + ", but team.json gives that agent no fix_error" +
              (member.fix_error.empty() ? ""
               : has_velocity           ? " for velocities"
                                        : " for the heading"));
}

void LogReader::read_odometry(std::size_t agent, Row& row) {
  if (lacks_state(agent) && (speeds_.empty() ? has_positions() : are_blank(speeds_))) {
    has_unnamed_speeds_ |= speeds_.empty() && table_.loose_number("v") && table_.loose_number("omega");
    row.content = Failure{SpeedReading{agent, NAN, NAN, reset_count(true)}};
    return;
  }
  const Member& member = team_.members[agent];
  if (!member.has_heading())
    table_.fail("is odometry, but the model of " + in_quotes(member.name) + " is not odometry");
  if (!member.has_odometry)
    table_.fail("is odometry, but team.json gives " + in_quotes(member.name) + " no position_error and heading_error");
  if (!speeds_.empty() && are_blank(position_) && table_.is_blank(headings_.column())) {
    row.content = SpeedReading{agent, table_.number(speeds_[0]),
                               table_.number(speeds_[1]) / team_.log_format.angle_unit.per_base, reset_count(false)};
    return;
  }
  const Vector3 position = vector_in(position_);
  if (headings_.needs_quaternion()) row.attitude = headings_.attitude();
  row.content =
      OdometryReading{agent, position, row.attitude ? row.attitude->heading : headings_.heading(), reset_count(false)};
}

InputReading LogReader::read_input(std::size_t agent) {
  const Member& member = team_.members[agent];
  if (!member.has_velocity())
    table_.fail("is an input for " + in_quotes(member.name) +
                ", which is no double_integrator or bounded_acceleration");
  return {agent, vector_in(acceleration_)};
}

void LogReader::refuse_other_values(const Row& row) const {
  const auto refuse = [&](const Columns& columns) {
    if (!are_blank(columns)) refuse_values(columns, "which a row of kind " + kind() + " does not take");
  };
  const bool is_fix = row.as<FixReading>() != nullptr;
  if (!is_fix && !row.is_odometry()) {
    refuse(position_);
    if (team_.members[row.agent()].has_heading() && !table_.is_blank(headings_.column())) refuse({headings_.column()});
  }
  if (!is_fix) refuse(velocity_);
  if (row.as<RangeReading>() == nullptr && row.as<DifferenceReading>() == nullptr) refuse(ranges_.columns());
  if (row.as<InputReading>() == nullptr) refuse(acceleration_);
}
