// Outward rounding by error bounds. Nothing here changes the rounding mode, and every bound holds whether or not the
// compiler fuses a multiplication with an addition.
//
// The library allows for rounding in one way: it counts the roundings that a term passes through, and says how large
// the terms are. That is rounding_error(count, magnitude). Where the magnitude is the result's own, as for a product or
// a sum of positive terms, up(x, count) and down(x, count) apply it. A count other than 1 is derived where it stands.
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

/// One rounding changes a number by at most half of this, relative to its size.
inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

/// Covers underflow. Its square is still a normal number, so padded zeros never reach the slow subnormal range.
inline constexpr double kTiny = 0x1p-500;

/// A sine or a cosine is taken to be off by no more than so many roundings of the number 1, for angles up to the second
/// constant. Nothing more is assumed: MinGW's sine is that of the x87, whose π has 66 bits, so its error does not
/// shrink near a zero and grows with the angle. self_test() probes this.
inline constexpr double kTrigRoundings = 8;
inline constexpr double kLargestAngle = 32;

/// A vector "of length 1" is within so many roundings of a true one. The worst is a product of two rotations: each has
/// √2 · kTrigRoundings < 12, and the product adds 2 to each coordinate, which makes 27. Normalizing takes only 4.
inline constexpr double kUnitRoundings = 28;

/// Bounds the error of a sum of products in which no term passes through more than so many roundings, in any order.
/// `magnitude` is the computed sum of the terms' absolute values. This is over twice the classical bound, and the spare
/// half pays for the terms of second order, for the rounding of `magnitude` and for adding the result to the sum.
inline double rounding_error(double roundings, double magnitude) {
  return (roundings + 1) * kEpsilon * magnitude + kTiny;
}

/// At least the exact value of an x that so many roundings have changed, each relative to x itself. For one rounding,
/// it is at least the next double. It leaves infinities as they are.
inline double up(double x, double roundings = 1) {
  return std::max(x * (1 + roundings * kEpsilon), x * (1 - roundings * kEpsilon)) + kTiny;
}

/// At most the exact value of such an x.
inline double down(double x, double roundings = 1) {
  return std::min(x * (1 + roundings * kEpsilon), x * (1 - roundings * kEpsilon)) - kTiny;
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
