#pragma once

#include <cstddef>

#include "zonoloc/numeric/detail/points.hpp"
#include "zonoloc/sets/halfspace.hpp"

namespace zonoloc::detail {

/// Sutherland and Hodgman's clipping of the closed ring point_at(0), ..., point_at(size − 1).
///
/// The ring need not be exactly flat or convex. What is removed and what replaces it both lie outside the halfspace,
/// so the ring keeps its winding number around every point inside. Callers move the side out by their rounding.
template <int Dim, class PointAt, class Emit>
void clip_ring(std::size_t size, const PointAt& point_at, const Halfspace<Dim>& side, const Emit& emit) {
  Point<Dim> previous = point_at(size - 1);
  double previous_excess = side.normal.dot(previous) - side.offset;
  for (std::size_t i = 0; i < size; ++i) {
    const Point<Dim> point = point_at(i);
    const double excess = side.normal.dot(point) - side.offset;
    if ((previous_excess > 0) != (excess > 0))
      emit(stepped<Dim>(previous, previous_excess / (previous_excess - excess), point - previous));
    if (excess <= 0) emit(point);
    previous = point;
    previous_excess = excess;
  }
}

}  // namespace zonoloc::detail
