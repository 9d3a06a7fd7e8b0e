#include "zonoloc/filter/frames.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"

using namespace zonoloc;

TEST_CASE("compasses and NED give the headings of a map") {
  CHECK(heading_from_compass(0) == Approx(M_PI / 2));
  CHECK(heading_from_compass(M_PI / 2) == Approx(0).margin(1e-15));
  CHECK(heading_from_compass(1.75 * M_PI) == Approx(0.75 * M_PI));
  const Pose<3> pose = pose_from_ned<3>({{1, 2, -3}, M_PI});
  CHECK(pose.position == Point<3>(2, 1, 3));
  CHECK(pose.heading == Approx(-M_PI / 2));
  CHECK(pose_from_ned<2>({{1, 2}, 0}).position == Point<2>(2, 1));
  CHECK_THROWS_WITH(heading_from_compass(std::nan("")), mentions("angle"));
}

TEST_CASE("a quaternion gives its yaw, whatever its pitch, roll and sign") {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const double yaw = random.uniform(-3.1, 3.1);
    const Point<3> half(random.uniform(-1.5, 1.5), random.uniform(-0.7, 0.7), yaw / 2);
    const Point<3> c(std::cos(half.x()), std::cos(half.y()), std::cos(half.z()));
    const Point<3> s(std::sin(half.x()), std::sin(half.y()), std::sin(half.z()));
    const double size = trial % 2 == 0 ? 1.005 : -1;
    // The product of the turns about z, y and x.
    const double x = size * (s.x() * c.y() * c.z() - c.x() * s.y() * s.z());
    const double y = size * (c.x() * s.y() * c.z() + s.x() * c.y() * s.z());
    const double z = size * (c.x() * c.y() * s.z() - s.x() * s.y() * c.z());
    const double w = size * (c.x() * c.y() * c.z() + s.x() * s.y() * s.z());
    REQUIRE(pose_from_quaternion<2>({0, 0}, x, y, z, w).heading == Approx(yaw).margin(1e-12));
  }
  CHECK_THROWS_WITH(pose_from_quaternion<2>({0, 0}, 0, 0, 0, 0), mentions("length 1"));
  CHECK_THROWS_WITH(pose_from_quaternion<2>({0, 0}, 0, 0, std::nan(""), 1), mentions("length 1"));
}
