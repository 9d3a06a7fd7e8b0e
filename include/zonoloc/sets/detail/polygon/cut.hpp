// A polygon of supports less a halfplane or a hole. A cut finds the side on which it ends, and moves the sides on the
// way there in to that point, which corners.hpp shows to be sound.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>

#include "zonoloc/sets/detail/polygon/corners.hpp"
#include "zonoloc/sets/halfspace.hpp"

namespace zonoloc::detail {

/// A halfplane with a normal of length 1, and the cone that holds that normal.
struct PlacedSide {
  Halfspace<2> side{Point<2>::Zero(), 0};
  std::size_t cone = 0;
};

enum class Sense { clockwise, anticlockwise };

/// One half of cut(). It returns the end of the cut on that half. `size` bounds the offset plus the polygon's points.
template <Sense kSense>
Point<2> cut_flank(SupportPolygon& polygon, const Directions& directions, const PlacedSide& placed, double size) {
  constexpr bool kIsClockwise = kSense == Sense::clockwise;
  const auto onward = [&](std::size_t k) { return kIsClockwise ? directions.previous(k) : directions.next(k); };
  const std::size_t first = kIsClockwise ? placed.cone : directions.next(placed.cone);
  const Halfspace<2> side = placed.side;
  const Point<2> tangent = (kIsClockwise ? -1.0 : 1.0) * perpendicular(side.normal);
  // A direction is split along the normal and the tangent, whose squared lengths are off by twice kUnitRoundings. Each
  // of the two parts has 2 roundings, and 4 more lead from them to a distance. The end takes 2, and so does its product
  // with a direction, on each of two coordinates.
  constexpr double kRoundings = 2 * kUnitRoundings + 2 * 2 + 4 + 2 * (2 + 2);
  const double margin = rounding_error(kRoundings, size);

  // How far along the tangent the cut's line crosses each side. That falls until the side that ends the cut.
  const Point<2> foot = side.normal * side.offset;
  double distance = kInfinity;
  std::size_t last = first;
  for (std::size_t k = directions.along(first, tangent) > 0 ? first : onward(first);; k = onward(k)) {
    const double sine = directions.along(k, tangent);
    const double crossing = (polygon[k] + margin - directions.along(k, foot)) / sine;
    if (!(sine > 0 && crossing < distance)) break;
    distance = crossing;
    last = k;
  }
  Point<2> end = stepped<2>(foot, distance, tangent);
  const double error = rounding_error(kRoundings, size + std::abs(distance));  // The same count, out at the end.
  for (std::size_t k = first; k != last; k = onward(k)) polygon.lower(k, directions.along(k, end) + error);
  return end;
}

/// The two ends of a cut.
using Chord = std::array<Point<2>, 2>;

/// Intersects a bounded polygon with a halfplane, if that removes more than `tolerance`. There is no chord if it did
/// not, or if the polygon is gone.
inline std::optional<Chord> cut(SupportPolygon& polygon, const Directions& directions, const PlacedSide& placed,
                                double tolerance) {
  const Halfspace<2>& side = placed.side;
  const Corners corners(polygon, directions);
  if (!(side.normal.dot(corners[placed.cone]) > side.offset + tolerance)) return std::nullopt;
  if (-corners.support(-side.normal, directions.opposite(placed.cone)) > side.offset) {
    polygon.clear();
    return std::nullopt;
  }
  const double size = polygon.reach() + std::abs(side.offset);
  return Chord{cut_flank<Sense::clockwise>(polygon, directions, placed, size),
               cut_flank<Sense::anticlockwise>(polygon, directions, placed, size)};
}

/// Replaces a bounded polygon by the hull of what a convex hole leaves of it. It looks for corners in the hole among so
/// many cones from `first` on.
///
/// A run of corners in the hole is entered on one side and left on another. Beyond the chord between those two points,
/// the polygon lies in the hull of the run and the chord, and so in the hole.
template <class Hole>
void carve(SupportPolygon& polygon, const Directions& directions, const Hole& hole, std::size_t first,
           std::size_t count) {
  const Corners corners(polygon, directions);
  typename Hole::Hint hint;
  const auto is_lost = [&](std::size_t cone) { return hole.contains(corners[cone], hint); };
  for (std::size_t seen = 0, cone = first; seen < count; ++seen, cone = directions.next(cone)) {
    if (!is_lost(cone)) continue;
    // Side k runs from the corner of cone k − 1 to that of cone k.
    std::size_t entered = cone;
    while (is_lost(directions.previous(entered))) {
      entered = directions.previous(entered);
      if (entered == directions.next(cone)) return polygon.clear();
    }
    do {
      cone = directions.next(cone);
      ++seen;
    } while (cone != directions.previous(entered) && is_lost(cone));
    const std::size_t left = cone;
    if (left == directions.next(entered)) continue;  // There is no side in between.

    const Point<2> entry = hole.exit_point(corners[entered], corners[directions.previous(entered)]);
    const Point<2> exit = hole.exit_point(corners[directions.previous(left)], corners[left]);
    // The chord's normal must be less than π from each of the two sides.
    const double margin = corners.margin();
    if (!(directions.along(entered, entry - exit) > margin && directions.along(left, exit - entry) > margin)) continue;
    for (std::size_t k = directions.next(entered); k != left; k = directions.next(k))
      polygon.lower(k, std::max(directions.along(k, entry), directions.along(k, exit)) + margin);
  }
}

}  // namespace zonoloc::detail
