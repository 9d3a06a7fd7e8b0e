// Several robots, in one localizer or each in its own.
#include "localizer/yard.hpp"

namespace {

/// The follower has no sensor but its range to the robot, and drives 2 m outside it.
struct Pair : Yard<2> {
  static constexpr std::size_t kFollower = kBeacons + 1;

  explicit Pair(std::optional<double> max_delay) : Yard(Model::speed, max_delay) {
    team.members.push_back({"follower", BoundedSpeed{1.5}});
  }

  [[nodiscard]] Point<2> follower(double time) const { return 1.5 * truth(time); }
  RangeReading between(std::size_t agent) { return {agent, kFollower - agent, 2 + error(0.1)}; }
};

}  // namespace

TEST_CASE("a localizer gives the sets of a team that is driven by hand") {
  Pair pair({});
  Localizer<2> localizer(pair.team);
  Team<2> team;
  team.add(Agent<2>(BoundedSpeed{1}));
  for (const Point<2>& beacon : pair.beacons) team.add_beacon(beacon);
  team.add(Agent<2>(BoundedSpeed{1.5}, {Pair::kFollower}));
  for (int k = 0; k < 30; ++k) {
    const double now = 0.1 * k;
    const FixReading fix = pair.fix(now);
    const RangeReading own = pair.range(now);
    const RangeReading mutual = pair.between(Pair::kFollower);
    for (const Reading& reading : std::vector<Reading>{mutual, own, fix}) localizer.take({now}, reading);

    for (const std::size_t member : {std::size_t{0}, Pair::kFollower}) team.agent(member).predict_to(now);
    const Point<2> read(fix.position[0].value_or(0), fix.position[1].value_or(0));
    team.agent(0).update(Fix(Sensor::direct(Point<2>(0.3, 0.3)), read));
    team.update({{0, own.other, {own.distance, {-0.1, 0.1}}}, {Pair::kFollower, 0, {mutual.distance, {-0.1, 0.1}}}});
    for (const std::size_t member : {std::size_t{0}, Pair::kFollower})
      REQUIRE(is_same_box(localizer.ask(now, member).posterior, team.posterior(member)));
  }
}

TEST_CASE("with a delay, a range still narrows its other end") {
  Pair pair(0.05);
  Localizer<2> localizer(pair.team);
  localizer.take({1}, pair.fix(0.95));
  localizer.take({1}, pair.between(0));
  const Answer<2>& answer = localizer.ask(1, Pair::kFollower);
  CHECK(answer.posterior.position.contains(pair.follower(1)));
  CHECK(width_of(answer) < 5.5);
}

TEST_CASE("one member uses its neighbour's messages, on a shared clock or on its own") {
  const double offset = GENERATE(0.0, 777.0);
  Pair pair(0.2);
  Localizer<2> robot(pair.team, {0});
  Localizer<2> follower(pair.team, {Pair::kFollower});
  CHECK(follower.ask(0, 0).health == Health::starting);
  for (int k = 1; k <= 30; ++k) {
    const double now = 0.25 * k;
    const std::vector<std::uint8_t> message = encode(pair.drive(robot, now - 0.25, now, offset).posterior);
    Posterior<2> heard;
    REQUIRE(decode(message.data(), message.size(), heard) == DecodeStatus::ok);
    if (k % 5 != 0) REQUIRE(follower.receive(now + 0.199, heard) == Receipt::taken);
    follower.take({now + 0.2, now + 0.2}, pair.between(Pair::kFollower));
    REQUIRE(follower.ask(now + 0.2, Pair::kFollower).posterior.position.contains(pair.follower(now + 0.2)));
  }
  CHECK(width_of(follower.ask(7.7, Pair::kFollower)) < 6.5);
}

TEST_CASE("a posterior from another clock counts as of any time within the delay") {
  Declaration team{2, {}, {{"cart", BoundedSpeed{0}}, {"uav", BoundedSpeed{3}}, {"mast", Declaration::Beacon{}}}};
  team.max_delay = 1;
  const auto reach = [&](double stamp, double ranged_at) {
    Localizer<2> cart(team, {0});
    cart.receive(10, {1, stamp, 3, false, Polygon(Box<double, 2>({0, 0}, {0, 0}))});
    cart.take({10, ranged_at}, RangeReading{0, 1, 5});
    return cart.ask(10, 0).posterior.position.interval_hull()[0].upper;
  };
  CHECK(reach(9.75, 10) == Approx(5 + 3 * 0.25));
  CHECK(reach(500, 10) == Approx(5 + 3 * 1));
  CHECK(reach(500, 9.25) == Approx(5 + 3 * 0.75));

  Localizer<2> cart(team, {0});
  for (const std::uint32_t sender : {0U, 2U, 3U})
    CHECK(cart.receive(0, {sender, 0, 1, false, {}}) == Receipt::undeclared);
  CHECK(cart.receive(0, {1, 0, NAN, false, {}}) == Receipt::invalid);
}

TEST_CASE("a new clock drops the neighbours' posteriors") {
  Pair pair({});
  Localizer<2> follower(pair.team, {Pair::kFollower});
  follower.receive(1, {0, 1, 1, false, Polygon(Box<double, 2>({0, 0}, {0, 0}))});
  follower.take({1}, pair.between(Pair::kFollower));
  CHECK(follower.ask(1, Pair::kFollower).health == Health::ok);
  follower.take({0.5}, pair.between(Pair::kFollower));
  CHECK(follower.ask(0.5, Pair::kFollower).health == Health::starting);
}

TEST_CASE("a member that gets each posterior at its exchange has the set that it has in the whole team") {
  Pair pair({});
  Localizer<2> whole(pair.team);
  Localizer<2> alone(pair.team, {Pair::kFollower});
  std::vector<Posterior<2>> sent;
  std::size_t turn = 0;
  double now = 0;
  whole.on_exchange([&](const Exchange& /*exchange*/, const Posterior<2>& posterior) { sent.push_back(posterior); });
  alone.on_exchange([&](const Exchange& exchange, const Posterior<2>& /*posterior*/) {
    if (exchange.sender == 0) alone.receive(now, sent.at(turn));
    ++turn;
  });
  for (int k = 0; k < 20; ++k) {
    now = 0.1 * k;
    for (const Reading& reading : std::vector<Reading>{pair.fix(now), pair.range(now), pair.between(0)}) {
      whole.take({now}, reading);
      alone.take({now}, reading);
    }
    const Answer<2>& expected = whole.ask(now, Pair::kFollower);
    REQUIRE(expected.health == Health::ok);
    REQUIRE(is_same_box(alone.ask(now, Pair::kFollower).posterior, expected.posterior));
  }
}

TEST_CASE("a full step ends, and loses no reading") {
  Yard<2> yard;
  LocalizerOptions options;
  options.step_capacity = 2;
  Localizer<2> localizer(yard.team, options);
  for (int k = 0; k < 5; ++k) localizer.take({0}, yard.range(0));
  CHECK(width_of(localizer.ask(0, 0)) < 0.5);
}

TEST_CASE("the Sector method names the members of a cycle, and goes on after it") {
  Pair pair({});
  Localizer<2, Sector> localizer(pair.team, {}, Models<BoundedSpeed>{});
  for (const std::size_t agent : {std::size_t{0}, Pair::kFollower}) localizer.take({0}, pair.between(agent));
  CHECK_THROWS_WITH(localizer.end_step(), mentions("'follower' and 'robot'"));
  localizer.take({1}, pair.fix(1));
  CHECK(localizer.ask(1, 0).health == Health::ok);
}

TEST_CASE("a neighbour without a top speed serves a late range by its velocity") {
  Declaration team{2, {}, {{"cart", BoundedSpeed{0}}, {"uav", BoundedAcceleration{0}}}};
  if (GENERATE(false, true)) team.members[1].motion = Declaration::DoubleIntegrator{0.25, {0, 0, 0, 0}};
  team.members[1].initial = Box<>({0, 0, 2, 0}, {0, 0, 2, 0});
  team.max_delay = 0.5;
  Localizer<2> localizer(team);
  localizer.on_exchange([](const Exchange& exchange, const Posterior<2>& sent) {
    if (exchange.sender == 1) CHECK(std::isinf(sent.max_speed));  // It may be kept for later ranges.
  });
  localizer.take({0}, InputReading{1});
  const bool is_own = GENERATE(false, true);
  localizer.take({1, GENERATE(std::optional<double>(), 0.5)}, is_own ? RangeReading{0, 1, 5} : RangeReading{1, 0, 5});
  const Interval x = localizer.ask(1, 0).posterior.position.interval_hull()[0];
  CHECK(x.contains(1 - 5));  // The UAV was at x = 1 half a second ago.
  CHECK(x.upper == Approx(2 + 1 + 5));
}

TEST_CASE("a set that rests on a doubtful neighbour's is doubtful, but not for ever") {
  Pair pair({});
  Localizer<2> localizer(pair.team);
  pair.drive(localizer, 0, 1);
  localizer.take({1}, pair.between(Pair::kFollower));
  REQUIRE(localizer.ask(1, Pair::kFollower).health == Health::ok);
  localizer.take({1}, RangeReading{0, 1, 40});
  REQUIRE(localizer.ask(1, Pair::kFollower).health == Health::ok);

  for (int k = 1; k <= 33; ++k) {
    localizer.take({1 + 0.01 * k}, pair.between(k % 2 == 0 ? 0 : Pair::kFollower));
    REQUIRE(localizer.ask(1 + 0.01 * k, Pair::kFollower).health == (k <= 32 ? Health::doubtful : Health::ok));
  }
  CHECK(localizer.ask(1.33, 0).health == Health::ok);
}
