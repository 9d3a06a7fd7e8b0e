// The guarantee and the widths, for every model and every kind of clock.
#include "localizer/flight.hpp"

namespace {

template <int Dim>
void check_flight(const Flight& flight, double leaders_width, double followers_width) {
  CAPTURE(Dim, flight.leader, flight.follower, flight.share_of_stamps, flight.outliers.at_most, flight.is_split);
  const FlightResult result = FlightSimulation<Dim>(flight).run();
  CHECK(result.misses == 0);
  CHECK(result.faults == 0);
  CHECK(result.widths[0] < leaders_width);
  CHECK(result.widths[1] < followers_width);
}

constexpr std::array kModels{Model::speed, Model::acceleration, Model::integrator, Model::odometry};

}  // namespace

TEST_CASE("two robots at their bounds are never lost, together or each on its own") {
  Flight flight;
  flight.leader = GENERATE(from_range(kModels));
  for (std::size_t k = 0; k < kModels.size(); ++k, ++flight.seed) {
    const std::size_t shifted = k + static_cast<std::size_t>(flight.leader);
    flight.follower = kModels[shifted % kModels.size()];
    flight.is_split = shifted % 3 == 0;
    flight.max_delay = k == 0 ? std::nullopt : std::optional(0.05);
    flight.share_of_stamps = std::array{1.0, 1.0, 0.7, 0.0}[k];
    flight.outliers = k % 2 == 0 ? Outliers{} : Outliers{1, 10, k == 1};
    flight.duration = k % 2 == 0 ? 8 : 20;  // A late start with outliers takes longer to settle.
    flight.epoch = k == 2 ? 1.7e9 : 0;
    check_flight<2>(flight, 1, 2);
  }
}

TEST_CASE("in space, a silence costs width only while it lasts") {
  Flight flight;
  flight.leader = flight.follower = GENERATE(from_range(kModels));
  flight.max_delay = 0.05;
  flight.share_of_stamps = 0.7;
  flight.duration = 18;
  flight.silence = 4;
  check_flight<3>(flight, 1.5, 4);
}

TEST_CASE("differences at their bounds lose no robot, from an unknown start") {
  Flight flight;
  flight.leader = flight.follower = GENERATE(from_range(kModels));
  flight.takes_differences = true;
  flight.duration = 20;
  check_flight<2>(flight, 0.8, 1.2);
  flight.is_poorly_surveyed = true;
  flight.max_delay = 0.05;
  flight.share_of_stamps = 0.7;
  flight.duration = 30;
  check_flight<3>(flight, 2.5, 3);
  flight.outliers = {1, 20};
  check_flight<2>(flight, 1.5, 3);
}

TEST_CASE("a region that the robots touch loses neither, and narrows their sets") {
  Flight flight;
  flight.leader = flight.follower = GENERATE(from_range(kModels));
  flight.max_delay = 0.05;
  flight.ticks_per_range = 5;
  flight.outliers = {1, 10};
  flight.duration = 12;
  const FlightResult free = FlightSimulation<2>(flight).run();
  flight.has_region = true;
  check_flight<2>(flight, free.widths[0], free.widths[1]);
  flight.outliers = {};
  flight.takes_differences = true;
  flight.ticks_per_range = 1;
  check_flight<3>(flight, 2, 3);
}
