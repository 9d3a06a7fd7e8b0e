// Angles modulo 2π, and vectors that are turned by them.
#pragma once

#include <algorithm>
#include <cmath>

#include "zonoloc/numeric/detail/ball.hpp"
#include "zonoloc/range/ring_sector.hpp"
#include "zonoloc/sets/detail/polygon/support_polygon.hpp"

namespace zonoloc::detail {

/// Whether two arcs share an angle modulo 2π. False only with proof.
inline bool overlap(Ball a, Ball b) {
  const Ball gap = wrapped(a + -b);
  return !(std::abs(gap.middle) > gap.radius);
}

/// Holds a vector that is turned by an angle.
inline Disc rotated(const Point<2>& v, double angle) {
  const Point<2> turn = unit_vector(angle);
  // Each coordinate has kTrigRoundings, a product and a sum. Both together are less than 1.5 times as far off.
  return {{turn.x() * v.x() - turn.y() * v.y(), turn.y() * v.x() + turn.x() * v.y()},
          rounding_error(1.5 * (kTrigRoundings + 2), norm1(v))};
}

/// Holds a vector that is turned by any of some angles. An arc of up to half the circle lies in the disc that has its
/// chord as a diameter.
inline Disc disc_around_arc(const Point<2>& v, Ball angles) {
  const Point<2> half_turn = unit_vector(std::min(angles.radius, kPi / 2));
  const Disc middle = rotated(v, angles.middle);
  // The cosine and the sine, a product with each, 3 in the length, and a sum.
  const double error = rounding_error(2 * (kTrigRoundings + 1) + 3 + 1, norm1(v));
  return {half_turn.x() * middle.center, norm(v) * half_turn.y() + middle.radius + error};
}

/// A vector of the body, as it lies in the world at any heading within `half_width` of some middle.
class SweptVector {
 public:
  SweptVector(const Point<2>& v, double half_width)
      : length_(norm(v)),
        direction_(length_ > kTiny ? Point<2>(v / length_) : on_axis<2>(0, 1)),
        half_turn_(unit_vector(std::min(half_width, kPi))) {}

  /// Writes the hull of its arc, plus a disc of that radius.
  void write(SupportPolygon& polygon, const Directions& directions, double middle, double radius) const {
    // The direction has 4 roundings and its turn 22, so the sector's middle is of length 1. The length has 3, and a
    // vector too short to have a direction may point the other way.
    const AnnularSector arc(Interval::point(length_), rotated(direction_, middle).center, half_turn_);
    const double margin = ball_support(radius) + 2 * rounding_error(3, length_);
    polygon.assign(directions, [&](std::size_t k) {
      return arc.support(directions.along(k, arc.middle()), directions.across(k, arc.middle())) + margin;
    });
  }

 private:
  double length_;
  Point<2> direction_;
  Point<2> half_turn_;  ///< The cosine and sine of the half-width.
};

}  // namespace zonoloc::detail
