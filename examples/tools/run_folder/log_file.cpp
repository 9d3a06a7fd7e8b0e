// Reads log.csv, truth.csv and tracks, puts their rows in order, and checks them against each other.
#include <algorithm>
#include <cmath>
#include <tuple>

#include "run_folder/conventions.hpp"
#include "run_folder/csv_output.hpp"
#include "run_folder/doubtful_data.hpp"
#include "run_folder/input_error.hpp"
#include "run_folder/row_reader.hpp"
#include "run_folder/wide_log.hpp"
#include "zonoloc/filter/time.hpp"

namespace {

/// The result must not depend on the order of the file. The exceptions are odometry, and what may be an outlier,
/// where the order within a step says which ones are consecutive.
void sort_rows(Run& run) {
  std::stable_sort(run.rows.begin(), run.rows.end(), [&](const Row& a, const Row& b) {
    if (a.time != b.time || a.kind != b.kind || a.agent != b.agent)
      return std::tie(a.time, a.kind, a.agent) < std::tie(b.time, b.kind, b.agent);
    const auto rest = [](const Row& row) {
      return std::tie(row.other, row.count, row.values, row.heading, row.antenna, row.other_antenna, row.gaps,
                      row.measured_at, row.own_errors);
    };
    const auto error = [](const Row& row) {
      return row.error ? std::pair(row.error->lower, row.error->upper) : std::pair(1.0, 0.0);
    };
    const bool is_counted =
        a.kind == Kind::range ? run.roster.outliers.at_most > 0 : a.kind == Kind::fix && run.roster.doubts_fixes();
    return !is_counted && a.kind != Kind::odometry && std::pair(rest(a), error(a)) < std::pair(rest(b), error(b));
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
        fail("has the time " + run.roster.times.text(row.time) + ", which is off the grid of " +
             in_quotes(member.name) + ": steps of " + number_text(member.step) + " s from " +
             run.roster.times.text(earlier->time) + " on line " + std::to_string(earlier->line) +
             "; for times off a grid, use the model bounded_acceleration");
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

/// Whether the log has poses of odometry that only their quaternions can give a heading.
bool needs_quaternions(const TextFile& file, const Table& header) {
  if (!header.has("qw") || header.has("heading")) return false;
  Table table(file, {"time", "kind", "agent"});
  const Table::Column kind = table.column("kind");
  const Table::Column x = table.column("x");
  while (table.next()) {
    if (lower_case(table.text(kind)) == "odometry" && !table.is_blank(x)) return true;
  }
  return false;
}

std::vector<ResetCell> read_long_log(const TextFile& file, Run& run) {
  Table table(file, {"time", "kind", "agent"});
  RowReader reader(table, run.roster,
                   needs_quaternions(file, table) ? RowReader::Layout::with_quaternions : RowReader::Layout::plain);
  bool has_rows = false;
  while (table.next()) {
    has_rows = true;
    if (const auto row = reader.measurement()) run.rows.push_back(*row);
  }
  if (run.rows.empty())
    table.fail(has_rows ? "has only rows whose measurement is empty or NaN" : "has no rows below the header");
  reader.add_notes(file, run.notes);
  return reader.reset_cells();
}

}  // namespace

Run parse_log(const TextFile& file, Roster roster) {
  Run run{std::move(roster), file.name, {}, {}};
  run.notes = run.roster.notes;
  const bool is_wide = !Table::with_columns(file, {"time", "kind", "agent"}) && read_wide_log(file, run);
  std::vector<ResetCell> reset_cells = is_wide ? std::vector<ResetCell>() : read_long_log(file, run);
  note_idle_ranges(run);
  sort_rows(run);
  convert_odometry(run, std::move(reset_cells));
  note_doubtful_units(run);
  note_geographic_positions(run);
  note_tilts(run.rows, file.name, run);
  check_grids(run);
  return run;
}

Truth parse_truth(const TextFile& file, Run& run) {
  Truth truth{std::vector<std::vector<Row>>(run.roster.members.size())};
  Table table(file, {"time", "agent", "x", "y"});
  RowReader reader(table, run.roster);
  while (table.next()) {
    if (const auto row = reader.state()) align(truth.tracks[row->agent].emplace_back(*row), run.roster.truth_frame);
  }
  reader.add_notes(file, run.notes);
  for (std::vector<Row>& track : truth.tracks) {
    std::stable_sort(track.begin(), track.end(), [](const Row& a, const Row& b) { return a.time < b.time; });
    const auto clash = std::adjacent_find(track.begin(), track.end(), [](const Row& a, const Row& b) {
      return a.time == b.time && (a.values != b.values || a.heading != b.heading);
    });
    if (clash != track.end()) {
      throw InputError(file.name, clash[1].line,
                       "gives another state for the same agent and time as line " + std::to_string(clash->line));
    }
    note_tilts(track, file.name, run);
  }
  note_geographic_positions(truth, file.name, run);
  return truth;
}

std::vector<Row> parse_track(const TextFile& file, Run& run) {
  std::vector<Row> track;
  Table table(file, {"time", "agent", "x", "y"});
  RowReader reader(table, run.roster);
  while (table.next()) {
    if (const auto row = reader.estimate()) track.push_back(*row);
  }
  if (track.empty()) table.fail("has no rows with a position");
  reader.add_notes(file, run.notes);
  return track;
}
