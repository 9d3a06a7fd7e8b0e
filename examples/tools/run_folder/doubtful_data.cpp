#include "run_folder/doubtful_data.hpp"

#include <algorithm>
#include <map>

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
    if (row.kind == Kind::range) ranges.push_back(row.values[0]);
  }
  return std::min(quantile(ranges, 0.5), 10.0);
}

void note_degrees(const std::string& file, const std::string& whose, Run& run) {
  run.notes.push_back(file + ": the positions of " + whose +
                      " look like latitude and longitude, but are read as metres; project them to ENU or UTM first");
}

}  // namespace

void note_geographic_positions(Run& run) {
  Positions beacons;
  for (const Member& member : run.roster.members) {
    if (!member.moves()) beacons.add(member.position[0], member.position[1]);
  }
  if (beacons.look_geographic(usual_range(run))) note_degrees("team.json", "the beacons", run);
  Positions fixes;
  double error = 0;
  for (const Row& row : run.rows) {
    if (row.kind != Kind::fix || !row.has(0) || !row.has(1)) continue;
    fixes.add(row.values[0], row.values[1]);
    error = std::max(error, fix_error_of(row, 0, run.roster));
  }
  if (fixes.look_geographic(error)) note_degrees(run.log_name, "the fixes", run);
}

void note_geographic_positions(const Truth& truth, const std::string& file, Run& run) {
  Positions states;
  for (const std::vector<Row>& track : truth.tracks) {
    for (const Row& state : track) states.add(state.values[0], state.values[1]);
  }
  // A robot may stand still, so its truth must also be far from where the ranges to a beacon put it.
  const auto is_far_off = [&](const Row& row) {
    const std::optional<Row> own = truth.at(run.roster, row.agent, row.time);
    const std::optional<Row> other = truth.at(run.roster, row.other, row.time);
    return own && other &&
           std::abs(distance_between(*own, *other, run.roster.dimensions) - row.values[0]) > row.values[0] / 2;
  };
  const auto first =
      std::find_if(run.rows.begin(), run.rows.end(), [](const Row& row) { return row.kind == Kind::range; });
  if (first != run.rows.end() && is_far_off(*first) && states.look_geographic(usual_range(run)))
    note_degrees(file, "the truth", run);
}

double tilt_tolerance(const Member& member) { return member.has_antennas() || member.max_tilt > 0 ? 0.005 : 0.2; }

void note_tilts(const std::vector<Row>& rows, const std::string& file, Run& run) {
  std::map<std::size_t, const Row*> worst;
  for (const Row& row : rows) {
    if (row.tilt > 0 && (worst.count(row.agent) == 0 || row.tilt > worst[row.agent]->tilt)) worst[row.agent] = &row;
  }
  for (const auto& [agent, row] : worst) {
    const Member& member = run.roster.members[agent];
    if (row->tilt <= member.max_tilt + tilt_tolerance(member)) continue;
    run.notes.push_back(file + ':' + std::to_string(row->line) + ": " + in_quotes(member.name) + " tilts by up to " +
                        figure(row->tilt) + " rad, but its max_tilt is " + figure(member.max_tilt) +
                        "; for an antenna off its centre, the guarantee does not hold until that covers it");
  }
}
