#include "support/allocations.hpp"

#include "localizer/yard.hpp"

namespace {

/// From the very first reading on, through outliers, garbage, a neighbour's messages, a restart and a new clock.
template <int Dim>
long allocations_after_start_up(Model model) {
  Yard<Dim> yard(model, 0.05);
  yard.team.outliers = {1, 10};
  yard.team.members.push_back({"neighbour", BoundedSpeed{1}});
  const std::size_t neighbour = yard.team.members.size() - 1;
  Localizer<Dim> first(yard.team, {0});
  Localizer<Dim> localizer = std::move(first);
  localizer.on_rejection([](const Rejection& /*rejection*/) {});
  Posterior<Dim> heard = Codec<Dim>(1024).posterior();
  detail::local_of(heard.position).reserve(400);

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
    localizer.pass_over();
    heard = localizer.ask(now + 0.04, 0).posterior;
    heard.sender = static_cast<std::uint32_t>(neighbour);
    localizer.receive(now + 0.04, heard);
  }
  return allocations - before;
}

}  // namespace

TEST_CASE("a localizer allocates nothing after start-up", ZONOLOC_COUNTING) {
  const Model model = GENERATE(Model::speed, Model::acceleration, Model::integrator, Model::odometry);
  CAPTURE(model);
  const long at_start = allocations;
  CHECK(allocations_after_start_up<2>(model) == 0);
  CHECK(allocations_after_start_up<3>(model) == 0);
  CHECK(allocations > at_start);
}
