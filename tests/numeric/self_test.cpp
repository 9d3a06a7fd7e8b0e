#include "zonoloc/numeric/self_test.hpp"

#include <cfenv>
#include <set>
#include <string_view>

#include "support/catch.hpp"

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

// self_test(), as compiled in self_test_probe.cpp under other flags.
zonoloc::ArithmeticFault self_test_with_associative_math();
zonoloc::ArithmeticFault self_test_with_reciprocal_math();
zonoloc::ArithmeticFault self_test_with_finite_math();

namespace {

using zonoloc::ArithmeticFault;

/// The self-test's answer after `change` to the thread's floating-point modes, which are then put back.
template <class Change>
ArithmeticFault fault_after(const Change& change) {
  std::fenv_t saved;
  std::fegetenv(&saved);
  change();
  const volatile ArithmeticFault fault = zonoloc::self_test();
  std::fesetenv(&saved);
  return fault;
}

}  // namespace

TEST_CASE("the self-test passes in a sound build") { CHECK(zonoloc::self_test() == ArithmeticFault::none); }

TEST_CASE("the self-test finds every other rounding mode") {
  const int mode = GENERATE(FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO);
  CHECK(fault_after([&] { std::fesetround(mode); }) == ArithmeticFault::rounding_mode);
}

#if defined(__SSE2__)
TEST_CASE("the self-test finds subnormals that are flushed as results or as operands") {
  const unsigned bit = GENERATE(0x8000U, 0x40U);
  CHECK(fault_after([&] { _mm_setcsr(_mm_getcsr() | bit); }) == ArithmeticFault::flushed_subnormals);
}
#elif defined(__aarch64__)
TEST_CASE("the self-test finds flushed subnormals") {
  const auto flush = [] { asm volatile("msr fpcr, %0" : : "r"(1ULL << 24U)); };
  CHECK(fault_after(flush) == ArithmeticFault::flushed_subnormals);
}
#endif

#ifdef ZONOLOC_HAS_PROBES
TEST_CASE("the self-test judges the flags of the file that calls it") {
  CHECK(self_test_with_associative_math() == ArithmeticFault::reassociation);
  CHECK(self_test_with_reciprocal_math() == ArithmeticFault::reassociation);
  CHECK(self_test_with_finite_math() == ArithmeticFault::finite_only);
}
#endif

TEST_CASE("each arithmetic fault has a text of its own") {
  std::set<std::string_view> texts;
  for (int fault = 0; fault < 6; ++fault) texts.insert(to_string(static_cast<ArithmeticFault>(fault)));
  CHECK(texts.size() == 6);
  CHECK(texts.count("unknown") == 0);
}
