#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "run_folder/csv_output.hpp"
#include "run_folder/odometry_breaks.hpp"
#include "run_folder/run.hpp"
#include "run_folder/table.hpp"

/// Turns the current line of log.csv or truth.csv, which share their columns, into a row.
class RowReader {
  using Columns = std::vector<Table::Column>;

 public:
  RowReader(Table& table, Roster& roster)
      : table_(table),
        roster_(roster),
        time_(table.column("time")),
        agent_(table.column("agent")),
        position_(axes("")),
        velocity_(axes("v")),
        heading_(column_if(roster.has_headings, "heading")) {}

  /// A row of truth.csv, or none if it has no position.
  std::optional<Row> state() {
    Row row = start(roster_.times.read(table_, time_));
    if (are_blank(position_)) return failed();
    append(row, position_);
    if (!are_blank(velocity_)) append(row, velocity_);
    read_heading(row);
    return row;
  }

  /// A row of an estimator's track, or none if it has no position.
  std::optional<Row> estimate() {
    Row row = start(roster_.times.read_and_keep(table_, time_));
    if (are_blank(position_)) return failed();
    append(row, position_);
    return row;
  }

  /// A row of log.csv, or none if its measurement has failed.
  std::optional<Row> measurement() {
    if (acceleration_.empty()) find_log_columns();
    Row row = start(roster_.times.read_and_keep(table_, time_));
    const std::string kind = lower_case(table_.text(kind_));
    const bool is_failed = has_failed(kind, row);
    if (kind == "odometry" && reset_.index != std::string::npos && !(is_failed && table_.is_blank(reset_)))
      reset_cells_.push_back({row.time, row.line, row.agent, std::string(table_.text(reset_))});
    if (is_failed) return failed();
    if (kind == "fix")
      read_fix(row);
    else if (kind == "range")
      read_range(row);
    else if (kind == "input")
      read_input(row);
    else if (kind == "odometry")
      read_odometry(row);
    else
      table_.fail("has the kind " + in_quotes(table_.text(kind_)) +
                  ", but the kinds are fix, range, input and odometry");

    const auto refuse = [&](const Columns& columns) {
      refuse_values(columns, "which a row of kind " + kind + " does not take");
    };
    const bool is_pose = row.kind == Kind::fix || row.kind == Kind::odometry;
    if (!is_pose && !are_blank(position_)) refuse(position_);
    if (!is_pose && roster_.members[row.agent].has_heading()) refuse({heading_});
    if (row.kind != Kind::fix && !are_blank(velocity_)) refuse(velocity_);
    if (row.kind != Kind::range && !are_blank(ranging_)) refuse(ranging_);
    if (row.kind != Kind::input && !are_blank(acceleration_)) refuse(acceleration_);
    if (row.kind == Kind::fix || row.kind == Kind::range) read_stamp(row);
    return row;
  }

  [[nodiscard]] const std::vector<ResetCell>& reset_cells() const { return reset_cells_; }

  void add_notes(const TextFile& file, std::vector<std::string>& notes) const {
    table_.add_notes(notes);
    if (failures_ == 0) return;
    notes.push_back(file.name + ':' + std::to_string(first_failure_) + ": passed over " + std::to_string(failures_) +
                    " rows whose measurement is empty or NaN");
  }

 private:
  /// A column that the header lacks is a mistake, and no failure.
  [[nodiscard]] bool has_failed(const std::string& kind, const Row& row) const {
    if (kind == "range") return ranging_[1].index != std::string::npos && table_.is_blank(ranging_[1]);
    const bool has_heading = roster_.members[row.agent].has_heading() && !table_.is_blank(heading_);
    const bool has_columns = position_[0].index != std::string::npos || position_.back().index != std::string::npos;
    return (kind == "fix" || kind == "odometry") && has_columns && are_blank(position_) && are_blank(velocity_) &&
           !has_heading;
  }

  std::nullopt_t failed() {
    if (failures_++ == 0) first_failure_ = table_.line();
    return std::nullopt;
  }

  Table::Column named_column(const std::string& name) {
    Table::Column column = column_if(!name.empty(), name);
    if (!name.empty() && column.index == std::string::npos)
      table_.fail("needs the column " + in_quotes(name) + ", which team.json names");
    return column;
  }

  void read_stamp(Row& row) {
    if (table_.is_blank(stamp_)) return;
    const double time = roster_.times.read(table_, stamp_);
    if (time > row.time)
      table_.fail("was measured after its time: " + in_quotes(stamp_.name) + " is " + in_quotes(table_.text(stamp_)));
    if (time < row.time) row.measured_at = time;
  }

  [[nodiscard]] bool are_blank(const Columns& columns) const {
    return std::all_of(columns.begin(), columns.end(), [&](const auto& column) { return table_.is_blank(column); });
  }

  /// A column that means something only to some teams. To the others, it is a spare one.
  Table::Column column_if(bool is_meant, const std::string& name) {
    return is_meant ? table_.column(name) : Table::Column{name, std::string::npos};
  }

  Columns axes(const std::string& prefix) {
    Columns columns{table_.column(prefix + 'x'), table_.column(prefix + 'y')};
    (roster_.dimensions == 3 ? columns : heights_).push_back(table_.column(prefix + 'z'));
    return columns;
  }

  void find_log_columns() {
    kind_ = table_.column("kind");
    const bool has_antennas = roster_.has_member([](const Member& member) { return member.has_antennas(); });
    ranging_ = {table_.column("other"),
                table_.column("range"),
                table_.column("bearing"),
                column_if(roster_.has_headings, "body_bearing"),
                column_if(has_antennas, "antenna"),
                column_if(has_antennas, "other_antenna")};
    acceleration_ = axes("a");
    stamp_ = named_column(roster_.stamp_column);
    reset_ = named_column(roster_.reset_column);
    errors_ = {named_column(roster_.error_columns[0]), named_column(roster_.error_columns[1])};
  }

  void refuse_values(const Columns& columns, const std::string& cause) const {
    for (const Table::Column& column : columns) {
      if (!table_.is_blank(column))
        table_.fail("has " + in_quotes(table_.text(column)) + " for " + in_quotes(column.name) + ", " + cause);
    }
  }

  Row start(double time) {
    if (!are_blank(heights_)) refuse_values(heights_, "but team.json has 2 dimensions");
    const std::size_t agent = member(agent_);
    return {time, Kind::fix, agent, agent, {}, 0, table_.line()};
  }

  [[nodiscard]] std::size_t member(const Table::Column& column) const {
    const std::string_view name = table_.required_text(column);
    auto found = roster_.by_name.find(name);
    if (found == roster_.by_name.end() && name[0] == '\'' && looks_like_formula(name.substr(1))) {
      found = roster_.by_name.find(name.substr(1));
    }
    if (found != roster_.by_name.end()) return found->second;
    const bool has_accents = std::any_of(name.begin(), name.end(), [](unsigned char c) { return c > 127; });
    table_.fail(
        "names the unknown agent " + in_quotes(name) + ", which is not in team.json" +
        (has_accents ? "; if it looks the same there, the files encode its letters differently, so copy it over" : ""));
  }

  void append(Row& row, const Columns& columns) {
    for (const Table::Column& column : columns) row.values.at(row.count++) = table_.number(column);
  }

  void read_heading(Row& row) {
    if (roster_.members[row.agent].has_heading() && !table_.is_blank(heading_)) row.heading = table_.number(heading_);
  }

  void read_fix(Row& row) {
    read_heading(row);
    for (std::size_t i = 0; i < 2 * roster_.dimensions; ++i) {
      const Table::Column& column = i < roster_.dimensions ? position_[i] : velocity_[i - roster_.dimensions];
      if (table_.is_blank(column)) continue;
      for (; row.count < i; ++row.count) row.gaps |= static_cast<std::uint8_t>(1U << row.count);
      row.values[row.count++] = table_.number(column);
    }
    if (row.count == 0 && !row.heading) append(row, position_);  // This names the column that is missing.
    const Member& agent = roster_.members[row.agent];
    const bool has_velocity = row.count > roster_.dimensions;
    if (agent.fix_error.size() >= (row.heading ? roster_.dimensions + 1 : row.count) &&
        (!has_velocity || agent.has_velocity()))
      return;
    table_.fail("is a fix of " + in_quotes(agent.name) + ", but team.json gives that agent no fix_error" +
                (agent.fix_error.empty() ? ""
                 : has_velocity          ? " for velocities"
                                         : " for the heading"));
  }

  void read_odometry(Row& row) {
    row.kind = Kind::odometry;
    const Member& agent = roster_.members[row.agent];
    if (!agent.has_heading())
      table_.fail("is odometry, but the model of " + in_quotes(agent.name) + " is not odometry");
    if (!agent.has_odometry)
      table_.fail("is odometry, but team.json gives " + in_quotes(agent.name) + " no position_error and heading_error");
    append(row, position_);
    row.heading = table_.number(heading_);
  }

  /// A member's only antenna needs no name.
  [[nodiscard]] std::uint8_t antenna(const Member& member, const Table::Column& column) const {
    if (member.antennas.size() == 1 && table_.text(column).empty()) return 0;
    const std::string_view name = table_.required_text(column);
    for (std::size_t i = 0; i < member.antennas.size(); ++i) {
      if (member.antennas[i].name == name) return static_cast<std::uint8_t>(i);
    }
    table_.fail("names the antenna " + in_quotes(name) + ", which team.json does not give " + in_quotes(member.name));
  }

  double bearing(const Table::Column& column) {
    if (!roster_.bearing_error) table_.fail("has a bearing, but team.json has no bearing_error");
    return table_.number(column);
  }

  void read_range(Row& row) {
    row.kind = Kind::range;
    row.other = member(ranging_[0]);
    if (row.other == row.agent) table_.fail("is a range from an agent to itself");
    const auto metres = [&](const Table::Column& column) {
      return table_.number(column) / roster_.range_unit.per_base;
    };
    row.values[row.count++] = metres(ranging_[1]);
    if (!are_blank(errors_)) row.error = {metres(errors_[0]), metres(errors_[1])};
    if (row.error && row.error->is_empty())
      table_.fail("has " + in_quotes(errors_[0].name) + " above " + in_quotes(errors_[1].name));
    row.antenna = antenna(roster_.members[row.agent], ranging_[4]);
    row.other_antenna = antenna(roster_.members[row.other], ranging_[5]);
    if (!table_.is_blank(ranging_[2])) {
      if (roster_.dimensions == 3) table_.fail("has a bearing, but bearings work only in 2 dimensions");
      row.values[row.count++] = bearing(ranging_[2]);
    }
    // In a team that mixes models, an agent without a heading has no use for this.
    if (roster_.members[row.agent].has_heading() && !table_.is_blank(ranging_[3])) row.heading = bearing(ranging_[3]);
  }

  void read_input(Row& row) {
    row.kind = Kind::input;
    const Member& agent = roster_.members[row.agent];
    if (!agent.has_velocity())
      table_.fail("is an input for " + in_quotes(agent.name) +
                  ", which is no double_integrator or bounded_acceleration");
    append(row, acceleration_);
  }

  Table& table_;
  Roster& roster_;
  Table::Column time_, agent_, kind_{};
  Columns heights_;  ///< The z columns of a planar run.
  Columns position_, velocity_, acceleration_;
  Table::Column heading_, stamp_{}, reset_{};
  std::vector<ResetCell> reset_cells_;
  Columns errors_;
  std::size_t failures_ = 0;
  std::size_t first_failure_ = 0;
  Columns ranging_;  ///< other, range, bearing, body_bearing, antenna and other_antenna
};
