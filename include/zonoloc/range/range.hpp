#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "zonoloc/numeric/detail/require.hpp"
#include "zonoloc/numeric/interval.hpp"
#include "zonoloc/sets/detail/polytope/local_polytope.hpp"

namespace zonoloc {

/// The measured angle of (own position − neighbour's position), anticlockwise from the x axis of the world.
struct Bearing {
  double angle = 0;
  Interval error;  ///< Measured minus true.
};

/// A measured distance to a neighbour. It may be negative if the error allows that.
struct Range {
  double distance = 0;
  Interval error;                       ///< Measured minus true.
  std::optional<Bearing> bearing = {};  ///< In the plane only.
};

namespace detail {

/// False for NaN and infinity as well.
inline bool is_moderate(double x) { return std::abs(x) <= kHuge; }

inline bool is_moderate(Interval x) { return is_moderate(x.lower) && is_moderate(x.upper) && !x.is_empty(); }

inline void check(const Range& range, int dimension) {
  require(is_moderate(range.distance), "range.distance must be finite");
  require(is_moderate(range.error), "range.error must be finite, with lower <= upper");
  if (!range.bearing) return;
  require(dimension == 2, "range.bearing needs positions in the plane");
  require(is_moderate(range.bearing->angle), "bearing.angle must be finite");
  require(is_moderate(range.bearing->error), "bearing.error must be finite, with lower <= upper");
}

/// The true distances that fit a range. There are none if it is too far below zero.
inline Interval true_distances(const Range& range) {
  return intersect(Interval::point(range.distance) - range.error, {0, kInfinity});
}

inline Interval true_angles(const Bearing& bearing) { return Interval::point(bearing.angle) - bearing.error; }

/// The distances from a point that is within `uncertainty` of the range's other end. An empty interval stays so.
inline Interval widened(Interval distances, double uncertainty) {
  if (distances.is_empty()) return distances;
  return intersect(distances + Interval{-uncertainty, uncertainty}, {0, kInfinity});
}

/// At least the 2-norm.
template <int Dim>
double norm_bound(const Point<Dim>& x) {
  return up(x.norm() * (1 + 4 * kEpsilon));
}

}  // namespace detail

/// The same measurement as the neighbour sees it: the bearing turns by π.
inline Range reversed(Range range) {
  if (!range.bearing) return range;
  const double angle = range.bearing->angle + detail::kPi;
  const double rounding = detail::rounding_error(1, std::abs(angle) + detail::kPi);
  range.bearing = {angle, range.bearing->error + Interval{-rounding, rounding}};
  return range;
}

}  // namespace zonoloc
