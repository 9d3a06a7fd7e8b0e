#pragma once

#include "support/exact_real.hpp"
#include "zonoloc/sets/detail/polygon/support_polygon.hpp"

inline bool holds(const zonoloc::detail::SupportPolygon& polygon, const zonoloc::detail::Directions& directions,
                  const exact::Vector& x) {
  for (std::size_t k = 0; k < directions.size(); ++k) {
    if (polygon.is_empty() || !exact::is_at_most(x.dot(directions[k]), polygon[k])) return false;
  }
  return true;
}
