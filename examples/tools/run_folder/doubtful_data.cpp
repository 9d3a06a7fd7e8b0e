#include "run_folder/doubtful_data.hpp"

#include <algorithm>

#include "run_folder/csv_output.hpp"
#include "run_folder/input_error.hpp"
#include "run_folder/statistics.hpp"

namespace {

/// Degrees of a site lie far from 0 beside their spread, which is tiny beside the metres that the run measures in.
class Positions {
 public:
  void add(double x, double y) {
    for (auto [axis, value] : {std::pair{&x_, x}, std::pair{&y_, y}})
      *axis = {std::min(axis->lower, value), std::max(axis->upper, value)};
  }

  [[nodiscard]] bool look_geographic(double metres) const {
    constexpr double kMostSpread = 0.02;  // Of `metres`.
    const double spread = std::max(x_.upper - x_.lower, y_.upper - y_.lower);
    const auto [less, more] = std::minmax({x_.magnitude(), y_.magnitude()});
    return spread > 0 && spread < kMostSpread * metres && more > 100 * spread && less <= 90 && more <= 180;
  }

 private:
  zonoloc::Interval x_{HUGE_VAL, -HUGE_VAL};
  zonoloc::Interval y_{HUGE_VAL, -HUGE_VAL};
};

/// A length that some positions in metres would spread over. Beacons spread like ranges, and fixes like their errors.
double usual_range(const Run& run) {
  std::vector<double> ranges{0};
  for (const Row& row : run.rows) {
    if (const auto* range = row.as<RangeReading>()) ranges.push_back(range->distance);
    if (const auto* difference = row.as<DifferenceReading>()) ranges.push_back(std::abs(difference->difference));
  }
  return std::min(quantile(ranges, 0.5), 10.0);
}

void note_degrees(const std::string& file, const std::string& whose, Run& run) {
  run.notes.push_back(file + ": the positions of " + whose +
                      " look like latitude and longitude, but are read as metres; project them to ENU or UTM first");
}

struct Tilt {
  double angle = 0;
  std::size_t line = 0;
};

/// `worst` is by member.
void note_worst_tilts(const std::vector<Tilt>& worst, const std::string& file, Run& run) {
  for (std::size_t i = 0; i < worst.size(); ++i) {
    const Member& member = run.team.members[i];
    if (worst[i].angle <= member.max_tilt + tilt_tolerance(member)) continue;
    run.notes.push_back(file + ':' + std::to_string(worst[i].line) + ": " + in_quotes(member.name) +
                        " tilts by up to " + figure(worst[i].angle) + " rad, but its max_tilt is " +
                        figure(member.max_tilt) +
                        "; for an antenna off its centre, the guarantee does not hold until that covers it");
  }
}

}  // namespace

void note_geographic_positions(Run& run) {
  Positions beacons;
  for (const Member& member : run.team.members) {
    if (!member.moves()) beacons.add(beacon_of(member).position[0], beacon_of(member).position[1]);
  }
  if (beacons.look_geographic(usual_range(run))) note_degrees("team.json", "the beacons", run);
  Positions fixes;
  double error = 0;
  for (const Row& row : run.rows) {
    const auto* const fix = row.as<FixReading>();
    if (fix == nullptr || !fix->position[0] || !fix->position[1]) continue;
    fixes.add(*fix->position[0], *fix->position[1]);
    error = std::max(error, run.team.fix_error_of(*fix, 0).value_or(0));
  }
  if (fixes.look_geographic(error)) note_degrees(run.log_name, "the fixes", run);
}

void note_geographic_positions(const Truth& truth, const std::string& file, Run& run) {
  Positions states;
  for (const std::vector<State>& track : truth.tracks) {
    for (const State& state : track) states.add(state.position[0], state.position[1]);
  }
  // A robot may stand still, so its truth must also be far from where the ranges to a beacon put it.
  const auto is_far_off = [&](const Row& row) {
    const std::optional<State> own = truth.at(run.team, row.agent(), row.time);
    const std::optional<State> other = truth.at(run.team, row.other(), row.time);
    return own && other &&
           std::abs(distance_between(*own, *other, run.team.dimensions) - row.range().distance) >
               row.range().distance / 2;
  };
  const auto first =
      std::find_if(run.rows.begin(), run.rows.end(), [](const Row& row) { return row.as<RangeReading>() != nullptr; });
  if (first != run.rows.end() && is_far_off(*first) && states.look_geographic(usual_range(run)))
    note_degrees(file, "the truth", run);
}

double tilt_tolerance(const Member& member) { return !member.antennas.empty() || member.max_tilt > 0 ? 0.005 : 0.2; }

void note_tilts(Run& run) {
  std::vector<Tilt> worst(run.team.members.size());
  for (const Row& row : run.rows) {
    if (row.attitude && row.attitude->tilt > worst[row.agent()].angle)
      worst[row.agent()] = {row.attitude->tilt, row.line};
  }
  note_worst_tilts(worst, run.log_name, run);
}

void note_tilts(const Truth& truth, const std::string& file, Run& run) {
  std::vector<Tilt> worst(run.team.members.size());
  for (const std::vector<State>& track : truth.tracks) {
    for (const State& state : track) {
      if (state.tilt > worst[state.agent].angle) worst[state.agent] = {state.tilt, state.line};
    }
  }
  note_worst_tilts(worst, file, run);
}
