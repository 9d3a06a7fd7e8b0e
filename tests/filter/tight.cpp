#include "filter/world.hpp"
#include "support/catch.hpp"

using namespace zonoloc;

TEMPLATE_TEST_CASE_SIG("a changing graph with loops converges from an unknown start", "", ((int Dim), Dim), 2, 3) {
  const unsigned seed = GENERATE(range(0U, Dim == 2 ? 12U : 3U));
  World<Dim> world(seed, 8, 3, {seed % 3 == 0 ? 8 : 24}, {static_cast<int>(seed % 2 + 1)});
  for (int step = 0; step < 80; ++step) {
    world.move(world.random.uniform(0, 0.05));
    const auto& statuses = world.team.update({world.measure_any(8), world.measure_any(9), world.measure_any(10)});
    CAPTURE(seed, step);
    for (const LinkStatus& status : statuses) REQUIRE_FALSE((is_fault(status.agent) || is_fault(status.other)));
    REQUIRE(world.holds_truth());
  }
  for (std::size_t robot = 8; robot < 11; ++robot) CHECK(world.width(robot) < 2.5);
}

TEST_CASE("a posterior has a bounded size, however many updates one step has") {
  Agent<2> agent(BoundedSpeed{1});
  for (int k = 0; k < 3000; ++k) {
    agent.update(Range{100, {-1, 1}}, Posterior<2>::beacon(100 * detail::unit_vector(k)));
    REQUIRE(agent.posterior().position.halfspaces().size() <= 84);
  }
  CHECK(agent.posterior().position.area() == Approx(detail::kPi).epsilon(0.02));
}

TEST_CASE("a range narrows both of its ends") {
  Team<2> team;
  team.add(Agent<2>(BoundedSpeed{1}, {0, 0, Box<>::around(Point<2>(0, 0), Point<2>(1, 0))}));
  team.add(Agent<2>(BoundedSpeed{1}, {0, 0, Box<>::around(Point<2>(10, 0), Point<2>(1, 0))}));
  team.update({{0, 1, {11.5, {0, 0}, Bearing{detail::kPi, {-0.1, 0.1}}}}});
  CHECK(team.posterior(0).position.interval_hull().upper().x() == Approx(-0.5));
  CHECK(team.posterior(1).position.interval_hull().lower().x() == Approx(10.5));
}

TEST_CASE("one range with a bearing places an agent") {
  Agent<2> agent(BoundedSpeed{1});
  agent.update(Range{10, {-0.1, 0.1}, Bearing{detail::kPi / 2, {-0.01, 0.03}}}, Posterior<2>::beacon({1, 1}));
  const auto hull = agent.posterior().position.interval_hull();
  CHECK(hull.lower().x() == Approx(1 - 0.101).margin(1e-3));
  CHECK(hull.upper().x() == Approx(1 + 0.303).margin(1e-3));
}

TEMPLATE_TEST_CASE("a posterior from another time is widened or not used", "", Tight, Sector) {
  const auto reach = [](double time, double max_speed) {
    Agent<2, TestType> agent(BoundedSpeed{1}, {0, 5, Box<>(Point<2>(0, 0), Point<2>(100, 0))});
    Posterior<2> neighbour = Posterior<2>::beacon({0, 0});
    neighbour.time = time;
    neighbour.max_speed = max_speed;
    agent.update(Range{10, {0, 0}}, neighbour);
    return agent.state_box().upper()[0];
  };
  CHECK(reach(2, 2) == Approx(16).epsilon(0.01));
  CHECK(reach(6, 2) == Approx(12).epsilon(0.01));
  CHECK(reach(5, detail::kInfinity) == Approx(10).epsilon(0.01));
  CHECK(reach(4.999, detail::kInfinity) == Approx(100));
}

TEST_CASE("the coupling of position and velocity lasts beyond one step") {
  // Without noise, fixes of ±1 m that are 10 s apart fix the velocity to ±0.2 m/s, however many steps lie between.
  const auto model = LinearModel::double_integrator(GENERATE(1.0, 0.1, 0.002), Eigen::Vector4d::Zero());
  Agent<2> agent(model, {0, 0, Box<>::symmetric(Eigen::Vector4d(1, 1, 5, 5))});
  agent.predict_to(10);
  agent.update(Fix(Sensor::direct(Point<2>(1, 1)), Point<2>(0, 0)));
  CHECK(agent.state_box().upper()[2] == Approx(0.2));
}

TEST_CASE("an oblique sensor cuts the position of an agent of bounded speed") {
  Agent<2> agent(BoundedSpeed{1});
  agent.update(Fix(Sensor(Eigen::MatrixXd{{1, 1}, {1, -1}}, Box<>::symmetric(Point<2>(1, 1))), Point<2>(0, 0)));
  CHECK(agent.posterior().position.area() == Approx(2));
  CHECK(to_polygon(agent.state_set()).area() == Approx(2));
}

TEST_CASE("oblique fixes that come in turns bound an unknown start, and as much of it as they can") {
  Agent<3> agent(BoundedSpeed{1});
  const auto fix = [&](const Eigen::MatrixXd& C, double value) {
    REQUIRE(agent.update(Fix(Sensor(C, Box<>::symmetric({0.5})), Eigen::VectorXd::Constant(1, value))) == Status::ok);
  };
  for (int k = 0; k < 20; ++k) fix(Eigen::MatrixXd{{3, 4, 0}}, 11);
  CHECK_FALSE(agent.state_box()[0].is_bounded());
  agent.predict_to(0.1);
  fix(Eigen::MatrixXd{{1, -1, 0}}, -1);
  CHECK(agent.state_box().upper()[0] == Approx((12 + 4 * -0.5) / 7));
  CHECK_FALSE(agent.state_box()[2].is_bounded());
  fix(Eigen::MatrixXd{{0.1, 0.3, 0.7}}, 0.7);
  CHECK(agent.state_box().is_bounded());
  CHECK(agent.posterior().position.contains({1, 2, 0}));
  CHECK_FALSE(agent.posterior().position.contains({1.4, 1.7, 0}));
}
