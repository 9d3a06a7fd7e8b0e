// Reads truth.csv and the tracks of other estimators, which share their columns.
#include <algorithm>

#include "run_folder/doubtful_data.hpp"
#include "run_folder/heading_cells.hpp"
#include "run_folder/row_cells.hpp"

namespace {

class StateReader : RowCells {
 public:
  StateReader(Table& table, Run& run)
      : RowCells(table, run.team),
        run_(run),
        time_(table.column("time")),
        agent_(table.column("agent")),
        position_(axes("")),
        velocity_(axes("v")),
        headings_(table, run.team, run.team.log_format.truth.angle_unit) {}

  /// These give none for a row without a position.
  std::optional<State> estimate() { return place(run_.times.read_and_keep(table_, time_)); }

  std::optional<State> true_state() {
    std::optional<State> state = place(run_.times.read(table_, time_));
    if (!state) return state;
    const Member& agent = team_.members[state->agent];
    if (!are_blank(velocity_)) state->velocity = vector_in(velocity_);
    state->heading = headings_.heading_of(agent);
    const std::optional<Attitude> attitude =
        headings_.has_only_quaternions() ? headings_.loose_attitude() : std::nullopt;
    if (!attitude) return state;
    headings_.count_quaternion_as_used();
    state->tilt = attitude->tilt;
    if (agent.has_heading()) state->heading = attitude->heading;
    return state;
  }

  void add_notes(const TextFile& file) const {
    table_.add_notes(run_.notes);
    if (failures_ == 0) return;
    run_.notes.push_back(file.name + ':' + std::to_string(first_failure_) + ": passed over " +
                         std::to_string(failures_) + " rows whose measurement is empty or NaN");
  }

 private:
  std::optional<State> place(double time) {
    refuse_heights();
    const std::size_t agent = member(agent_);
    if (!are_blank(position_)) return State{time, agent, vector_in(position_), {}, {}, table_.line()};
    if (failures_++ == 0) first_failure_ = table_.line();
    return std::nullopt;
  }

  Run& run_;
  Table::Column time_, agent_;
  Columns position_, velocity_;
  HeadingCells headings_;
  std::size_t failures_ = 0;
  std::size_t first_failure_ = 0;
};

}  // namespace

Truth parse_truth(const TextFile& file, Run& run) {
  Truth truth{std::vector<std::vector<State>>(run.team.members.size())};
  Table table(file, {"time", "agent", "x", "y"});
  StateReader reader(table, run);
  while (table.next()) {
    if (const std::optional<State> state = reader.true_state())
      align(truth.tracks[state->agent].emplace_back(*state), run.team.log_format.truth);
  }
  reader.add_notes(file);
  for (std::vector<State>& track : truth.tracks) {
    std::stable_sort(track.begin(), track.end(), [](const State& a, const State& b) { return a.time < b.time; });
    const auto clash = std::adjacent_find(track.begin(), track.end(), [](const State& a, const State& b) {
      return a.time == b.time && (a.position != b.position || a.heading != b.heading ||
                                  a.velocity.value_or(Vector3{}) != b.velocity.value_or(Vector3{}));
    });
    if (clash != track.end()) {
      throw InputError(file.name, clash[1].line,
                       "gives another state for the same agent and time as line " + std::to_string(clash->line));
    }
  }
  note_tilts(truth, file.name, run);
  note_geographic_positions(truth, file.name, run);
  return truth;
}

std::vector<State> parse_track(const TextFile& file, Run& run) {
  std::vector<State> track;
  Table table(file, {"time", "agent", "x", "y"});
  StateReader reader(table, run);
  while (table.next()) {
    if (const std::optional<State> state = reader.estimate()) track.push_back(*state);
  }
  if (track.empty()) table.fail("has no rows with a position");
  reader.add_notes(file);
  return track;
}
