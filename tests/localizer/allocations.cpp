#include "support/allocations.hpp"

#include "localizer/yard.hpp"

namespace {

/// A ball of radius 20, with more facets than a localizer of a low resolution has room for.
template <int Dim>
Posterior<Dim> round_posterior() {
  Agent<Dim> agent(BoundedSpeed{1}, {0, 0, Box<>::symmetric(Point<Dim>::Zero()), Tight{128}});
  agent.predict_to(20);
  return agent.posterior();
}

/// From the very first reading on, through outliers, garbage, a neighbour's messages, a restart and a new clock.
template <int Dim>
long allocations_after_start_up(Model model, bool runs_neighbour) {
  Yard<Dim> yard(model, 0.05);
  yard.team.outliers = {1, 10};
  yard.team.members.push_back({"neighbour", BoundedSpeed{1}});
  if (runs_neighbour) yard.team.members[0].region = Box<>::symmetric(Point<Dim>::Constant(4.1));
  const std::size_t neighbour = yard.team.members.size() - 1;
  LocalizerOptions options;
  if (!runs_neighbour) options.only_member = 0;
  options.method.resolution = 16;
  Localizer<Dim> first(yard.team, options);
  Localizer<Dim> localizer = std::move(first);
  localizer.on_rejection([](const Rejection& /*rejection*/) {});
  Posterior<Dim> heard = Codec<Dim>(1024).posterior();
  detail::local_of(heard.position).reserve(400);
  Posterior<Dim> fine = round_posterior<Dim>();
  fine.sender = static_cast<std::uint32_t>(neighbour);

  const long before = allocations;
  for (int k = 0; k < 80; ++k) {
    const double time = 0.05 * k;
    const double now = k < 60 ? time : time - 100;
    if (k == 30) yard.carried = 3;
    FixReading fix = yard.fix(time);
    if (k % 2 == 0) fix.level_error = 0.3 + 0.01 * k;
    if (k % 3 == 0) fix.position[0].reset();
    if (k % 5 == 0) localizer.take({now}, fix);
    localizer.take({now}, yard.odometry(time));
    localizer.take({now}, InputReading{});
    for (int i = 0; i < (k == 20 ? 70 : 2); ++i) localizer.take({now}, yard.range(time));
    localizer.take({now}, RangeReading{0, neighbour, k % 9 == 0 ? NAN : 0.0});
    localizer.take({now}, yard.difference(time));
    localizer.pass_over();
    heard = localizer.ask(now + 0.04, 0).posterior;
    heard.sender = static_cast<std::uint32_t>(neighbour);
    localizer.receive(now + 0.04, k % 4 == 0 ? fine : heard);
  }
  return allocations - before;
}

}  // namespace

TEST_CASE("a localizer allocates nothing after start-up", ZONOLOC_COUNTING) {
  const Model model = GENERATE(Model::speed, Model::acceleration, Model::integrator, Model::odometry);
  const bool runs_neighbour = GENERATE(false, true);
  CAPTURE(model, runs_neighbour);
  const long at_start = allocations;
  CHECK(allocations_after_start_up<2>(model, runs_neighbour) == 0);
  CHECK(allocations_after_start_up<3>(model, runs_neighbour) == 0);
  CHECK(allocations > at_start);
}

TEST_CASE("a posterior that is too fine for its room still holds its set") {
  Declaration team{2, {}, {{"cart", BoundedSpeed{0}}, {"uav", BoundedSpeed{1}}}};
  Localizer<2> cart(team, {0});
  Posterior<2> fine = round_posterior<2>();
  fine.sender = 1;
  cart.receive(20, fine);
  cart.take({20}, RangeReading{0, 1, 5});
  const Polygon& set = cart.ask(20, 0).posterior.position;
  for (int k = 0; k < 500; ++k) REQUIRE(set.contains(25 * Point<2>(std::cos(k), std::sin(k))));
  CHECK(set.interval_hull().width() < 50.1);
}
