// Each measurement that bears on a heading votes for it with a complex number, whose size is its weight. The odometry's
// turns carry the votes along the path, and they fade as that becomes uncertain.
#include <algorithm>
#include <complex>

#include "paths/first_guess.hpp"
#include "paths/range_model.hpp"

namespace {

using Vote = std::complex<double>;
using Votes = std::vector<Vote>;  ///< By knot.

constexpr double kFadingDrift = 0.3;  ///< Radians of possible drift, after which a vote has 1/e of its weight.
constexpr double kFadingTime = 20;    ///< Seconds, after which it has no more than that.

/// An antenna ahead of the others is nearer to what lies ahead. Their common offset passes for the position.
Vote lever_among_antennas(const Member& member, std::size_t antenna) {
  if (member.antennas.empty()) return {};
  Vote lever(member.antennas[antenna].offset.x, member.antennas[antenna].offset.y);
  for (const Declaration::Antenna& each : member.antennas)
    lever -= Vote(each.offset.x, each.offset.y) / static_cast<double>(member.antennas.size());
  return lever;
}

void add_votes(const Row& row, const Declaration& team, const Solution& solution, std::vector<Votes>& votes) {
  const double time = measuring_time(row, team);
  const auto add = [&](std::size_t member, Vote vote) {
    const auto [index, share] = solution.paths[member].place(time);
    votes[member][index + (share > 0.5 ? 1 : 0)] += vote;
  };
  if (const auto* fix = row.as<FixReading>(); fix != nullptr && fix->heading)
    add(fix->agent, std::polar(1.0, *heading_of(*fix, team)));
  if (!has_distances(row)) return;
  const Distances distances(row);
  const RangeReading range = distances.leg();
  const RangeModel model(distances, team, false);
  const Knot own = solution.paths[range.agent].at(time);
  const Knot other = solution.paths[range.other].at(time);
  const double outward = std::atan2(own[1] - other[1], own[0] - other[0]);
  if (range.body_bearing) add(range.agent, std::polar(1.0, outward + M_PI - *range.body_bearing));
  const auto add_lever = [&](std::size_t member, std::size_t antenna, double direction) {
    const Vote lever = lever_among_antennas(team.members[member], antenna);
    const double size = std::abs(lever);
    if (size == 0) return;
    const double along = std::clamp(model.residual(own, other, solution.team_bias) / size, -2.0, 2.0);
    add(member, along * std::polar(1.0, direction - std::arg(lever)));
  };
  add_lever(range.agent, range.antenna, outward);
  add_lever(range.other, range.other_antenna, outward + M_PI);
  if (const std::optional<RangeReading> leg = distances.reference_leg()) {
    const Knot reference = solution.paths[leg->other].at(time);
    add_lever(range.agent, range.antenna, std::atan2(reference[1] - own[1], reference[0] - own[0]));
  }
}

void elect_headings(const MotionBounds& bounds, const OwnMotion& motion, Votes votes, Path& path) {
  const std::size_t count = path.knots.size();
  std::vector<double> turned_by(count);
  std::vector<double> kept(count);  // Of a vote, from the knot before to this one.
  for (std::size_t k = 1; k < count; ++k) {
    const double duration = path.times[k] - path.times[k - 1];
    const std::optional<OwnMotion::Step> step = motion.odometry(path.times[k - 1], path.times[k]);
    const double drift =
        step ? bounds.heading_error.per_unit * step->turning + bounds.heading_error.per_second * duration
             : bounds.max_turn_rate * duration;
    kept[k] = std::exp(-std::max(drift / kFadingDrift, duration / kFadingTime));
    turned_by[k] = turned_by[k - 1] + (step ? step->turn : 0);
    const double reach = bounds.max_speed * duration;
    if (!step || !(reach > 0)) continue;
    const Vote moved(path.knots[k][0] - path.knots[k - 1][0], path.knots[k][1] - path.knots[k - 1][1]);
    const Vote vote = moved * std::conj(Vote(step->shift[0], step->shift[1])) / (reach * reach);
    votes[k - 1] += vote / std::max(1.0, std::abs(vote));
  }
  for (std::size_t k = 0; k < count; ++k) votes[k] *= std::polar(1.0, -turned_by[k]);
  Votes later(count);
  for (std::size_t k = count - 1; k > 0; --k) later[k - 1] = kept[k] * (votes[k] + later[k]);
  Vote earlier = 0;
  double offset = 0;
  for (std::size_t k = 0; k < count; ++k) {
    earlier = kept[k] * earlier + votes[k];
    offset += wrapped_angle(std::arg(earlier + later[k]) - offset);
    path.knots[k][kHeading] = turned_by[k] + offset;
  }
}

}  // namespace

void guess_headings(const Run& run, const std::vector<OwnMotion>& motions, Solution& solution) {
  std::vector<Votes> votes;
  votes.reserve(solution.paths.size());
  for (const Path& path : solution.paths) votes.emplace_back(path.knots.size());
  for (const Row& row : run.rows) add_votes(row, run.team, solution, votes);
  for (std::size_t i = 0; i < votes.size(); ++i) {
    if (run.team.members[i].has_heading())
      elect_headings(motion_of(run.team.members[i]), motions[i], std::move(votes[i]), solution.paths[i]);
  }
}
