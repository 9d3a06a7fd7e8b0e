// The sets of linear models must be small as well as sound.
#include "filter/linear/exact_window.hpp"
#include "support/catch.hpp"

using namespace zonoloc;

namespace {

double width_of(Interval x) { return x.upper - x.lower; }

/// A random system with an agent that follows it, and sparse readings at random steps.
struct Trial {
  static constexpr double kError = 0.2;

  Trial(unsigned seed, int states, double rate)
      : random(seed),
        system(random, states, rate),
        x(random.vector(states)),
        is_known(seed % 2 == 0),
        exact(system, Eigen::VectorXd::Constant(states, is_known ? 2 : 1e4)) {
    if (seed % 3 == 2) system.mix(random);
    AgentOptions<> options;
    if (is_known) options.initial = Box<>::symmetric(Eigen::VectorXd::Constant(states, 2));
    agent.emplace(system.model(), options);
  }

  /// With `ranges`, x and y are ranged from beacons that are so far away that their rings are strips.
  void advance(int most_steps, bool ranges) {
    for (int k = random.integer(1, most_steps); k > 0; --k, ++step) {
      x = (system.A.lazyProduct(x) + system.noise.cwiseProduct(random.vector(x.size()))).eval();
      agent->predict(Eigen::VectorXd());
    }
    for (Eigen::Index row = 0; row < system.C.rows(); ++row) {
      if (!random.chance(2.0 / static_cast<double>(1 + system.C.rows()))) continue;
      const double value = system.C.row(row).dot(x) + 0.999 * kError * random.uniform();
      exact.fix(step, system.C.row(row), value, kError);
      Point<2> beacon = x.head<2>();
      beacon[row % 2] = value - 1e5;
      const Sensor sensor(system.C.row(row), Box<>::symmetric({kError}));
      REQUIRE((ranges && row < 2 ? agent->update(Range{1e5, {-kError, kError}}, Posterior<2>::beacon(beacon))
                                 : agent->update(Fix(sensor, Eigen::VectorXd::Constant(1, value)))) == Status::ok);
    }
    REQUIRE(agent->posterior().position.contains(x.head<2>()));
  }

  Random random;
  RandomSystem system;
  Eigen::VectorXd x;
  bool is_known;
  ExactSet exact;
  std::optional<Agent<2>> agent;
  int step = 0;
};

LinearModel hovering(double step, int axes) {
  Eigen::VectorXd noise(2 * axes);
  noise << Eigen::VectorXd::Constant(axes, step * step / 4), Eigen::VectorXd::Constant(axes, step / 2);
  return LinearModel::double_integrator(step, noise);
}

const std::array<Point<3>, 4> kBeacons{{{-20, -20, 0}, {20, -20, 8}, {20, 20, -3}, {-20, 20, 12}}};

}  // namespace

TEST_CASE("random models stay near an exact program over the whole run, and do not grow", "[.widths]") {
  const int states = GENERATE(range(4, 16));
  const double rate = std::array<double, 4>{1, 10, 100, 1000}.data()[states / 2 % 4];
  const int most_steps = rate == 1 ? 2 : rate == 10 ? 5 : 9;
  Trial trial(static_cast<unsigned>(states), states, rate);
  CAPTURE(states, rate);
  for (int k = 0; k < 70; ++k) trial.advance(most_steps, states % 4 == 0);
  const Box<> exact = trial.exact.hull(trial.step);
  const Box<> first = trial.agent->state_box();
  for (int i = 0; i < states; ++i) {
    CAPTURE(i);
    CHECK(width_of(first[i]) <= 1.5 * width_of(exact[i]));
    CHECK(width_of(first[i]) >= 0.95 * width_of(exact[i]));
  }

  // Widths come and go with the readings. If they grew, a late mean would pass the peak of an earlier stretch.
  // At 1 Hz the stretches are shorter, or an unstable truth would grow until its own rounding broke the noise bound.
  const int stretch = rate == 1 ? 60 : 120;
  Eigen::VectorXd peak = Eigen::VectorXd::Zero(states);
  Eigen::VectorXd mean = peak;
  for (int k = 0; k < 2 * stretch + 40; ++k) {
    trial.advance(most_steps, true);
    if (k % 4 != 0) continue;
    const Box<> box = trial.agent->state_box();
    REQUIRE(box.contains(trial.x));
    if (k < stretch) peak = peak.cwiseMax(box.radius());
    if (k >= stretch + 40) mean += box.radius() * 4 / stretch;
  }
  CHECK(mean.cwiseQuotient(peak).maxCoeff() < 1.1);
}

TEST_CASE("a singular or fast-decaying state leaves the velocity bounded, from any start") {
  const double decay = GENERATE(0.0, 1e-9, 0.1, 0.99);
  const bool is_known = GENERATE(false, true);
  Eigen::MatrixXd A = Eigen::MatrixXd::Identity(5, 5);
  A(0, 2) = A(1, 3) = A(2, 4) = 0.01;
  A(4, 4) = decay;
  AgentOptions<> options;
  if (is_known) options.initial = Box<>::symmetric(Eigen::VectorXd::Ones(5));
  Agent<2> agent(LinearModel(A, {}, Box<>::symmetric({0, 0, 0.005, 0.005, 0.1 * (1 - decay)}), 0.01), options);
  for (int second = 1; second <= 60; ++second) {
    agent.predict_to(second);
    agent.update(Fix(Sensor::direct(Point<2>(0.5, 0.5)), Point<2>(0, 0)));
  }
  CAPTURE(decay, is_known);
  // Two fixes 2 s apart alone give 1 m/s, and the accelerations between them add at most 1.2 m/s.
  CHECK(width_of(agent.state_box()[2]) < 2.3);
}

TEST_CASE("the rate of the model's steps does not matter") {
  const auto velocity_width = [](int steps_per_range) {
    Agent<3> agent(hovering(0.1 / steps_per_range, 3), {0, 0, Box<>::symmetric(Eigen::VectorXd::Ones(6))});
    Random random(5);
    for (std::size_t k = 0; k < 120; ++k) {
      for (int step = 0; step < steps_per_range; ++step) agent.predict(Point<3>(0, 0, 0));
      agent.update(Range{kBeacons[k % 4].norm() + 0.099 * random.uniform(), {-0.1, 0.1}},
                   Posterior<3>::beacon(kBeacons[k % 4]));
    }
    REQUIRE(agent.state_box().contains(Eigen::VectorXd::Zero(6)));
    return width_of(agent.state_box()[3]);
  };
  CHECK(velocity_width(5) < 1.5);
  CHECK(velocity_width(100) == Approx(velocity_width(5)).epsilon(0.15));
}

TEST_CASE("ranges with outliers bound an unknown start for good") {
  Agent<2> agent(hovering(0.01, 2), {0, 0, {}, {16, {2, 16}}});
  Random random(6);
  for (std::size_t k = 1; k <= 400; ++k) {
    const Point<2> beacon = kBeacons[k % 4].head<2>();
    agent.predict_to(0.1 * static_cast<double>(k));
    const double error = k % 16 < 2 ? 1 : 0.099 * random.uniform();
    REQUIRE_FALSE(is_fault(agent.update(Range{beacon.norm() + error, {-0.1, 0.1}}, Posterior<2>::beacon(beacon))));
    REQUIRE(agent.posterior().position.contains({0, 0}));
    if (k >= 100 && k % 20 == 0) CHECK(agent.state_box().width() < 6);
  }
}

TEST_CASE("a state that is never observed stays unbounded, and leaves the others as they would be") {
  const LinearModel plain = hovering(0.1, 2);
  Eigen::MatrixXd A = Eigen::MatrixXd::Identity(6, 6);
  A.topLeftCorner(4, 4) = plain.A();
  A(4, 2) = A(5, 4) = 0.1;  // They are driven by the others, and drive none of them.
  Agent<2> with(LinearModel(A, {}, Box<>::symmetric({0.0025, 0.0025, 0.05, 0.05, 0.1, 0.1}), 0.1));
  Agent<2> without(plain);
  Random random(7);
  for (int k = 1; k <= 60; ++k) {
    const Fix fix(Sensor::direct(Point<2>(0.5, 0.5)), 0.5 * random.vector(2));
    for (Agent<2>* agent : {&with, &without}) {
      agent->predict_to(0.3 * k);
      agent->update(fix);
    }
  }
  CHECK_FALSE(with.state_box()[4].is_bounded());
  CHECK_FALSE(with.state_box()[5].is_bounded());
  CHECK(width_of(with.state_box()[2]) == Approx(width_of(without.state_box()[2])).epsilon(0.05));
}

TEST_CASE("a gap of any length is crossed, with the noise of every step") {
  const double steps = GENERATE(7.0, 1000.0, 123456789.0);
  const auto model = LinearModel::double_integrator(1, Eigen::Vector4d(0, 0, 1, 1));
  Agent<2> agent(model, {0, 0, Box<>::around({0, 0, 1, 0}, {0, 0, 0, 0})});
  agent.predict_to(steps);
  const double reach = steps + steps * (steps - 1) / 2;
  CHECK(agent.state_box().upper()[0] >= reach);
  CHECK(agent.state_box().upper()[0] <= 1.01 * reach);
}

TEST_CASE("the fast path for fixes of the whole state agrees with the window") {
  const LinearModel paper = LinearModel::double_integrator(0.5, Eigen::Vector4d::Constant(0.1));
  Eigen::MatrixXd A = Eigen::MatrixXd::Identity(5, 5);
  A.topLeftCorner(4, 4) = paper.A();  // A spare state keeps it off the fast path.
  Agent<2> window(LinearModel(A, {}, Box<>::symmetric(Eigen::VectorXd::Constant(5, 0.1)), 0.5));
  Agent<2> fast(paper);
  Random random(8);
  Eigen::Vector4d x(3, 4, 0, 0);
  Point<2> sums(0, 0);
  for (int k = 0; k < 150; ++k) {
    x = (paper.A().lazyProduct(x) + 0.1 * random.vector(4)).eval();
    const Fix fix(Sensor::direct(Eigen::Vector4d::Ones()), x + random.vector(4));
    const Range range{x.head<2>().norm() + 0.1 * random.uniform(), {-0.1, 0.1}};
    for (Agent<2>* agent : {&fast, &window}) {
      agent->predict_to(0.5 * k);
      agent->update(k % 50 < 45 ? std::optional(fix) : std::nullopt, range, Posterior<2>::beacon({0, 0}));
      REQUIRE(agent->state_box().contains((Eigen::VectorXd(5) << x, 0).finished().head(agent == &fast ? 4 : 5)));
      sums[agent == &fast ? 0 : 1] += agent->posterior().position.interval_hull().width();
    }
  }
  CHECK(sums[0] == Approx(sums[1]).epsilon(0.03));
}

TEST_CASE("a clock that counts steps from a negative time agrees with one that is set") {
  const auto model = LinearModel::double_integrator(0.1, Eigen::Vector4d::Zero());
  const AgentOptions<Sector> options{0, -100, Box<>::symmetric({1, 1, 0, 0})};
  Agent<2, Sector> counting(model, options);
  Agent<2, Sector> set(model, options);
  for (int step = 1; step <= 2000; ++step) {
    counting.predict(Point<2>(0, 0));
    set.predict_to((step - 1000) / 10.0);
    REQUIRE(counting.update(Range{0, {-1, 1}}, set.posterior()) == Status::ok);
    REQUIRE(set.update(Range{0, {-1, 1}}, counting.posterior()) == Status::ok);
  }
}
