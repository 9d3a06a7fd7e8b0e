// Nearest points of sets that are long, flat or sharp, against hand calculation.
#include "sets/common.hpp"

using namespace zonoloc;

TEMPLATE_TEST_CASE_SIG("the nearest point of a long set is off by rounding only", "", ((int Dim), Dim), 2, 3) {
  Random random(50);
  for (int trial = 0; trial < 300; ++trial) {
    // In the frame of its axes the set is a box, so the answer is a clamp.
    const Point<Dim> origin = Point<Dim>::Constant(trial % 2 == 0 ? 0 : 5e6);
    Eigen::Matrix<double, Dim, Dim> axes = random.matrix(Dim, Dim);
    for (int i = 0; i < Dim; ++i) {
      for (int j = 0; j < 2 * i; ++j) axes.col(i) -= axes.col(i).dot(axes.col(j % i)) * axes.col(j % i);
      axes.col(i).normalize();
    }
    const double length = std::pow(10, random.uniform(0, 9));
    Point<Dim> upper = Point<Dim>::Constant(trial % 3 == 0 ? 0 : std::pow(10, random.uniform(-3, 1)));
    upper[0] = length;
    Polytope<Dim> set(Box<double, Dim>::around(origin, Point<Dim>::Constant(length + 20)));
    for (int i = 0; i < Dim; ++i) {
      set.cut({axes.col(i), axes.col(i).dot(origin) + upper[i]});
      set.cut({-axes.col(i), -axes.col(i).dot(origin)});
    }
    Point<Dim> local = 5 * random.vector(Dim);
    local[0] += length * random.integer(0, 2) / 2;
    const Point<Dim> closest = set.nearest(origin + axes * local);
    CAPTURE(trial, length);
    CHECK(set.contains(closest));
    CHECK((closest - origin - axes * local.cwiseMax(0).cwiseMin(upper)).norm() < 1e-13 * (length + 20 + origin[0]));
  }
}

TEST_CASE("nearest points at a sharp tip, in a flat box and from far away") {
  Polygon needle(Box<double, 2>({-10, -10}, {1e6, 10}));
  needle.cut({{-1e-6, 1}, 0});
  needle.cut({{-1e-6, -1}, 0});
  CHECK((needle.nearest({1, 3}) - Vector2d(1 + 3e-6, 1e-6)).norm() < 1e-7);
  CHECK(needle.contains(needle.nearest({-5, 1})));
  CHECK(needle.nearest({-5, 1}).norm() < 0.01);  // The rounding of the sides, over the angle.
  CHECK(needle.contains(needle.nearest({1e300, -1e300})));

  const Point<3> origin(5e5, 5e6, 300);
  Polytope<3> plate(Box<double, 3>(origin, origin + Point<3>(4, 4, 0)));
  plate.cut({{1, 1, 1}, origin.sum() + 4});
  const Point<3> closest = plate.nearest(origin + Point<3>(1e5 + 1, 1e5, 7));
  CHECK(plate.contains(closest));
  CHECK((closest - origin - Point<3>(2.5, 1.5, 0)).norm() < 1e-7);
}

TEST_CASE("the nearest point of a long zonotope is off by rounding only") {
  Random random(51);
  const double length = GENERATE(1e2, 1e5, 1e7, 1e9);
  const Eigen::Matrix3d axes = Eigen::Matrix3d{{2, 3, 6}, {3, -6, 2}, {6, 2, -3}} / 7;
  const Point<3> radius(length, 1, 1);
  const Set rod = Set::zonotope(axes * radius.asDiagonal(), {0, 0, 0});
  for (int trial = 0; trial < 30; ++trial) {
    const Point<3> local = 3 * random.vector(3) + Point<3>(length * (trial % 3 == 0 ? 1 : random.uniform()), 0, 0);
    const VectorXd closest = nearest(rod, axes * local).value_or(VectorXd::Zero(3));
    CHECK((closest - axes * local.cwiseMax(-radius).cwiseMin(radius)).norm() < 1e-9 + 1e-14 * length);
  }
}
