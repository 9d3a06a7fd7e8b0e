// Midpoint-radius numbers that stay exact for as long as the arithmetic is. Unbounded variables need them: a
// coefficient that is merely close to zero still has an infinite effect.
#pragma once

#include <cmath>

#include "zonoloc/numeric/interval.hpp"

namespace zonoloc::detail {

/// A real number within `radius` of `middle`.
struct Ball {
  double middle = 0;
  double radius = 0;

  [[nodiscard]] bool is_zero() const { return middle == 0 && radius == 0; }
  /// Positive only if the number is certainly not zero.
  [[nodiscard]] double clearance() const { return std::abs(middle) - radius; }

  [[nodiscard]] Interval interval() const {
    if (!std::isfinite(middle) || !std::isfinite(radius)) return Interval::whole();
    return radius == 0 ? Interval::point(middle) : Interval::point(middle) + Interval{-radius, radius};
  }
};

/// The interval must be bounded and not empty.
inline Ball to_ball(Interval x) {
  if (x.lower == x.upper) return {x.lower, 0};
  const double middle = x.lower / 2 + x.upper / 2;
  return {middle, up(std::max(x.upper - middle, middle - x.lower))};
}

/// An upper bound on the radius of a sum or a product. No error stays no error. The longest way is that of a product's
/// radius, with an inner sum, a product and three more sums.
inline double padded(double error) { return error == 0 ? 0 : up(error, 5); }

/// A double as the sum of two with 26 bits each, whose products are exact. It is Veltkamp's splitting, and gives NaN
/// beyond 2⁹⁹⁶.
struct Halves {
  double high;
  double low;

  explicit Halves(double x) {
    const volatile double spread = (0x1p27 + 1) * x;  // volatile: must not be fused into the next line
    high = spread - (spread - x);
    low = x - high;
  }
};

/// a·b and its rounding error, which is exact unless the product underflows. It is Dekker's product, because the
/// std::fma of newlib and MinGW rounds twice. Every product and sum in the error is exact, so fusing them does no harm.
struct ExactProduct {
  double value;
  double error;
  bool underflows;

  ExactProduct(double a, double b) {
    const volatile double rounded = a * b;  // volatile: must not be fused into a later addition
    value = rounded;
    const Halves x(a);
    const Halves y(b);
    error = ((x.high * y.high - value) + x.high * y.low + x.low * y.high) + x.low * y.low;
    if (std::isnan(error)) error = kInfinity;
    underflows = std::abs(value) < 0x1p-900 && a != 0 && b != 0;
  }
};

inline Ball operator-(Ball a) { return {-a.middle, a.radius}; }

/// The exact a + b less the rounded one, by Knuth's two-sum.
inline double sum_error(double a, double b) {
  const double sum = a + b;
  const double b_part = sum - a;
  return (a - (sum - b_part)) + (b - b_part);
}

inline Ball operator+(Ball a, Ball b) {
  return {a.middle + b.middle, padded(a.radius + b.radius + std::abs(sum_error(a.middle, b.middle)))};
}

inline Ball operator*(Ball a, Ball b) {
  if (a.is_zero() || b.is_zero()) return {};
  const ExactProduct product(a.middle, b.middle);
  const double spread = a.radius * (std::abs(b.middle) + b.radius) + b.radius * std::abs(a.middle);
  const bool may_underflow = product.underflows || a.radius != 0 || b.radius != 0;
  return {product.value, padded(spread + std::abs(product.error) + (may_underflow ? kTiny : 0))};
}

/// The same angle modulo 2π, within ±π.
inline Ball wrapped(Ball angle) {
  // The remainder is exact, but takes off multiples of a 2π that has 1 rounding. Those are at most twice the angle.
  const double error = rounding_error(2, std::abs(angle.middle) + angle.radius);
  return {std::remainder(angle.middle, 2 * kPi), angle.radius + error};
}

/// a·d − b·c. With exact arguments it finds an exact zero even where the two products are not representable.
inline Ball determinant(Ball a, Ball b, Ball c, Ball d) {
  if (a.radius == 0 && b.radius == 0 && c.radius == 0 && d.radius == 0) {
    const ExactProduct left(a.middle, d.middle);
    const ExactProduct right(b.middle, c.middle);
    const bool exact = !left.underflows && !right.underflows && std::isfinite(left.error);
    if (exact && left.value == right.value && left.error == right.error) return {};
  }
  return a * d + -(b * c);
}

}  // namespace zonoloc::detail
