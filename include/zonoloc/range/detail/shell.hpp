#pragma once

#include <algorithm>

#include "zonoloc/range/detail/range_constraint.hpp"

namespace zonoloc::detail {

/// A ring or a spherical shell that holds every position that fits a range.
template <int Dim>
struct Shell {
  Point<Dim> center = Point<Dim>::Zero();
  Interval radius;

  static Shell around(const RangeConstraint<Dim>& constraint) {
    const Box<double, Dim> neighbour = constraint.neighbour_box();
    return {neighbour.center(), widened(constraint.distances(), norm_bound(neighbour.radius()))};
  }

  /// True only with proof.
  [[nodiscard]] bool misses(const LocalPolytope<Dim>& position) const {
    if (radius.is_empty() || !position.has_facets()) return radius.is_empty();
    const Point<Dim> local = center - position.origin();
    const double middle = norm(local);
    if (radius.contains(middle)) return false;  // A shortcut; it only ever acquits.
    // The centre's difference and a corner's, 3 in a length, and 4 in that of a normal that was divided by one.
    const double error = 2 * position.facets().slack() + rounding_error(2 + 3 + 4, middle + position.facets().reach());
    if (middle > radius.upper) return -position.support(local / middle, center) > radius.upper + error;
    const Cloud<Dim>& corners = position.facets().points();
    return std::all_of(corners.begin(), corners.end(),
                       [&](const Point<Dim>& x) { return norm<Dim>(x - local) + error < radius.lower; });
  }
};

}  // namespace zonoloc::detail
