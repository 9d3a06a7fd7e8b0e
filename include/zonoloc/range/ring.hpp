#pragma once

#include "zonoloc/range/range.hpp"
#include "zonoloc/sets/box.hpp"

namespace zonoloc {

/// The points of the plane whose distance from `center` lies in `radius`.
struct Ring {
  Point<2> center;  ///< In metres, in the world's frame.
  Interval radius;  ///< From the inner radius to the outer.

  /// Whether x is in the ring. False only with proof. Throws std::invalid_argument unless x is finite.
  [[nodiscard]] bool contains(const Point<2>& x) const {
    detail::require(detail::all_finite(x), "x must be finite");
    const double distance = detail::norm<2>(x - center);
    // The difference, and 3 in the length.
    return detail::widened(radius, detail::rounding_error(4, distance)).contains(distance);
  }
};

/// Proposition 1: the positions that fit a range to a neighbour at a known point. Throws std::invalid_argument for a
/// number that is not finite, or an antenna off the centre.
inline Ring ring(const Range& range, const Point<2>& neighbour) {
  detail::check(range, 2);
  detail::require(detail::all_finite(neighbour), "neighbour must be finite");
  detail::require(detail::length_bound(range.antenna, 2) + detail::length_bound(range.other_antenna, 2) == 0,
                  "a ring needs a range whose antennas are at the centres");
  return {neighbour, detail::true_distances(range, 2)};
}

/// Theorem 1: the same for a neighbour anywhere in a box. The ring lies around the middle of the box, and grows on both
/// sides by the 2-norm distance from there to a corner. It also throws for an empty box.
inline Ring inflated_ring(const Range& range, const Box<double, 2>& neighbour) {
  detail::require(!neighbour.is_empty(), "neighbour must not be empty");
  const Ring thin = ring(range, neighbour.center());
  return {thin.center, detail::widened(thin.radius, detail::norm_bound(neighbour.radius()))};
}

}  // namespace zonoloc
