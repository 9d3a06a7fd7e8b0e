#include "filter/world.hpp"
#include "support/catch.hpp"

using namespace zonoloc;

TEMPLATE_TEST_CASE("a lone contradiction is named and leaves the set as it was", "", Tight, Sector) {
  const bool is_linear = GENERATE(false, true);
  const MotionModel model =
      is_linear ? MotionModel(LinearModel::double_integrator(1, Eigen::Vector4d::Constant(0.1))) : BoundedSpeed{1};
  Agent<2, TestType> agent(model, {0, 0, Box<>::symmetric(Eigen::VectorXd::Ones(is_linear ? 4 : 2))});
  const Sensor gps = Sensor::direct(Point<2>(1, 1));
  const auto beacon = Posterior<2>::beacon({10, 0});
  agent.predict_to(1);
  agent.update(Fix(gps, Point<2>(0.5, 0)));
  const Box<> before = agent.state_box();

  SECTION("a jump of 30 m, or a range far below zero") {
    const double distance = GENERATE(40.0, -2.0);
    const UpdateStatus status = agent.update(Fix(gps, Point<2>(0.5, 0)), Range{distance, {-0.1, 0.1}}, beacon);
    CHECK(status.fix == Status::ok);
    CHECK(status.range == Status::inconsistent);
  }
  SECTION("a wild fix") {
    const UpdateStatus status = agent.update(Fix(gps, Point<2>(30, 0)), std::nullopt, beacon);
    CHECK(status.fix == Status::inconsistent);
    CHECK(status.range == Status::skipped);
  }
  SECTION("time running backwards") {
    CHECK(agent.predict_to(0) == Status::out_of_order);
    CHECK(agent.update(Range{9, {-0.1, 0.1}}, beacon) == Status::out_of_order);
    CHECK(agent.update(Fix(gps, Point<2>(2, 0))) == Status::out_of_order);
    CHECK(agent.predict_to(1) == Status::ok);
  }
  CHECK(agent.state_box().lower().isApprox(before.lower(), 1e-9));
  CHECK(agent.state_box().upper().isApprox(before.upper(), 1e-9));
  CHECK(agent.posterior().position.contains({0, 0}));
  CHECK(agent.update(Range{10, {-0.1, 0.1}}, beacon) == Status::ok);
}

TEMPLATE_TEST_CASE("a slightly negative range means very close", "", Tight, Sector) {
  Agent<2, TestType> agent(BoundedSpeed{1});
  CHECK(agent.update(Range{-0.05, {-0.25, 0.1}}, Posterior<2>::beacon({3, 4})) == Status::ok);
  CHECK(agent.state_box().width() == Approx(0.4));
}

TEMPLATE_TEST_CASE("lasting contradictions restart the agent, unless that is turned off", "", Tight, Sector, Absolute) {
  const int restart_after = GENERATE(0, 3);
  Agent<2, TestType> agent(BoundedSpeed{1}, {0, 0, Box<>::symmetric(Point<2>(1, 1)), {}, restart_after});
  std::vector<Status> statuses;
  for (int step = 0; step < 4; ++step) {
    agent.predict_to(step);
    statuses.push_back(agent.update(Fix(Sensor::direct(Point<2>(1, 1)), Point<2>(50, 0))));
  }
  const std::vector<Status> recovery{Status::inconsistent, Status::inconsistent, Status::restarted, Status::ok};
  CHECK(statuses == (restart_after == 3 ? recovery : std::vector<Status>(4, Status::inconsistent)));
  CHECK(agent.posterior().position.contains({50, 0}) == (restart_after == 3));
}

TEST_CASE("a team recovers from a robot that is carried away, on ranges alone") {
  const unsigned seed = GENERATE(range(0U, 20U));
  World<2> world(seed, 5, 3, {16, {seed % 4 == 0 ? 1 : 0, 10}});
  int restarts = 0;
  for (int step = 0; step < 300; ++step) {
    world.move(0.02);
    if (step == 60) world.truth[5] += 6 * world.random.direction(2);
    for (const LinkStatus& status :
         world.team.update({world.measure_any(5), world.measure_any(6), world.measure_any(7)})) {
      restarts += status.agent == Status::restarted || status.other == Status::restarted ? 1 : 0;
    }
    CAPTURE(seed, step);
    for (std::size_t i = 5; i < 8; ++i) REQUIRE_FALSE(world.team.posterior(i).position.is_empty());
    if (step < 60 || step > 150) REQUIRE(world.holds_truth());
  }
  CHECK(restarts > 0);
}

TEST_CASE("a carried robot restarts however many outliers are declared, and is then wary of moving neighbours") {
  const int at_most = GENERATE(0, 2, 15, 40);
  Agent<2> agent(BoundedSpeed{0.01}, {0, 0, Box<>::symmetric({1, 1}), {8, {at_most, 200}}});
  const Range far{140, {-0.1, 0.1}};
  int step = 0;
  for (Status status = Status::ok; status != Status::restarted;
       status = agent.update(far, Posterior<2>::beacon({0, 0}))) {
    REQUIRE(step < 3 * (at_most + 1));
    agent.predict_to(++step);
  }
  Posterior<2> mover = Posterior<2>::beacon({0, 0});
  mover.max_speed = 1;
  for (int later = 0; later <= 4; ++later) {
    agent.predict_to(step + later);
    CHECK(agent.update(far, mover) == (later <= 3 ? Status::skipped : Status::ok));
  }
}
