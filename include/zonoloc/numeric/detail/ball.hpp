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

/// a·b and its rounding error, which is exact unless the product underflows.
struct ExactProduct {
  double value;
  double error;
  bool underflows;

  ExactProduct(double a, double b) {
    const volatile double rounded = a * b;  // volatile: must not be fused into a later addition
    value = rounded;
    error = std::fma(a, b, -value);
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

/// a·d − b·c. With exact arguments it finds an exact zero even where the two products are not representable.
inline Ball determinant(Ball a, Ball b, Ball c, Ball d) {
  if (a.radius == 0 && b.radius == 0 && c.radius == 0 && d.radius == 0) {
    const ExactProduct left(a.middle, d.middle);
    const ExactProduct right(b.middle, c.middle);
    const bool exact = !left.underflows && !right.underflows && std::isfinite(left.value);
    if (exact && left.value == right.value && left.error == right.error) return {};
  }
  return a * d + -(b * c);
}

}  // namespace zonoloc::detail
