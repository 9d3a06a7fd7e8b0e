#include "calibration/range_errors.hpp"

#include <algorithm>

#include "calibration/figures.hpp"

using zonoloc::Interval;

Interval RangeError::need(Interval per_metre) const {
  const Interval share = row->values[0] * per_metre;
  return {error.upper - share.lower, error.lower - share.upper};
}

bool RangeError::breaks_distance(const Roster& roster) const {
  const Interval needed = need(roster.range_error_per_metre);
  const Interval bound = range_error_of(*row, roster);
  return needed.lower - explained.lower < bound.lower - kFilePrecision ||
         needed.upper - explained.upper > bound.upper + kFilePrecision;
}

bool RangeError::breaks(const Roster& roster) const {
  return is_wrong_fix || breaks_distance(roster) || (bearing && is_outside(*bearing, *roster.bearing_error));
}

namespace {

/// Where an antenna truly is, to within `doubt`, which grows if the truth has no heading.
std::array<double, 3> antenna_place(const Row& state, const Antenna& antenna, const Roster& roster, double& doubt) {
  std::array<double, 3> place =
      state.heading ? turned(antenna.offset, *state.heading) : std::array<double, 3>{0, 0, antenna.offset[2]};
  if (!state.heading) doubt += std::hypot(antenna.offset[0], antenna.offset[1]);
  for (std::size_t i = 0; i < roster.dimensions; ++i) place[i] += state.values[i];
  return place;
}

}  // namespace

RangeError range_error(const Row& row, std::size_t other, const Roster& roster, const Truth& truth) {
  const std::optional<Row> own_state = truth.at(roster, row.agent, row.measuring_time());
  const std::optional<Row> other_state = truth.at(roster, other, row.measuring_time());
  return own_state && other_state ? range_error(row, *own_state, *other_state, other, roster) : RangeError{&row};
}

RangeError range_error(const Row& row, const Row& own_state, const Row& other_state, std::size_t other,
                       const Roster& roster) {
  const Member& agent = roster.members[row.agent];
  const Member& neighbour = roster.members[other];
  double doubt = 0;
  const Antenna& far_antenna = neighbour.antennas[other == row.other ? row.other_antenna : 0];
  const auto from = antenna_place(other_state, far_antenna, roster, doubt);
  const auto to = antenna_place(own_state, agent.antennas[row.antenna], roster, doubt);
  // The distances if an end may be off by `survey` on each axis, and by `lever` in the plane.
  const auto distances = [&](double survey, double lever) -> Interval {
    const auto along = [&](std::size_t i) {
      return Interval::point(to[i] - from[i]) + (i < roster.dimensions ? Interval{-survey, survey} : Interval{});
    };
    const auto least = [](Interval x) { return std::max({0.0, x.lower, -x.upper}); };
    const Interval rise = along(2) + height_difference(agent, neighbour);
    return {std::hypot(std::max(0.0, std::hypot(least(along(0)), least(along(1))) - lever), least(rise)),
            std::hypot(std::hypot(along(0).magnitude(), along(1).magnitude()) + lever, rise.magnitude())};
  };
  // A tilt moves an antenna by about so much, in any direction.
  const auto sway = [](const Member& member, const Antenna& antenna) {
    return std::min(member.max_tilt, 2.0) * std::hypot(antenna.offset[0], antenna.offset[1], antenna.offset[2]);
  };
  const double tilt = sway(agent, agent.antennas[row.antenna]) + sway(neighbour, far_antenna);
  const double survey = agent.survey_error + neighbour.survey_error;
  const Interval declared = distances(0, 0);
  const Interval possible = distances(survey, doubt);
  RangeError result{&row,
                    Interval::point(row.values[0]) - declared,
                    {possible.lower - declared.lower - tilt, possible.upper - declared.upper + tilt},
                    doubt > 0};
  if (survey + doubt + tilt > 0) return result;
  const double angle = std::atan2(to[1] - from[1], to[0] - from[0]);
  if (row.count == 2) result.bearing = wrapped_angle(row.values[1] - angle);
  if (row.heading && own_state.heading) {
    const double body = wrapped_angle(*row.heading + *own_state.heading - M_PI - angle);
    if (std::abs(body) >= std::abs(result.bearing.value_or(0))) result.bearing = body;
  }
  return result;
}

void RangeSpread::add(const RangeError& error, Interval per_metre) {
  if (!error.is_known()) return;
  const Interval needed = error.need(per_metre);
  need_ = {std::min(need_.lower, needed.lower), std::max(need_.upper, needed.upper)};
  ++count;
}

Interval RangeSpread::values() const {
  return {std::min(need_.lower, need_.upper), std::max(need_.lower, need_.upper)};
}

void OutlierCount::unite(const OutlierCount& other) {
  if (other.worst > worst) *this = {total, other.worst, 0, other.last};
  total += other.total;
  episodes += other.worst == worst ? other.episodes : 0;
}

OutlierCount count_outliers(const std::vector<RangeError>& errors, const Roster& roster, std::size_t window) {
  OutlierCount count;
  for (std::size_t k = 0, in_window = 0, next_episode = 0; k < errors.size(); ++k) {
    if (k >= window && errors[k - window].breaks(roster)) --in_window;
    if (!errors[k].breaks(roster)) continue;
    ++count.total;
    if (++in_window < count.worst || (in_window == count.worst && k < next_episode)) continue;
    count.unite({0, in_window, 1, errors[k].row});
    next_episode = k + window;
  }
  return count;
}
