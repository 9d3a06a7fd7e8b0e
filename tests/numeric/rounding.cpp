#include "support/catch.hpp"
#include "zonoloc/numeric/detail/ball.hpp"
#include "zonoloc/numeric/detail/reserved_vector.hpp"

using namespace zonoloc;
using namespace zonoloc::detail;

TEST_CASE("up and down pass the neighbouring doubles") {
  for (const double x : {0.0, 1.0, -1.0, 0.1, 2 - kEpsilon, 5e6, -1e300, 1e-310, DBL_MAX}) {
    CHECK(up(x) >= std::nextafter(x, kInfinity));
    CHECK(down(x) <= std::nextafter(x, -kInfinity));
  }
  CHECK(up(-kInfinity) == -kInfinity);
  CHECK(down(kInfinity) == kInfinity);
}

TEST_CASE("casts to float round outward, and only when they must") {
  CHECK(double{cast_up<float>(0.7)} > 0.7);
  CHECK(double{cast_down<float>(0.1)} < 0.1);
  CHECK(cast_up<float>(0.5) == 0.5F);
  CHECK(cast_up<float>(1e-60) > 0);
  CHECK(std::isinf(cast_up<float>(1e60)));
  CHECK(cast_down<float>(1e60) == FLT_MAX);
}

TEST_CASE("intervals handle infinite ends") {
  CHECK((0 * Interval::whole()).magnitude() == 0);
  const Interval scaled = -2 * Interval{1, kInfinity};
  CHECK(scaled.lower == -kInfinity);
  CHECK(scaled.upper == Approx(-2));
  CHECK_FALSE((Interval::whole() - Interval::whole()).is_empty());
  CHECK(intersect(Interval{0, 1}, Interval{2, 3}).is_empty());
}

TEST_CASE("balls stay exact only while the arithmetic is") {
  CHECK((Ball{3, 0} * Ball{0.5, 0} + Ball{-1.5, 0}).is_zero());
  CHECK((Ball{0.1, 0} + Ball{0.7, 0}).radius > 0);
  CHECK_FALSE((Ball{1e-200, 0} * Ball{1e-200, 0}).is_zero());
  CHECK(determinant({0.3, 0}, {0.7, 0}, {0.6, 0}, {1.4, 0}).is_zero());
  CHECK_FALSE(determinant({1 + kEpsilon, 0}, {1, 0}, {1, 0}, {1 - kEpsilon, 0}).is_zero());
}

TEST_CASE("a vector that outgrows its room is noticed where invariants are checked") {
  FixedVector<int> vector(2);
  vector.resize(2);
  CHECK(FixedVector<int>(vector).is_full());
#ifdef ZONOLOC_CHECK_INVARIANTS
  CHECK_THROWS_WITH(vector.push_back(0), mentions("is_full"));
#endif
}
