// On which side of a fence a set is, and by how much.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "zonoloc/sets/detail/fence/walls.hpp"

namespace zonoloc::detail {

/// What is proven about a set and a fence.
struct Placement {
  bool is_inside = false;
  bool is_outside = false;
  double clearance = 0;
};

/// The same as clear_of_walls() for an unbounded box, of which only the part that faces the fence matters.
///
/// A box is a product, so one of its heights that is nearest to the fence's stands for them all. Where its first two
/// axes are cut back, what is left still reaches the edge of the outline's box, and so is not found inside.
template <int Dim>
WallClearance box_clear_of_walls(const Box<double, Dim>& box, const std::vector<Point<2>>& outline, Interval heights) {
  const auto clamped = [&](double x, int axis) { return std::clamp(x, box[axis].lower, box[axis].upper); };
  Point<2> lowest = Point<2>(kHuge, kHuge);
  Point<2> highest = Point<2>(-kHuge, -kHuge);
  for (const Point<2>& corner : outline) extend(lowest, highest, corner);
  Point<Dim> origin;
  std::array<Point<Dim>, 4> corners;
  for (int i = 0; i < 2; ++i) {
    origin[i] = clamped(lowest[i], i);
    corners.data()[i] = on_axis<Dim>(i, up(clamped(highest[i], i) - origin[i]));
  }
  if constexpr (Dim == 3) origin.z() = clamped(std::clamp(0.0, heights.lower, heights.upper), 2);
  corners[2] = corners[0] + corners[1];
  corners[3] = on_axis<Dim>(0, 0);
  return clear_of_walls(PointHull<Dim>(corners.data(), corners.size()), origin, outline, heights);
}

/// Places a convex set against the prism outline × heights, or in the plane against the outline.
///
/// Let w be a point of the set whose height is nearest to the fence's, and let the set be clear of the walls.
/// - If the outline does not go round w, the way from w to any point over or under the prism passes over or under a
///   wall, and no farther from it in height. So the set is outside, and a wall is the nearest part of the prism.
/// - If it does, the set is outside only if w is, by the difference in height. It is inside if all its heights are.
template <int Dim>
Placement place(const LocalPolytope<Dim>& set, const std::vector<Point<2>>& outline, Interval heights) {
  if (set.is_empty()) return {true, true, kInfinity};
  const Cloud<Dim>& points = set.facets().points();
  const WallClearance walls =
      set.has_facets() ? clear_of_walls(PointHull<Dim>(points.data(), points.size()), set.origin(), outline, heights)
                       : box_clear_of_walls(set.box(), outline, heights);
  double beyond = 0;          // How far the set is above the ceiling or below the floor.
  double within = kInfinity;  // How far it is from both. Negative if it reaches past one.
  if constexpr (Dim == 3) {
    // These differences have the exact sign.
    const Interval own = set.box()[2];
    beyond = std::max({0.0, own.lower - heights.upper, heights.lower - own.upper});
    if (heights.lower > -kInfinity) within = own.lower - heights.lower;
    if (heights.upper < kInfinity) within = std::min(within, heights.upper - own.upper);
  }
  const auto certified = [](double distance) { return std::max(0.0, down(distance)); };
  if (walls.distance > 0 && !walls.is_surrounded) return {false, true, certified(std::max(walls.distance, beyond))};
  if (beyond > 0) return {false, true, certified(beyond)};
  if (walls.distance > 0 && within >= 0) return {true, false, certified(std::min(walls.distance, within))};
  return {};
}

}  // namespace zonoloc::detail
