#include "filter/odometry/cart.hpp"
#include "support/catch.hpp"

using namespace zonoloc;

namespace {

double length_of(Interval arc) { return arc.upper - arc.lower; }

/// At the origin, facing along y.
Agent<2> placed(const Odometry& model) { return Agent<2>(model, {0, 0, Box<>::around({0, 0, M_PI / 2}, {0, 0, 0})}); }

}  // namespace

TEST_CASE("odometry alone gives what a hand calculation does") {
  Agent<2> agent = placed({5, 5, {0.1, 0.01, 0.2}, {0.05, 0.002, 0}});
  agent.predict_by(0, {{7, 7}, M_PI});
  agent.predict_by(2, {{4, 7}, -M_PI / 2});  // 3 m ahead, and then a quarter turn to the left.
  const Box<> box = agent.state_box();
  CHECK(box.center().head<2>().isApprox(Point<2>(0, 3), 1e-6));
  CHECK(box.radius()[0] == Approx(0.3 + 0.02 + 2 * 0.2).epsilon(1e-4));
  CHECK(holds(agent.heading(), M_PI));
  CHECK(length_of(agent.heading()) == Approx(2 * (0.05 * M_PI / 2 + 0.004)).epsilon(0.1));
  CHECK(agent.state_set().contains({0, 3, box.center()[2]}));
}

TEST_CASE("the same path gives about the same sets at 2 Hz and at 200 Hz") {
  const auto mean_widths = [](int rate) {
    Agent<2> agent(kCartBounds);
    Point<2> sums(0, 0);
    for (int sample = 0; sample <= 40 * rate; ++sample) {
      const double time = static_cast<double>(sample) / rate;
      const Point<2> place = 4 * detail::unit_vector(time / 4);
      REQUIRE(agent.predict_by(time, {place, time / 4 + M_PI / 2}) == Status::ok);
      if (sample % (rate / 2) != 0) continue;
      const Point<2> beacon = mast<2>(sample / (rate / 2));
      agent.update(Range{(place - beacon).norm(), {-0.1, 0.1}}, Posterior<2>::beacon(beacon));
      REQUIRE(agent.posterior().position.contains(place));
      if (time > 10) sums += Point<2>(agent.posterior().position.interval_hull().width(), length_of(agent.heading()));
    }
    return sums;
  };
  const Point<2> slow = mean_widths(2);
  const Point<2> fast = mean_widths(200);
  CHECK(fast[0] == Approx(slow[0]).epsilon(0.05));
  CHECK(fast[1] == Approx(slow[1]).epsilon(0.1));
}

TEST_CASE("a jump is a fault that is not followed, and the odometry goes on from there") {
  Agent<2> agent = placed({1, 0.1});
  agent.predict_by(0, {{0, 0}, 0});
  const Pose<2> reset = GENERATE(Pose<2>{{50, 0}, 0}, Pose<2>{{0, 0}, 2});
  CHECK(agent.predict_by(1, reset) == Status::inconsistent);
  CHECK(agent.state_box().upper().isApprox(Point<3>(1, 1, M_PI / 2 + 0.1), 0.01));
  CHECK(agent.predict_by(0.5, reset) == Status::out_of_order);
  CHECK(agent.predict_by(5, reset) == Status::ok);
  CHECK(agent.state_box().upper()[0] == Approx(1));
}

TEST_CASE("a step that the measurements during it rule out is a fault, and they prevail") {
  Agent<2> agent = placed({1, 0});
  agent.predict_by(0, {{0, 0}, 0});
  agent.predict_to(0.95);
  agent.update(Fix(Sensor::direct(Point<2>(0.01, 0.01)), Point<2>(0, 0)));
  CHECK(agent.predict_by(1, {{0.9, 0}, 0}) == Status::inconsistent);  // The wheels have spun.
  CHECK(agent.posterior().position.contains({0, 0}));
  CHECK(agent.state_box().width() < 0.2);
}

TEST_CASE("a backlog of samples leaves what newer measurements have shown") {
  Agent<2> agent(Odometry{1, 1, {0.02, 0.001, 0}, {0.02, 0.001, 0}});
  agent.predict_by(0, {{0, 0}, 0});
  agent.predict_to(20);
  agent.update(Fix(Sensor::direct(Point<2>(0.1, 0.1)), Point<2>(3, 4)));
  for (int second = 1; second <= 20; ++second) {
    REQUIRE(agent.predict_by(second, {{0.1 * second, 0}, 0}) == Status::ok);
    REQUIRE(agent.state_box().radius()[0] == Approx(0.1));
  }
}

TEST_CASE("a fix in a turned frame bounds an unknown start, and a useless step moves no farther than the top speed") {
  Agent<2> agent(Odometry{1, 1, {1, 0, 0}});
  agent.predict_by(0, {{0, 0}, 0});
  agent.update(
      Fix(Sensor(Eigen::MatrixXd{{0.8, 0.6, 0}, {-0.6, 0.8, 0}}, Box<>::symmetric({0.1, 0.1})), Point<2>(5, 0)));
  CHECK(agent.state_box().upper()[0] == Approx(4.14));
  agent.predict_by(0.1, {{500, 0}, 0});
  CHECK(agent.state_box().upper()[0] == Approx(4.24));
}

TEST_CASE("the known height of an antenna costs nothing") {
  const bool has_odometry = GENERATE(false, true);
  const auto box_after = [&](double own, double other) {
    Agent<3> agent = has_odometry ? Agent<3>(Odometry{0, 0}) : Agent<3>(BoundedSpeed{0});
    for (int k = 0; k < 24; ++k) {
      Range range{mast<3>(k).norm(), {-0.05, 0.05}};
      range.antenna.z = own;
      range.other_antenna.z = other;
      agent.update(range, Posterior<3>::beacon(mast<3>(k) + Point<3>(0, 0, own - other)));
    }
    return agent.posterior().position.interval_hull();
  };
  CHECK(box_after(1, 3).contains({0, 0, 0}));
  CHECK(box_after(1, 3).width() == Approx(box_after(0, 0).width()).epsilon(0.05));
}

TEST_CASE("two compasses in one sensor may wrap differently") {
  const auto noise = ConstrainedZonotope<>::zonotope(Eigen::MatrixXd{{0.05, 0.02}, {0.05, -0.02}}, {0, 0});
  Agent<2> agent(Odometry{1, 1});
  CHECK(agent.update(Fix(Sensor(Eigen::MatrixXd{{0, 0, 1}, {0, 0, 1}}, noise), Point<2>(3.13, 3.15 - 2 * M_PI))) ==
        Status::ok);
  CHECK(holds(agent.heading(), 3.14));
}

TEST_CASE("a compass counts modulo a full turn") {
  Agent<2> agent(Odometry{1, 1});
  const Sensor compass = Sensor::of_states({2}, Eigen::VectorXd::Constant(1, 0.2));
  for (const double reading : {3.1, -3.1, 3.1 + 4 * M_PI, -3.1}) {
    REQUIRE(agent.update(Fix(compass, Eigen::VectorXd::Constant(1, reading))) == Status::ok);
  }
  CHECK(holds(agent.heading(), M_PI));
  CHECK(length_of(agent.heading()) == Approx(0.4 - (2 * M_PI - 6.2)).epsilon(0.05));
  CHECK(agent.update(Fix(compass, Eigen::VectorXd::Zero(1))) == Status::inconsistent);
  CHECK(length_of(Agent<2>(BoundedSpeed{1}).heading()) == 2 * M_PI);
}

TEST_CASE("two antennas give a heading without any odometry") {
  Cart<2> cart(3, {0.5, 0.5}, {1, 2});
  Agent<2> agent(cart.model);
  for (int step = 0; step < 200; ++step) {
    cart.drive(0.02, {0.49, 0}, 0.49);
    agent.predict_to(cart.time);
    agent.update(cart.range_to(mast<2>(step / 2), {step % 2 == 0 ? 0.5 : -0.5, 0}),
                 Posterior<2>::beacon(mast<2>(step / 2)));
    REQUIRE(cart.is_held_by(agent));
  }
  CHECK(length_of(agent.heading()) < 0.8);
}

TEMPLATE_TEST_CASE("without a heading, an antenna off the centre widens a range by its offset", "", Tight, Sector) {
  Agent<2, TestType> agent(BoundedSpeed{1}, {0, 0, Box<>(Point<2>(0, 0), Point<2>(100, 0))});
  Range range{10, {0, 0}};
  range.error_per_metre = {-0.1, 0};
  range.antenna = {0.3, 0.4};
  range.other_antenna = {0, 2};
  agent.update(range, Posterior<2>::beacon({0, 0}));
  CHECK(agent.state_box().upper()[0] == Approx(13.5).epsilon(0.002));
  CHECK(agent.state_box().lower()[0] == Approx(7.5).epsilon(0.002));
}

TEST_CASE("a carried cart restarts, and finds its heading again") {
  Cart<2> cart(4, kCartBounds, {0, 0});
  Agent<2> agent(cart.model);
  int restarts = 0;
  for (int step = 0; step < 300; ++step) {
    if (step == 100) cart.steady = {{5, -3}, cart.steady.heading + 2};
    cart.drive(0.1, {0.8, 0}, 0.3);
    agent.predict_by(cart.time, cart.odometry);
    restarts +=
        agent.update(cart.range_to(mast<2>(step)), Posterior<2>::beacon(mast<2>(step))) == Status::restarted ? 1 : 0;
    if (step > 150) REQUIRE(cart.is_held_by(agent));
  }
  CHECK(restarts > 0);
  CHECK(length_of(agent.heading()) < 0.5);
}

TEST_CASE("mistakes with odometry are named") {
  CHECK_THROWS_WITH(Agent<2>(Odometry{1, 1, {-1}}), mentions("position_error"));
  CHECK_THROWS_WITH(Agent<2>(Odometry{1, 1}).predict_by(0, {{0, 0}, std::nan("")}), mentions("pose must be finite"));
  CHECK_THROWS_WITH(Agent<2>(BoundedSpeed{1}).predict_by(0, {{0, 0}, 0}), mentions("needs an agent with Odometry"));
}

TEST_CASE("a set along a corridor stays as thin there and back, however long it is") {
  const double heading = GENERATE(0.5, 3.2);
  const auto width_across = [&](double length) {
    Agent<2> agent(Odometry{1.1, 1, {0.01, 0, 0}, {0.01, 0, 0}}, {0, 0, Box<>::symmetric({length, 0.05, heading})});
    for (int k = 0; k <= 1000; ++k) {
      agent.predict_by(0.01 * k, {{0.01 * std::min(k, 1000 - k), 0}, 0});
      if (k == 500)
        agent.update(Fix(Sensor::of_states({1}, Eigen::VectorXd::Constant(1, 50)), Eigen::VectorXd::Zero(1)));
    }
    return 2 * agent.posterior().position.interval_hull().radius().y();
  };
  for (const double length : {100.0, HUGE_VAL}) CHECK(width_across(length) < 1.05 * width_across(0.1));
}
