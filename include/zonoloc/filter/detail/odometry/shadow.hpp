// Polytopes as they are seen from above. In the plane, that changes only how they are stored.
#pragma once

#include <cstddef>

#include "zonoloc/sets/detail/polygon/support_polygon.hpp"
#include "zonoloc/sets/detail/polytope/local_polytope.hpp"

namespace zonoloc::detail {

/// A point of the plane, and in space at that height.
template <int Dim>
Point<Dim> lifted(const Point<2>& level, double height = 0) {
  Point<Dim> x = on_axis<Dim>(2, height);
  x.x() = level.x();
  x.y() = level.y();
  return x;
}

/// Writes the shadow of a polytope with facets, relative to an origin.
template <int Dim>
void write_shadow(const LocalPolytope<Dim>& polytope, const Point<2>& origin, const Directions& directions,
                  SupportPolygon& shadow) {
  const Point<Dim> from = lifted<Dim>(origin, polytope.origin()[Dim - 1]);
  shadow.assign(directions, [&](std::size_t k) { return polytope.support(lifted<Dim>(directions[k]), from); });
}

}  // namespace zonoloc::detail
