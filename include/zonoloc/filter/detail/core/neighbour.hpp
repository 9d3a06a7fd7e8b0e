// What a neighbour's posterior says about the far end of a range.
#pragma once

#include <algorithm>
#include <cmath>

#include "zonoloc/filter/posterior.hpp"
#include "zonoloc/filter/time.hpp"
#include "zonoloc/range/detail/range_constraint.hpp"

namespace zonoloc::detail {

/// The range was measured at either end of `times`, on a clock that started at `start`. The posterior may be of
/// another time, and about another point of the neighbour than its antenna.
template <int Dim>
RangeConstraint<Dim> constraint_of(const Range& range, const Posterior<Dim>& neighbour, Interval times, double start) {
  RangeConstraint<Dim> constraint(range, local_of(neighbour.position),
                                  std::max(travel(neighbour.max_speed, neighbour.time, times.lower, start),
                                           travel(neighbour.max_speed, neighbour.time, times.upper, start)));
  const Offset& ranged = range.other_antenna;
  const Offset& known = neighbour.antenna;
  const double lever = length_bound({ranged.x - known.x, ranged.y - known.y}, 2);
  if (lever > 0) constraint.drift = up(constraint.drift + lever);
  if (const double heights = std::abs(ranged.z) + std::abs(known.z) + std::abs(range.antenna.z);
      Dim == 3 && heights > 0) {
    constraint.lift = ranged.z - known.z - range.antenna.z;
    constraint.drift = up(constraint.drift + rounding_error(8, heights));
  }
  return constraint;
}

}  // namespace zonoloc::detail
