#include <deque>

#include "filter/world.hpp"
#include "support/catch.hpp"

using namespace zonoloc;

namespace {

/// Of some plausible lies, the one that would push a trusting agent furthest from the truth.
Range worst_lie(Range range, const Polygon& own, const Posterior<2>& neighbour, const Point<2>& truth) {
  Range worst = range;
  double furthest = -1;
  const double honest = range.distance;
  for (const double shift : {-2.0, -0.8, -0.4, -0.21, 0.21, 0.4, 0.8, 2.0}) {
    Agent<2> trusting(BoundedSpeed{1}, {0, neighbour.time, Box<>(own.interval_hull())});
    range.distance = honest + shift;
    if (trusting.update(range, neighbour) != Status::ok || trusting.posterior().position.contains(truth)) continue;
    const double distance = (trusting.state_box().center() - truth).norm();
    if (distance > std::exchange(furthest, std::max(furthest, distance))) worst = range;
  }
  return worst;
}

}  // namespace

TEST_CASE("outliers that push the set away from the truth never lose it, and accusations are true") {
  const unsigned seed = GENERATE(range(0U, 12U));
  const Outliers outliers{static_cast<int>(1 + seed % 3), static_cast<int>(7 + seed)};
  World<2> world(seed, 6, 1, {16, outliers});
  Agent<2>& agent = world.team.agent(6);
  std::deque<bool> was_wrong(64);
  int lies = 0;
  for (int step = 0; step < 200; ++step) {
    world.move(0.03);
    Link link = world.measure_any(6);
    const double honest = link.range.distance;
    // Lies come in bursts as soon as the bound allows, at a phase that varies.
    if (std::count(was_wrong.begin(), was_wrong.begin() + outliers.in_any - 1, true) < outliers.at_most &&
        (was_wrong[0] || world.random.chance(0.5))) {
      link.range = worst_lie(link.range, agent.posterior().position, world.team.posterior(link.other), world.truth[6]);
    }
    was_wrong.push_front(link.range.distance != honest);
    lies += was_wrong[0] ? 1 : 0;
    CAPTURE(seed, step);
    const bool is_lost = world.random.chance(0.2);
    REQUIRE_FALSE(is_fault(agent.update(link.range, is_lost ? Posterior<2>() : world.team.posterior(link.other))));
    REQUIRE(world.holds_truth());
    for (std::size_t k = 0; k < 64; ++k) REQUIRE((was_wrong[k] || !agent.proven_outliers()[k]));
  }
  CHECK(lies > 8);
  CHECK(world.width(6) < 6);
}

TEST_CASE("outliers are safe with a linear model and between agents") {
  Random random(1);
  const auto model = LinearModel::double_integrator(0.25, Eigen::Vector4d::Constant(0.02));
  Team<2> team;
  std::vector<Eigen::Vector4d> x{{0, 0, 0.3, 0}, {5, 3, 0, -0.2}, {-20, 0, 0, 0}, {0, 20, 0, 0}, {20, -20, 0, 0}};
  for (std::size_t i = 0; i < 5; ++i) {
    if (i >= 2)
      team.add_beacon(x[i].head<2>());
    else
      team.add(Agent<2>(model, {0, 0, Box<>::around(x[i], Eigen::Vector4d::Ones()), {16, {i == 0 ? 2 : 0, 12}}}));
  }
  for (int step = 0; step < 60; ++step) {
    std::vector<Link> links;
    for (std::size_t other = 1; other < 5; ++other) {
      const double lie = step % 3 == 0 && other <= 2 ? 0.4 : 0;
      links.push_back({0, other, {(x[0] - x[other]).head<2>().norm() + lie, {-0.1, 0.1}}});
      if (other > 1) links.push_back({1, other, {(x[1] - x[other]).head<2>().norm(), {-0.1, 0.1}}});
    }
    for (const LinkStatus& status : team.update(links))
      REQUIRE_FALSE((is_fault(status.agent) || is_fault(status.other)));
    for (std::size_t i = 0; i < 2; ++i) {
      REQUIRE(team.agent(i).state_box().contains(x[i]));
      x[i] = (model.A().lazyProduct(x[i]) + 0.02 * random.vector(4)).eval();
      team.agent(i).predict(Point<2>(0, 0));
    }
  }
  CHECK(team.posterior(0).position.interval_hull().width() < 2);
}

TEST_CASE("a range is proven wrong at once, or when later ones outvote it") {
  Agent<2> agent(BoundedSpeed{0}, {0, 0, Box<>(Point<2>(5, 0), Point<2>(15, 0)), {32, {1, 20}}});
  const auto update = [&](double distance) {
    return agent.update(Range{distance, {-0.1, 0.1}}, Posterior<2>::beacon({0, 0}));
  };
  SECTION("at once") {
    CHECK(update(40) == Status::outlier);
    CHECK(update(-3) == Status::inconsistent);  // One more than declared.
  }
  SECTION("later") {
    for (const double distance : {12, 10}) CHECK(update(distance) == Status::ok);
    CHECK(agent.proven_outliers().none());
    CHECK(agent.state_box().width() == Approx(2.2));
    CHECK(update(10) == Status::ok);
    CHECK(agent.proven_outliers() == 0b100);
    CHECK(agent.state_box().width() == Approx(0.2));
  }
}

TEMPLATE_TEST_CASE_SIG("bursts of ranges keep a robot at full speed, with every error at its bound", "",
                       ((int Dim), Dim), 2, 3) {
  const double spacing = GENERATE(1e-4, 4e-4, 2e-3);
  Random random(21);
  Agent<Dim> agent(BoundedSpeed{1}, {0, 0, {}, {Dim == 2 ? 128 : 16, {1, 12}}});
  const Point<Dim> forward = Point<Dim>::UnitX();
  for (int k = 0; k < 120; ++k) {
    // Each burst starts with a wrong range and one from behind that is as short as it may be, so the truth is at the
    // front of the set.
    const int burst = k / 12;
    const double time = 0.1 * burst + spacing * (k % 12);
    const Point<Dim> truth = time * forward;
    const bool is_behind = k % 2 == 1;
    const Point<Dim> beacon = is_behind ? Point<Dim>(-1000 * forward) : Point<Dim>(1000 * random.direction(Dim));
    const double error = k % 12 == 0 ? 5 : is_behind ? -0.499999 : 0.499 * random.uniform();
    agent.predict_to(time);
    REQUIRE_FALSE(
        is_fault(agent.update(Range{(truth - beacon).norm() + error, {-0.5, 0.5}}, Posterior<Dim>::beacon(beacon))));
    REQUIRE(agent.posterior().position.contains(truth));
  }
  CHECK(agent.posterior().position.interval_hull().width() < 4);
}

TEST_CASE("a fix that misses the set is proven wrong, wherever it falls in a block") {
  const auto outliers = GENERATE(Outliers{2, 3, true}, Outliers{3, 5, true}, Outliers{2, 8, true});
  const int wrong = GENERATE(range(0, 8));
  Agent<2> agent(BoundedSpeed{1}, {0, 0, Box<>::symmetric({1, 1}), {32, outliers}});
  const Sensor gps = Sensor::direct(Point<2>(1, 1));
  for (int k = 0; k < 8; ++k)
    CHECK(agent.update(Fix(gps, Point<2>(k == wrong ? 9 : 0, 0))) == (k == wrong ? Status::outlier : Status::ok));
}

TEST_CASE("a set that spans its rings, or a sliver along its beacons' line, ends near the width of a fine filter") {
  const bool is_on_line = GENERATE(false, true);
  const int resolution = GENERATE(16, 32);
  const auto width_at = [&](int sides) {
    Random random(22);
    Agent<2> agent(BoundedSpeed{0.002}, {0, 0, {}, {sides, {2, 20}}});
    const std::array<Point<2>, 4> line{{{-20, -20}, {30, 30}, {9, 9}, {-7, -7}}};
    const std::array<Point<2>, 4> cluster{{{20, 0}, {20.5, 0.5}, {20, 0.6}, {20.6, -0.1}}};
    for (std::size_t k = 0; k < 300; ++k) {
      const Point<2>& beacon = (is_on_line ? line : cluster)[k % 4];
      agent.predict_to(0.1 * static_cast<double>(k));
      agent.update(Range{beacon.norm() + 0.00999 * random.uniform(), {-0.01, 0.01}}, Posterior<2>::beacon(beacon));
    }
    REQUIRE(agent.posterior().position.contains({0, 0}));
    return agent.posterior().position.interval_hull().width();
  };
  CAPTURE(is_on_line, resolution);
  CHECK(width_at(resolution) < 1.1 * width_at(256));
}
