// Each test here and in the other files of this folder puts an exact value on the very edge of what one step must
// hold. So it fails without that step's allowance for rounding, which `.ci/run allowances` checks.
#include "certified/steps/common.hpp"
#include "zonoloc/filter/detail/core/dynamics.hpp"
#include "zonoloc/filter/time.hpp"
#include "zonoloc/io/message.hpp"
#include "zonoloc/localizer/detail/forecast.hpp"
#include "zonoloc/localizer/detail/one_clock.hpp"

using namespace zonoloc;
using exact::Real;

TEST_CASE("sums, products and lengths hold their exact values") {
  Random random(100);
  for (int trial = 0; trial < 500; ++trial) {
    const double a = any_sign(random) * any_size(random);
    const double b = any_sign(random) * any_size(random);
    const double c = any_size(random);
    REQUIRE(exact::holds(Interval::point(a) + Interval::point(b), Real(a) + b));
    REQUIRE(exact::holds(a * Interval::point(b), Real(a) * b));
    REQUIRE(exact::holds(Interval::point(a) / b, Real(a) / b));
    REQUIRE(exact::holds(detail::IntervalSum(Interval::point(c)).add(a, Interval::point(b)).result(), Real(a) * b + c));
    REQUIRE(Real(std::abs(a)) + c <= detail::sum_bound(std::abs(a), c));

    const detail::Ball ball = detail::to_ball({a, a + c});
    REQUIRE((Real(ball.middle) - ball.radius <= a && Real(ball.middle) + ball.radius >= a + c));
    const detail::Ball product = detail::Ball{std::abs(a), c} * detail::Ball{std::abs(b), c};
    REQUIRE((Real(std::abs(a)) + c) * (Real(std::abs(b)) + c) <= Real(product.middle) + product.radius);

    REQUIRE(exact::Vector(a, b).is_within(detail::norm_bound<2>({a, b})));
    REQUIRE((c * exact::Vector(detail::unit_vector(a))).is_within(detail::ball_support(c)));
  }
}

TEST_CASE("travel and an input's drift hold their exact values") {
  Random random(101);
  const Eigen::MatrixXd B = random.matrix(2, 3);
  const detail::Dynamics dynamics(Eigen::Matrix2d::Identity(), B, Box<>::symmetric(Eigen::Vector2d(1, 1)), 1, {});
  detail::Intervals drift(2);
  for (int trial = 0; trial < 200; ++trial) {
    const double speed = any_size(random);
    const double from = random.uniform();
    const double to = any_size(random);
    REQUIRE(speed * (abs(Real(to) - from) + detail::time_precision(from, to)) <= detail::travel(speed, from, to));

    const Eigen::VectorXd input = random.vector(3);
    dynamics.drift(input, drift);
    REQUIRE(exact::holds(drift[0], Real(B(0, 0)) * input[0] + Real(B(0, 1)) * input[1] + Real(B(0, 2)) * input[2]));
  }
}

TEST_CASE("a delay and the way until a question hold their exact values") {
  Random random(103);
  for (int trial = 0; trial < 200; ++trial) {
    const double now = any_size(random);
    const double delay = any_size(random);
    const Interval taken = detail::OneClock(delay).times_of({now}).value_or(Interval{});
    REQUIRE(exact::holds(taken, Real(now) - delay));

    const double v = any_sign(random) * any_size(random);
    const double u = any_sign(random) * any_size(random);
    const double bound = any_size(random);
    const Real duration = Real(now + delay) - now;
    REQUIRE(exact::holds(detail::displacement(BoundedAcceleration{bound}, Interval::point(v), u, now, now + delay),
                         duration * v + (Real(u) + bound) * duration * duration / 2));

    const Declaration::DoubleIntegrator model{delay, {bound, any_size(random)}};
    const int steps = random.integer(1, 9);
    Real position = Real(delay) * v + Real(delay * delay / 2) * u + model.noise[0];
    Real velocity = Real(delay) * u + v + model.noise[1];
    for (int k = 1; k < steps; ++k) {
      position += velocity * delay + model.noise[0];
      velocity += model.noise[1];
    }
    REQUIRE(exact::holds(detail::displacement(model, 0, Interval::point(v), u, steps), position));
  }
}

TEST_CASE("a facet that is one double past a level of a message gets the next level") {
  using Wire = detail::Wire<2>;
  Random random(102);
  for (int trial = 0; trial < 300; ++trial) {
    const Point<2> normal(1, random.uniform());
    const Point<2> radius(any_size(random), any_size(random));
    const double needed = std::nextafter(Wire::offset(normal, radius, random.integer(0, 65000)), detail::kInfinity);
    REQUIRE(Wire::offset(normal, radius, Wire::level(normal, radius, needed)) >= needed);
  }
}
