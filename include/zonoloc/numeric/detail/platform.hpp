// Refuses the compiler settings under which the error bounds do not hold. self_test.hpp finds the rest at run time.
#pragma once

#include <cfloat>
#include <cstdint>
#include <limits>

#if defined(min) || defined(max)
#error "min and max are macros: define NOMINMAX before <windows.h>, or include <zonoloc/zonoloc.hpp>, which hides them"
#endif

#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
#define ZONOLOC_HAS_EXCEPTIONS 1
#else
#define ZONOLOC_HAS_EXCEPTIONS 0
#endif

// What compilers announce. GCC's __GCC_IEC_559 is also 0 on processors that merely lack the exception flags.
#if defined(__FAST_MATH__) || defined(_M_FP_FAST) || defined(__ARM_FP_FAST) || defined(__ASSOCIATIVE_MATH__) || \
    defined(__RECIPROCAL_MATH__) || defined(__NO_SIGNED_ZEROS__) ||                                             \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) ||                                                  \
    (defined(__GCC_IEC_559) && __GCC_IEC_559 == 0 && (defined(__x86_64__) || defined(__aarch64__)))
#error \
    "zonoloc's guarantees need IEEE 754 arithmetic: compile this file without -ffast-math and its parts, as by ending its flags with -fno-fast-math"
#endif

// In a large translation unit, GCC runs out of its budget for inlining before it gets to the few instructions of an
// interval's sum, or to the steps of an inner loop. The first macro is for such a callee, and the second for such a
// loop.
#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(__OPTIMIZE_SIZE__)
#define ZONOLOC_INLINE [[gnu::always_inline]] inline
#define ZONOLOC_INLINE_CALLEES [[gnu::flatten]]
#else
#define ZONOLOC_INLINE inline
#define ZONOLOC_INLINE_CALLEES
#endif

// For failures and for setting up. Their code and stack stay out of their callers, and they are optimized for size,
// which also takes the compiler less time.
#if defined(__GNUC__)
#define ZONOLOC_COLD [[gnu::cold, gnu::noinline]]
#else
#define ZONOLOC_COLD
#endif

static_assert(std::numeric_limits<double>::is_iec559, "zonoloc needs IEEE 754 doubles");
static_assert(sizeof(0.1) == sizeof(double), "zonoloc needs double constants: drop -fsingle-precision-constant");
// 16 differs from 0 only for _Float16.
static_assert(FLT_EVAL_METHOD == 0 || FLT_EVAL_METHOD == 16,
              "zonoloc needs arithmetic without excess precision: on x86, use -mfpmath=sse");

#if defined(__clang__)
// Clang announces few parts of -ffast-math, but it rejects this pragma under most, and then quotes the line.
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wignored-pragmas"
#pragma clang diagnostic ignored "-Wunknown-pragmas"
#pragma float_control(push)
#pragma float_control(except, on)  // zonoloc's guarantees need IEEE 754 arithmetic: drop -ffast-math and its parts
#pragma float_control(pop)
#pragma clang diagnostic pop
#endif

// The pragma misses -fno-honor-nans and -fno-honor-infinities, and some targets ignore it. GCC before 12 announces no
// part of -funsafe-math-optimizations on 32-bit ARM. So ask the optimizer too.
#if defined(__clang__) ? defined(__OPTIMIZE__) : defined(__GNUC__) && __GNUC__ < 12
#if __has_attribute(error)
namespace zonoloc::detail {

[[gnu::error(
    "zonoloc's guarantees need IEEE 754 arithmetic: compile this file without -ffast-math and its parts, as by ending "
    "its flags with -fno-fast-math")]] void
refuse_unsafe_math();

[[gnu::always_inline]] static inline std::uint64_t bits_of(double x) {
  std::uint64_t bits = 0;
  __builtin_memcpy(&bits, &x, sizeof bits);
  return bits;
}

/// Compiled but never called. An optimizer can answer these questions about unknown numbers only by breaking IEEE 754.
[[gnu::used]] static inline void probe_optimizer(double x, double y) {
  const bool is_nan = __builtin_isnan(x) != 0;
  const bool is_infinite = __builtin_isinf(x) != 0;
  const bool sum_cancels = bits_of((x + y) - y) == bits_of(x);
  const bool divides_by_product = bits_of(x / 3) == bits_of(x * (1.0 / 3));
  // GCC answers the last question even without optimization.
  if (__builtin_constant_p(is_nan) || __builtin_constant_p(is_infinite) || __builtin_constant_p(sum_cancels) ||
      __builtin_constant_p(divides_by_product) || __builtin_constant_p((x + y) - y < x)) {
    refuse_unsafe_math();
  }
}

}  // namespace zonoloc::detail
#endif
#endif
