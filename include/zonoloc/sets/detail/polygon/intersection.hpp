// The intersection of two polygons of supports. Taking the lesser of each pair of supports gives the right set, but
// leaves sides that no longer touch it.
#pragma once

#include <cstddef>

#include "zonoloc/sets/detail/polygon/support_polygon.hpp"
#include "zonoloc/sets/detail/tuning.hpp"

namespace zonoloc::detail {

/// Moves in the sides that do not touch a bounded polygon, or finds it empty.
///
/// For directions a, b and c that are p and then q apart, sin q·a + sin p·c − sin(p + q)·b is the zero vector. The same
/// sum of their supports is a multiple of the length of side b between the other two. If that is negative and
/// p + q < π, those two imply side b. If p + q ≥ π, no weight is negative, and so no point fits the three sides.
ZONOLOC_INLINE_CALLEES inline void tighten(SupportPolygon& polygon, const Directions& directions) {
  const double reach = polygon.reach();
  // This keeps the sums finite. A support below −2·reach leaves no point to lose.
  for (std::size_t k = 0; k < directions.size(); ++k) polygon.lower(k, 2 * reach);
  // Each of the three terms has a direction and a sine that are off, and 4 roundings on a support of twice the reach.
  const double error = rounding_error(3 * (2 * Directions::kRoundings + 4 * 2), reach);
  const auto is_loose = [&](std::size_t a, std::size_t p, std::size_t b, std::size_t q, std::size_t c) {
    return directions.sine(q) * polygon[a] + directions.sine(p) * polygon[c] - directions.sine(p + q) * polygon[b] <
           -tuning::kLooseInRoundings * error;
  };

  for (std::size_t b = 0; b < directions.size(); ++b) {
    std::size_t a = directions.previous(b);
    std::size_t c = directions.next(b);
    if (!is_loose(a, 1, b, 1, c)) continue;
    // Sides a and c meet in a corner, unless one of them is loose too.
    std::size_t span = 2;
    for (;; ++span) {
      if (2 * span >= directions.size()) return polygon.clear();
      if (is_loose(directions.previous(a), 1, a, span, c))
        a = directions.previous(a);
      else if (is_loose(a, span, c, 1, directions.next(c)))
        c = directions.next(c);
      else
        break;
    }
    const double scale = 1 / directions.sine(span);
    for (std::size_t p = 1, k = directions.next(a); p < span; ++p, k = directions.next(k))
      polygon.lower(k, (directions.sine(span - p) * polygon[a] + directions.sine(p) * polygon[c] + error) * scale);
  }
}

/// polygon ← polygon ∩ other, if that moves some side by more than `tolerance`. Either may be unbounded or empty.
inline void intersect_with(SupportPolygon& polygon, const Directions& directions, const SupportPolygon& other,
                           double tolerance) {
  if (other.is_empty()) return polygon.clear();
  if (polygon.is_empty() || !polygon.sticks_out_of(other, tolerance)) return;
  if (!other.sticks_out_of(polygon, 0)) {
    polygon = other;
    return;
  }
  for (std::size_t k = 0; k < directions.size(); ++k) polygon.lower(k, other[k]);
  if (polygon.extent(0).is_empty() || polygon.extent(1).is_empty()) return polygon.clear();
  if (polygon.is_bounded()) tighten(polygon, directions);
}

}  // namespace zonoloc::detail
