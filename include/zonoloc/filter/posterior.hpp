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
  /// The point of the sender that `position` is about. A message does not carry it.
  Offset antenna = {};

  /// A surveyed beacon. It serves at any time.
  static Posterior beacon(const Point<Dim>& where) {
    detail::require(where.cwiseAbs().sum() <= detail::kHuge, "the position of a beacon must be finite");
    return {0, 0, 0, false, Polytope<Dim>(Box<double, Dim>(where, where))};
  }
};

}  // namespace zonoloc
