// What a neighbour's posterior says about the far end of a measurement.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "zonoloc/filter/detail/constraints/difference_contractor.hpp"
#include "zonoloc/filter/posterior.hpp"
#include "zonoloc/filter/time.hpp"
#include "zonoloc/range/detail/range_constraint.hpp"

namespace zonoloc::detail {

/// How far a neighbour can be from its posterior at either end of `times`.
template <int Dim>
double travel_of(const Posterior<Dim>& neighbour, Interval times, double start) {
  return std::max(travel(neighbour.max_speed, neighbour.time, times.lower, start),
                  travel(neighbour.max_speed, neighbour.time, times.upper, start));
}

/// The range was measured by an agent that tilts by up to `max_tilt`, at either end of `times`, on a clock that started
/// at `start`. The posterior may be of another time, and about another point of the neighbour than its antenna.
template <int Dim>
RangeConstraint<Dim> constraint_of(const Range& range, double max_tilt, const Posterior<Dim>& neighbour, Interval times,
                                   double start) {
  const Offset& ranged = range.other_antenna;
  const Offset& known = neighbour.antenna;
  const Offset apart{ranged.x - known.x, ranged.y - known.y, ranged.z - known.z};
  const double own_sway = sway(range.antenna, max_tilt);
  double drift = travel_of(neighbour, times, start);
  for (const double doubt : {length_bound(apart, 2), sway(apart, neighbour.max_tilt), own_sway})
    drift = sum_bound(drift, doubt);

  RangeConstraint<Dim> constraint(range, local_of(neighbour.position), drift,
                                  sum_bound(own_sway, sway(ranged, neighbour.max_tilt)));
  if (const double heights = std::abs(ranged.z) + std::abs(known.z) + std::abs(range.antenna.z);
      Dim == 3 && heights > 0) {
    constraint.shift[Dim - 1] = apart.z - range.antenna.z;
    // The 2 differences that make the shift, and the 1 that adds it to the way between two origins.
    constraint.drift = up(constraint.drift + rounding_error(3, heights));
  }
  return constraint;
}

/// Where an anchor was at either end of `times`. None if that has no bound.
template <int Dim>
std::optional<AnchorBall<Dim>> ball_of(const Posterior<Dim>& anchor, Interval times, double start) {
  const double drift = travel_of(anchor, times, start);
  if (!local_of(anchor.position).has_facets() || !is_moderate(drift)) return std::nullopt;
  const Box<double, Dim>& box = anchor.position.interval_hull();
  return AnchorBall<Dim>{box.center(), sum_bound(norm_bound(box.radius()), drift)};
}

}  // namespace zonoloc::detail
