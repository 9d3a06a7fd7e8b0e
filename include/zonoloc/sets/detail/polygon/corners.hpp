// The corners of a bounded polygon of supports, and the one fact that all work on such polygons rests on:
//
//   Take two sides whose normals are less than π apart, and a point that is on or beyond both. No point of the polygon
//   lies further than that one in any direction between the two normals.
//
// That is so because such a direction is a sum of the normals with weights ≥ 0. It holds for any two sides, whether or
// not they touch the polygon, so the choice of sides can cost width but never a point.
#pragma once

#include <algorithm>
#include <cstddef>

#include "zonoloc/sets/detail/polygon/support_polygon.hpp"

namespace zonoloc::detail {

/// A view of a polygon's corners, one for each cone. Each is beyond both its sides, so the polygon lies in their hull.
/// It stays valid while the polygon is narrowed and not empty.
class Corners {
 public:
  Corners(const SupportPolygon& polygon, const Directions& directions)
      : polygon_(polygon),
        directions_(directions),
        limit_(2 * polygon.reach()),
        margin_(rounding_error(kRoundings, 2 * limit_ * directions.inverse_step())) {}

  /// How far the sides are moved out. It also exceeds the rounding of a corner's product with a direction.
  [[nodiscard]] double margin() const { return margin_; }

  Point<2> operator[](std::size_t cone) const {
    const std::size_t next = directions_.next(cone);
    // A side beyond the limit misses the polygon. One below minus the limit leaves no point to lose.
    const double on_first = std::min(polygon_[cone], limit_) + margin_;
    const double on_second = std::min(polygon_[next], limit_) + margin_;
    return directions_.slide(cone) * on_second - directions_.slide(next) * on_first;
  }

  /// An upper bound on normal·x over the polygon, for a normal of length 1 in that cone.
  [[nodiscard]] double support(const Point<2>& normal, std::size_t cone) const {
    return normal.dot((*this)[cone]) + margin_;
  }

 private:
  /// On two supports at the limit, divided by the sine of a step. That sine stands for the determinant of two
  /// directions, and all three are off. Each coordinate then has 5 roundings, a point between two corners 3 more, and
  /// a product with a direction 2. A normal may be 3 outside the cone that was chosen for it.
  static constexpr double kRoundings = 3 * Directions::kRoundings + 2 * (5 + 3 + 2) + 3;

  const SupportPolygon& polygon_;
  const Directions& directions_;
  double limit_;
  double margin_;
};

}  // namespace zonoloc::detail
