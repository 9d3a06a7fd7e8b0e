#pragma once

#include <algorithm>
#include <cmath>

#include "zonoloc/numeric/rounding.hpp"

namespace zonoloc {

/// The real numbers from `lower` to `upper`. Either end may be infinite, and lower > upper is the empty interval.
/// Arithmetic rounds outward and expects operands that are not empty.
struct Interval {
  double lower = 0;
  double upper = 0;

  static constexpr Interval whole() { return {-detail::kInfinity, detail::kInfinity}; }
  static constexpr Interval point(double x) { return {x, x}; }

  [[nodiscard]] bool is_empty() const { return lower > upper; }
  [[nodiscard]] bool is_bounded() const { return std::isfinite(lower) && std::isfinite(upper); }
  [[nodiscard]] bool contains(double x) const { return lower <= x && x <= upper; }
  /// The largest absolute value.
  [[nodiscard]] double magnitude() const { return std::max(-lower, upper); }
};

inline Interval operator-(Interval a) { return {-a.upper, -a.lower}; }

inline Interval operator+(Interval a, Interval b) {
  return {detail::down(a.lower + b.lower), detail::up(a.upper + b.upper)};
}

inline Interval operator-(Interval a, Interval b) { return a + -b; }

/// Zero times an unbounded interval is zero.
inline Interval operator*(double factor, Interval a) {
  if (factor == 0) return {0, 0};
  if (factor < 0) a = {a.upper, a.lower};
  return {detail::down(factor * a.lower), detail::up(factor * a.upper)};
}

/// The divisor must not be zero.
inline Interval operator/(Interval a, double divisor) {
  if (divisor < 0) a = {a.upper, a.lower};
  return {detail::down(a.lower / divisor), detail::up(a.upper / divisor)};
}

inline Interval intersect(Interval a, Interval b) { return {std::max(a.lower, b.lower), std::min(a.upper, b.upper)}; }

}  // namespace zonoloc
