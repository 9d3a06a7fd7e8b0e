#include "zonoloc/filter/detail/constraints/ring_contractor.hpp"

#include "support/catch.hpp"
#include "support/random.hpp"
#include "zonoloc/sets/polytope.hpp"

using namespace zonoloc;

namespace {

template <int Dim>
Polytope<Dim> random_polytope(Random& random, const Point<Dim>& center, double size) {
  Polytope<Dim> polytope(Box<double, Dim>::around(center, size * random.vector(Dim).cwiseAbs()));
  for (int k = 0; k < 4; ++k) {
    const Point<Dim> normal = random.direction(Dim);
    polytope.cut({normal, normal.dot(center) + size * random.uniform(0.1, 0.8)});
  }
  return polytope;
}

/// Just inside a corner or an edge, where mistakes would show first.
template <int Dim>
Point<Dim> random_member(Random& random, const std::vector<Point<Dim>>& corners) {
  const auto corner = [&] { return corners.data()[random.integer(0, static_cast<int>(corners.size()) - 1)]; };
  Point<Dim> x = corner();
  x += std::max(0.0, random.uniform(-0.5, 1)) * (corner() - x);
  Point<Dim> middle = Point<Dim>::Zero();
  for (const Point<Dim>& c : corners) middle += c / static_cast<double>(corners.size());
  return x + 1e-6 * (middle - x);
}

template <int Dim>
Polytope<Dim> narrowed(Polytope<Dim> own, const Range& range, const Polytope<Dim>& neighbour) {
  const detail::RangeConstraint<Dim> constraint(range, detail::local_of(neighbour), 0);
  detail::PositionSets<Dim>(Tight{}).narrow(detail::local_of(own), detail::RingContractor<Dim>(constraint));
  return own;
}

}  // namespace

TEMPLATE_TEST_CASE_SIG("every sampled pair that fits the range survives, at any distance", "", ((int Dim), Dim), 2, 3) {
  Random random(3);
  int fitting = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const auto own = random_polytope<Dim>(random, Point<Dim>::Zero(), 3);
    const auto other = random_polytope<Dim>(random, random.uniform(0, 6) * random.vector(Dim), random.uniform(0, 1.5));
    const auto own_corners = own.vertices();
    const auto other_corners = other.vertices();
    const Point<Dim> offset = random_member(random, own_corners) - random_member(random, other_corners);
    Range range{offset.norm(), {-0.05, 0.2}};
    if (Dim == 2 && trial % 2 == 0) range.bearing = {std::atan2(offset[1], offset[0]), {-random.uniform(0, 3), 0.1}};
    const auto result = narrowed(own, range, other);
    for (int k = 0; k < 300; ++k) {
      const Point<Dim> x = random_member(random, own_corners);
      const Point<Dim> s = x - random_member(random, other_corners);
      if (!range.error.contains(range.distance - s.norm())) continue;
      if (range.bearing && !range.bearing->error.contains(
                               std::remainder(range.bearing->angle - std::atan2(s[1], s[0]), 2 * detail::kPi)))
        continue;
      ++fitting;
      CAPTURE(trial);
      REQUIRE(result.contains(x));
    }
  }
  CHECK(fitting > 3000);
}

TEST_CASE("the update is the convex hull of the exact one") {
  const Polygon own(Box<double, 2>(Point<2>(0, -3), Point<2>(20, 3)));
  const Polygon point(Box<double, 2>(Point<2>(0, 0), Point<2>(0, 0)));
  const auto hull = narrowed(own, {5.5, {-0.5, 0.5}}, point).interval_hull();
  CHECK(hull.lower().x() == Approx(4));  // The chord of a 3-4-5 triangle.
  CHECK(hull.upper().x() == Approx(6).margin(0.02));

  // A neighbour that is long across the line of sight adds nothing along it, where a disc would add 2 m.
  const Polygon segment(Box<double, 2>(Point<2>(0, -2), Point<2>(0, 2)));
  const auto beside = narrowed(own, {13, {0, 0}}, segment).interval_hull();
  CHECK(beside.upper().x() == Approx(13).margin(0.02));
  CHECK(beside.lower().x() == Approx(12));  // 5-12-13

  CHECK(narrowed(own, {30, {-1, 1}}, point).is_empty());
  CHECK(narrowed(Polygon(), {10, {0, 0}}, point).area() == Approx(100 * detail::kPi).epsilon(0.02));
}
