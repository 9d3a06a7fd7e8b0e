// An answer is for the time of the question.
#include "localizer/yard.hpp"

TEST_CASE("in silence a set grows at the top speed, and the verdict on a fence gives way") {
  Declaration team{2, {-0.1, 0.1}, {{"cart", BoundedSpeed{2}}}};
  team.members[0].fix_error = {0.5, 0.5};
  team.fences = {{"yard", {{0, 0}, {20, 0}, {20, 20}, {0, 20}}}, {"pond", {{30, 0}, {40, 0}, {40, 20}}}};
  Localizer<2> localizer(team);
  CHECK(localizer.ask(99, 0).health == Health::starting);
  CHECK(localizer.ask(99, 0).fences == std::vector{Verdict::unsure, Verdict::unsure});
  CHECK(std::isinf(localizer.ask(99, 0).age));

  localizer.take({100}, FixReading{0, {10, 10}});
  const Answer<2> soon = localizer.ask(104, 0);
  CHECK(soon.health == Health::ok);
  CHECK(soon.age == 4);
  CHECK(soon.posterior.time == 104);
  CHECK(soon.posterior.position.interval_hull()[0].upper == Approx(18.5));
  CHECK_FALSE(soon.posterior.position.contains({18, 18}));
  CHECK(soon.fences == std::vector{Verdict::inside, Verdict::outside});
  CHECK(localizer.ask(105, 0).fences == std::vector{Verdict::unsure, Verdict::outside});
}

TEST_CASE("a set with a velocity moves on to the time of the question") {
  Declaration team{2, {}, {{"uav", BoundedAcceleration{0.5}}}};
  team.members[0].initial = Box<>({0, 0, 3, 0}, {0, 0, 3, 0});
  Interval expected{3 * 2 + 0.5 * 2, 3 * 2 + 1.5 * 2};  // v·t + (u ± a)·t²/2.
  SECTION("of a bounded acceleration") {}
  SECTION("of a double integrator, whose input acts for one step") {
    team.members[0].motion = Declaration::DoubleIntegrator{1, {0.1, 0.1, 0.2, 0.2}};
    expected = {3.5 + 4 - 0.4, 3.5 + 4 + 0.4};
  }
  Localizer<2> localizer(team);
  localizer.take({10}, InputReading{0, {1, 0}});
  const Interval x = localizer.ask(12, 0).posterior.position.interval_hull()[0];
  CHECK(x.lower == Approx(expected.lower));
  CHECK(x.upper == Approx(expected.upper));
}

TEST_CASE("a heading widens until the time of the question") {
  Declaration team{2, {}, {{"cart", Odometry{1, 0.5}}}};
  team.members[0].initial = Box<>({0, 0, 1}, {0, 0, 1});
  Localizer<2> localizer(team);
  localizer.take({0}, OdometryReading{0, {5, 5}, 2});
  CHECK(localizer.ask(2, 0).heading.lower == Approx(0).margin(1e-6));
  CHECK(localizer.ask(2, 0).heading.upper == Approx(2).margin(1e-6));
  CHECK(localizer.ask(20, 0).heading.upper == Approx(M_PI));
}

TEST_CASE("asking changes no later answer") {
  const Model model = GENERATE(Model::speed, Model::acceleration, Model::integrator, Model::odometry);
  Yard<2> yard(model, 0.05);
  Localizer<2> quiet(yard.team);
  Localizer<2> curious(yard.team);
  for (int k = 0; k < 100; ++k) {
    const double now = 0.05 * k;
    for (const Reading& reading : std::vector<Reading>{yard.odometry(now), yard.range(now), yard.range(now)}) {
      quiet.take({now, now}, reading);
      curious.take({now, now}, reading);
    }
    for (const double ahead : {0.01, 3600.0, -3600.0, -0.01, 0.0}) curious.ask(now + ahead, 0);
  }
  REQUIRE(quiet.ask(5, 0).health == Health::ok);
  CHECK(is_same_box(quiet.ask(5, 0).posterior, curious.ask(5, 0).posterior));
}

TEST_CASE("the order of arrival within a step does not matter") {
  Yard<2> yard;
  Localizer<2> forward(yard.team);
  Localizer<2> backward(yard.team);
  for (int k = 0; k < 20; ++k) {
    const double now = 0.1 * k;
    const std::vector<Reading> step{yard.range(now), yard.fix(now), yard.range(now), yard.fix(now), yard.range(now)};
    for (std::size_t i = 0; i < step.size(); ++i) {
      forward.take({now}, step[i]);
      backward.take({now}, step[step.size() - 1 - i]);
    }
    REQUIRE(is_same_box(forward.ask(now, 0).posterior, backward.ask(now, 0).posterior));
  }
}

TEST_CASE("a fix reads any of the states, with the receiver's own accuracy if it has one") {
  Declaration team{3, {}, {{"uav", BoundedAcceleration{1}}}};
  team.members[0].fix_error = {1, 2, 3, 0.1, 0.2, 0.3};
  team.fix_error_factor = 5;
  Localizer<3> localizer(team);
  localizer.take({0}, FixReading{0, {10, 20}, {}, {}, 0.1});
  localizer.take({0}, FixReading{0, {std::nullopt, std::nullopt, 30}, {std::nullopt, 4}});
  localizer.end_step();
  const Box<> box = localizer.agent(0).state_box();
  CHECK(box[0].upper == Approx(10.5));
  CHECK(box[1].lower == Approx(19.5));
  CHECK(box[2].upper == Approx(33));
  CHECK_FALSE(box[3].is_bounded());
  CHECK(box[4].upper == Approx(4.2));
}

TEST_CASE("a range has its own error, or else that of its anchor, or else the team's") {
  Declaration team{2, {-1, 1}, {{"cart", BoundedSpeed{0}}, {"plain", Declaration::Beacon{}}}};
  team.members.push_back({"fitted", Declaration::Beacon{}, Interval{2, 3}});
  const auto reach = [&](const RangeReading& reading) {
    Localizer<2> localizer(team);
    localizer.take({0}, reading);
    return localizer.ask(0, 0).posterior.position.interval_hull()[0].upper;
  };
  CHECK(reach({0, 1, 10}) == Approx(11));
  CHECK(reach({0, 2, 10}) == Approx(8));
  CHECK(reach({2, 0, 10}) == Approx(8));
  CHECK(reach({0, 2, 10, Interval{-4, 4}}) == Approx(14));
}

TEST_CASE("between two steps, a double integrator can be beyond its places at both") {
  // It is thrown ahead, and comes back within the step. The braking is its input or its noise.
  const double input = GENERATE(-2.0, 0.0);
  const double noise = 2 + input;
  Declaration team{2, {}, {{"uav", Declaration::DoubleIntegrator{1, {0, 0, noise, 0}}}}};
  team.members[0].initial = Box<>({0, 0, 1 - noise / 2, 0}, {0, 0, 1 - noise / 2, 0});
  Localizer<2> localizer(team);
  localizer.take({0}, InputReading{0, {input, 0}});
  CHECK(localizer.ask(0.5, 0).posterior.position.contains({0.25, 0}));
  CHECK(localizer.ask(0.5, 0).posterior.position.interval_hull()[0].upper < 0.251);
}

TEST_CASE("an input that would have passed the top speed gives a doubtful answer, and never an empty one") {
  Declaration team{2, {}, {{"uav", BoundedAcceleration{0.1, 2}}}};
  team.members[0].initial = Box<>({0, 0, 0, 0}, {0, 0, 0, 0});
  Localizer<2> localizer(team);
  localizer.take({0}, InputReading{0, {1, GENERATE(0.0, -1.0)}});
  for (int k = 0; k <= 100; ++k) {
    const Answer<2>& answer = localizer.ask(0.1 * k, 0);
    REQUIRE(answer.posterior.position.interval_hull()[0].is_bounded());
    REQUIRE_FALSE(answer.posterior.position.is_empty());
  }
  CHECK(localizer.ask(10, 0).health == Health::doubtful);
  CHECK(localizer.ask(10, 0).posterior.position.contains({0, 19.9}));
  CHECK(localizer.ask(1, 0).health == Health::ok);
}

TEST_CASE("of two inputs with one time of arrival, the second holds") {
  Declaration team{2, {}, {{"uav", BoundedAcceleration{0}}}};
  if (GENERATE(false, true)) team.members[0].motion = Declaration::DoubleIntegrator{1, {0, 0, 0, 0}};
  team.members[0].initial = Box<>({0, 0, 0, 0}, {0, 0, 0, 0});
  const double last = GENERATE(-2.0, 2.0);
  Localizer<2> localizer(team);
  for (const double input : {-last, last}) localizer.take({0}, InputReading{0, {input, 0}});
  CHECK(localizer.ask(1, 0).posterior.position.contains({last / 2, 0}));
}
