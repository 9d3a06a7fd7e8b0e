#include "calibration/range_errors.hpp"

#include <algorithm>
#include <iterator>

#include "calibration/figures.hpp"
#include "run_folder/line_of_sight.hpp"

using zonoloc::Interval;

Interval RangeError::need(Interval per_metre) const {
  const Interval share = length() * per_metre;
  return {error.upper - share.lower, error.lower - share.upper};
}

bool RangeError::breaks_distance(const Declaration& team) const {
  const Interval needed = need(team.range_error_per_metre);
  const Interval allowed = bound(team);
  return needed.lower - explained.lower < allowed.lower - kFilePrecision ||
         needed.upper - explained.upper > allowed.upper + kFilePrecision;
}

bool RangeError::breaks(const Declaration& team) const {
  return is_wrong_fix || (is_known() && breaks_distance(team)) ||
         (bearing && is_outside(*bearing, *team.bearing_error));
}

RangeError range_error(const Row& row, std::size_t other, const Declaration& team, const Truth& truth) {
  const std::optional<State> own_state = truth.at(team, row.agent(), measuring_time(row, team));
  const std::optional<State> other_state = truth.at(team, other, measuring_time(row, team));
  return own_state && other_state ? range_error(row, *own_state, *other_state, team) : RangeError{&row};
}

namespace {

/// What the truth says of the way between two antennas.
struct Leg {
  Interval distance;   ///< For all the declared heights.
  Interval explained;  ///< As in a RangeError, like the next.
  bool lacks_heading;
  std::optional<double> angle;  ///< Unless an antenna is in doubt.
};

Leg true_leg(const zonoloc::Range& range, const State& own_state, const State& other_state, const Declaration& team) {
  const Vector3 sight =
      LineOfSight(range, team.dimensions, own_state.heading.has_value(), other_state.heading.has_value())
          .between(pose_of(own_state), pose_of(other_state));

  // How far the two antennas may be from there: on each axis, in the plane, and in any direction.
  double survey = 0;
  double lever = 0;
  double tilt = 0;
  const auto add_doubts = [&](const State& state, const zonoloc::Offset& antenna) {
    const Member& member = team.members[state.agent];
    survey += survey_error_of(member);
    if (!state.heading) lever += std::hypot(antenna.x, antenna.y);
    tilt += std::min(member.max_tilt, 2.0) * std::hypot(antenna.x, antenna.y, antenna.z);
  };
  add_doubts(own_state, range.antenna);
  add_doubts(other_state, range.other_antenna);
  const auto distances = [&](double per_axis, double level) -> Interval {
    const auto along = [&](std::size_t i) {
      const double doubt = i < team.dimensions ? per_axis : radius_of(range.height_difference);
      return Interval{sight[i] - doubt, sight[i] + doubt};
    };
    const auto least = [](Interval x) { return std::max({0.0, x.lower, -x.upper}); };
    return {std::hypot(std::max(0.0, std::hypot(least(along(0)), least(along(1))) - level), least(along(2))),
            std::hypot(std::hypot(along(0).magnitude(), along(1).magnitude()) + level, along(2).magnitude())};
  };
  const Interval declared = distances(0, 0);
  const Interval possible = distances(survey, lever);
  return {declared,
          {possible.lower - declared.lower - tilt, possible.upper - declared.upper + tilt},
          lever > 0,
          survey + lever + tilt > 0 ? std::nullopt : std::optional(std::atan2(sight[1], sight[0]))};
}

/// Both legs start at the same height, of which most cancels. So they are taken together, at some heights in turn.
RangeError difference_error(const Row& row, const State& own_state, const State& other_state, const Declaration& team) {
  const Distances distances(row);
  const RangeReading back = *distances.reference_leg();
  const State reference{own_state.time, back.other, beacon_of(team.members[back.other]).position};
  const auto height_of = [&](const State& state) { return team.members[state.agent].height.value_or(Interval{}); };
  const Interval own = height_of(own_state);
  const int steps = own.lower < own.upper ? 8 : 0;
  zonoloc::Range range = team.range_of(back);
  RangeError result{&row, {HUGE_VAL, -HUGE_VAL}};
  for (int k = 0; k <= steps; ++k) {
    const auto leg_to = [&](const State& beacon) {
      range.height_difference =
          Interval::point(own.lower + (own.upper - own.lower) * k / std::max(steps, 1)) - height_of(beacon);
      return true_leg(range, own_state, beacon, team);
    };
    const Leg first = leg_to(other_state);
    const Leg second = leg_to(reference);
    const Interval error = Interval::point(distances.measured()) - (first.distance - second.distance);
    result.error = {std::min(result.error.lower, error.lower), std::max(result.error.upper, error.upper)};
    if (2 * k == steps) result.explained = first.explained - second.explained;
    result.lacks_heading = first.lacks_heading;
  }
  return result;
}

}  // namespace

RangeError range_error(const Row& row, const State& own_state, const State& other_state, const Declaration& team) {
  if (Distances(row).kind() == kDifferences) return difference_error(row, own_state, other_state, team);
  RangeReading reading = row.range();
  if (std::exchange(reading.other, other_state.agent) != other_state.agent) reading.other_antenna = 0;
  const Leg leg = true_leg(team.range_of(reading), own_state, other_state, team);
  RangeError result{&row, Interval::point(reading.distance) - leg.distance, leg.explained, leg.lacks_heading};
  if (!leg.angle) return result;
  const double angle = *leg.angle;
  if (reading.bearing) result.bearing = wrapped_angle(*reading.bearing - angle);
  if (reading.body_bearing && own_state.heading) {
    const double body = wrapped_angle(*reading.body_bearing + *own_state.heading - M_PI - angle);
    if (std::abs(body) >= std::abs(result.bearing.value_or(0))) result.bearing = body;
  }
  return result;
}

std::vector<RangeError> of_kind(DistanceKind kind, const std::vector<RangeError>& errors) {
  std::vector<RangeError> result;
  std::copy_if(errors.begin(), errors.end(), std::back_inserter(result),
               [&](const RangeError& error) { return error.is_known() && error.kind() == kind; });
  return result;
}

ErrorsBySource by_source(const std::vector<RangeError>& errors, const Declaration& team) {
  ErrorsBySource groups;
  for (const RangeError& error : errors) {
    RangeError& added = groups[error.distances().source(team)].emplace_back(error);
    if (added.is_negated == (error.distances().sign() < 0)) continue;
    added.error = -error.error;
    added.explained = -error.explained;
    added.is_negated = !error.is_negated;
  }
  return groups;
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

OutlierCount count_outliers(const std::vector<RangeError>& errors, const Declaration& team, std::size_t window) {
  OutlierCount count;
  for (std::size_t k = 0, in_window = 0, next_episode = 0; k < errors.size(); ++k) {
    if (k >= window && errors[k - window].breaks(team)) --in_window;
    if (!errors[k].breaks(team)) continue;
    ++count.total;
    if (++in_window < count.worst || (in_window == count.worst && k < next_episode)) continue;
    count.unite({0, in_window, 1, errors[k].row});
    next_episode = k + window;
  }
  return count;
}
