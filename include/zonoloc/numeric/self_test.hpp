// A check at run time for the faults of arithmetic that no compiler announces.
#pragma once

#include <cmath>
#include <limits>
#include <string_view>

namespace zonoloc {

/// What self_test() finds. Any value but `none` voids the guarantee.
enum class ArithmeticFault {
  none,                ///< All of its probes have passed.
  rounding_mode,       ///< The thread does not round to nearest.
  flushed_subnormals,  ///< The thread treats them as zero, as after linking or loading code built with -ffast-math.
  reassociation,       ///< The compiler regroups sums, or divides by multiplying with a reciprocal.
  finite_only,         ///< The compiler assumes that there is no NaN or no infinity.
  trigonometry,        ///< The C library's sin, cos or atan2 is less accurate than the bounds assume.
};

/// A few words that describe a fault.
inline std::string_view to_string(ArithmeticFault fault) {
  switch (fault) {
    case ArithmeticFault::none:
      return "none";
    case ArithmeticFault::rounding_mode:
      return "rounding is not to nearest";
    case ArithmeticFault::flushed_subnormals:
      return "subnormal numbers are flushed to zero";
    case ArithmeticFault::reassociation:
      return "the compiler rewrites sums or quotients";
    case ArithmeticFault::finite_only:
      return "the compiler assumes finite numbers";
    case ArithmeticFault::trigonometry:
      return "sin, cos or atan2 is inaccurate";
  }
  return "unknown";
}

namespace detail {

/// Whether sines and cosines are within 4ε, and angles within 16ε, at some places where cheap ones go wrong: near the
/// zeros, at the ends of a polynomial's range, and after several turns.
static inline bool is_trigonometry_accurate() noexcept {
  struct Case {
    double angle, sine, cosine, within_pi;
  };
  constexpr Case kCases[] = {
      {0.785, 0.706825181105366, 0.7073882691671998, 0.785},
      {-1.5707963267948966, -1.0, 6.123233995736766e-17, -1.5707963267948966},
      {2.4, 0.675463180551151, -0.7373937155412454, 2.4},
      {3.141592653589793, 1.2246467991473532e-16, -1.0, 3.141592653589793},
      {-4.0, 0.7568024953079282, -0.6536436208636119, 2.2831853071795867},
      {18.0, -0.750987246771676, 0.6603167082440802, -0.8495559215387595},
      {31.41592653589793, -1.2246467991473533e-15, 1.0, -1.2246467991473533e-15},
  };
  constexpr double kSpacing = std::numeric_limits<double>::epsilon();
  for (const Case& known : kCases) {
    const volatile double angle = known.angle;
    const volatile double sine = known.sine;
    // The table's own rounding takes the rest.
    if (!(std::abs(std::sin(angle) - sine) <= 3.5 * kSpacing &&
          std::abs(std::cos(angle) - known.cosine) <= 3.5 * kSpacing &&
          std::abs(std::atan2(sine, known.cosine) - known.within_pi) <= 14 * kSpacing)) {
      return false;
    }
  }
  return true;
}

}  // namespace detail

/// The first fault found in the calling thread's floating-point modes, in how the calling file was compiled, or in the
/// C library.
///
/// It is static so that the linker cannot substitute the copy of a file with other flags. Volatile variables keep
/// the compiler from knowing the operands, and from merging the steps that are not under test.
[[nodiscard]] static inline ArithmeticFault self_test() noexcept {
  using Limits = std::numeric_limits<double>;
  const volatile double one = 1;
  const volatile double quarter_ulp = Limits::epsilon() / 4;
  const volatile double three_quarters_ulp = 3 * quarter_ulp;
  const volatile double rounded_down = one + quarter_ulp;
  const volatile double rounded_up = one + three_quarters_ulp;
  if (rounded_down != one || rounded_up == one) return ArithmeticFault::rounding_mode;

  // The quotient is lost if results are flushed, and the product if operands are.
  const volatile double least_normal = (Limits::min)();
  const volatile double subnormal = least_normal / 4;
  const volatile double restored = subnormal * 4;
  if (restored != least_normal) return ArithmeticFault::flushed_subnormals;

  const double large = one;
  const double slight = quarter_ulp;
  const volatile double absorbed = (large + slight) - large;
  const volatile double five = 5;
  const volatile double three = 3;
  const volatile double by_constant = five / 3;  // 5·(1/3) rounds to another double.
  const volatile double by_variable = five / three;
  if (absorbed != 0 || by_constant != by_variable) return ArithmeticFault::reassociation;

  const volatile double not_a_number = Limits::quiet_NaN();
  const volatile double infinity = Limits::infinity();
  if (!std::isnan(not_a_number) || !std::isinf(infinity)) return ArithmeticFault::finite_only;
  return detail::is_trigonometry_accurate() ? ArithmeticFault::none : ArithmeticFault::trigonometry;
}

}  // namespace zonoloc
