// Which time a measurement is about.
#include "filter/odometry/cart.hpp"
#include "support/catch.hpp"

using namespace zonoloc;

namespace {

/// Truly at x = 10 + 2t, and told so to within a metre.
Agent<2> runner(int model) {
  const auto options = [](const Box<>& initial) { return AgentOptions<>{0, 0, initial}; };
  const Box<> moving({9, 0, 2, 0}, {11, 0, 2, 0});
  if (model == 0) return Agent<2>(BoundedSpeed{2}, options(Box<>({9, 0}, {11, 0})));
  if (model == 1) return Agent<2>(Odometry{2, 1}, options(Box<>({9, 0, 0}, {11, 0, 0})));
  if (model == 2) return Agent<2>(BoundedAcceleration{0.1, 2}, options(moving));
  if (model == 3) return Agent<2>(BoundedAcceleration{0.1}, options(moving));
  return Agent<2>(LinearModel::double_integrator(0.1, Eigen::Vector4d::Constant(0.001)), options(moving));
}

Interval x_of(const Agent<2>& agent) { return agent.posterior().position.interval_hull()[0]; }

}  // namespace

TEST_CASE("a range that is passed back is about the time of the agent that measured it") {
  const int model = GENERATE(0, 1, 2, 3, 4);
  const double clock = GENERATE(0.9, 1.0, 1.1);
  const int way = GENERATE(0, 1, 2);
  CAPTURE(model, clock, way);
  Team<2> team;
  team.add(Agent<2>(BoundedSpeed{0}, {0, 0, Box<>::symmetric({0, 0})}));
  Agent<2>& cart = team.agent(team.add(runner(model)));
  team.agent(0).predict_to(1);
  cart.predict_to(clock);
  const Link link{0, 1, Range{12, {-0.01, 0.01}}};
  Status status = Status::skipped;
  if (way == 0) status = team.update({link})[0].other;
  if (way == 1) status = cart.refine_at(1, reversed(link.range), team.posterior(0));
  if (way == 2) Exchange{0, 1, 0, false}.apply(cart, link, team.posterior(0), status);
  CHECK(x_of(cart).contains(10 + 2 * clock));
  // Without a top speed, the motion until a coming time has no bound.
  CHECK(status == (model >= 3 && clock < 1 ? Status::skipped : Status::ok));
  if (status == Status::ok) CHECK(x_of(cart).upper < 12.02 + 2.5 * std::abs(clock - 1));
}

TEST_CASE("a range that a beacon took is about the time of its other end") {
  Team<2> team;
  team.add_beacon({0, 0});
  team.agent(team.add(runner(0))).predict_to(1);
  team.update({Link{0, 1, Range{12, {-0.01, 0.01}}}});
  CHECK(x_of(team.agent(1)).upper == Approx(12.01).margin(0.002));
}

TEST_CASE("an agent that stands still is no beacon at any time, even after a message") {
  const double start = GENERATE(0.0, 1.0);
  const bool is_sent = GENERATE(false, true);
  const Agent<2> parked(BoundedSpeed{0}, {1, start, Box<>({0, 0}, {0, 0})});
  Posterior<2> heard = parked.posterior();
  const std::vector<std::uint8_t> message = encode(heard);
  if (is_sent) REQUIRE(decode(message.data(), message.size(), heard) == DecodeStatus::ok);
  CHECK(heard.max_speed == 0);

  Agent<2> rover(BoundedSpeed{2}, {2, start, Box<>({-1, 4}, {1, 6})});
  rover.predict_to(start + 0.25);
  Status status = Status::skipped;
  Exchange{0, 1, 0, false}.apply(rover, Link{0, 1, Range{5, {0, 0}}}, heard, status);
  CHECK(status == Status::ok);
  CHECK(rover.posterior().position.contains({0, 5.5}));
}

TEST_CASE("a range of an agent whose prediction was refused is passed back for the time that it named") {
  Team<2> team;
  team.add(Agent<2>(BoundedSpeed{0}, {0, 0, Box<>::symmetric({0, 0})}));
  team.agent(team.add(runner(0))).predict_to(1);
  team.agent(0).predict_to(1);
  team.agent(0).predict_to(0.5);
  CHECK(team.update({Link{0, 1, Range{11, {-0.01, 0.01}}}})[0].agent == Status::out_of_order);
  CHECK(x_of(team.agent(1)).contains(12));
}

TEST_CASE(
    "after a late sample a measurement may be of its time or the present, and after a refused one it is refused") {
  const double measured = GENERATE(1.0, 1.2);
  const bool is_fix = GENERATE(false, true);
  Agent<2> cart = runner(1);
  const auto update = [&] {
    return is_fix ? cart.update(Fix(Sensor::direct(Point<2>(0.01, 0.01)), Point<2>(10 + 2 * measured, 0)))
                  : cart.update(Range{10 + 2 * measured, {-0.01, 0.01}}, Posterior<2>::beacon({0, 0}));
  };
  cart.predict_by(0, {{0, 0}, 0});
  cart.predict_to(1.2);
  REQUIRE(cart.predict_by(1, {{2, 0}, 0}) == Status::ok);
  CHECK(update() == Status::ok);
  CHECK(x_of(cart).contains(12.4));
  REQUIRE(cart.predict_by(0.5, {{1, 0}, 0}) == Status::out_of_order);
  CHECK(update() == Status::out_of_order);
  cart.predict_to(1.2);
  CHECK(cart.update(Range{12.4, {-0.01, 0.01}}, Posterior<2>::beacon({0, 0})) == Status::ok);
}

TEST_CASE("Unix times that differ by rounding still cover a fast neighbour") {
  const double time = 1.8e9;
  const double later = time + GENERATE(-6, -1, 1, 6) * 0x1p-22;
  const Agent<2> jet(BoundedAcceleration{1}, {1, time, Box<>({100, 0, 900, 0}, {100, 0, 900, 0})});
  Agent<2> mast(BoundedSpeed{0}, {2, later, Box<>({-1, 0}, {1, 0})});
  CHECK(mast.update(Range{100 + 900 * (later - time), {0, 0}}, jet.posterior()) == Status::ok);
  CHECK(x_of(mast).contains(0));
  CHECK(x_of(mast).upper < 0.02);
}

TEST_CASE("the peak of a signal is never too low, and an old spike is forgotten") {
  Random random(1);
  const bool decays = GENERATE(false, true);
  detail::RecentPeak peak;
  std::vector<double> values;
  for (int k = 0; k < 3000; ++k) {
    values.push_back(k == 5 ? 100 : decays ? std::exp(-0.001 * k) : random.uniform(0, 1));
    peak.add(k + 1, values.back());
    const int since = random.integer(0, k);
    REQUIRE(peak.since(since) >= *std::max_element(values.begin() + since, values.end()));
    if (k > 200) REQUIRE(peak.since(k - 50) <= 1);
  }
}

TEST_CASE("a spike of the input widens only the late measurements from before it") {
  const bool is_linear = GENERATE(false, true);
  const auto width_after = [&](double spike) {
    const AgentOptions<> options{0, 0, Box<>::symmetric({1, 1, 1, 1})};
    Agent<2> uav = is_linear ? Agent<2>(LinearModel::double_integrator(0.1, Eigen::Vector4d::Constant(0.02)), options)
                             : Agent<2>(BoundedAcceleration{0.2}, options);
    std::vector<double> path{0};
    double velocity = 0;
    for (std::size_t k = 1; k <= 100; ++k) {
      const Point<2> input(k == 20 ? spike : k == 21 ? -spike : 0, 0);
      if (is_linear) uav.predict(input);
      if (!is_linear) uav.set_input(input);
      uav.predict_to(0.1 * static_cast<double>(k));
      path.push_back(path.back() + 0.1 * velocity + 0.005 * input.x());
      velocity += 0.1 * input.x();
      if (k < 3) continue;
      const Fix fix(Sensor::direct(Point<2>(0.01, 0.01)), Point<2>(path[k - 3], 0));
      REQUIRE(uav.update_at(0.1 * static_cast<double>(k - 3), fix) == Status::ok);
      REQUIRE(x_of(uav).contains(path[k]));
    }
    return x_of(uav).upper - x_of(uav).lower;
  };
  CHECK(width_after(200) < 1.1 * width_after(0));
}

TEST_CASE("an agent with a velocity starts, and starts again, from late measurements alone") {
  const bool is_linear = GENERATE(false, true);
  const bool has_fixes = GENERATE(false, true);
  const int outliers = GENERATE(0, 2);
  CAPTURE(is_linear, has_fixes, outliers);
  const AgentOptions<> options{0, 0, {}, {16, {outliers, 20, true}}};
  Agent<2> uav = is_linear ? Agent<2>(LinearModel::double_integrator(0.1, Eigen::Vector4d::Constant(0.01)), options)
                           : Agent<2>(BoundedAcceleration{0.1}, options);
  int restarts = 0;
  const int half = has_fixes || outliers == 0 ? 80 : 400;  // Ranges with outliers settle slowly, also when timely.
  for (int k = 1; k <= 2 * half; ++k) {
    const auto truth = [&](double time) { return Point<2>(0.1 * time - 4, k > half ? 6 : -3); };  // Carried once.
    const double time = 0.1 * k;
    const Point<2> seen = truth(time - 0.1) + Point<2>(k % 20 < outliers ? 9 : 0, 0);
    uav.predict_to(time);
    const Status status = has_fixes ? uav.update_at(time - 0.1, Fix(Sensor::direct(Point<2>(0.1, 0.1)), seen))
                                    : uav.update_at(time - 0.1, Range{(seen - mast<2>(k)).norm(), {-0.1, 0.1}},
                                                    Posterior<2>::beacon(mast<2>(k)));
    restarts += status == Status::restarted ? 1 : 0;
    if (k <= half || restarts > 0) REQUIRE(uav.posterior().position.contains(truth(time)));
    if (k % half == 0) CHECK(uav.posterior().position.interval_hull().width() < 3);
  }
  CHECK(restarts == 1);
}

TEST_CASE("a first bound on the velocity holds for a fast agent whose first measurements are outliers") {
  const int first_wrong = GENERATE(1, 2, 3, 4, 5);
  Agent<2> jet(BoundedAcceleration{0.1}, {0, 0, {}, {16, {2, 20, true}}});
  for (int k = 1; k < 20; ++k) {
    const bool is_wrong = k == first_wrong || k == first_wrong + 1;  // They make it seem to stand still.
    jet.predict_to(k);
    jet.update_at(k - 0.5, Fix(Sensor::direct(Point<2>(0.1, 0.1)), Point<2>(is_wrong ? 0 : 50 * (k - 0.5), 0)));
    REQUIRE(x_of(jet).contains(50 * k));
  }
  CHECK(x_of(jet).is_bounded());
}

TEST_CASE("a measurement from before the start knows nothing of the inputs then") {
  const bool has_initial = GENERATE(false, true);
  AgentOptions<> options{0, 10};
  if (has_initial) options.initial = Box<>({-50, 0, 0, 0}, {50, 0, 0, 0});
  Agent<2> uav(BoundedAcceleration{0.01}, options);
  for (int k = 1; k <= 50; ++k) {  // It has braked hard, and stands at 0 from its start on.
    const double then = 8 + 0.1 * k;
    uav.predict_to(then + 2);
    uav.update_at(then,
                  Fix(Sensor::direct(Point<2>(0.1, 0.1)), Point<2>(5 * std::pow(std::min(then - 10, 0.0), 2), 0)));
    REQUIRE(x_of(uav).contains(0));
  }
  CHECK(x_of(uav).upper < 2);
}
