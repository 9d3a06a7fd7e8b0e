// A program whose C library has an fma that rounds twice, as those of newlib and MinGW do, and a poor sine or angle.
#include <cmath>

#include "support/catch.hpp"
#include "zonoloc/numeric/detail/ball.hpp"
#include "zonoloc/numeric/self_test.hpp"

namespace {
double sine_error = 0;
double angle_error = 0;
}  // namespace

extern "C" double fma(double a, double b, double c) noexcept {
  const volatile double product = a * b;
  return product + c;
}
extern "C" double sin(double x) noexcept { return static_cast<double>(sinl(x)) + sine_error; }
extern "C" double atan2(double y, double x) noexcept { return static_cast<double>(atan2l(y, x)) + angle_error; }

TEST_CASE("the error of a product does not come from the C library") {
  const volatile double x = 1 + 0x1p-30;
  REQUIRE(fma(x, x, -(1 + 0x1p-29)) == 0);
  CHECK(zonoloc::detail::ExactProduct(x, x).error == 0x1p-60);
}

TEST_CASE("the self-test takes a sine that is accurate only in absolute terms, and no worse one") {
  sine_error = 1e-16;
  CHECK(zonoloc::self_test() == zonoloc::ArithmeticFault::none);
  sine_error = 1e-15;
  CHECK(zonoloc::self_test() == zonoloc::ArithmeticFault::trigonometry);
  sine_error = 0;
  angle_error = 1e-14;
  CHECK(zonoloc::self_test() == zonoloc::ArithmeticFault::trigonometry);
  angle_error = 0;
}
