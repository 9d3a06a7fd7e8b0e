// How far a convex hull is from the walls of a fence. A wall is an edge of the outline, and in space the upright
// rectangle on that edge from the floor to the ceiling.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/sets/detail/fence/outline.hpp"
#include "zonoloc/sets/detail/polytope/nearest_simplex.hpp"

namespace zonoloc::detail {

/// The hull of some points, which are relative to an origin and are read in place. There must be one.
template <int Dim>
class PointHull {
 public:
  PointHull(const Point<Dim>* points, std::size_t count)
      : begin_(points), end_(points + count), lowest_(*points), highest_(*points) {
    for (const Point<Dim>* x = begin_; x != end_; ++x) extend(lowest_, highest_, *x);
  }

  /// The corners of its box.
  [[nodiscard]] const Point<Dim>& lowest() const { return lowest_; }
  [[nodiscard]] const Point<Dim>& highest() const { return highest_; }

  /// The point that is farthest along a direction.
  [[nodiscard]] const Point<Dim>& foremost(const Point<Dim>& direction) const {
    return *std::max_element(
        begin_, end_, [&](const Point<Dim>& a, const Point<Dim>& b) { return direction.dot(a) < direction.dot(b); });
  }

  /// The first two coordinates of a point of the hull whose height is nearest to a given one. In space it lies
  /// between a lowest and a highest point, each of which passes through six roundings.
  [[nodiscard]] Point<2> footprint_at([[maybe_unused]] double height) const {
    Point<Dim> x = *begin_;
    if constexpr (Dim == 3) {
      const Point<Dim>& low = foremost(on_axis<Dim>(2, -1));
      const Point<Dim>& high = foremost(on_axis<Dim>(2, 1));
      x = height <= low.z() ? low : high;
      if (low.z() < height && height < high.z())
        x = stepped<Dim>(low, (height - low.z()) / (high.z() - low.z()), high - low);
    }
    return {x.x(), x.y()};
  }

 private:
  const Point<Dim>* begin_;
  const Point<Dim>* end_;
  Point<Dim> lowest_;
  Point<Dim> highest_;
};

/// A wall with its bottom at `from` and its top at `to`, which are opposite corners.
template <int Dim>
struct Wall {
  Point<Dim> from;
  Point<Dim> to;

  /// The corner that is farthest along a direction.
  [[nodiscard]] Point<Dim> foremost(const Point<Dim>& direction) const {
    Point<Dim> corner = direction.x() * (to.x() - from.x()) + direction.y() * (to.y() - from.y()) > 0 ? to : from;
    if constexpr (Dim == 3) corner.z() = direction.z() > 0 ? to.z() : from.z();
    return corner;
  }
};

/// The distance between the boxes of a hull and a wall, rounded to nearest.
template <int Dim>
double box_gap(const PointHull<Dim>& hull, const Wall<Dim>& wall) {
  Point<Dim> gap;
  for (int i = 0; i < Dim; ++i) {
    gap[i] = std::max({0.0, std::min(wall.from[i], wall.to[i]) - hull.highest()[i],
                       hull.lowest()[i] - std::max(wall.from[i], wall.to[i])});
  }
  return norm(gap);
}

/// A lower bound on the distance between a hull and a wall, but for 13 roundings: four in the choice of each foremost
/// point, one in their difference, three in its product with the direction, and one in the wall's corners.
///
/// A search proposes a direction, and the gap along it decides.
template <int Dim>
double wall_gap(const PointHull<Dim>& hull, const Wall<Dim>& wall) {
  const auto foremost = [&](const Point<Dim>& direction) -> Point<Dim> {
    return wall.foremost(direction) - hull.foremost(-direction);
  };
  const auto gap_along = [&](const Point<Dim>& direction) {
    const double length = norm_bound(direction);  // Not 0.
    const Point<Dim> unit = direction * (1 / length);
    return unit.dot(foremost(-unit));
  };
  const Point<Dim> proposal = nearest_to_origin<Dim>(foremost);
  // A long edge magnifies the least tilt of the proposal. So the wall's own normal has a try, and in space so has the
  // proposal's part at right angles to the edge, which is the way to a rim.
  Point<Dim> normal = on_axis<Dim>(0, wall.from.y() - wall.to.y());
  normal.y() = wall.to.x() - wall.from.x();
  double gap = std::max({gap_along(proposal), gap_along(normal), gap_along(-normal)});
  if constexpr (Dim == 3) {
    const double share = normal.dot(proposal) / (squared_norm(normal) + kTiny);
    gap = std::max(gap, gap_along(stepped(on_axis<Dim>(2, proposal.z()), share, normal)));
  }
  return gap;
}

/// What the walls of a fence say about a hull.
struct WallClearance {
  double distance;     ///< A lower bound on the distance to every wall. It can be negative.
  bool is_surrounded;  ///< If that is positive: whether the outline goes round the hull where it is nearest in height.
};

/// The hull is relative to `origin`, and the outline and the heights are not.
template <int Dim>
WallClearance clear_of_walls(const PointHull<Dim>& hull, const Point<Dim>& origin, const std::vector<Point<2>>& outline,
                             [[maybe_unused]] Interval heights) {
  // Of a wall, only the heights that face the hull matter. Those are finite.
  Interval facing{0, 0};
  if constexpr (Dim == 3) {
    const auto faced = [&](double z) { return std::clamp(z, heights.lower - origin.z(), heights.upper - origin.z()); };
    facing = {faced(hull.lowest().z()), faced(hull.highest().z())};
  }
  const auto localized = [&](const Point<2>& corner, double height) {
    Point<Dim> x = on_axis<Dim>(2, height);
    for (int i = 0; i < 2; ++i) x[i] = corner[i] - origin[i];
    return x;
  };
  double least = kInfinity;
  double farthest_corner = 0;
  for (std::size_t i = 0; i < outline.size() && least > 0; ++i) {
    const Wall<Dim> wall{localized(outline[i], facing.lower),
                         localized(outline[(i + 1) % outline.size()], facing.upper)};
    farthest_corner = std::max({farthest_corner, norm1(wall.from), norm1(wall.to)});
    const double between_boxes = box_gap(hull, wall);
    if (between_boxes < least) least = std::min(least, std::max(between_boxes, wall_gap(hull, wall)));
  }
  // 13 roundings in wall_gap(), which is more than in box_gap(), 12 in footprint_at(), 12 in surrounds(), and one in
  // the difference below. Where surrounds() is wrong, the footprint is within the last two of the outline, and so the
  // result is no more than the difference in height.
  constexpr double kRoundings = 13 + 12 + 12 + 1;
  const double size = farthest_corner + facing.magnitude() + norm1(hull.lowest()) + norm1(hull.highest());
  return {least - rounding_error(kRoundings, size),
          surrounds(outline, {origin.x(), origin.y()}, hull.footprint_at(facing.lower))};
}

}  // namespace zonoloc::detail
