#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <utility>

#include "zonoloc/numeric/detail/points.hpp"
#include "zonoloc/numeric/interval.hpp"
#include "zonoloc/sets/halfspace.hpp"

namespace zonoloc::detail {

/// Sutherland and Hodgman's clipping of a closed ring of points. It returns the size of what it writes to `result`.
///
/// The ring need not be exactly convex. What is removed and what replaces it both lie outside the halfplane, so the
/// ring keeps its winding number around every point inside.
inline std::size_t clip_ring(const Point<2>* ring, std::size_t size, const Halfspace<2>& side, Point<2>* result) {
  std::size_t count = 0;
  Point<2> previous = ring[size - 1];
  double previous_excess = side.normal.dot(previous) - side.offset;
  for (std::size_t i = 0; i < size; ++i) {
    const double excess = side.normal.dot(ring[i]) - side.offset;
    if ((previous_excess > 0) != (excess > 0))
      result[count++] = stepped<2>(previous, previous_excess / (previous_excess - excess), ring[i] - previous);
    if (excess <= 0) result[count++] = ring[i];
    previous = ring[i];
    previous_excess = excess;
  }
  return count;
}

/// The box around what halfplanes of unit normal leave of the box x × y. None if that is provably nothing. It works on
/// the stack.
inline std::optional<std::array<Interval, 2>> clipped_box(Interval x, Interval y, const Halfspace<2>* sides,
                                                          std::size_t count) {
  // As in Facets, each cut adds 5 roundings along the edges, and a new corner misses its own side by 17.
  const double margin = rounding_error(5 * static_cast<double>(count) + 17, x.magnitude() + y.magnitude());
  constexpr std::size_t kRoom = 128;  // A cut at most doubles a ring that rounding has made concave.
  std::array<Point<2>, 2 * kRoom> buffers;
  Point<2>* ring = buffers.data();
  Point<2>* next = ring + kRoom;
  ring[0] = {x.lower, y.lower};
  ring[1] = {x.upper, y.lower};
  ring[2] = {x.upper, y.upper};
  ring[3] = {x.lower, y.upper};
  std::size_t size = 4;
  for (std::size_t k = 0; k < count && 2 * size <= kRoom; ++k, std::swap(ring, next)) {
    size = clip_ring(ring, size, {sides[k].normal, sides[k].offset + margin}, next);
    if (size == 0) return std::nullopt;
  }
  Point<2> lowest = ring[0];
  Point<2> highest = ring[0];
  for (std::size_t i = 1; i < size; ++i) extend(lowest, highest, ring[i]);
  return {{{{lowest.x(), highest.x()}, {lowest.y(), highest.y()}}}};
}

}  // namespace zonoloc::detail
