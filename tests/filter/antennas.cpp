// Antennas off the centre, on bodies that turn and tilt.
#include "filter/odometry/cart.hpp"
#include "support/catch.hpp"

using namespace zonoloc;

namespace {

Point<3> point_of(const Offset& offset) { return {offset.x, offset.y, offset.z}; }

}  // namespace

TEST_CASE("the bound on sway holds for any pitch and roll, and is reached") {
  Random random(1);
  double closest = 0;
  for (int trial = 0; trial < 20000; ++trial) {
    const double size = trial % 2 == 0 ? 0.8 : M_PI;
    const double pitch = size * random.uniform() / 2;
    const double roll = size * random.uniform();
    const Point<3> v = random.vector(3);
    const double bound = detail::sway({v.x(), v.y(), v.z()}, std::acos(std::cos(pitch) * std::cos(roll)));
    REQUIRE((tilted(v, pitch, roll) - v).norm() <= bound + 1e-7);
    closest = std::max(closest, (tilted(v, pitch, roll) - v).norm() / bound);
  }
  CHECK(closest > 0.99);
}

TEMPLATE_TEST_CASE("a tilted mast counts at either end of a range, in the plane too", "", Tight, Sector) {
  const bool is_own = GENERATE(false, true);
  const double height = GENERATE(0.0, 9.0);  // From high above, the mast's height matters more than its lean.
  const double pitch = GENERATE(-0.35, 0.35);
  const Offset top{0.3, 0, 0.4};
  const Point<3> lever = tilted(point_of(top), pitch, 0);
  Agent<2, TestType> agent(BoundedSpeed{1}, {0, 0, Box<>({0.5, 0}, {9, 0}), {}, 3, is_own ? 0.35 : 0});
  Posterior<2> other = Posterior<2>::beacon({0, 0});
  other.max_tilt = is_own ? 0 : 0.35;
  Range range{(Point<3>(3, 0, height) + (is_own ? lever : Point<3>(-lever))).norm(), {0, 0}};
  (is_own ? range.antenna : range.other_antenna) = top;
  range.height_difference = Interval::point(height);
  CHECK(agent.update(range, other) == Status::ok);
  CHECK(agent.posterior().position.contains({3, 0}));
  CHECK(agent.state_box().width() < (height > 0 ? 2.5 : 1.1));
}

TEST_CASE("in space, a known heading takes the lever out of a range and of an antenna's posterior") {
  const double heading = 2;
  const auto boxes_with = [&](double lever) {
    Agent<3> cart(Odometry{0, 0}, {0, 0, Box<>::around({0, 0, 0, heading}, {5, 5, 5, 0.001})});
    const Point<3> antenna = Cart<3>::turned({lever, 0, 0}, heading);
    for (int k = 0; k < 40; ++k) {
      Range range{(mast<3>(k) - antenna).norm(), {-0.05, 0.05}};
      range.antenna.x = lever;
      cart.update(range, Posterior<3>::beacon(mast<3>(k)));
    }
    const Polytope<3>& place = cart.antenna_posterior({lever, 0, 0}).position;
    CHECK(cart.posterior().position.contains({0, 0, 0}));
    CHECK(place.contains(antenna));
    const Point<3> sight = mast<3>(1).normalized();
    return Point<2>(cart.posterior().position.interval_hull().width(), place.support(sight) + place.support(-sight));
  };
  CHECK(boxes_with(0.5)[0] < 1.15 * boxes_with(0)[0]);
  CHECK(boxes_with(0.5)[1] < 1.15 * boxes_with(0)[1]);
}

TEST_CASE("the posteriors of two antennas can be held at once, and a wrong tilt is refused") {
  Agent<2> cart(Odometry{1, 1}, {1, 0, Box<>::symmetric({0.01, 0.01, 0.01})});
  Posterior<2> left;
  Posterior<2> right;
  cart.antenna_posterior({0, 0.5}, left);
  cart.antenna_posterior({0, -0.5}, right);
  CHECK((left.antenna.y == 0.5 && left.position.contains({0, 0.5}) && !left.position.contains({0, -0.5})));
  CHECK((right.antenna.y == -0.5 && right.position.contains({0, -0.5})));
  CHECK_THROWS_WITH(Agent<2>(BoundedSpeed{1}, {0, 0, {}, {}, 3, 20}), mentions("max_tilt"));
  left.max_tilt = std::nan("");
  CHECK_THROWS_WITH(cart.update(Range{}, left), mentions("neighbour.max_tilt"));
}
