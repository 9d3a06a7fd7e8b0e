#pragma once

#include <algorithm>
#include <cmath>

#include "zonoloc/numeric/interval.hpp"

namespace zonoloc {
namespace detail {

/// When a measurement was taken.
struct Taken {
  Interval times;
  bool may_be_between;  ///< Otherwise it was at either end.

  static Taken at(double time) { return {Interval::point(time), false}; }
  static Taken at_either_end(Interval times) { return {times, false}; }
  static Taken within(Interval times) { return {times, times.lower < times.upper}; }
};

/// The precision that times of this size have, such as a microsecond for Unix times. It is an assumption about the
/// caller's clock: each of two times may have been through 4 roundings, as a start plus so many steps has.
inline double time_precision(double a, double b) { return 4 * kEpsilon * std::max(std::abs(a), std::abs(b)); }

/// Whether two times differ only by rounding. A clock that has counted steps from `start` is only as precise as that
/// time, even when it passes 0.
inline bool is_same_time(double a, double b, double start = 0) {
  return std::abs(a - b) <= time_precision(a, std::max(std::abs(b), std::abs(start)));
}

/// What has no bound on its speed is taken to be slower than this, between times that differ only by rounding. In
/// metres per second, it is faster than a satellite.
inline constexpr double kAssumedSpeed = 1e4;

/// How far something can move between two times.
inline double travel(double max_speed, double a, double b, double start = 0) {
  if (a == b || max_speed == 0) return 0;
  if (max_speed == kInfinity) return is_same_time(a, b, start) ? up(kAssumedSpeed * std::abs(a - b)) : kInfinity;
  return up(max_speed * (std::abs(a - b) + time_precision(a, b)), 3);  // A difference, a sum and a product.
}

}  // namespace detail

/// Whether two times are a whole number of steps apart, to a millionth of a step or the precision of the times. All
/// three are in seconds.
inline bool is_on_grid(double time, double start, double step) {
  const double steps = std::round((time - start) / step);
  return std::abs(time - start - steps * step) <= 1e-6 * step + detail::time_precision(time, start);
}

}  // namespace zonoloc
