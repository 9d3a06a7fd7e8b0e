// Outward rounding by error bounds. Nothing here changes the rounding mode, and every bound holds whether or not the
// compiler fuses a multiplication with an addition.
#pragma once

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <limits>
#include <type_traits>

#include "zonoloc/numeric/detail/platform.hpp"

namespace zonoloc::detail {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kPi = 3.14159265358979323846;

/// Twice the largest relative error of one operation.
inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

/// Covers underflow. Its square is still a normal number, so padded zeros never reach the slow subnormal range.
inline constexpr double kTiny = 0x1p-500;

/// At least the next double above x, and so above the exact result of the one operation that gave x.
inline double up(double x) { return std::max(x * (1 + kEpsilon), x * (1 - kEpsilon)) + kTiny; }

/// At most the next double below x.
inline double down(double x) { return std::min(x * (1 + kEpsilon), x * (1 - kEpsilon)) - kTiny; }

/// Bounds the error of a sum of products in which no term passes through more than `operations` roundings, in any
/// order. `magnitude` is the computed sum of the terms' absolute values. This is twice the classical bound
/// n·u·Σ|terms|, and the spare half pays for the rounding of `magnitude` and of this formula.
inline double rounding_error(double operations, double magnitude) {
  return (operations + 1) * kEpsilon * magnitude + kTiny;
}

/// The least Scalar that is at least x.
template <class Scalar>
Scalar cast_up(double x) {
  static_assert(std::is_same_v<Scalar, float> || std::is_same_v<Scalar, double>, "Scalar must be float or double");
  using Limits = std::numeric_limits<Scalar>;
  if constexpr (std::is_same_v<Scalar, double>) {
    return x;
  } else {
    if (x > static_cast<double>(Limits::max())) return Limits::infinity();
    if (x < static_cast<double>(Limits::lowest())) return std::isinf(x) ? -Limits::infinity() : Limits::lowest();
    const auto nearest = static_cast<Scalar>(x);
    return static_cast<double>(nearest) < x ? std::nextafter(nearest, Limits::infinity()) : nearest;
  }
}

/// The greatest Scalar that is at most x.
template <class Scalar>
Scalar cast_down(double x) {
  return -cast_up<Scalar>(-x);
}

}  // namespace zonoloc::detail
