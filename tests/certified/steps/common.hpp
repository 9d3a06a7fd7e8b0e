#pragma once

#include <string>

#include "support/catch.hpp"
#include "support/exact_real.hpp"
#include "zonoloc/sets/detail/polygon/support_polygon.hpp"

/// Catch2 would otherwise print these by GMP's operator, whose library is bound to one standard library.
template <class Kind, class Expression>
struct Catch::StringMaker<__gmp_expr<Kind, Expression>> {
  static std::string convert(const __gmp_expr<Kind, Expression>& x) { return mpq_class(x).get_str(); }
};

inline bool holds(const zonoloc::detail::SupportPolygon& polygon, const zonoloc::detail::Directions& directions,
                  const exact::Vector& x) {
  for (std::size_t k = 0; k < directions.size(); ++k) {
    if (polygon.is_empty() || !exact::is_at_most(x.dot(directions[k]), polygon[k])) return false;
  }
  return true;
}
