// What users know about their radios: heights, surveys, delays and faults.
#include "filter/odometry/cart.hpp"
#include "support/catch.hpp"

using namespace zonoloc;

namespace {

const std::array<Point<2>, 4> kAnchors{{{0, 0}, {10, 0}, {10, 8}, {0, 8}}};

template <class Method = Tight>
Agent<2, Method> on_x_axis(double max_speed = 1) {
  return Agent<2, Method>(BoundedSpeed{max_speed}, {0, 5, Box<>(Point<2>(0, 0), Point<2>(100, 0))});
}

}  // namespace

TEMPLATE_TEST_CASE("heights and a survey error act as a hand calculation says", "", Tight, Sector) {
  auto agent = on_x_axis<TestType>();
  Range range{13, {0, 0}};
  range.height_difference = {-12, -5};
  REQUIRE(agent.update(reversed(range), Posterior<2>::beacon({0, 0})) == Status::ok);
  CHECK(agent.state_box().lower()[0] == Approx(5).epsilon(0.002));
  CHECK(agent.state_box().upper()[0] == Approx(12).epsilon(0.002));
  range.distance = 4.9;
  CHECK(agent.update(range, Posterior<2>::beacon({5, 0})) == Status::inconsistent);
  agent.update(Range{10, {0, 0}}, Posterior<2>::beacon({0, 0}, 0.25));
  CHECK(agent.state_box().upper()[0] >= 10.25);
  CHECK(agent.state_box().upper()[0] < 10.4);
  CHECK_THROWS_WITH(Agent<3>(BoundedSpeed{1}).update(range, {}), mentions("height_difference"));
}

TEMPLATE_TEST_CASE("a late measurement is widened by the motion since, and leaves the time alone", "", Tight, Sector) {
  auto agent = on_x_axis<TestType>(2);
  CHECK(agent.update_at(4.5, Range{10, {0, 0}}, Posterior<2>::beacon({0, 0})) == Status::ok);
  CHECK(agent.state_box().upper()[0] == Approx(11).epsilon(0.002));
  CHECK(agent.update_at(4.75, Fix(Sensor::of_states({0}, {0.0}), Eigen::VectorXd::Constant(1, 9))) == Status::ok);
  CHECK(agent.state_box().upper()[0] == Approx(9.5));
  CHECK(agent.update_at(6, Range{10, {0, 0}}, Posterior<2>::beacon({0, 0})) == Status::out_of_order);
  CHECK(agent.posterior().time == 5);
}

TEST_CASE("late ranges and fixes keep a fast robot in its set, whatever its model") {
  const Odometry odometry{2.01, 0.51, {0.001, 0, 0}, {0.001, 0, 0}};
  const int model = GENERATE(0, 1, 2);
  const AgentOptions<> options{0, 0, Box<>::symmetric(Eigen::VectorXd::Constant(model == 0 ? 3 : 4, 5))};
  Agent<2> agent =
      model == 0 ? Agent<2>(odometry, options)
      : model == 1
          ? Agent<2>(BoundedAcceleration{1.01}, options)
          : Agent<2>(LinearModel::double_integrator(0.05, Eigen::Vector4d(0.002, 0.002, 0.051, 0.051)), options);
  const auto pose = [](double time) { return Pose<2>{4 * detail::unit_vector(time / 2), time / 2 + M_PI / 2}; };
  int used = 0;
  for (std::size_t k = 1; k <= 160; ++k) {
    const double time = 0.05 * static_cast<double>(k);
    REQUIRE((model == 0 ? agent.predict_by(time, pose(time)) : agent.predict_to(time)) == Status::ok);
    if (k < 3) continue;
    const Pose<2> then = pose(time - 0.1);
    const Point<2> sight = kAnchors[k % 4] - then.position;
    Range range{sight.norm(), {-0.01, 0.01}};
    range.body_bearing = {std::atan2(sight.y(), sight.x()) - then.heading, {-0.01, 0.01}};
    const Status status = k % 5 == 0
                              ? agent.update_at(time - 0.1, Fix(Sensor::direct(Point<2>(0.01, 0.01)), then.position))
                              : agent.update_at(time - 0.1, range, Posterior<2>::beacon(kAnchors[k % 4]));
    CAPTURE(model, k);
    used += status == Status::ok ? 1 : 0;
    REQUIRE(agent.posterior().position.contains(pose(time).position));
    REQUIRE(holds(agent.heading(), pose(time).heading));
  }
  CHECK(used == 158);
  CHECK(agent.posterior().position.interval_hull().width() < 2);
}

TEST_CASE("wrong fixes within the declared outliers never lose the state") {
  const int model = GENERATE(0, 1, 2);
  const AgentOptions<> options{0, 0, {}, {16, {2, 12, true}}};
  Agent<2> agent = model == 0   ? Agent<2>(BoundedSpeed{0.5}, options)
                   : model == 1 ? Agent<2>(BoundedAcceleration{0.1}, options)
                                : Agent<2>(Odometry{0.5, 1}, options);
  Random random(9);
  int proven = 0;
  for (int k = 0; k < 120; ++k) {
    const Point<2> truth(0.04 * k, 1);
    const double lie = k % 12 < 2 ? (k % 24 < 12 ? 0.7 : 30) : 0;
    agent.predict_to(0.1 * k);
    const Status status =
        agent.update(Fix(Sensor::direct(Point<2>(0.5, 0.5)), truth + 0.5 * random.vector(2) + Point<2>(lie, 0)));
    CAPTURE(model, k);
    REQUIRE((status == Status::ok || (status == Status::outlier && lie > 0)));
    REQUIRE(agent.posterior().position.contains(truth));
    proven += agent.proven_outliers()[0] ? 1 : 0;
  }
  CHECK(proven >= 10);
  CHECK(agent.posterior().position.interval_hull().width() < 2);
}

TEST_CASE("a dead anchor is named and left out, whenever it dies and wherever it comes in the round") {
  const std::size_t dead = GENERATE(0U, 1U, 2U, 3U);
  const std::size_t death = GENERATE(0U, 50U);
  const double stuck = GENERATE(0.0, 2.0, 65.0);
  const int outliers = GENERATE(0, 1);
  Agent<2> agent(BoundedSpeed{0.5}, {0, 0, {}, {32, {outliers, 20}}});
  Point<2> truth(3, 4);
  int restarts = 0;
  const auto run = [&](std::size_t from, std::size_t to, bool is_dead) {
    restarts = 0;
    for (std::size_t k = from; k < to; ++k) {
      agent.predict_to(0.05 * static_cast<double>(k));
      const double distance = is_dead && k % 4 == dead ? stuck : (truth - kAnchors[k % 4]).norm();
      restarts += agent.update(Range{distance, {-0.1, 0.1}}, Posterior<2>::beacon(kAnchors[k % 4])) == Status::restarted
                      ? 1
                      : 0;
    }
  };
  CAPTURE(dead, death, stuck, outliers);
  run(0, death, false);
  run(death, 200, true);
  if (death > 0) CHECK(restarts == 0);
  REQUIRE(agent.faulty_sources().size() == 1);
  CHECK(agent.faulty_sources()[0].position == kAnchors[dead]);
  CHECK(agent.posterior().position.contains(truth));
  CHECK(agent.state_box().width() < (outliers == 0 ? 0.5 : 1));

  truth = {8, 1};  // Carried away.
  run(200, 300, true);
  CHECK(restarts > 0);
  CHECK(agent.posterior().position.contains(truth));
  run(300, 450, false);
  CHECK(agent.faulty_sources().empty());
}

TEST_CASE("a dead anchor is named among many, and where each is ranged in bursts") {
  const auto [anchors, burst, outliers] =
      GENERATE(table<int, int, int>({{16, 1, 0}, {17, 1, 0}, {40, 1, 0}, {4, 30, 0}, {6, 1, 2}}));
  Agent<2> agent(BoundedSpeed{0.5}, {0, 0, {}, {16, {outliers, 20}}});
  const Point<2> truth(1, 2);
  CAPTURE(anchors, burst, outliers);
  for (int k = 0; k < 600; ++k) {
    const int index = k / burst % anchors;
    const Point<2> anchor = 10 * detail::unit_vector(2 * M_PI * index / anchors);
    agent.predict_to(0.05 * k);
    const Range range{index == 0 && k > 200 ? 0 : (truth - anchor).norm(), {-0.1, 0.1}};
    REQUIRE(agent.update(range, Posterior<2>::beacon(anchor)) != Status::restarted);
    REQUIRE(agent.posterior().position.contains(truth));
  }
  REQUIRE(agent.faulty_sources().size() == 1);
  CHECK(agent.faulty_sources()[0].position == Point<2>(10, 0));
}

TEST_CASE("two anchors that agree do not outvote a third, since the robot may be at their mirror image") {
  Agent<2> agent(BoundedSpeed{0.01}, {0, 0, Box<>::around({3, 4}, {0.1, 0.1})});
  const Point<2> truth(3, -4);
  for (std::size_t k = 0; k < 60; ++k) {
    agent.predict_to(static_cast<double>(k));
    agent.update(Range{(truth - kAnchors[k % 3]).norm(), {-0.1, 0.1}}, Posterior<2>::beacon(kAnchors[k % 3]));
  }
  CHECK(agent.posterior().position.contains(truth));
  CHECK(agent.faulty_sources().empty());
}
