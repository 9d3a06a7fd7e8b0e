// A box that a robot never leaves.
#include "localizer/yard.hpp"

namespace {

Box<> between_heights(double floor, double ceiling) {
  return {Eigen::Vector3d(-INFINITY, -INFINITY, floor), Eigen::Vector3d(INFINITY, INFINITY, ceiling)};
}

}  // namespace

TEST_CASE("a set that rests on its region's floor is inside a fence with that floor, at all times") {
  Yard<3> yard(GENERATE(Model::speed, Model::acceleration, Model::integrator, Model::odometry));
  yard.team.members[0].region = between_heights(0, 0.7);
  yard.team.fences = {{"hall", {{-9, -9}, {9, -9}, {9, 9}, {-9, 9}}, {0, 0.7}}};
  Localizer<3> localizer(yard.team);
  const auto check_heights = [&](double time) {
    const Interval heights = localizer.ask(time, 0).posterior.position.interval_hull()[2];
    CHECK((heights.lower == 0 && heights.upper <= 0.7));
  };
  check_heights(0);
  CHECK(yard.drive(localizer, 0, 4).fences[0] == Verdict::inside);
  CHECK(localizer.ask(4.3, 0).fences[0] == Verdict::inside);
  check_heights(100);

  // Through a restart, and then a new clock.
  yard.carried = 3;
  for (int k = 0; k < 60; ++k) {
    const double time = 4.05 + 0.05 * k;
    const double now = k < 40 ? time : time - 50;
    localizer.take({now}, yard.range(time));
    CHECK(localizer.agent(0).posterior().position.interval_hull()[2].lower >= 0);
    const Interval heights = localizer.ask(now, 0).posterior.position.interval_hull()[2];
    CHECK((heights.lower >= 0 && heights.upper <= 0.7));
  }
}

TEST_CASE("a region settles the mirror image below beacons of one height") {
  const auto heights = [](bool has_region) {
    Agent<3> agent(BoundedSpeed{0});
    if (has_region) agent.set_region(between_heights(0, 9));
    for (int k = 0; k < 12; ++k) {
      const Point<3> beacon(k % 2 == 0 ? -4 : 4, k % 4 < 2 ? -4 : 4, 0);
      agent.update(Range{6, {-0.01, 0.01}}, Posterior<3>::beacon(beacon));
    }
    return agent.posterior().position.interval_hull()[2];
  };
  CHECK(heights(false).lower < -2);
  CHECK((heights(true).contains(2) && heights(true).lower > 1.5));
}

TEST_CASE("a set that a region has cut still serves at other times, whatever the jitter does") {
  // Four fixes pin the steady pose, which then goes to 0.49 m beyond a wall. A tenth of a second later it may be back
  // at 0.39 m, and a jitter of 0.5 m then reaches 0.31 m along the wall.
  const std::size_t axis = GENERATE(0U, 1U);
  const double side = GENERATE(-1.0, 1.0);
  const auto place = [&](double along, double inward) {
    return axis == 0 ? Point<2>(side * inward, along) : Point<2>(along, side * inward);
  };
  Declaration team{2, {}, {{"cart", Odometry{1, 1, {0, 0, 0.5}, {}}}}};
  team.members[0].fix_error = {0.001, 0.001, 0.001};
  team.members[0].region = Box<>(place(-9, 0).cwiseMin(place(9, 9)), place(-9, 0).cwiseMax(place(9, 9)));
  Localizer<2> localizer(team);
  const auto drive_to = [&](double time, const Point<2>& x) {
    localizer.take({time}, OdometryReading{0, {x.x(), x.y(), 0}, 0});
  };
  drive_to(0, place(0, 1));
  for (const Point<2>& x : {place(-0.5, 1), place(0.5, 1), place(0, 0.5), place(0, 1.5)}) {
    FixReading fix{0, {x.x(), x.y()}};
    fix.heading = 0;
    localizer.take({0}, fix);
  }
  drive_to(2, place(0, -0.49));
  const Posterior<2> sent = localizer.ask(2, 0).posterior;
  CHECK_FALSE(sent.position.contains(place(0, 0.02)));
  CHECK_FALSE(sent.position.contains(place(0, -1e-9)));
  for (const double along : {-0.31, 0.31}) {
    const Answer<2>& answer = localizer.ask(2.1, 0);
    CHECK(answer.health == Health::ok);
    CHECK(answer.posterior.position.contains(place(along, 0.001)));
    const Box<> spot(place(along, 0.001), place(along, 0.001));
    Agent<2> neighbour(BoundedSpeed{0}, {1, 2.1, spot});
    CHECK(neighbour.update(Range{0, {}}, sent) == Status::ok);
  }
}

TEST_CASE("data that leave the region contradict it") {
  Declaration team{2, {}, {{"cart", BoundedAcceleration{0.1}}}};
  team.members[0].fix_error = {0.1, 0.1};
  team.members[0].initial = Box<>::symmetric(Eigen::Vector4d::Zero());
  team.members[0].region = Box<>::symmetric(Eigen::Vector2d(1, 1));
  Localizer<2> localizer(team);
  localizer.take({0}, InputReading{0, {1, 0, 0}});
  CHECK(localizer.ask(1, 0).health == Health::ok);
  CHECK(localizer.ask(3, 0).health == Health::doubtful);
  localizer.take({3}, FixReading{0, {4.5, 0}});
  CHECK(localizer.ask(3, 0).health == Health::doubtful);
}

TEST_CASE("a region that cannot be right is refused") {
  Agent<2, Absolute> agent(BoundedSpeed{1}, {0, 0, Box<>::symmetric(Eigen::Vector2d(1, 1))});
  CHECK_THROWS_WITH(agent.set_region(between_heights(0, 1)), mentions("region"));
  CHECK_THROWS_WITH(agent.set_region(Box<>::empty(2)), mentions("region must not be empty"));
  CHECK_THROWS_WITH(agent.set_region({Eigen::Vector2d(2, 2), Eigen::Vector2d(3, 3)}), mentions("must meet"));
  agent.set_region({Eigen::Vector2d(0, 0), Eigen::Vector2d(3, 3)});
  agent.predict_to(9);
  CHECK(agent.posterior().position.interval_hull().width() == 3);
  Declaration team = Yard<3>().team;
  team.members[1].region = between_heights(0, 1);
  CHECK_THROWS_WITH(Localizer<3>(team), mentions("member 'beacon0': region"));
}
