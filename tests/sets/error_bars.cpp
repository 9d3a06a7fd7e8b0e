// What a polytope says about an estimate, against its vertices and against hand calculation.
#include "sets/common.hpp"

using namespace zonoloc;

namespace {

template <int Dim>
Polytope<Dim> chipped_box(Random& random, const Point<Dim>& center) {
  Polytope<Dim> polytope(Box<double, Dim>::around(center, random.vector(Dim).cwiseAbs() + Point<Dim>::Constant(0.1)));
  for (int k = 0; k < 12; ++k) {
    const Point<Dim> normal = random.direction(Dim);
    polytope.cut({normal, normal.dot(center) + random.uniform(0.05, 0.8)});
  }
  return polytope;
}

}  // namespace

TEMPLATE_TEST_CASE_SIG("error bars and distances agree with the vertices", "", ((int Dim), Dim), 2, 3) {
  const unsigned seed = GENERATE(range(0U, 40U));
  Random random(seed);
  const Point<Dim> origin = Point<Dim>::Constant(seed % 2 == 0 ? 0 : 5e6);
  const Polytope<Dim> a = chipped_box<Dim>(random, origin);
  const Polytope<Dim> b = chipped_box<Dim>(random, origin + 3 * random.vector(Dim));
  const Point<Dim> x = origin + 2 * random.vector(Dim);
  const Point<Dim> closest = a.nearest(x);
  const Point<Dim> direction = 30 * random.vector(Dim);
  double farthest = 0;
  double foremost = -kInf;
  double apart = 0;
  for (const Point<Dim>& corner : a.vertices()) {
    farthest = std::max(farthest, (corner - x).norm());
    foremost = std::max(foremost, direction.dot(corner));
    CHECK((corner - closest).dot(x - closest) < 1e-6);
    for (const Point<Dim>& other : b.vertices()) apart = std::max(apart, (corner - other).norm());
  }
  CHECK(a.contains(closest));
  CHECK(a.worst_error(x) == near(farthest));
  CHECK(a.support(direction) == Approx(foremost).epsilon(0).margin(1e-9 + 2e-14 * direction.norm() * origin.norm()));
  for (int k = 0; k < 30; ++k)
    CHECK(a.worst_error(a.center()) <= a.worst_error(a.center() + 1e-3 * random.direction(Dim)) + 1e-8);

  CHECK(distances(a, b).upper == near(apart));
  const Set differences = to_zonotope(a) + -origin + -1 * (to_zonotope(b) + -origin);
  CHECK(distances(a, b).lower == Approx(nearest(differences, VectorXd::Zero(Dim))->norm()).margin(1e-6));
}

TEST_CASE("a fence that is cut from the whole plane keeps every side, in any order") {
  const auto fence_of = [](const std::vector<Halfspace<2>>& sides) {
    Polygon fence;
    for (const Halfspace<2>& side : sides) fence.cut(side);
    return fence;
  };
  const auto robot_at = [](double x, double y) { return Polygon(Box<double, 2>::around({x, y}, {0.5, 0.5})); };
  const std::vector<Halfspace<2>> triangle{{{3, 4}, 12}, {{-1, 0}, 0}, {{0, -1}, 0}};
  const std::size_t first = GENERATE(0U, 1U, 2U);
  const Polygon closed = fence_of({triangle[first], triangle[(first + 1) % 3], triangle[(first + 2) % 3]});
  CHECK(closed.area() == Approx(6));
  const Polygon diamond = fence_of({{{1, 1}, 4}, {{1, -1}, 4}, {{-1, 1}, 4}, {{-1, -1}, 4}});
  for (const Polygon& fence : {closed, diamond}) {
    CHECK(is_inside(robot_at(1, 1), fence));
    CHECK(fence.contains({0, 3}));
    CHECK_FALSE(is_inside(robot_at(2, 1.4), fence));
    CHECK_FALSE(fence.contains({100, 100}));
  }
  CHECK(fence_of({{{1, 1}, 1}, {{-1, 0}, -1}, {{0, -1}, -1}}).is_empty());
}

TEST_CASE("error bars of a triangle, and of sets that are empty, unbounded or a point") {
  Polygon triangle(Box<double, 2>({0, 0}, {kInf, kInf}));
  const Polygon quadrant = triangle;
  triangle.cut({{3, 4}, 12});
  CHECK(triangle.center().isApprox(Vector2d(2, 1.5), 1e-9));
  CHECK(triangle.worst_error({0, 0}) >= 4);
  CHECK(triangle.worst_error({0, 0}) == near(4));
  CHECK(triangle.nearest({5, 5.5}).isApprox(Vector2d(2, 1.5), 1e-9));
  CHECK(is_inside(triangle, std::vector<Halfspace<2>>{{{-1, 0}, 0}, {{3, 4}, 12.001}}));
  CHECK_FALSE(is_inside(triangle, std::vector<Halfspace<2>>{{{3, 4}, 11.999}}));
  CHECK(is_inside(triangle, quadrant));
  CHECK_FALSE(is_inside(quadrant, triangle));
  CHECK_FALSE(is_inside(Polygon(Box<double, 2>({1, 1}, {3, 2})), triangle));
  CHECK(distances(triangle, Polygon(Box<double, 2>({5, 5.5}, {kInf, kInf}))).lower == near(5));

  CHECK(quadrant.worst_error({1, 1}) == kInf);
  CHECK(quadrant.nearest({-1, 7}) == Vector2d(0, 7));
  CHECK(quadrant.support({-1, 0}) == 0);
  CHECK(quadrant.support({-1, 1}) == kInf);
  CHECK(distances(quadrant, Polygon()).upper == kInf);
  const Polygon empty(Box<double, 2>::empty());
  CHECK(empty.support({1, 0}) == -kInf);
  CHECK(empty.worst_error({1, 1}) == 0);
  CHECK(distances(empty, triangle).is_empty());
  CHECK(is_inside(empty, triangle));
  const Polygon point(Box<double, 2>({3, 4}, {3, 4}));
  CHECK(point.nearest({0, 0}) == Vector2d(3, 4));
  CHECK(point.worst_error(point.center()) < 1e-12);
}
