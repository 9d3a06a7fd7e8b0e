// Samples as real odometry delivers them: in bursts, with gaps, and after resets.
#include "filter/odometry/cart.hpp"
#include "support/catch.hpp"

using namespace zonoloc;

namespace {

Agent<2> at_origin(const Odometry& model) { return Agent<2>(model, {0, 0, Box<>::symmetric({0, 0, 0})}); }

double width_of(const Agent<2>& agent) { return agent.posterior().position.interval_hull().width(); }

}  // namespace

TEST_CASE("samples that share a stamp lose no step, if the jitter covers their delay") {
  const int burst = GENERATE(2, 10);
  const double spacing = GENERATE(0.0, 2e-5);
  Agent<2> agent = at_origin({1, 0, {0.01, 0, 0.1}});
  for (int k = 0; k < 100 * burst; ++k) {  // At the top speed. Each burst arrives as its last sample is taken.
    const int packet = k / burst + 1;
    const double stamp = 0.1 * packet - spacing * (burst - 1 - k % burst);
    REQUIRE(agent.predict_by(stamp, {{5 + 0.1 * (k + 1) / burst, 0}, 0}) == Status::ok);
    REQUIRE(agent.posterior().position.contains({stamp, 0}));
  }
  CHECK(width_of(agent) < 0.9);
}

TEST_CASE("the jitter excuses a burst, but no lasting speed above the bound") {
  Agent<2> agent = at_origin({1, 0, {0, 0, 0.05}});
  int faults = 0;
  for (int k = 0; k < 100; ++k) faults += is_fault(agent.predict_by(0.01 * k, {{0.02 * k, 0}, 0})) ? 1 : 0;
  CHECK(faults > 5);
}

TEST_CASE("no right range is proven wrong, however the jitter's room for wrong stamps is used") {
  Odometry model{1, 0};
  model.position_error.jitter = 0.101;
  const double first = GENERATE(-0.1, 0.0, 0.1), second = GENERATE(-0.099, 0.0), third = GENERATE(-0.1, 0.0, 0.1);
  const double ranged_at = GENERATE(1.0, 1.1, 1.2);
  AgentOptions<> options{0, 1, Box<>::around({1, 0, 0}, {0.001, 0.001, 0})};
  options.method.outliers = {1, 10};
  Agent<2> cart(model, options);  // It drives along x = t.
  const auto beacon = Posterior<2>::beacon({GENERATE(-10.0, 10.0), 0});
  const auto range_at = [&](double time) {
    return Range{std::abs(beacon.position.center().x() - time), {-1e-3, 1e-3}};
  };

  cart.predict_by(1.0, {{1.0 + first, 0}, 0});
  cart.predict_by(1.2, {{1.2 + second, 0}, 0});
  cart.update(Fix(Sensor::direct(Point<2>(1e-3, 1e-3)), Point<2>(1.2, 0)));
  CHECK(cart.update_at(ranged_at, range_at(ranged_at), beacon) == Status::ok);
  cart.predict_by(1.3, {{1.3 + third, 0}, 0});
  CHECK(cart.update(range_at(1.3), beacon) == Status::ok);
  CHECK(cart.posterior().position.contains({1.3, 0}));
  CHECK(cart.proven_outliers().none());
}

TEST_CASE("a reset loses nothing where the stamps on its two sides are off in opposite ways") {
  Agent<2> agent = at_origin({1, 0, {0, 0, 0.1}});
  const auto sample = [&](double stamp, double delay, double origin) {
    REQUIRE(agent.predict_by(stamp, {{stamp - delay - origin, 0}, 0}) == Status::ok);
    REQUIRE(agent.posterior().position.contains({stamp, 0}));
  };
  for (int k = 0; k < 10; ++k) {
    agent.reset_odometry();
    sample(2 * k, -0.1, k);
    sample(2 * k + 1, 0.1, k);
  }
}

TEST_CASE("past the longest gap, only the top rates are trusted") {
  const double gap = GENERATE(0.1, 1.0, 2 * M_PI);
  Odometry model{1, 1, {0.002, 0, 0}, {0.04, 0, 0}};
  model.max_gap = 0.1;
  Agent<2> agent = at_origin(model);
  const auto on_circle = [&](double rate) {
    return Pose<2>{Point<2>(std::sin(rate * gap), 1 - std::cos(rate * gap)) / rate, rate * gap};
  };
  agent.predict_by(0.2, {{0, 0}, 0});
  CHECK(agent.predict_by(0.2 + gap, on_circle(0.98)) == (gap > 0.1 ? Status::skipped : Status::ok));
  CHECK(agent.posterior().position.contains(on_circle(1).position + Point<2>(0.2, 0)));
  CHECK(holds(agent.heading(), gap + 0.2));
  CHECK(width_of(agent) == Approx(0.4 + (gap > 0.1 ? 2 * gap : 0)).margin(0.05));
  model.max_gap = 0;
  CHECK_THROWS_WITH(at_origin(model), mentions("max_gap"));
}

TEST_CASE("a reset is no fault, and its step is not followed even where it would be plausible") {
  Agent<2> agent = at_origin({1, 0});
  agent.predict_by(0, {{0, 0}, 0});
  agent.predict_by(1, {{1, 0}, 0});
  agent.reset_odometry();
  CHECK(agent.predict_by(0.5, {{0.2, 0}, 0}) == Status::out_of_order);
  CHECK(agent.predict_by(2, {{0.2, 0}, 0}) == Status::ok);
  CHECK(agent.predict_by(3, {{1.2, 0}, 0}) == Status::ok);
  CHECK(agent.state_box().lower()[0] == Approx(1));
  CHECK(agent.state_box().upper()[0] == Approx(3));
  CHECK_THROWS_WITH(Agent<2>(BoundedSpeed{1}).reset_odometry(), mentions("needs an agent with Odometry"));
}

TEST_CASE("a lost tracker's zeros are no standing still, wherever it is lost and however it comes back") {
  const int lost_at = GENERATE(2, 3, 50);
  const bool is_announced = GENERATE(false, true);
  const bool starts_anew = GENERATE(false, true);
  CAPTURE(lost_at, is_announced, starts_anew);
  Agent<2> agent = at_origin({1, 0, {0, 0, 0.01}});
  int faults = 0;
  for (int k = 0; k < 100; ++k) {
    const bool is_lost = k >= lost_at && k < lost_at + 20;
    const double origin = starts_anew && k >= lost_at ? 0.08 * (lost_at + 19.5) : 0;
    if (k == lost_at && is_announced) agent.reset_odometry();
    faults += is_fault(agent.predict_by(0.1 * k, {{is_lost ? 0 : 0.08 * k - origin, 0}, 0})) ? 1 : 0;
    REQUIRE(agent.posterior().position.contains({0.08 * k, 0}));
  }
  CHECK(faults <= (is_announced ? 0 : 1));
  CHECK(width_of(agent) < 4.4);  // For 2.1 s at the top speed, and the jitter only once.
}

TEST_CASE("a robot may stand at zero, and drive back there") {
  Agent<2> agent = at_origin({1, 1});
  for (int k = 0; k < 100; ++k) {
    const double x = 0.05 * std::max(0, 20 - std::abs(k - 50)) + (k == 10 ? 0.02 : 0);
    REQUIRE(agent.predict_by(0.1 * k, {{x, 0}, 0}) == Status::ok);
  }
  CHECK(width_of(agent) < 1e-3);
}

TEST_CASE("a tracker that is lost while its robot rests near the origin is not followed") {
  Random random(GENERATE(range(0U, 40U)));
  Agent<2> agent = at_origin({1, 1, {0, 0, 0.01}, {0, 0, 0.01}});
  for (int k = 0; k < 40; ++k) {
    const Pose<2> noise{5e-4 * random.vector(2), 5e-4 * random.uniform()};
    agent.predict_by(0.1 * k, k < 20 ? noise : Pose<2>{{0, 0}, 0});
  }
  CHECK(agent.posterior().position.contains({1.9, 0}));
}
