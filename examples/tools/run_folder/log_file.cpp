// Reads log.csv, puts its rows in order, and checks them against each other.
#include <algorithm>
#include <cmath>

#include "run_folder/csv_output.hpp"
#include "run_folder/doubtful_data.hpp"
#include "run_folder/input_error.hpp"
#include "run_folder/log_reader.hpp"
#include "run_folder/odometry.hpp"
#include "run_folder/step_order.hpp"
#include "zonoloc/filter/time.hpp"

namespace {

Table table_of_log(const TextFile& file, const Declaration& team) {
  const std::vector<std::string> required{"time", "kind", "agent"};
  if (std::optional<Table> table = Table::with_columns(file, required)) return std::move(*table);
  std::optional<Table> wide = Table::with_columns(file, {"time"});
  return wide && LogReader::is_wide(*wide, team) ? std::move(*wide) : Table(file, required);
}

void sort_rows(Run& run) {
  const auto is_earlier = [](const Row& a, const Row& b) { return a.time < b.time; };
  if (!std::is_sorted(run.rows.begin(), run.rows.end(), is_earlier))
    std::stable_sort(run.rows.begin(), run.rows.end(), is_earlier);
  StepOrder order;
  for (auto first = run.rows.begin(); first != run.rows.end();) {
    const auto last = std::find_if(first, run.rows.end(), [&](const Row& row) { return row.time != first->time; });
    order.settle(first, last, run.team);
    first = last;
  }
}

/// "file:line: " with the first line among some rows, and their number. The text is empty for none.
template <class Predicate>
std::pair<std::string, std::size_t> find_rows(const Run& run, const Predicate& predicate) {
  std::size_t line = std::string::npos;
  std::size_t count = 0;
  for (const Row& row : run.rows) {
    if (!predicate(row)) continue;
    line = std::min(line, row.line);
    ++count;
  }
  return {count == 0 ? "" : run.log_name + ':' + std::to_string(line) + ": ", count};
}

/// Without max_delay, a folder's outliers are declared among the measurements that succeeded. Failed odometry stays,
/// since it can tell of a reset.
void note_failures(Run& run, bool is_wide) {
  const auto [place, count] = find_rows(run, [](const Row& row) { return row.has_failed(); });
  if (count == 0) return;
  run.notes.push_back(place + "passed over " + std::to_string(count) +
                      (is_wide ? " ranges that are" : " rows whose measurement is") + " empty or NaN");
  const auto is_dropped = [&](const Row& row) { return row.has_failed() && !row.is_odometry() && !run.team.max_delay; };
  run.rows.erase(std::remove_if(run.rows.begin(), run.rows.end(), is_dropped), run.rows.end());
}

void note_idle_ranges(Run& run) {
  const auto [place, count] = find_rows(run, [&](const Row& row) {
    const std::vector<Member>& members = run.team.members;
    return row.as<RangeReading>() != nullptr && !members[row.agent()].moves() &&
           (!members[row.other()].moves() || run.team.outliers.at_most > 0);
  });
  if (count == 0) return;
  run.notes.push_back(place + std::to_string(count) +
                      " ranges that beacons took cannot be used, because they end at a beacon or may be outliers");
}

/// With max_delay, times are those of arrivals, which keep to no grid.
void check_grids(const Run& run) {
  struct Clock {
    const Row* first = nullptr;
    const Row* last = nullptr;
    const Row* input = nullptr;
  };
  std::vector<Clock> clocks(run.team.members.size());
  double budget = limits::kModelSteps * (1 + static_cast<double>(run.rows.size()) / 5000);
  for (const Row& row : run.rows) {
    if (row.reading() == nullptr) continue;
    const auto fail = [&](const std::string& cause) { throw InputError(run.log_name, row.line, cause); };
    for (const std::size_t index : {row.agent(), row.other()}) {
      const Member& member = run.team.members[index];
      const auto* const model = std::get_if<Declaration::DoubleIntegrator>(&member.motion);
      if (model == nullptr) continue;
      Clock& clock = clocks[index];
      if (clock.first == nullptr) clock.first = clock.last = &row;
      for (const Row* earlier : {clock.first, clock.last}) {
        if (run.team.max_delay || zonoloc::is_on_grid(row.time, earlier->time, model->step)) continue;
        fail("has the time " + run.times.text(row.time) + ", which is off the grid of " + in_quotes(member.name) +
             ": steps of " + number_text(model->step) + " s from " + run.times.text(earlier->time) + " on line " +
             std::to_string(earlier->line) + "; for times off a grid, use the model bounded_acceleration");
      }
      budget -= (row.time - std::exchange(clock.last, &row)->time) / model->step;
      if (budget < 0)
        fail("comes after too many steps without data: the limit is 1,000,000 model steps, plus 200 per row");
    }
    if (row.as<InputReading>() == nullptr) continue;
    const Row* const earlier = std::exchange(clocks[row.agent()].input, &row);
    if (earlier != nullptr && row.time - earlier->time <= motion_of(run.team.members[row.agent()]).step / 2)
      fail("is a second input for the same agent and step as line " + std::to_string(earlier->line));
  }
}

}  // namespace

Run parse_log(const TextFile& file, Declaration team) {
  const TimeFormat times(team.log_format.time_unit);
  Run run{std::move(team), times, file.name, {}, {}};
  Table table = table_of_log(file, run.team);
  const bool is_wide = LogReader::is_wide(table, run.team);
  LogReader reader(table, run.team);
  const Table::Column time = table.column("time");
  while (table.next()) reader.read(run.times.read_and_keep(table, time), run.times, run.rows);
  sort_rows(run);
  if (std::none_of(run.rows.begin(), run.rows.end(), [](const Row& row) { return row.reading() != nullptr; })) {
    table.fail(is_wide            ? "has no range below the header that is not empty or NaN"
               : run.rows.empty() ? "has no rows below the header"
                                  : "has only rows whose measurement is empty or NaN");
  }
  table.add_notes(run.notes);
  if (reader.has_unnamed_speeds()) {
    run.notes.push_back(file.name + R"(: odometry without a pose has 'v' and 'omega'; to use them, declare "columns": )"
                                    R"({"speed": "v", "turn_rate": "omega"} in team.json)");
  }
  note_failures(run, is_wide);
  note_idle_ranges(run);
  check_odometry(run);
  note_doubtful_units(run);
  note_geographic_positions(run);
  note_tilts(run);
  check_grids(run);
  return run;
}
