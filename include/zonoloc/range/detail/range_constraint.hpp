#pragma once

#include "zonoloc/range/range.hpp"
#include "zonoloc/sets/detail/polytope/local_polytope.hpp"

namespace zonoloc::detail {

/// A range together with where its other end may be.
template <int Dim>
struct RangeConstraint {
  /// In the plane, tilt may have changed the height between the antennas by `rise_doubt`.
  RangeConstraint(const Range& measured, const LocalPolytope<Dim>& other, double other_drift, double rise_doubt = 0)
      : range(measured),
        neighbour(other),
        drift(other_drift),
        separation(true_distances(measured, Dim, rise_doubt)),
        lever(length_bound(measured.antenna, 2)) {}

  const Range& range;
  const LocalPolytope<Dim>& neighbour;  ///< Has facets.
  double drift;                         ///< The neighbour's antenna is within this distance of its polytope.
  Interval separation;                  ///< Of the two antennas. In the plane, it is the level part.
  /// In space: the neighbour counts as moved by this, for what is known of the offsets of the two antennas.
  Point<Dim> shift = Point<Dim>::Zero();
  double lever;     ///< How far the agent's antenna can be from where `shift` takes it to be.
  double turn = 0;  ///< How far the agent may have turned since it measured.

  [[nodiscard]] Box<double, Dim> neighbour_box() const {
    Box<double, Dim> box = neighbour.box();
    for (int i = 0; i < Dim; ++i) {
      if (shift[i] != 0) box.set(i, box[i] + Interval::point(shift[i]));
    }
    return box;
  }

  /// What the two ends are in doubt by.
  [[nodiscard]] double spread() const { return lever > 0 ? up(drift + lever) : drift; }

  /// The true position is at one of these distances from some point of the polytope.
  [[nodiscard]] Interval distances() const { return widened(separation, spread()); }
};

}  // namespace zonoloc::detail
