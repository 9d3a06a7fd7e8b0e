// A fence drawn by its corners, and certified questions about a set of positions. None of the questions allocates.
#pragma once

#include <vector>

#include "zonoloc/sets/detail/fence/placement.hpp"
#include "zonoloc/sets/polytope.hpp"

namespace zonoloc {

class Fence;

namespace detail {
template <int Dim>
Placement place(const Polytope<Dim>& set, const Fence& fence);
}  // namespace detail

/// A region to stay in or to keep out of: a polygon, which may be concave, with its edge. For sets in space it is the
/// upright prism on that polygon between two heights. Sets in the plane see only the polygon.
///
/// **Corners are not latitude and longitude.** Project those as you project the fixes and the anchors: to metres east
/// and north of one origin, by GeographicLib's `LocalCartesian` or pymap3d's `geodetic2enu`, or to one zone of UTM.
/// Then x is east and y is north, so the longitude gives the first coordinate. Edges are straight in that plane.
class Fence {
 public:
  /// The corners are in the unit and frame of the positions, and go round either way. A corner may repeat the one
  /// before it, and the last one the first. `heights` runs from the floor to the ceiling, and either may be infinite.
  ///
  /// Throws std::invalid_argument, with the cause, for fewer than three different corners, corners on one line, edges
  /// that cross, touch or fold back to within rounding, empty heights, NaN, and a corner beyond ±1e50. The check takes
  /// time in the square of the number of corners.
  explicit Fence(const std::vector<Point<2>>& corners, Interval heights = Interval::whole())
      : outline_(detail::simple_outline(corners)), heights_(heights) {
    detail::require(heights.lower <= heights.upper, "heights must not be empty or NaN");
    detail::require(heights.lower <= detail::kHuge && heights.upper >= -detail::kHuge,
                    "heights must hold a height between -1e50 and 1e50");
  }

 private:
  template <int Dim>
  friend detail::Placement detail::place(const Polytope<Dim>& set, const Fence& fence);

  std::vector<Point<2>> outline_;
  Interval heights_;
};

namespace detail {
template <int Dim>
Placement place(const Polytope<Dim>& set, const Fence& fence) {
  return place(local_of(set), fence.outline_, fence.heights_);
}
}  // namespace detail

/// Whether every point of a set is in the fence. True only with proof, and so false for a set that touches the
/// polygon's edge. It may touch the floor and the ceiling. An unbounded set counts as its box. True for an empty set.
template <int Dim>
bool is_inside(const Polytope<Dim>& set, const Fence& fence) {
  return detail::place(set, fence).is_inside;
}

/// Whether no point of a set is in the fence. True only with proof, so it is not the opposite of is_inside(): a set
/// across the edge is neither. An unbounded set counts as its box. True for an empty set.
template <int Dim>
bool is_outside(const Polytope<Dim>& set, const Fence& fence) {
  return detail::place(set, fence).is_outside;
}

/// No point of a set is nearer than this to the fence's edge, from inside or from outside, in the unit of the corners.
/// In space the edge is the prism's walls, floor and ceiling. It is 0 unless is_inside() or is_outside() is true, and
/// infinite for an empty set.
template <int Dim>
double clearance(const Polytope<Dim>& set, const Fence& fence) {
  return detail::place(set, fence).clearance;
}

}  // namespace zonoloc
