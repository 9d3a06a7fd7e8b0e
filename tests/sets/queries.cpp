#include "sets/common.hpp"

using namespace zonoloc;

TEST_CASE("overlap and containment turn where the supports say") {
  Random random(GENERATE(range(0U, 10U)));
  const Set z = random.set(2, 8, 3);
  const Box<> hull = z.interval_hull();
  const auto wall = [&](double gap) { return box_set({hull.upper()[0] + gap, -100}, {100, 100}); };
  CHECK(overlaps(z, wall(-1e-6)));
  CHECK_FALSE(overlaps(z, wall(1e-6)));
  CHECK(is_inside(z, hull));
  CHECK_FALSE(is_inside(z, Box<>(hull.lower(), hull.upper() - Vector2d(0, 1e-6))));
  const MatrixXd H = random.matrix(2, 2);
  const Vector2d k(z.support(H.row(0).transpose()), z.support(H.row(1).transpose()));
  CHECK(is_inside(z, H, k.array() + 1e-9));
  CHECK_FALSE(is_inside(z, H, k - Vector2d(0, 1e-6)));
}

TEST_CASE("points, radii and polygons fit their set") {
  Random random(GENERATE(range(0U, 10U)));
  const Set z = random.set(3, 8, 3);
  CHECK(z.contains(feasible_point(z).value()));
  const VectorXd d = random.direction(3);
  CHECK(z.support(d) - d.dot(z.interval_hull().center()) <= radius_bound(z));
  CHECK(z.support(d) + z.support(-d) <= diameter_bound(z));
  const Set plane = project(z, {2, 1});
  check_supports(to_zonotope(to_polygon(z, 2, 1)), random, [&](const VectorXd& e) { return plane.support(e); });
}

TEST_CASE("queries match hand calculations") {
  const Set hexagon = Set::zonotope(MatrixXd{{1, 0, 1}, {0, 1, 1}}, Vector2d(5e6, 0));
  CHECK(to_polygon(hexagon).area() == Approx(12));
  CHECK(to_polygon(hexagon).vertices().size() >= 6);
  CHECK(radius_bound(box_set({0, 0}, {6, 8})) == Approx(5));
  CHECK(overlaps(box_set({0, 0}, {0.1, 0.1}), box_set({0.1, 0.1}, {0.7, 0.7})));
  CHECK(to_polygon(Set::point(Vector2d(1, 2))).area() == Approx(0).margin(1e-20));
  CHECK(to_polygon(Set::whole(2)).area() == kInf);
  CHECK(to_polygon(Set::empty(2)).is_empty());
  CHECK_FALSE(feasible_point(Set::empty(2)));
  const Set slab = measurement_set(MatrixXd{{1, 2}}, VectorXd{{50}}, Set(Box<>::symmetric(VectorXd{{1}})));
  CHECK(slab.contains(feasible_point(slab).value()));
}
