#include "support/catch.hpp"
#include "support/random.hpp"
#include "zonoloc/filter/agent.hpp"

using namespace zonoloc;

TEST_CASE("a bounded acceleration reaches what a hand calculation gives, with the input held") {
  Agent<2> agent(BoundedAcceleration{0.5}, {0, 0, Box<>::around({0, 0, 1, 0}, {0, 0, 0, 0})});
  agent.set_input(Point<2>(0, 3));
  for (const double time : {0.3, 0.31, 1.7, 2.0}) agent.predict_to(time);
  CHECK(agent.state_box().center().isApprox(Eigen::Vector4d(2, 6, 1, 6), 1e-9));
  CHECK(agent.state_box().radius().isApprox(Eigen::Vector4d(1, 1, 1, 1), 0.01));
  CHECK(agent.predict_to(1) == Status::out_of_order);
  CHECK_THROWS_WITH(agent.set_input(Point<3>(0, 0, 0)), mentions("input has size 3"));
  CHECK_THROWS_WITH(Agent<2>(BoundedSpeed{1}).set_input(Point<2>(0, 0)), mentions("BoundedAcceleration"));
  CHECK_THROWS_WITH(Agent<2>(BoundedAcceleration{-1}), mentions("max_acceleration"));
}

TEST_CASE("a top speed bounds an unknown velocity, and lets the posterior serve at other times") {
  Agent<2> agent(BoundedAcceleration{100, 2});
  agent.update(Fix(Sensor::direct(Point<2>(0, 0)), Point<2>(0, 0)));
  Agent<2> other(BoundedSpeed{1}, {0, 1, Box<>(Point<2>(0, 0), Point<2>(100, 0))});
  CHECK(other.update(Range{10, {0, 0}}, agent.posterior()) == Status::ok);
  CHECK(other.state_box().upper()[0] == Approx(12));
  agent.predict_to(3);
  CHECK(agent.state_box().upper().isApprox(Eigen::Vector4d(6, 6, 2, 2), 1e-9));
}

TEST_CASE("outliers' rungs move once with a fast agent, wherever a block starts, and with lost ranges") {
  const AgentOptions<> options{0, 0, Box<>::around({0, 0, 10, 0}, {1, 1, 0, 0}), {16, {1, GENERATE(3, 4, 7)}}};
  std::array<Agent<2>, 2> agents{Agent<2>(BoundedAcceleration{0}, options),
                                 Agent<2>(LinearModel::double_integrator(0.125, Eigen::Vector4d::Zero()), options)};
  for (int k = 1; k <= 30; ++k) {
    for (Agent<2>& agent : agents) {
      agent.predict_to(0.125 * k);
      REQUIRE_FALSE(is_fault(
          agent.update(Range{100, {-1, 1}}, k % 5 == 0 ? Posterior<2>() : Posterior<2>::beacon({1.25 * k, 100}))));
      REQUIRE(agent.posterior().position.contains({1.25 * k - 0.99, 0}));
    }
  }
}

TEST_CASE("accelerations at their bound, which switch between measurements at any times, keep the state") {
  const unsigned seed = GENERATE(range(0U, 6U));
  Random random(seed);
  const Point<2> origin = seed % 2 == 0 ? Point<2>(0, 0) : Point<2>(448000, 5411000);
  Agent<2> agent(BoundedAcceleration{0.3}, {0, 0, {}, {32, {seed % 3 == 0 ? 1 : 0, 12}}});
  Eigen::Vector4d x(1, 2, 0.2, 0);  // Relative to the origin.
  double time = 0;
  for (int k = 0; k < 150; ++k) {
    const Point<2> input = -0.3 * x.head<2>() - x.tail<2>();
    agent.set_input(input);
    for (int piece = 0; piece < 3; ++piece) {
      const double duration = random.integer(1, 64) / 1024.0;
      const Point<2> acceleration = input + 0.29999 * random.vector(2).cwiseSign();
      x.head<2>() += duration * (x.tail<2>() + duration / 2 * acceleration);
      x.tail<2>() += duration * acceleration;
      time += duration;
    }
    agent.predict_to(time);
    const Point<2> beacon = 10 * detail::unit_vector(2.1 * k);
    const Range range{(x.head<2>() - beacon).norm() + 0.0999 * std::clamp(2 * random.uniform(), -1.0, 1.0),
                      {-0.1, 0.1}};
    CAPTURE(seed, k);
    REQUIRE(agent.update(range, Posterior<2>::beacon(origin + beacon)) == Status::ok);
    const Eigen::Vector4d state(origin.x() + x[0], origin.y() + x[1], x[2], x[3]);
    REQUIRE(agent.posterior().position.contains(state.head<2>()));
    if (k % 25 == 0) REQUIRE((agent.state_box().contains(state) && agent.state_set().contains(state)));
  }
  CHECK(agent.posterior().position.interval_hull().width() < 0.6);
}
