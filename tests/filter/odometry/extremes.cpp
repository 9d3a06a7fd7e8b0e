#include "filter/odometry/cart.hpp"
#include "support/catch.hpp"

using namespace zonoloc;

TEMPLATE_TEST_CASE_SIG("two carts with every error at its bound keep their poses, and find their headings", "",
                       ((int Dim), Dim), 2, 3) {
  const unsigned seed = GENERATE(range(0U, Dim == 2 ? 12U : 2U));
  const Point<Dim> origin = (seed % 2 == 0 ? 0.0 : 1.0) * Point<3>(448000, 5411000, 300).head<Dim>();
  const Outliers outliers{seed % 4 == 3 ? 1 : 0, 10};
  const Offset antenna = seed % 3 == 0 ? Offset{} : Offset{0.3, -0.2, Dim == 3 ? 0.5 : 0};
  Team<Dim> team;
  std::vector<Cart<Dim>> carts;
  for (unsigned i = 0; i < 2; ++i) {
    carts.emplace_back(2 * seed + i, kCartBounds, origin + Point<Dim>::Constant(2.0 * i));
    team.add(Agent<Dim>(kCartBounds, {0, 0, {}, {seed % 5 == 4 ? 10 : 32, outliers}}));
  }
  for (int i = 0; i < 4; ++i) team.add_beacon(origin + mast<Dim>(i));

  for (int step = 0; step < 240; ++step) {
    std::vector<Link> links;
    for (std::size_t i = 0; i < 2; ++i) {
      // Ahead in a curve, on the spot, backwards, and straight on.
      const int phase = step / 20 % 4;
      Point<Dim> velocity = (phase == 1 ? 0 : phase == 2 ? -0.8 : 1) * Point<Dim>::UnitX();
      if (Dim == 3) velocity[Dim - 1] = phase < 2 ? 0.2 : -0.2;
      carts[i].drive(0.125, velocity, phase == 3 ? 0 : 1);
      REQUIRE(team.agent(i).predict_by(carts[i].time, carts[i].odometry) == Status::ok);
      const int index = carts[i].random.integer(0, 3);
      links.push_back({i, 2 + static_cast<std::size_t>(index),
                       carts[i].range_to(origin + mast<Dim>(index), antenna, seed % 2 == 1 && step % 7 == 0)});
    }
    if (outliers.at_most > 0 && step % 10 == 0) links[0].range.distance += 0.4;
    links.push_back({0, 1, carts[0].range_to(carts[1].place(antenna), {}, seed % 2 == 1)});
    links.back().range.other_antenna = antenna;
    if (step / 40 == 3) links.clear();
    CAPTURE(seed, step);
    for (const LinkStatus& status : team.update(links))
      REQUIRE_FALSE((is_fault(status.agent) || is_fault(status.other)));
    for (std::size_t i = 0; i < 2; ++i) {
      REQUIRE(carts[i].is_held_by(team.agent(i)));
      REQUIRE(team.agent(i).antenna_posterior(antenna).position.contains(carts[i].place(antenna)));
    }
  }
  CAPTURE(seed);
  CHECK(team.posterior(0).position.interval_hull().width() < (Dim == 2 ? 0.9 : 2.5));
  CHECK(team.agent(0).heading().upper - team.agent(0).heading().lower < (Dim == 2 ? 0.5 : 1));
}

TEMPLATE_TEST_CASE_SIG("measurements between samples, late samples and an outage keep the pose", "", ((int Dim), Dim),
                       2, 3) {
  const unsigned seed = GENERATE(range(0U, Dim == 2 ? 6U : 1U));
  // Without drift, the steady pose is the same however the path is sampled.
  const Odometry model{1.01, 0.51, {0, 0, 0.02}, {0, 0, 0.01}};
  Cart<Dim> cart(seed, model, Point<Dim>::Zero());
  Odometry declared = model;
  declared.position_error.per_metre = declared.heading_error.per_radian = 1e-9;
  Agent<Dim> agent(declared, {0, 0, {}, {24, {seed % 3 == 2 ? 1 : 0, 10}}});
  std::optional<std::pair<double, Pose<Dim>>> delayed;
  for (int step = 0; step < 260; ++step) {
    cart.drive(0.05, Point<Dim>::UnitX(), 0.5);
    agent.predict_to(cart.time);
    CAPTURE(seed, step);
    if (delayed) REQUIRE(agent.predict_by(delayed->first, delayed->second) == Status::ok);
    delayed.reset();
    if (step % 4 == 0 && step / 60 != 2) delayed.emplace(cart.time, cart.odometry);
    if (delayed && seed % 2 == 0)
      REQUIRE(agent.predict_by(cart.time, std::exchange(delayed, std::nullopt)->second) == Status::ok);
    if (step % 4 != 0)
      REQUIRE(agent.update(cart.range_to(mast<Dim>(step / 2)), Posterior<Dim>::beacon(mast<Dim>(step / 2))) ==
              Status::ok);
    REQUIRE(cart.is_held_by(agent));
    if (step > 80) REQUIRE(agent.posterior().position.interval_hull().width() < (Dim == 2 ? 2.5 : 5));
  }
  CHECK(agent.heading().upper - agent.heading().lower < 0.8);
}

TEMPLATE_TEST_CASE_SIG("late ranges keep the pose through stops and resets, and cost little while the cart stands", "",
                       ((int Dim), Dim), 2, 3) {
  const unsigned seed = GENERATE(range(0U, Dim == 2 ? 6U : 1U));
  const std::size_t delay = seed % 3 == 2 ? 270 : 11;  // In samples. The first is more than the agent remembers.
  Cart<Dim> cart(seed, kCartBounds, Point<Dim>::Zero());
  Agent<Dim> agent(kCartBounds);
  std::vector<std::pair<double, Range>> ranges;
  for (int step = 0; step < 480; ++step) {
    const double rate = step / 80 % 2 == 0 && step < 400 ? 1 : 0;
    cart.drive(0.05, rate * Point<Dim>::UnitX(), rate);
    const bool is_reset = step == 340 && seed % 2 == 1;
    if (is_reset) cart.odometry.position.x() += 50;
    CAPTURE(seed, step);
    REQUIRE(is_fault(agent.predict_by(cart.time, cart.odometry)) == is_reset);
    ranges.emplace_back(cart.time, cart.range_to(mast<Dim>(step), {0.3, -0.2}, true));
    if (ranges.size() <= delay) continue;
    const auto& [time, range] = ranges[ranges.size() - 1 - delay];
    REQUIRE(agent.update_at(time, range, Posterior<Dim>::beacon(mast<Dim>(step - static_cast<int>(delay)))) ==
            Status::ok);
    REQUIRE(cart.is_held_by(agent));
  }
  // At its top speed, it could have gone 0.66 m either way during the delay.
  if (delay == 11) CHECK(agent.posterior().position.interval_hull().width() < 0.8);
}

TEMPLATE_TEST_CASE_SIG("gathered samples hold the pose at each, and give the sets of samples taken one by one", "",
                       ((int Dim), Dim), 2, 3) {
  const unsigned seed = GENERATE(range(0U, Dim == 2 ? 6U : 1U));
  Odometry model = kCartBounds;
  model.position_error.jitter = model.heading_error.jitter = 0;
  Cart<Dim> cart(seed, model, Point<Dim>::Zero());
  Eigen::VectorXd start(Dim + 1);
  start << cart.truth.position, cart.truth.heading;
  Eigen::VectorXd doubt = Eigen::VectorXd::Constant(Dim + 1, 0.05);
  doubt[Dim] = seed % 3 == 0 ? 0.3 : seed % 3 == 1 ? 1e-6 : 4;
  // The truth starts in a corner of the set.
  const Box<> initial = Box<>::around(start + 0.999 * doubt, doubt);
  Agent<Dim> gathering(model, {0, 0, initial, {32, {static_cast<int>(seed % 2), 10}}});
  gathering.predict_by(0, cart.odometry);
  Agent<Dim> plain = gathering;
  const Fix vague(Sensor::direct(Point<Dim>::Constant(1e3)), Point<Dim>::Zero());  // It brings the slices up to date.
  const Offset antenna{0.4, 0.1};
  for (int step = 0; step < 600; ++step) {
    cart.drive(0.005, (step / 150 == 1 ? 0 : 1) * Point<Dim>::UnitX(), step / 150 == 2 ? 0 : 1);
    for (Agent<Dim>* agent : {&gathering, &plain}) REQUIRE(agent->predict_by(cart.time, cart.odometry) == Status::ok);
    plain.update(vague);
    CAPTURE(seed, step);
    REQUIRE(cart.is_held_by(gathering));
    REQUIRE(gathering.antenna_posterior(antenna).position.contains(cart.place(antenna)));
    REQUIRE(gathering.posterior().position.interval_hull().width() <
            1.03 * plain.posterior().position.interval_hull().width());
  }
}
