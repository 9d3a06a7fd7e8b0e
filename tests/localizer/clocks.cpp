#include "localizer/yard.hpp"

namespace {

enum class Stamps { right, none, restarted, mixed };

/// Measurements are up to 50 ms late, mostly at either end of that. Returns the mean width in the second half.
template <int Dim>
double width_with_delays(Model model, Stamps stamps, int steps) {
  constexpr double kDelay = 0.05;
  Yard<Dim> yard(model, kDelay, 7);
  Localizer<Dim> localizer(yard.team);
  localizer.on_rejection([](const Rejection& rejection) { FAIL(rejection.status); });
  double widths = 0;
  for (int k = 1; k <= steps; ++k) {
    const double now = 0.06 * k;
    const auto take = [&](const auto& measure) {
      const double taken = now - kDelay / 2 + yard.error(kDelay / 2);
      Arrival arrival{now, taken};
      if (stamps == Stamps::none) arrival.stamp.reset();
      if (stamps == Stamps::restarted) arrival.stamp = taken - 500;
      if (stamps == Stamps::mixed && k > 20 && yard.random.chance(0.3))
        arrival.stamp = std::array{taken + 3600, now + 1e-3, double{NAN}}[static_cast<std::size_t>(k % 3)];
      REQUIRE(localizer.take(arrival, measure(taken)) == Receipt::taken);
    };
    if (model == Model::odometry) take([&](double time) { return yard.odometry(time); });
    take([&](double time) { return yard.range(time); });
    if (k % 10 == 0) take([&](double time) { return yard.fix(time); });

    const double asked = now + yard.random.uniform(-kDelay, k % 7 == 0 ? 2 : kDelay);
    const Answer<Dim>& answer = localizer.ask(asked, 0);
    REQUIRE(answer.posterior.position.contains(yard.truth(asked)));
    const double middle = (answer.heading.lower + answer.heading.upper) / 2;
    REQUIRE(std::abs(std::remainder(yard.heading(asked) - middle, 2 * M_PI)) <= answer.heading.upper - middle);
    REQUIRE(answer.fences[0] != (yard.truth(asked).x() < 0 ? Verdict::outside : Verdict::inside));
    if (2 * k > steps) widths += width_of(localizer.ask(now, 0));
  }
  return 2 * widths / steps;
}

}  // namespace

TEST_CASE("late measurements give narrow sets that hold the truth, whatever their stamps say") {
  const Model model = GENERATE(Model::speed, Model::acceleration, Model::integrator, Model::odometry);
  CAPTURE(model);
  const double believed = width_with_delays<2>(model, Stamps::right, 150);
  const double doubted = width_with_delays<2>(model, Stamps::none, 150);
  CHECK(believed < doubted);
  CHECK(doubted < 0.8);
  CHECK(width_with_delays<2>(model, Stamps::restarted, 150) == doubted);
  CHECK(width_with_delays<2>(model, Stamps::mixed, 150) < 0.8);
  CHECK(width_with_delays<3>(model, Stamps::mixed, 150) < 1.2);
}

TEST_CASE("a measurement without a stamp counts as taken at any time within the delay") {
  Declaration team{2, {}, {{"cart", BoundedSpeed{2}}}};
  team.members[0].fix_error = {0, 0};
  const auto reach = [&](std::optional<double> stamp) {
    Localizer<2> localizer(team);
    localizer.take({10, stamp}, FixReading{0, {0, 0}});
    return localizer.ask(10, 0).posterior.position.interval_hull()[0].upper;
  };
  CHECK(reach({}) == Approx(0).margin(1e-9));
  CHECK(reach(7) == Approx(6));
  CHECK(std::isinf(reach(11)));
  team.max_delay = 0.5;
  CHECK(reach(9.9) == Approx(0.2));
  for (const std::optional<double> stamp : {std::optional<double>(), {7.0}, {11.0}}) CHECK(reach(stamp) == Approx(1));
}

TEST_CASE("a late measurement allows for a detour between two samples of the odometry") {
  Declaration team{2, {}, {{"cart", Odometry{1, 0}}}};
  team.members[0].fix_error = {0, 0};
  team.max_delay = 1;
  Localizer<2> localizer(team);
  for (const double time : {0.0, 1.0}) localizer.take({time, time}, OdometryReading{0, {3, 3}});
  localizer.take({1}, FixReading{0, {0.5, 0}});  // It drove there and back.
  CHECK(localizer.ask(1, 0).posterior.position.contains({0, 0}));
}

TEST_CASE("a time that runs back by more than the delay is a new clock") {
  const Model model = GENERATE(Model::speed, Model::acceleration, Model::integrator, Model::odometry);
  const std::optional<double> max_delay = GENERATE(std::optional<double>(), 0.05);
  Yard<2> yard(model, max_delay);
  yard.team.members[0].initial =
      Box<>::symmetric(Eigen::VectorXd::Constant(static_cast<Eigen::Index>(yard.team.states(yard.team.members[0])), 5));
  Localizer<2> localizer(yard.team);
  localizer.on_rejection([](const Rejection& rejection) { FAIL(rejection.status); });
  REQUIRE(yard.drive(localizer, 0, 3, 1000).health == Health::ok);

  double offset = 1000;
  SECTION("after a reboot") { offset = -3.013; }
  SECTION("after one time from the future") { localizer.take({GENERATE(1100.0, 1e9)}, yard.fix(3)); }
  yard.carried = 3;
  CHECK(localizer.ask(3 + offset, 0).health == Health::starting);
  localizer.take({3 + offset}, yard.range(3));
  CHECK(width_of(localizer.ask(3 + offset, 0)) > 10);  // Not even its initial box is left.
  const Answer<2>& answer = yard.drive(localizer, 3, 8, offset);
  CHECK(answer.health == Health::ok);
  CHECK(answer.posterior.position.contains(yard.truth(8)));
  CHECK(width_of(answer) < 1);
}

TEST_CASE("a time that runs back by less than the delay is late") {
  Declaration team{2, {}, {{"cart", BoundedSpeed{1}}}};
  team.members[0].fix_error = {0, 0};
  team.max_delay = 1;
  Localizer<2> localizer(team);
  localizer.take({10, 10}, FixReading{0, {0}});
  localizer.take({9.5}, FixReading{0, {std::nullopt, 0}});
  const Box<double, 2> box = localizer.ask(10, 0).posterior.position.interval_hull();
  CHECK(box[0].upper < 1e-9);
  CHECK(box[1].upper == Approx(1.5));
}

TEST_CASE("a clock that starts again in a silence is seen in the questions") {
  Yard<2> yard(Model::speed, 0.05);
  Localizer<2> localizer(yard.team);
  REQUIRE(yard.drive(localizer, 0, 3).health == Health::ok);
  for (int k = 0; k <= 8; ++k) CHECK(localizer.ask(0.5 * k, 0).health == Health::starting);
  const Answer<2>& answer = yard.drive(localizer, 7, 9, -3);
  CHECK(answer.health == Health::ok);
  CHECK(answer.posterior.position.contains(yard.truth(9)));
}

TEST_CASE("no time stops a localizer") {
  const Model model = GENERATE(Model::speed, Model::acceleration, Model::integrator, Model::odometry);
  Yard<2> yard(model, GENERATE(std::optional<double>(), 0.05));
  Localizer<2> localizer(yard.team);
  for (const double time : {0.0, 1e-300, 0.01, 1.0, 1.7e9, 1e13, 1e49, -1e49, 1e300, double{NAN}, -5.0, 1e30}) {
    for (const Reading& reading : std::vector<Reading>{yard.odometry(0), yard.fix(0), yard.range(0), InputReading{}})
      localizer.take({time}, reading);
    for (const double asked : {-1e50, 0.5, 1e12, 1e50})
      REQUIRE(localizer.ask(asked, 0).posterior.position.contains(yard.truth(0)));
  }
  CHECK(yard.drive(localizer, 0, 4, -1e6).health == Health::ok);
}
