#pragma once

#include <algorithm>
#include <cmath>

#include "zonoloc/numeric/detail/rounding.hpp"

namespace zonoloc {

/// The real numbers from `lower` to `upper`. Either end may be infinite, and lower > upper is the empty interval.
/// Arithmetic rounds outward and expects operands that are not empty.
struct Interval {
  double lower = 0;  ///< The least number.
  double upper = 0;  ///< The greatest number.

  /// All real numbers.
  static constexpr Interval whole() { return {-detail::kInfinity, detail::kInfinity}; }
  /// The one number x.
  static constexpr Interval point(double x) { return {x, x}; }

  /// Whether lower > upper.
  [[nodiscard]] bool is_empty() const { return lower > upper; }
  /// Whether both ends are finite.
  [[nodiscard]] bool is_bounded() const { return std::isfinite(lower) && std::isfinite(upper); }
  /// Whether lower ≤ x ≤ upper.
  [[nodiscard]] bool contains(double x) const { return lower <= x && x <= upper; }
  /// The largest absolute value.
  [[nodiscard]] double magnitude() const { return std::max(-lower, upper); }
};

/// The negatives of its numbers.
inline Interval operator-(Interval a) { return {-a.upper, -a.lower}; }

/// Holds every sum.
ZONOLOC_INLINE Interval operator+(Interval a, Interval b) {
  return {detail::down(a.lower + b.lower), detail::up(a.upper + b.upper)};
}

/// Holds every difference.
ZONOLOC_INLINE Interval operator-(Interval a, Interval b) { return a + -b; }

/// Holds every multiple. Zero times an unbounded interval is zero.
inline Interval operator*(double factor, Interval a) {
  if (factor == 0) return {0, 0};
  if (factor < 0) a = {a.upper, a.lower};
  return {detail::down(factor * a.lower), detail::up(factor * a.upper)};
}

/// Holds every quotient. The divisor must not be zero.
inline Interval operator/(Interval a, double divisor) {
  if (divisor < 0) a = {a.upper, a.lower};
  return {detail::down(a.lower / divisor), detail::up(a.upper / divisor)};
}

/// The numbers of both, of which there may be none.
inline Interval intersect(Interval a, Interval b) { return {std::max(a.lower, b.lower), std::min(a.upper, b.upper)}; }

namespace detail {

/// A sum of multiples of intervals that is rounded once, at the end.
class IntervalSum {
 public:
  explicit IntervalSum(Interval start) : sum_(start), magnitude_{std::abs(start.lower), std::abs(start.upper)} {}

  /// The factor must not be zero if x is unbounded.
  IntervalSum& add(double factor, Interval x) {
    const double lower = std::min(factor * x.lower, factor * x.upper);
    const double upper = std::max(factor * x.lower, factor * x.upper);
    sum_ = {sum_.lower + lower, sum_.upper + upper};
    magnitude_ = {magnitude_.lower + std::abs(lower), magnitude_.upper + std::abs(upper)};
    ++terms_;
    return *this;
  }

  [[nodiscard]] Interval result() const {
    return {sum_.lower - rounding_error(terms_, magnitude_.lower),
            sum_.upper + rounding_error(terms_, magnitude_.upper)};
  }

 private:
  Interval sum_;
  Interval magnitude_;  ///< Of the terms of each end.
  double terms_ = 1;
};

}  // namespace detail
}  // namespace zonoloc
