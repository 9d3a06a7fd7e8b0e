#pragma once

#include "zonoloc/range/range.hpp"
#include "zonoloc/sets/detail/polytope/local_polytope.hpp"

namespace zonoloc::detail {

/// A range together with where its other end may be.
template <int Dim>
struct RangeConstraint {
  RangeConstraint(const Range& measured, const LocalPolytope<Dim>& other, double other_drift)
      : range(measured), neighbour(other), drift(other_drift), separation(true_distances(measured, Dim)) {}

  const Range& range;
  const LocalPolytope<Dim>& neighbour;  ///< Has facets.
  double drift;                         ///< The neighbour's antenna is within this distance of its polytope.
  Interval separation;                  ///< Of the two antennas. In the plane, it is the level part.
  double lift = 0;  ///< In space: how much higher the neighbour counts, for the heights of the two antennas.
  double turn = 0;  ///< How far the agent may have turned since it measured.

  [[nodiscard]] Box<double, Dim> neighbour_box() const {
    Box<double, Dim> box = neighbour.box();
    if (lift != 0) box.set(Dim - 1, box[Dim - 1] + Interval::point(lift));
    return box;
  }

  /// What the two ends are in doubt by, for an agent that does not know which way it faces.
  [[nodiscard]] double spread() const {
    const double lever = length_bound(range.antenna, 2);
    return lever > 0 ? up(drift + lever) : drift;
  }

  /// The true position is at one of these distances from some point of the polytope.
  [[nodiscard]] Interval distances() const { return widened(separation, spread()); }
};

}  // namespace zonoloc::detail
