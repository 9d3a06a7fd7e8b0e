// The conventions of drivers.
#include "localizer/yard.hpp"

namespace {

using Samples = std::vector<OdometryAdapter::Sample>;

template <class Kind>
Samples samples_of(const std::vector<Kind>& readings, Declaration::Conventions conventions = {}) {
  Declaration::Member member{"cart", Odometry{2, 2}};
  member.conventions = conventions;
  OdometryAdapter adapter(member);
  Samples samples;
  double time = 0;
  for (const Kind& reading : readings)
    adapter.follow(time++, reading, [&](const OdometryAdapter::Sample& sample) { samples.push_back(sample); });
  return samples;
}

std::vector<double> resets_in(const Samples& samples) {
  std::vector<double> times;
  for (const OdometryAdapter::Sample& sample : samples) {
    if (sample.is_reset) times.push_back(sample.time);
  }
  return times;
}

}  // namespace

TEST_CASE("poses in NED are mirrored, and each step is scaled in the frame of the body") {
  // It drives 1 m ahead, turns right by an eighth, and drives √2 m ahead.
  const std::vector<OdometryReading> poses{{0, {1, 0, 0}, 0}, {0, {2, 0, 0}, M_PI / 4}, {0, {3, 1, 1}, M_PI / 4}};
  const Pose<3> last = samples_of(poses, {true, 0.5, 2}).back().pose;
  CHECK((last.position - Point<3>(1.5, -std::sqrt(0.5), -0.5)).norm() < 1e-12);
  CHECK(last.heading == Approx(-M_PI / 2));
}

TEST_CASE("speeds are followed along their arc once the next ones have come") {
  CHECK(samples_of<SpeedReading>({{0, 1, M_PI / 2}}).size() == 1);
  const Samples samples = samples_of<SpeedReading>({{0, 1, M_PI / 2}, {0, 9, 9}});
  CHECK(samples.size() > 30);
  for (const OdometryAdapter::Sample& sample : samples)
    CHECK((sample.pose.position - Point<3>(0, 2 / M_PI, 0)).norm() == Approx(2 / M_PI));
  CHECK(samples.back().time == 1);
  CHECK(samples.back().pose.heading == Approx(M_PI / 2));
  CHECK(resets_in(samples).empty());
}

TEST_CASE("a changed counter, failed speeds and a lost tracker are resets") {
  const std::vector<OdometryReading> counted{{0, {1}, 0, 7}, {0, {2}, 0, 8},    {0, {NAN}, 0, 9},
                                             {0, {3}, 0, 8}, {0, {NAN}, 0, {}}, {0, {4}, 0, 8}};
  CHECK(resets_in(samples_of(counted)) == std::vector{1.0, 3.0});
  CHECK(resets_in(samples_of<SpeedReading>({{0, 1}, {0, NAN}, {0, 1}, {0, 1}})) == std::vector{2.0});

  const Samples lost = samples_of<OdometryReading>({{0, {5}}, {0, {6}}, {}, {}, {0, {7}}, {0, {8}}}, {false, 1.1});
  CHECK(resets_in(lost) == std::vector{2.0, 3.0, 4.0});
  CHECK((lost[2].is_lost && lost[3].is_lost && !lost[4].is_lost));
}

TEST_CASE("speeds that come out of order end the trust in those before") {
  OdometryAdapter adapter({"cart", Odometry{2, 2}});
  Samples samples;
  for (const double time : {0.0, 1.0, 0.99, 2.0, 3.0})
    adapter.follow(time, SpeedReading{0, 1}, [&](const OdometryAdapter::Sample& sample) { samples.push_back(sample); });
  CHECK(resets_in(samples) == std::vector{2.0});
}

TEST_CASE("a localizer applies the conventions, and a jump of the odometry makes it doubtful") {
  Declaration team{2, {}, {{"rover", Odometry{1, 1}}}};
  team.members[0].fix_error = {0.1, 0.1, 0.01};
  team.members[0].conventions = {true, 1, 1, true};
  Localizer<2> localizer(team);
  localizer.take({0}, FixReading{0, {0, 0}, {}, 0});  // It faces north.
  for (int k = 0; k <= 10; ++k) localizer.take({1.0 * k}, OdometryReading{0, {1 + 0.6 * k, 0.2 * k, NAN}, 0, 0});
  CHECK(localizer.ask(10, 0).posterior.position.contains({2, 6}));
  CHECK(width_of(localizer.ask(10, 0)) < 0.85);  // The fix's 0.2 m, and two slices of heading over 6.3 m.

  localizer.take({10.5}, OdometryReading{0, {NAN}, 0, 1});
  localizer.take({11}, OdometryReading{0, {90, 0}, 0, 0});
  CHECK(localizer.ask(11, 0).health == Health::ok);
  localizer.take({12}, OdometryReading{0, {50, 0}, 0, 0});
  CHECK(localizer.ask(12, 0).health == Health::doubtful);
}
