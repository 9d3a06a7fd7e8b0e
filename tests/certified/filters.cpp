// Every number in these runs is exact in binary, and every error sits exactly on its bound. The true state is then
// on the boundary of the exact set, often as its only point, so any inward rounding loses it.
#include <array>

#include "support/catch.hpp"
#include "support/random.hpp"
#include "zonoloc/filter/agent.hpp"
#include "zonoloc/io/message.hpp"

using namespace zonoloc;

namespace {

/// Offsets whose length is exactly 65/8.
Point<2> pythagorean_offset(Random& random) {
  constexpr std::array<std::array<double, 2>, 5> kLegs{{{65, 0}, {63, 16}, {60, 25}, {56, 33}, {52, 39}}};
  const auto [a, b] = kLegs.data()[random.integer(0, 4)];
  const Point<2> offset(random.chance(0.5) ? a : -a, random.chance(0.5) ? b : -b);
  return (random.chance(0.5) ? offset : Point<2>(offset.y(), offset.x())) / 8;
}

template <class Method>
void run_on_the_bounds(const Method& method, double origin, double error, int steps) {
  Random random(40);
  const auto extreme = [&] { return Eigen::Vector4d(error * random.vector(4).cwiseSign()); };
  const auto model = LinearModel::double_integrator(0.5, Eigen::Vector4d::Constant(error));
  const Sensor sensor = Sensor::direct(Eigen::Vector4d::Constant(error));
  Agent<2, Method> agent(model, {0, 0, {}, method});
  Eigen::Vector4d x(origin, -origin, 1, 0);
  for (int step = 0; step < steps; ++step) {
    const Point<2> input = (4 * random.vector(2)).array().round();
    x = model.A().lazyProduct(x) + model.B().lazyProduct(input) + extreme();
    agent.predict(input);
    if (step % 3 == 0) REQUIRE(agent.update(Fix(sensor, x + extreme())) == Status::ok);
    for (int k = 0; k < 2; ++k) {
      const Point<2> offset = pythagorean_offset(random);
      Range range{65.0 / 8 + extreme()[0], {-error, error}};
      if (offset.x() > 0 && offset.y() == 0) range.bearing = {0, {0, 0}};
      REQUIRE(agent.update(range, Posterior<2>::beacon(x.head<2>() - offset)) == Status::ok);
    }
    CAPTURE(origin, error, step);
    Posterior<2> received;
    const auto bytes = encode(agent.posterior());
    REQUIRE(decode(bytes.data(), bytes.size(), received) == DecodeStatus::ok);
    REQUIRE(received.position.contains(x.head<2>()));
    REQUIRE(agent.posterior().position.contains(x.head<2>()));
    REQUIRE(agent.state_box().contains(x));
  }
}

}  // namespace

TEST_CASE("the filters keep a state that lies exactly on every bound") {
  const double origin = GENERATE(0.0, 5411037.0);
  const double error = GENERATE(0.0, 0.125);
  run_on_the_bounds(Tight{}, origin, error, 150);
  run_on_the_bounds(Sector{}, origin, error, 150);
  run_on_the_bounds(Sector{16, SectorPath::literal}, origin, error, 40);
}

TEST_CASE("a robot at exactly its top speed stays in its set, in space and in Unix time") {
  Random random(41);
  Agent<3> agent(BoundedSpeed{7}, {0, 1671300425});
  Point<3> x(448034, 5411037, 100);
  for (int step = 1; step <= 40; ++step) {
    const auto seven_long = [&] { return Point<3>(Point<3>(2, 3, 6).cwiseProduct(random.vector(3).cwiseSign())); };
    x += seven_long() / 8;
    agent.predict_to(1671300425 + step / 8.0);
    REQUIRE(agent.update(Range{14, {0, step % 2 * 0.25}}, Posterior<3>::beacon(x + 2 * seven_long())) == Status::ok);
    REQUIRE(agent.posterior().position.contains(x));
  }
}
