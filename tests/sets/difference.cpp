// Pontryagin differences against their definition: x + w lies in z if each corner of w does.
#include "sets/common.hpp"

using namespace zonoloc;

namespace {

/// A zonotope with many small generators, whose support is Σ|dᵀg|.
Set small_zonotope(Random& random, int dimension, int generators) {
  return Set::zonotope(0.3 / generators * random.matrix(dimension, generators), VectorXd::Zero(dimension));
}

}  // namespace

TEMPLATE_TEST_CASE("a box less a triangle or less a box of halfspaces", "", float, double) {
  using Matrix = Eigen::Matrix<TestType, Eigen::Dynamic, Eigen::Dynamic>;
  const ConstrainedZonotope<TestType> z(Box<TestType>::symmetric({4, 4}));
  const auto check_box = [](const ConstrainedZonotope<TestType>& set, const Vector2d& lower, const Vector2d& upper) {
    CHECK((set.interval_hull().lower().template cast<double>() - lower).norm() < 1e-4);
    CHECK((set.interval_hull().upper().template cast<double>() - upper).norm() < 1e-4);
  };
  const auto triangle = from_vertices(Matrix{{0, 1, 0}, {0, 0, 2}});
  const auto box = from_halfspaces(Matrix{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}, {1, 0, 2, 0});
  for (const auto& w : {triangle, box}) {
    check_box(pontryagin_difference(z, w), {-4, -4}, {3, 2});
    const auto part = inner_pontryagin_difference(z, w);
    CHECK(is_inside(part, Box<TestType>({-4.0001F, -4.0001F}, {3.0001F, 2.0001F})));
    CHECK(part.contains({-2.5, -2}));
  }
  check_box(pontryagin_difference(triangle, triangle), {0, 0}, {0, 0});
  CHECK(pontryagin_difference(triangle, box).is_empty());
}

TEST_CASE("a difference takes any bounded w, and an empty one leaves everything") {
  const Set square = box_set({-4, -4}, {4, 4});
  const Set segment(MatrixXd{{1, 0}, {0, 1}}, {0, 0}, MatrixXd{{1, -1}}, {0}, {kInf, 1});
  CHECK(pontryagin_difference(square, segment).support({1, 1}) == near(6));
  CHECK(inner_pontryagin_difference(square, segment).support({1, 1}) == near(6));
  CHECK(pontryagin_difference(square, Set::empty(2)).contains({99, 99}));
  CHECK(inner_pontryagin_difference(square, Set::empty(2)).contains({99, 99}));
  CHECK(pontryagin_difference(Set::empty(2), segment).is_empty());
  CHECK(pontryagin_difference(Set::whole(2), segment).contains({99, 99}));
  CHECK(pontryagin_difference(Set::point({1, 1}), segment).is_empty());
  const Set strip = measurement_set(MatrixXd{{1, 1}}, {0}, Box<>::symmetric({1}));
  CHECK_THROWS_WITH(pontryagin_difference(square, strip), mentions("w must be a bounded"));
  CHECK_THROWS_WITH(inner_pontryagin_difference(square, strip), mentions("w must be a bounded"));
}

TEST_CASE("a set less a polytope holds the points at which every corner fits") {
  Random random(60);
  const auto [n, generators, constraints] =
      GENERATE(table<int, int, int>({{1, 3, 1}, {2, 5, 1}, {2, 20, 3}, {3, 6, 0}, {3, 7, 2}, {4, 7, 1}}));
  const VectorXd origin = VectorXd::Constant(n, GENERATE(0.0, 5e6));
  const Set z = random.set(n, generators, constraints) + origin;
  const MatrixXd corners = 0.15 * random.matrix(n, 5).array() + 0.1;
  const Set difference = pontryagin_difference(z, from_vertices(corners));
  const Set part = inner_pontryagin_difference(z, from_vertices(corners));
  const auto fits = [&](const VectorXd& x) {
    bool is_in = true;
    for (Eigen::Index j = 0; j < corners.cols(); ++j) is_in = is_in && z.contains(x + corners.col(j));
    return is_in;
  };
  REQUIRE_FALSE(part.is_empty());
  const VectorXd middle = *feasible_point(difference);
  for (int k = 0; k < 10; ++k) {
    const VectorXd far_off = middle + 100 * random.direction(n);
    const VectorXd rim = *nearest(difference, far_off);
    CHECK(fits(middle + 0.9999 * (rim - middle)));
    CHECK_FALSE(fits(middle + 1.0001 * (rim - middle)));
    CHECK(part.support(far_off - middle) <= difference.support(far_off - middle) + 1e-4);
  }
}

TEST_CASE("the size of a difference does not grow with the generators of w") {
  Random random(61);
  const int n = GENERATE(2, 3);
  const Set w = small_zonotope(random, n, GENERATE(4, 8, 11, 12, 40));
  const VectorXd d = random.direction(n);
  const VectorXd axis = VectorXd::Unit(n, 0);
  const Set box = Box<>::symmetric(VectorXd::Ones(n));
  const Set slab = measurement_set(MatrixXd(d.transpose()), {0}, Box<>::symmetric({1}));
  MatrixXd corners = MatrixXd::Zero(n, n + 1);
  corners.rightCols(n) = 9 * MatrixXd::Identity(n, n);
  for (const auto& [z, normal] : {std::pair{box, axis}, {slab, d}, {from_vertices(corners), -axis}}) {
    const Set difference = pontryagin_difference(z, w);
    CHECK(difference.generator_count() <= 12);
    const Set part = intersect(difference, Box<>::symmetric(VectorXd::Constant(n, 100)));
    CHECK(part.support(normal) == near(z.support(normal) - (normal.transpose() * w.G()).cwiseAbs().sum()));
  }
}

TEST_CASE("a flat set less a flat one in its plane stays flat, and has its rim moved in") {
  Random random(62);
  const MatrixXd plane = random.matrix(3, 2);
  const Set w = small_zonotope(random, 2, 8);
  const Set difference = pontryagin_difference(plane * box_set({-1, -1}, {1, 1}), plane * w);
  const Vector2d radius = Vector2d::Ones() - w.G().cwiseAbs().rowwise().sum();
  check_supports(difference, random, [&](const VectorXd& d) { return (plane.transpose() * d).cwiseAbs().dot(radius); });
  CHECK(pontryagin_difference(plane * box_set({-1, -1}, {1, 1}), small_zonotope(random, 3, 8)).is_empty());
}
