// Differences of arrival: how an agent starts with them, and what it does when they go wrong.
#include "localizer/yard.hpp"

namespace {

/// At 50 Hz. `spoil` may change each reading.
template <int Dim, class Spoil>
const Answer<Dim>& listen(Yard<Dim>& yard, Localizer<Dim>& localizer, double from, double to, const Spoil& spoil) {
  for (int k = 1; from + k / 50.0 <= to; ++k) {
    DifferenceReading reading = yard.difference(from + k / 50.0);
    spoil(reading);
    localizer.take({from + k / 50.0}, reading);
  }
  return localizer.ask(to, 0);
}

template <int Dim>
const Answer<Dim>& listen(Yard<Dim>& yard, Localizer<Dim>& localizer, double from, double to) {
  return listen(yard, localizer, from, to, [](DifferenceReading& /*reading*/) {});
}

template <int Dim>
void check_found(const Answer<Dim>& answer, const Point<Dim>& truth) {
  CHECK(answer.health == Health::ok);
  CHECK(answer.posterior.position.contains(truth));
  CHECK(width_of(answer) < (Dim == 2 ? 0.5 : 1));
}

}  // namespace

TEST_CASE("one difference gives the hull of the part between two branches of hyperbolas") {
  // With foci at (±5, 0), the branch of a difference d crosses the axis at d/2, and for 6 it passes (5, 16/3).
  const auto narrowed = [](double difference, Interval error, double half_height) {
    Agent<2> agent(BoundedSpeed{1}, {0, 0, Box<>::symmetric(Eigen::Vector2d(5, half_height)), Tight{128}});
    REQUIRE(agent.update(RangeDifference(difference, error), Posterior<2>::beacon({-5, 0}),
                         Posterior<2>::beacon({5, 0})) == Status::ok);
    return agent.posterior().position.interval_hull();
  };
  const auto convex = narrowed(7, {-1, 1}, 9);
  CHECK(convex[0].lower == Approx(3).margin(0.02));
  CHECK(convex[1].upper == Approx(16.0 / 3).margin(0.02));
  const auto between_holes = narrowed(0, {-2, 4}, 0);
  CHECK(between_holes[0].lower == Approx(-2));
  CHECK(between_holes[0].upper == Approx(1));
}

TEMPLATE_TEST_CASE_SIG("an agent starts and starts again with nothing but differences", "", ((int Dim), Dim), 2, 3) {
  Yard<Dim> yard;
  Localizer<Dim> localizer(yard.team);
  CHECK(listen(yard, localizer, 0, 0.02).health == Health::starting);
  check_found(listen(yard, localizer, 0.02, 1), yard.truth(1));
  yard.carried = 3;
  check_found(listen(yard, localizer, 1, 3), yard.truth(3));
}

TEMPLATE_TEST_CASE_SIG("a dead anchor is found among the pairs that name it", "", ((int Dim), Dim), 2, 3) {
  Yard<Dim> yard;
  yard.team.outliers = GENERATE(Outliers{}, Outliers{1, 30});
  const std::size_t dead = GENERATE(1U, 3U);
  CAPTURE(yard.team.outliers.at_most, dead);
  Localizer<Dim> localizer(yard.team);
  std::optional<std::size_t> left_out;
  localizer.on_rejection([&](const Rejection& rejection) { left_out = rejection.left_out; });
  listen(yard, localizer, 0, 1);
  const Answer<Dim>& answer = listen(yard, localizer, 1, 6, [&](DifferenceReading& reading) {
    reading.difference += reading.other == dead ? 3 : reading.reference == dead ? -3 : 0;
  });
  CHECK(left_out == dead);
  CHECK(localizer.agent(0).faulty_sources().size() == 1);
  CHECK(answer.health == Health::ok);
  CHECK(answer.posterior.position.contains(yard.truth(6)));
  check_found(listen(yard, localizer, 6, 9), yard.truth(9));
  CHECK(localizer.agent(0).faulty_sources().empty());
}

TEST_CASE("a wrong difference is proven an outlier, even one that is longer than its baseline") {
  Yard<2> yard;
  yard.team.outliers = {1, 30};
  Localizer<2> localizer(yard.team);
  std::vector<Rejection> rejections;
  localizer.on_rejection([&](const Rejection& rejection) { rejections.push_back(rejection); });
  listen(yard, localizer, 0, 1);
  DifferenceReading wrong = yard.difference(1.02);
  wrong.difference += GENERATE(-1.5, 1.5, 1e3);
  localizer.take({1.02, {}, 7}, wrong);
  check_found(listen(yard, localizer, 1.02, 2), yard.truth(2));
  REQUIRE(rejections.size() == 1);
  CHECK((rejections[0].tag == 7 && rejections[0].status == Status::outlier));
}

TEST_CASE("a difference in the plane allows for an antenna that a tilt has lifted") {
  // Between an anchor above and one below, the difference changes mostly with the height.
  Random random(134);
  for (int trial = 0; trial < 200; ++trial) {
    const double pitch = random.uniform(-0.8, 0.8);
    const double arm = random.uniform(0.1, 0.5);
    const Point<3> antenna = arm * Point<3>(std::cos(pitch), 0, std::sin(pitch));
    const Point<3> a(random.uniform(), random.uniform(), random.uniform(0, 3));
    const Point<3> b(random.uniform(), random.uniform(), random.uniform(-3, 0));
    RangeDifference measured((antenna - a).norm() - (antenna - b).norm(), {-1e-9, 1e-9});
    measured.antenna = {arm, 0};
    measured.other_height = Interval::point(a.z());
    measured.reference_height = Interval::point(b.z());
    AgentOptions<> options{0, 0, Box<>::symmetric(Eigen::Vector2d(0.01, 0.01))};
    options.max_tilt = std::abs(pitch);
    Agent<2> agent(BoundedSpeed{1}, options);
    CAPTURE(trial);
    REQUIRE(agent.update(measured, Posterior<2>::beacon(a.head<2>()), Posterior<2>::beacon(b.head<2>())) == Status::ok);
    REQUIRE(agent.posterior().position.contains(Point<2>(0, 0)));
  }
}

TEST_CASE("a difference has its own error, or that of its pair either way round, or the team's") {
  Declaration team = Yard<2>().team;
  team.tdoa_pairs = {{2, 1, {0.1, 0.3}}};
  CHECK(team.error_of(DifferenceReading{0, 2, 1}).upper == 0.3);
  CHECK(team.error_of(DifferenceReading{0, 1, 2}).upper == -0.1);
  CHECK(team.error_of(DifferenceReading{0, 1, 3}).upper == 0.1);
  CHECK(team.error_of(DifferenceReading{0, 2, 1, 0, Interval{0, 9}}).upper == 9);

  team.tdoa_error.reset();
  team.range_error = Interval::whole();
  Localizer<2> localizer(team);
  CHECK(localizer.take({0}, DifferenceReading{0, 2, 1}) == Receipt::taken);
  CHECK(localizer.take({0}, DifferenceReading{0, 2, 1, NAN}) == Receipt::invalid);
  CHECK(localizer.take({0}, RangeReading{0, 1, 5}) == Receipt::undeclared);
  for (const auto& [other, reference] : {std::pair{1U, 3U}, {2, 2}, {0, 1}, {2, 99}})
    CHECK(localizer.take({0}, DifferenceReading{0, other, reference}) == Receipt::undeclared);
  team.tdoa_pairs[0].other = 0;
  CHECK_THROWS_WITH(Localizer<2>(team), mentions("must name two beacons"));
}

TEST_CASE("an agent refuses a wrong difference, and skips one that it cannot use") {
  const auto beacon = Posterior<2>::beacon({0, 0});
  Agent<2> agent(BoundedSpeed{1});
  CHECK_THROWS_WITH(agent.update(RangeDifference(NAN, {}), beacon, beacon), mentions("difference must be finite"));
  CHECK_THROWS_WITH(agent.update(RangeDifference(0, {1, 0}), beacon, beacon), mentions("lower <= upper"));
  CHECK(agent.update(RangeDifference(0, {}), beacon, Posterior<2>()) == Status::skipped);
  CHECK(agent.update_at(1, RangeDifference(0, {}), beacon, beacon) == Status::out_of_order);
  CHECK(agent.update(RangeDifference(5.1, {}), beacon, Posterior<2>::beacon({3, 4})) == Status::inconsistent);
  CHECK(Agent<2, Sector>(BoundedSpeed{1}).update(RangeDifference(0, {}), beacon, beacon) == Status::skipped);
}
