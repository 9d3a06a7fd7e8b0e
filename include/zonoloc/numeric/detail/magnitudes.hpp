// The sizes of number that the filters work with, and small helpers on intervals.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "zonoloc/numeric/interval.hpp"

namespace zonoloc::detail {

/// Filters take no larger number and treat a larger bound as infinite, so that no product of theirs overflows.
inline constexpr double kHuge = 1e50;

/// False for NaN and infinity as well.
inline bool is_moderate(double x) { return std::abs(x) <= kHuge; }

inline bool is_moderate(Interval x) { return is_moderate(x.lower) && is_moderate(x.upper) && !x.is_empty(); }

inline bool is_moderate(const double* data, std::ptrdiff_t size) {
  return std::all_of(data, data + size, [](double x) { return is_moderate(x); });
}

/// An interval that holds x, and whose ends are moderate or infinite.
inline Interval tamed(Interval x) {
  return {x.lower >= -kHuge ? std::min(x.lower, kHuge) : -kInfinity,
          x.upper <= kHuge ? std::max(x.upper, -kHuge) : kInfinity};
}

inline bool is_zero(Interval x) { return x.lower == 0 && x.upper == 0; }

/// Rounded to nearest.
inline double width(Interval x) { return x.upper - x.lower; }

/// The hull of two intervals.
inline Interval spanning(Interval a, Interval b) { return {std::min(a.lower, b.lower), std::max(a.upper, b.upper)}; }

/// A sum of two bounds, which is exact if either is 0.
inline double sum_bound(double a, double b) { return a == 0 || b == 0 ? a + b : up(a + b); }

}  // namespace zonoloc::detail
