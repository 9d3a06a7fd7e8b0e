#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "zonoloc/numeric/detail/magnitudes.hpp"
#include "zonoloc/numeric/detail/require.hpp"
#include "zonoloc/sets/detail/polytope/local_polytope.hpp"

namespace zonoloc {

/// A measured direction. Range::bearing and Range::body_bearing say of what, and in which frame.
struct Bearing {
  double angle = 0;  ///< In radians, anticlockwise.
  /// The default claims a perfect sensor. These are bounds on measured minus true, in radians.
  Interval error;
};

/// A point on a robot, in metres from its centre, in the body's frame.
struct Offset {
  double x = 0;  ///< Ahead.
  double y = 0;  ///< To the left.
  double z = 0;  ///< Up.
};

/// A measured distance to a neighbour. **Without an `error`, it claims a perfect sensor**, and the first real reading
/// can then lose the true state.
struct Range {
  double distance = 0;  ///< In metres. It may be negative if the error allows that.
  /// The default claims a perfect sensor. These are bounds on measured minus true, in metres, and need not be
  /// symmetric.
  Interval error;
  /// In the plane only: the angle of (own position − neighbour's position), from the x axis of the world.
  std::optional<Bearing> bearing = {};
  /// The direction to the neighbour, anticlockwise from the agent's heading. Only an agent with Odometry uses it.
  std::optional<Bearing> body_bearing = {};
  Interval error_per_metre = {};  ///< Times `distance`, it adds to `error`.
  Offset antenna = {};            ///< On the agent. The distance and the bearings are between the two antennas.
  Offset other_antenna = {};      ///< On the neighbour.
  /// The default claims that both are at one height. In the plane, this bounds the agent's height less the neighbour's,
  /// in metres. The distance is then a slant range.
  Interval height_difference = {};
};

namespace detail {

inline bool is_moderate(const Offset& x) { return is_moderate(x.x) && is_moderate(x.y) && is_moderate(x.z); }

inline void check(const Range& range, int dimension) {
  require(is_moderate(range.distance), "range.distance must be finite");
  require(is_moderate(range.error), "range.error must be finite, with lower <= upper, as in {-0.1, 0.1}");
  require(is_moderate(range.error_per_metre), "range.error_per_metre must be finite, with lower <= upper");
  require(is_moderate(range.antenna) && is_moderate(range.other_antenna), "the offset of an antenna must be finite");
  require(is_moderate(range.height_difference), "range.height_difference must be finite, with lower <= upper");
  require(dimension == 2 || is_zero(range.height_difference), "range.height_difference needs positions in the plane");
  require(!range.bearing || dimension == 2, "range.bearing needs positions in the plane");
  for (const std::optional<Bearing>* bearing : {&range.bearing, &range.body_bearing}) {
    require(!*bearing || is_moderate((*bearing)->angle), "bearing.angle must be finite");
    require(!*bearing || is_moderate((*bearing)->error), "bearing.error must be finite, with lower <= upper");
  }
}

/// At least the length of an offset's first two or three coordinates, and exactly 0 for none.
inline double length_bound(const Offset& offset, int dimension) {
  const double z = dimension == 3 ? offset.z : 0;
  if (offset.x == 0 && offset.y == 0 && z == 0) return 0;
  // The root halves the 3 roundings of the squares, and adds 1. An offset that is itself a difference has 1 more.
  return up(std::sqrt(offset.x * offset.x + offset.y * offset.y + z * z), 4);
}

/// The level distances between two points at these distances, one of which is higher by `rise`.
inline Interval level_distances(Interval slant, Interval rise) {
  const double least = std::max({rise.lower, -rise.upper, 0.0});
  const double most = rise.magnitude();
  if (slant.is_empty() || slant.upper < least) return {1, 0};
  const auto leg = [](double hypotenuse, double other) {
    return std::sqrt((hypotenuse - other) * (hypotenuse + other));
  };
  constexpr double kRoundings = 3;  // The root halves the 3 under it, and adds 1.
  return {slant.lower > most ? std::max(0.0, down(leg(slant.lower, most), kRoundings)) : 0,
          up(leg(slant.upper, least), kRoundings)};
}

/// How far a tilt of up to `max_tilt` can move a point from where it is on a level body.
///
/// A tilt τ about a level axis moves it along a chord of at most τ·|offset|. If the heading is the yaw of yaw, pitch
/// and roll, the body has also twisted a little, and the chord is at most √(4 − (1 + √cos τ)²)·|offset|. That is still
/// less than τ·|offset| up to a radian. Beyond, the point can be anywhere on its sphere.
inline double sway(const Offset& offset, double max_tilt) {
  const double length = max_tilt > 0 ? length_bound(offset, 3) : 0;
  return length > 0 ? up(length * (max_tilt <= 1 ? max_tilt : 2)) : 0;
}

/// The true distances between the antennas that fit a range, which in the plane are their level parts. There are
/// none if it is too short. The height between the antennas may be off by `rise_doubt`.
inline Interval true_distances(const Range& range, int dimension, double rise_doubt = 0) {
  const Interval error =
      is_zero(range.error_per_metre) ? range.error : range.error + range.distance * range.error_per_metre;
  const Interval slant = intersect(Interval::point(range.distance) - error, {0, kInfinity});
  const bool is_level = range.antenna.z == range.other_antenna.z && is_zero(range.height_difference) && rise_doubt == 0;
  if (dimension == 3 || is_level) return slant;
  const Interval rise =
      range.height_difference + Interval::point(range.antenna.z) - Interval::point(range.other_antenna.z);
  return level_distances(slant, rise_doubt > 0 ? rise + Interval{-rise_doubt, rise_doubt} : rise);
}

inline Interval true_angles(const Bearing& bearing) { return Interval::point(bearing.angle) - bearing.error; }

/// The distances from a point that is within `uncertainty` of the range's other end. An empty interval stays so.
inline Interval widened(Interval distances, double uncertainty) {
  if (distances.is_empty()) return distances;
  return intersect(distances + Interval{-uncertainty, uncertainty}, {0, kInfinity});
}

}  // namespace detail

/// The same measurement as the neighbour sees it: the antennas change places, and the bearing turns by π. A bearing
/// in the agent's body frame is of no use to the neighbour, and goes.
inline Range reversed(Range range) {
  std::swap(range.antenna, range.other_antenna);
  range.height_difference = -range.height_difference;
  range.body_bearing.reset();
  if (!range.bearing) return range;
  const double angle = range.bearing->angle + detail::kPi;
  const double rounding = detail::rounding_error(1, std::abs(angle) + detail::kPi);  // Of the sum, and of π.
  range.bearing = {angle, range.bearing->error + Interval{-rounding, rounding}};
  return range;
}

}  // namespace zonoloc
