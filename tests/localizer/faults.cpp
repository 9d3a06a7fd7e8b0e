// Health, rejections, and readings that are passed over.
#include "localizer/yard.hpp"

TEST_CASE("a contradiction makes the health doubtful until enough later ranges have agreed") {
  Yard<2> yard;
  Localizer<2> localizer(yard.team);
  std::vector<Rejection> rejections;
  localizer.on_rejection([&](const Rejection& rejection) { rejections.push_back(rejection); });
  REQUIRE(yard.drive(localizer, 0, 1).fences[0] == Verdict::outside);

  localizer.take({1, {}, 77}, RangeReading{0, 1, 40});
  CHECK(localizer.ask(1, 0).health == Health::doubtful);
  CHECK(localizer.ask(1, 0).fences[0] == Verdict::unsure);
  REQUIRE(rejections.size() == 1);
  CHECK((rejections[0].tag == 77 && rejections[0].status == Status::inconsistent && !rejections[0].left_out));

  for (int k = 0; k < 100; ++k) localizer.take({1}, FixReading{0, {yard.truth(1).x()}});  // One axis proves little.
  for (int k = 0; k < 31; ++k) localizer.take({1}, yard.range(1));
  CHECK(localizer.ask(1, 0).health == Health::doubtful);
  localizer.take({1}, yard.range(1));
  CHECK(localizer.ask(1, 0).health == Health::ok);
}

TEST_CASE("a robot that is carried off is never ok with a wrong set") {
  Yard<2> yard(GENERATE(Model::speed, Model::acceleration, Model::odometry));
  Localizer<2> localizer(yard.team);
  yard.drive(localizer, 0, 2);
  yard.carried = GENERATE(1.5, 3.0, 4.5);
  bool was_starting = false;
  for (int k = 1; k <= 60; ++k) {
    const double now = 2 + 0.05 * k;
    localizer.take({now}, yard.range(now));
    const Answer<2>& answer = localizer.ask(now, 0);
    was_starting |= answer.health == Health::starting;
    if (answer.health == Health::ok && k > 1) REQUIRE(answer.posterior.position.contains(yard.truth(now)));
  }
  CHECK(was_starting);
  CHECK(localizer.ask(5, 0).health == Health::ok);
}

TEST_CASE("a dead anchor that is left out does not keep the health doubtful") {
  Yard<2> yard;
  Localizer<2> localizer(yard.team);
  Rejection latest;
  localizer.on_rejection([&](const Rejection& rejection) { latest = rejection; });
  yard.drive(localizer, 0, 1);
  for (int k = 1; k <= 100; ++k) {
    RangeReading range = yard.range(1 + 0.05 * k);
    if (range.other == 2) range.distance = 0;
    localizer.take({1 + 0.05 * k}, range);
  }
  CHECK(localizer.ask(6, 0).health == Health::ok);
  CHECK(latest.left_out);
}

TEST_CASE("each outlier is reported once by its tag, and leaves the health ok") {
  Yard<2> yard;
  yard.team.outliers = {1, 20};
  Localizer<2> localizer(yard.team);
  std::vector<std::uint64_t> tags;
  localizer.on_rejection([&](const Rejection& rejection) {
    CHECK(rejection.status == Status::outlier);
    tags.push_back(rejection.tag);
  });
  for (std::uint64_t k = 0; k < 60; ++k) {
    const double now = 0.01 * static_cast<double>(k);
    RangeReading range = yard.range(now);
    if (k % 25 == 0) range.distance += 3;  // The first can be proven only later.
    if (k % 4 == 1) localizer.pass_over();
    localizer.take({now, {}, k}, range);
  }
  CHECK(localizer.ask(0.6, 0).health == Health::ok);
  CHECK(tags == std::vector<std::uint64_t>{0, 25, 50});
}

TEST_CASE("what is passed over keeps its place among the outliers") {
  // One in 4 is wrong, and the two after it are lost. So one in 2 of those that can be used is wrong.
  Yard<2> yard;
  yard.team.outliers = {1, 4, GENERATE(false, true)};
  const int loss = GENERATE(0, 1, 2, 3);
  Localizer<2> localizer(yard.team);
  for (int k = 0; k < 200; ++k) {
    const double now = 0.01 * k;
    RangeReading range = yard.range(now);
    if (k % 4 == 0) range.distance += 0.5;
    const bool is_lost = k % 4 == 1 || k % 4 == 2;
    if (is_lost && loss == 0) range.distance = NAN;
    if (is_lost && loss == 1) range.other = yard.team.find("nobody");
    if (is_lost && loss == 2) range.agent = Declaration::kUnknown;
    if (is_lost && loss == 3)
      localizer.pass_over();
    else
      localizer.take({now}, range);
    REQUIRE(localizer.ask(now, 0).health != Health::doubtful);
    REQUIRE(localizer.ask(now, 0).posterior.position.contains(yard.truth(now)));
  }
  CHECK(localizer.ask(2, 0).health == Health::ok);
  CHECK(localizer.count(Receipt::taken) == 100);
  CHECK(localizer.count(loss == 0 ? Receipt::invalid : loss == 3 ? Receipt::garbled : Receipt::undeclared) == 100);
}

TEST_CASE("a reading that cannot be used gets a receipt, and changes nothing") {
  Yard<2> yard;
  yard.team.members.push_back({"cart", Odometry{1, 1}});
  yard.team.members.push_back({"uav", BoundedAcceleration{1}});
  const std::size_t cart = yard.team.find("cart");
  const std::size_t uav = yard.team.find("uav");
  Localizer<2> localizer(yard.team);
  const Posterior<2> before = yard.drive(localizer, 0, 1).posterior;

  const std::vector<Reading> invalid{RangeReading{0, 1, INFINITY},
                                     RangeReading{0, 0, 1},
                                     RangeReading{0, 1, 1, Interval{1, -1}},
                                     FixReading{},
                                     FixReading{0, {1, NAN}},
                                     FixReading{0, {1, 1}, {}, {}, 0},
                                     FixReading{0, {1, 1}, {}, {}, NAN},
                                     OdometryReading{cart, {0, 0}, NAN},
                                     SpeedReading{cart, 1e200},
                                     InputReading{uav, {NAN}}};
  const std::vector<Reading> undeclared{RangeReading{0, 99, 1},
                                        RangeReading{0, 1, 1, {}, 0.5},
                                        RangeReading{0, 1, 1, {}, {}, {}, 1},
                                        FixReading{1, {1, 1}},
                                        FixReading{cart, {1, 1}},
                                        FixReading{0, {}, {1}},
                                        FixReading{0, {}, {}, 1},
                                        OdometryReading{0},
                                        SpeedReading{99},
                                        InputReading{0}};
  for (const Reading& reading : invalid) CHECK(localizer.take({-50}, reading) == Receipt::invalid);
  for (const Reading& reading : undeclared) CHECK(localizer.take({50}, reading) == Receipt::undeclared);
  CHECK(localizer.take({NAN}, yard.fix(1)) == Receipt::invalid);
  CHECK(localizer.count(Receipt::invalid) == invalid.size() + 1);
  CHECK(is_same_box(localizer.ask(1, 0).posterior, before));
}

namespace {

/// Any reading of any member, with numbers of any size.
template <int Dim>
void take_wild_readings(unsigned seed, int count) {
  Yard<Dim> yard(Model::speed, seed % 2 == 0 ? std::optional(0.05) : std::nullopt, seed);
  Random& random = yard.random;
  Declaration& team = yard.team;
  team.bearing_error = {-0.1, 0.1};
  team.range_error_per_metre = {-0.01, 0.01};
  team.outliers = {static_cast<int>(seed / 2 % 2), 5, seed % 3 == 0};
  team.members.resize(3);
  for (const Model model : {Model::acceleration, Model::integrator, Model::odometry}) {
    Declaration::Member& member = team.members.emplace_back(Yard<Dim>(model).team.members[0]);
    member.fix_error.resize(team.states(member), 0.1);
    member.antennas = {{"nose", {0.2, 0, 0.1}}};
  }
  team.members.push_back({"limited", BoundedAcceleration{1, 2}, {}, std::vector<double>(Dim, 0.3)});
  Localizer<Dim> localizer(team);

  const auto number = [&] {
    constexpr std::array<double, 10> kWild{0, 1e-310, 1e-9, 1e4, 1e12, 1e31, 9e49, 1e308, INFINITY, NAN};
    return random.chance(0.85) ? 5 * random.uniform()
                               : std::copysign(kWild.data()[random.integer(0, 9)], random.uniform());
  };
  const auto perhaps = [&](double chance) { return random.chance(chance) ? std::optional(number()) : std::nullopt; };
  const auto member = [&] { return static_cast<std::size_t>(random.integer(0, 6)); };
  double now = 0;
  for (int k = 0; k < count; ++k) {
    now += random.chance(0.5) ? 0 : random.uniform(0, 0.1);
    const std::array<Reading, 5> readings{
        RangeReading{member(), member(), std::abs(number()),
                     random.chance(0.1) ? std::optional(Interval{number(), number()}) : std::nullopt, perhaps(0.1),
                     perhaps(0.1)},
        FixReading{member(),
                   {perhaps(0.9), perhaps(0.9), perhaps(0.9)},
                   {perhaps(0.1), perhaps(0.1)},
                   perhaps(0.1),
                   perhaps(0.1)},
        InputReading{member(), {number(), number(), number()}},
        OdometryReading{5, {number(), number(), number()}, number()}, SpeedReading{5, number(), number()}};
    const double time = random.chance(0.01) ? now + number() : now;
    localizer.take({time, random.chance(0.3) ? std::optional(time - std::abs(number()) / 50) : std::nullopt},
                   readings.data()[random.integer(0, 4)]);
    const double asked = random.chance(0.9) ? now : now + std::abs(number());
    if (random.chance(0.7) || !(asked < 1e50)) continue;
    const Answer<Dim>& answer = localizer.ask(asked, member());
    REQUIRE_FALSE(answer.posterior.position.is_empty());
    REQUIRE((answer.age >= 0 && answer.heading.is_bounded() && !answer.heading.is_empty()));
    REQUIRE((answer.health == Health::ok || answer.fences[0] == Verdict::unsure));
  }
}

}  // namespace

TEST_CASE("no reading stops a localizer, or empties an answer") {
  const auto seed = GENERATE(range(0U, 4U));
  CAPTURE(seed);
  take_wild_readings<2>(seed, 1500);
  take_wild_readings<3>(seed, 500);
}

TEST_CASE("a long run of garbled lines leaves the same sets as its last windows") {
  const auto set_after = [](int garbled) {
    Yard<2> yard;
    yard.team.outliers = {1, 10};
    Localizer<2> localizer(yard.team);
    yard.drive(localizer, 0, 1);
    for (int k = 0; k < garbled; ++k) localizer.pass_over();
    return yard.drive(localizer, 1, 1.5).posterior;
  };
  CHECK(is_same_box(set_after(1'000'003), set_after(13)));
}
