#pragma once

#include <cmath>
#include <cstddef>

#include "zonoloc/filter/detail/linear/window/transition.hpp"

namespace zonoloc::detail {

/// Writes a step of a double integrator, whose true duration is within `doubt` of T. On each axis, the acceleration
/// differs from that axis's input by at most `max_acceleration`.
///
/// The unknown part w adds the integral of (τ, 1)·w(τ) over its age τ from 0 to T. Each (τ, 1) is a convex combination
/// of those at the ages 0, T/2 and T, which thus take the trapezoid rule's weights.
inline void describe_acceleration(double T, double doubt, const double* inputs, double max_acceleration,
                                  const Transition& step) {
  const std::size_t axes = step.states() / 2;
  const double longest = up(T + doubt);
  const double speed = up(max_acceleration * longest);
  step.clear();
  step.span() = 1;
  for (std::size_t p = 0, v = axes; p < axes; ++p, ++v) {
    const double input = inputs[p];
    step.row(p)[p] = step.row(v)[v] = 1;
    step.row(p)[v] = T;
    step.doubt(p)[v] = doubt;
    step.shift()[p] = input * T * T / 2;
    step.shift()[v] = input * T;
    step.generator(2 * p)[p] = speed * longest / 4;
    step.generator(2 * p)[v] = speed / 2;
    step.generator(2 * p + 1)[p] = speed * longest / 4;
    step.generator(2 * p + 1)[v] = speed / 4;
    // The shift and the generators have had up to 2 products, and this line has a product and a sum.
    const double lag = std::abs(input) * doubt + rounding_error(4, std::abs(input) * longest + speed);
    step.axes()[p] = up(lag * longest);
    step.axes()[v] = up(speed / 4 + lag);
  }
}

}  // namespace zonoloc::detail
