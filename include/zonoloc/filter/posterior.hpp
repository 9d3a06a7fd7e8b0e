#pragma once

#include <cstdint>

#include "zonoloc/range/range.hpp"
#include "zonoloc/sets/polytope.hpp"

namespace zonoloc {

/// What an agent tells its neighbours. By default it says nothing.
template <int Dim>
struct Posterior {
  std::uint32_t sender = 0;
  double time = 0;
  /// How fast the sender can move. If that is infinite, as for linear models, the posterior serves only at `time`.
  double max_speed = detail::kInfinity;
  /// Whether the sender's ranges may be outliers, in which case their other end must not use them.
  bool has_outliers = false;
  Polytope<Dim> position;

  /// A surveyed beacon. It serves at any time.
  static Posterior beacon(const Point<Dim>& where) {
    detail::require(where.cwiseAbs().sum() <= detail::kHuge, "the position of a beacon must be finite");
    return {0, 0, 0, false, Polytope<Dim>(Box<double, Dim>(where, where))};
  }
};

namespace detail {

/// The precision that times of this size have, such as 0.2 µs for Unix times.
inline double time_precision(double a, double b) { return 4 * kEpsilon * std::max(std::abs(a), std::abs(b)); }

/// How far something can move between two times.
inline double travel(double max_speed, double a, double b) {
  if (a == b || max_speed == 0) return 0;
  if (max_speed == kInfinity) return std::abs(a - b) <= time_precision(a, b) ? 0 : kInfinity;
  return up(max_speed * (std::abs(a - b) + time_precision(a, b)));
}

}  // namespace detail
}  // namespace zonoloc
