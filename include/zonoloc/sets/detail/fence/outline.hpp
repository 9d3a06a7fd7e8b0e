// The outline of a fence: a closed chain of edges that does not meet itself.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/sets/detail/polytope/local_polytope.hpp"

namespace zonoloc::detail {

/// 1 if x is provably left of the line from a to b, −1 if it is provably right of it, and otherwise 0.
inline int side_of_line(const Point<2>& a, const Point<2>& b, const Point<2>& x) {
  const Point<2> left = perpendicular(b - a);
  const Point<2> way = x - a;
  // A term passes through two differences, their product and the sum.
  const double error = rounding_error(4, abs_dot(left, way));
  const double along = left.dot(way);
  return along > error ? 1 : along < -error ? -1 : 0;
}

/// Whether the segments ab and cd share a point. False only with proof: an axis or the line of one separates them.
inline bool segments_meet(const Point<2>& a, const Point<2>& b, const Point<2>& c, const Point<2>& d) {
  for (int i = 0; i < 2; ++i) {
    if (std::max(a[i], b[i]) < std::min(c[i], d[i]) || std::max(c[i], d[i]) < std::min(a[i], b[i])) return false;
  }
  return side_of_line(a, b, c) * side_of_line(a, b, d) <= 0 && side_of_line(c, d, a) * side_of_line(c, d, b) <= 0;
}

/// The corners without immediate repeats. Throws unless they are those of a simple polygon.
inline std::vector<Point<2>> simple_outline(const std::vector<Point<2>>& corners) {
  std::vector<Point<2>> outline;
  std::vector<std::size_t> indices;  // Among the corners as they were given.
  for (std::size_t i = 0; i < corners.size(); ++i) {
    require(all_finite(corners[i]) && max_norm(corners[i]) <= kHuge, "corners must be finite, and at most 1e50");
    if (max_norm<2>(corners[i] - corners[(i + 1) % corners.size()]) == 0) continue;
    outline.push_back(corners[i]);
    indices.push_back(i);
  }
  const std::size_t count = outline.size();
  require(count >= 3, "corners must hold at least three different points");
  const auto is_off_line = [&](const Point<2>& x) { return side_of_line(outline[0], outline[1], x) != 0; };
  require(std::any_of(outline.begin(), outline.end(), is_off_line), "corners must not all lie on one line");

  const auto at = [&](std::size_t i) -> const Point<2>& { return outline[i % count]; };
  for (std::size_t i = 1; i <= count; ++i) {
    if (side_of_line(at(i), at(i - 1), at(i + 1)) == 0 && (at(i - 1) - at(i)).dot(at(i + 1) - at(i)) > 0)
      reject("edges must not fold back on each other, as they do at corners[", indices[i % count], "]");
  }
  for (std::size_t i = 0; i < count; ++i) {
    // Neighbours share a corner, and the last edge is a neighbour of the first.
    for (std::size_t j = i + 2; j < (i == 0 ? count - 1 : count); ++j) {
      if (segments_meet(at(i), at(i + 1), at(j), at(j + 1)))
        reject("edges must not cross or touch, as do those that start at corners[", indices[i], "] and corners[",
               indices[j], "]");
    }
  }
  return outline;
}

/// Whether an outline goes round origin + x: a ray from there along the first axis crosses it an odd number of times.
///
/// Both edges of a corner see it at the same place, two roundings from the true one, and a crossing takes five more
/// on each of its two ends. So the answer is right if the point is 12 roundings clear of the outline.
inline bool surrounds(const std::vector<Point<2>>& outline, const Point<2>& origin, const Point<2>& x) {
  bool is_odd = false;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Point<2> a = outline[i] - origin - x;
    const Point<2> b = outline[(i + 1) % outline.size()] - origin - x;
    if ((a.y() > 0) != (b.y() > 0) && a.x() + a.y() / (a.y() - b.y()) * (b.x() - a.x()) > 0) is_odd = !is_odd;
  }
  return is_odd;
}

}  // namespace zonoloc::detail
