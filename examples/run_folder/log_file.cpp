// Reads log.csv and truth.csv, which share their columns.
#include <algorithm>
#include <cmath>
#include <tuple>

#include "run_folder/csv_output.hpp"
#include "run_folder/input_error.hpp"
#include "run_folder/run.hpp"
#include "run_folder/table.hpp"
#include "zonoloc/filter/time.hpp"

namespace {

using Columns = std::vector<Table::Column>;

class RowReader {
 public:
  RowReader(Table& table, const Roster& roster)
      : table_(table),
        roster_(roster),
        time_(table.column("time")),
        agent_(table.column("agent")),
        position_(axes("")),
        velocity_(axes("v")),
        heading_(column_if(roster.has_headings, "heading")) {}

  /// A row of truth.csv.
  Row state() {
    Row row = start();
    read_state(row);
    read_heading(row);
    return row;
  }

  /// A row of log.csv.
  Row measurement() {
    if (acceleration_.empty()) find_log_columns();
    Row row = start();
    const std::string kind = lower_case(table_.text(kind_));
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
    if (!is_pose && is_given(position_)) refuse(position_);
    if (!is_pose && roster_.members[row.agent].has_heading()) refuse({heading_});
    if (row.kind != Kind::fix && is_given(velocity_)) refuse(velocity_);
    if (row.kind != Kind::range && is_given(ranging_)) refuse(ranging_);
    if (row.kind != Kind::input && is_given(acceleration_)) refuse(acceleration_);
    return row;
  }

 private:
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
  }

  [[nodiscard]] bool is_given(const Columns& columns) const {
    return std::any_of(columns.begin(), columns.end(),
                       [&](const auto& column) { return !table_.text(column).empty(); });
  }

  void refuse_values(const Columns& columns, const std::string& cause) const {
    for (const Table::Column& column : columns) {
      if (!table_.text(column).empty())
        table_.fail("has " + in_quotes(table_.text(column)) + " for " + in_quotes(column.name) + ", " + cause);
    }
  }

  Row start() {
    if (is_given(heights_)) refuse_values(heights_, "but team.json has 2 dimensions");
    const double time = table_.number(time_);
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

  void read_state(Row& row) {
    append(row, position_);
    if (is_given(velocity_)) append(row, velocity_);
  }

  void read_heading(Row& row) {
    if (roster_.members[row.agent].has_heading() && !table_.text(heading_).empty())
      row.heading = table_.number(heading_);
  }

  void read_fix(Row& row) {
    read_heading(row);
    if (!row.heading || is_given(position_) || is_given(velocity_)) read_state(row);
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
    require_heading(row, "is odometry");
    append(row, position_);
    row.heading = table_.number(heading_);
  }

  void require_heading(const Row& row, const std::string& what) const {
    const Member& agent = roster_.members[row.agent];
    if (!agent.has_heading()) table_.fail(what + ", but the model of " + in_quotes(agent.name) + " is not odometry");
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
    row.values[row.count++] = table_.number(ranging_[1]);
    row.antenna = antenna(roster_.members[row.agent], ranging_[4]);
    row.other_antenna = antenna(roster_.members[row.other], ranging_[5]);
    if (!table_.text(ranging_[2]).empty()) {
      if (roster_.dimensions == 3) table_.fail("has a bearing, but bearings work only in 2 dimensions");
      row.values[row.count++] = bearing(ranging_[2]);
    }
    // In a team that mixes models, an agent without a heading has no use for this.
    if (roster_.members[row.agent].has_heading() && !table_.text(ranging_[3]).empty())
      row.heading = bearing(ranging_[3]);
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
  const Roster& roster_;
  Table::Column time_, agent_, kind_{};
  Columns heights_;  ///< The z columns of a planar run.
  Columns position_, velocity_, acceleration_;
  Table::Column heading_;
  Columns ranging_;  ///< other, range, bearing, body_bearing, antenna and other_antenna
};

/// The result must not depend on the order of the file. The exceptions are odometry, and ranges with outliers declared,
/// where the order within a step says which ones are consecutive.
void sort_rows(Run& run) {
  const bool keeps_order = run.roster.outliers.at_most > 0;
  std::stable_sort(run.rows.begin(), run.rows.end(), [&](const Row& a, const Row& b) {
    if (a.time != b.time || a.kind != b.kind || a.agent != b.agent)
      return std::tie(a.time, a.kind, a.agent) < std::tie(b.time, b.kind, b.agent);
    const auto rest = [](const Row& row) {
      return std::tie(row.other, row.count, row.values, row.heading, row.antenna, row.other_antenna);
    };
    return !(keeps_order && a.kind == Kind::range) && a.kind != Kind::odometry && rest(a) < rest(b);
  });
}

void note_idle_ranges(Run& run) {
  const auto is_idle = [&](const Row& row) {
    const std::vector<Member>& members = run.roster.members;
    return !members[row.agent].moves() && (!members[row.other].moves() || run.roster.outliers.at_most > 0);
  };
  const auto first = std::find_if(run.rows.begin(), run.rows.end(), is_idle);
  if (first == run.rows.end()) return;
  run.notes.push_back(run.log_name + ':' + std::to_string(first->line) + ": " +
                      std::to_string(std::count_if(first, run.rows.end(), is_idle)) +
                      " ranges that beacons took cannot be used, because they end at a beacon or may be outliers");
}

void check_grids(const Run& run) {
  struct Clock {
    const Row* first = nullptr;
    const Row* last = nullptr;
    const Row* input = nullptr;
  };
  std::vector<Clock> clocks(run.roster.members.size());
  double budget = limits::kModelSteps * (1 + static_cast<double>(run.rows.size()) / 5000);
  for (const Row& row : run.rows) {
    const auto fail = [&](const std::string& cause) { throw InputError(run.log_name, row.line, cause); };
    for (const std::size_t index : {row.agent, row.other}) {
      const Member& member = run.roster.members[index];
      Clock& clock = clocks[index];
      if (member.motion != Motion::double_integrator) continue;
      if (clock.first == nullptr) clock.first = clock.last = &row;
      for (const Row* earlier : {clock.first, clock.last}) {
        if (zonoloc::is_on_grid(row.time, earlier->time, member.step)) continue;
        fail("has the time " + number_text(row.time) + ", which is off the grid of " + in_quotes(member.name) +
             ": steps of " + number_text(member.step) + " s from " + number_text(earlier->time) + " on line " +
             std::to_string(earlier->line) + "; for times off a grid, use the model bounded_acceleration");
      }
      budget -= (row.time - std::exchange(clock.last, &row)->time) / member.step;
      if (budget < 0)
        fail("comes after too many steps without data: the limit is 1,000,000 model steps, plus 200 per row");
    }
    if (row.kind != Kind::input) continue;
    const Row* const earlier = std::exchange(clocks[row.agent].input, &row);
    if (earlier != nullptr && row.time - earlier->time <= run.roster.members[row.agent].step / 2) {
      fail("is a second input for the same agent and step as line " + std::to_string(earlier->line));
    }
  }
}

}  // namespace

Run parse_log(const TextFile& file, Roster roster) {
  Run run{std::move(roster), file.name, {}, {}};
  Table table(file, {"time", "kind", "agent"});
  RowReader reader(table, run.roster);
  while (table.next()) run.rows.push_back(reader.measurement());
  if (run.rows.empty()) table.fail("has no rows below the header");
  table.add_notes(run.notes);
  note_idle_ranges(run);
  sort_rows(run);
  check_grids(run);
  return run;
}

Truth parse_truth(const TextFile& file, Run& run) {
  Truth truth{std::vector<std::vector<Row>>(run.roster.members.size())};
  Table table(file, {"time", "agent", "x", "y"});
  RowReader reader(table, run.roster);
  while (table.next()) {
    const Row row = reader.state();
    truth.tracks[row.agent].push_back(row);
  }
  table.add_notes(run.notes);
  for (std::vector<Row>& track : truth.tracks) {
    std::stable_sort(track.begin(), track.end(), [](const Row& a, const Row& b) { return a.time < b.time; });
    const auto clash = std::adjacent_find(track.begin(), track.end(), [](const Row& a, const Row& b) {
      return a.time == b.time && (a.values != b.values || a.heading != b.heading);
    });
    if (clash != track.end()) {
      throw InputError(file.name, clash[1].line,
                       "gives another state for the same agent and time as line " + std::to_string(clash->line));
    }
  }
  return truth;
}
