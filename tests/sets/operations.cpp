#include "sets/common.hpp"

using namespace zonoloc;

TEST_CASE("maps, sums, products and hulls have the supports that their definitions give") {
  Random random(GENERATE(range(0U, 10U)));
  const Set z = random.set(3, 7, 2);
  const Set w = random.set(3, 5, 1) + 3 * random.vector(3);
  const MatrixXd T = random.matrix(2, 3);
  const VectorXd t = random.vector(2);
  check_supports(T * z + t, random, [&](const VectorXd& d) { return z.support(T.transpose() * d) + d.dot(t); });
  check_supports(z + w, random, [&](const VectorXd& d) { return z.support(d) + w.support(d); });
  check_supports(convex_hull(z, w), random, [&](const VectorXd& d) { return std::max(z.support(d), w.support(d)); });
  check_supports(convex_hull(Set::empty(3), w), random, [&](const VectorXd& d) { return w.support(d); });
  check_supports(cartesian_product(z, w), random,
                 [&](const VectorXd& d) { return z.support(d.head(3)) + w.support(d.tail(3)); });
  check_supports(project(z, {2, 0}), random,
                 [&](const VectorXd& d) { return z.support(Eigen::Vector3d(d[1], 0, d[0])); });

  const Set classical = to_classical(intersect(Set::whole(3), z));
  CHECK(classical.h().isOnes());
  check_supports(classical, random, [&](const VectorXd& d) { return z.support(d); });
  const MatrixXd vertices = random.matrix(3, random.integer(1, 8));
  check_supports(from_vertices(vertices), random,
                 [&](const VectorXd& d) { return (d.transpose() * vertices).maxCoeff(); });
}

TEST_CASE("intersections and differences have the members that their definitions give") {
  Random random(5);
  Eigen::Array4i members = Eigen::Array4i::Zero();
  for (int trial = 0; trial < 10; ++trial) {
    const Set z = random.set(2, 6, 1);
    const Set y = random.set(1, 3, 1);
    const MatrixXd T = random.matrix(1, 2);
    const MatrixXd H = random.matrix(2, 2);
    const VectorXd k = random.vector(2).array() + 0.5;
    const Set w = Set::zonotope(0.3 * random.matrix(2, 2), random.vector(2));
    const auto is_within = [&](const VectorXd& x, double depth) {
      return z.contains(x) && (H * x - k).maxCoeff() <= 0 && (H * x - k).minCoeff() >= -depth;
    };
    members[0] += check_members(intersect(z, y, T), z, random,
                                [&](const VectorXd& x) { return z.contains(x) && y.contains(T * x); });
    members[1] +=
        check_members(intersect_halfspaces(z, H, k), z, random, [&](const VectorXd& x) { return is_within(x, kInf); });
    members[2] += check_members(intersect_strips(z, H, k.array() - 2, k), z, random,
                                [&](const VectorXd& x) { return is_within(x, 2); });
    members[3] += check_members(pontryagin_difference(z, w), z, random, [&](const VectorXd& x) {
      const auto holds = [&](double a, double b) { return z.contains(x + w.c() + w.G() * Vector2d(a, b)); };
      return holds(1, 1) && holds(1, -1) && holds(-1, 1) && holds(-1, -1);
    });
  }
  CHECK(members.minCoeff() > 20);
}

TEST_CASE("halfspaces convert if they are bounded") {
  const MatrixXd H{{-1, 0}, {0, -1}, {1, 1}};
  const double origin = GENERATE(0.0, 5e6);
  const Set triangle = from_halfspaces(H, Eigen::Vector3d(-origin, -origin, 2 * origin + 1));
  Random random(6);
  check_supports(triangle, random, [&](const VectorXd& d) { return origin * d.sum() + std::max(0.0, d.maxCoeff()); });
  CHECK(from_halfspaces(H, Eigen::Vector3d(0, 0, -1)).is_empty());
  CHECK_THROWS_WITH(from_halfspaces(H.topRows(2), Vector2d(0, 0)), mentions("bounded"));
}

TEST_CASE("operations on unbounded sets stay outer or refuse") {
  const Set whole = Set::whole(2);
  CHECK(intersect_halfspaces(whole, MatrixXd{{1, 0}}, VectorXd{{1}}).contains(Vector2d(-1e12, 0)));
  CHECK(intersect_strips(whole, MatrixXd{{1, 1}}, VectorXd{{1}}, VectorXd{{2}}).support(Vector2d(1, 1)) == near(2));
  const Set line = box_set({-kInf, 0}, {kInf, 0});
  CHECK(convex_hull(line, Set::point(Vector2d(0, 3))).support(Vector2d(0, 1)) == near(3));
  CHECK_THROWS_WITH(to_classical(whole), mentions("bounded"));
  CHECK_THROWS_WITH(pontryagin_difference(whole, line), mentions("bounded zonotope"));
}

TEST_CASE("measurements bound an unknown state that a model has moved") {
  Random random(GENERATE(range(0U, 10U)));
  const Set predicted = random.matrix(2, 2) * Set::whole(2);
  const MatrixXd C = random.matrix(1, 2);
  CHECK(intersect(predicted, Box<>({1}, {2}), C).support(C) == near(2));
  CHECK(intersect_strips(predicted, C, {1}, {2}).support(-C) == near(-1));
  CHECK(intersect_strips(predicted, random.matrix(2, 2), {0, 0}, {1, 1}).interval_hull().is_bounded());
}

TEST_CASE("a strip far from the origin costs the same rounding for any number of generators") {
  const Set z = Set::zonotope(Random(1).matrix(2, 500), {5e6, 5e6});
  CHECK(intersect_strips(z, MatrixXd{{1, 0}}, {5e6}, {5e6 + 1}).support({1, 0}) == near(5e6 + 1));
}
