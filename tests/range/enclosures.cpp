// The paper's sets, with one test for each correction that docs/paper.md lists about them.
#include "zonoloc/range/enclosures.hpp"

#include "support/catch.hpp"
#include "support/random.hpp"

using namespace zonoloc;
using detail::kPi;
using detail::unit_vector;

namespace {

ConstrainedZonotope<double, 2> prior_box(const Point<2>& center, const Point<2>& radius) {
  return Box<double, 2>::around(center, radius);
}

double span_in_degrees(const RingSector& sector) { return (sector.angle.upper - sector.angle.lower) * 180 / kPi; }

}  // namespace

TEST_CASE("a ring takes asymmetric errors the right way round") {
  const Ring r = ring({10, {-0.25, 0.65}}, {1, 1});
  CHECK(r.radius.lower == Approx(9.35));
  CHECK(r.radius.upper == Approx(10.25));
  CHECK(r.contains({11, 1}));
  CHECK_FALSE(r.contains({10, 1}));
  CHECK(ring({-0.05, {-0.1, 0.1}}, {0, 0}).contains({0, 0.04}));
  CHECK(ring({-5, {-0.1, 0.1}}, {0, 0}).radius.is_empty());
}

TEST_CASE("the inflated ring grows by the 2-norm around the middle of the hull, and not below zero") {
  const Box<double, 2> neighbour(Point<2>(0, 0), Point<2>(6, 8));
  const Ring far = inflated_ring({20, {0, 0}}, neighbour);
  CHECK(far.center == Point<2>(3, 4));
  CHECK(far.radius.upper == Approx(25));  // The ∞-norm would give 24, and lose the next point.
  CHECK(far.contains(Point<2>(6, 8) + Point<2>(12, 16)));
  CHECK(inflated_ring({2, {0, 0}}, neighbour).radius.lower == 0);
}

TEST_CASE("the trapezoid of Lemma 2 uses half the difference of its angles") {
  const auto trapezoid = to_zonotope(ring_sector({10, {-1, 1}, Bearing{kPi / 2, {-0.2, 0.2}}}, {100, 0}));
  const auto hull = trapezoid.interval_hull();
  CHECK(hull.lower().y() == Approx(9 * std::cos(0.2)));
  CHECK(hull.upper().y() == Approx(11));
  CHECK(hull.upper().x() == Approx(100 + 11 * std::tan(0.2)));
}

TEST_CASE("a sector of any span lies in its enclosure, which does not swell") {
  Random random(1);
  for (const double span : {0.0, 0.01, 2.0, 2.2, kPi - 1e-9, kPi, 5.0, 2 * kPi, 9.0}) {
    const double start = random.uniform(-10, 10);
    const auto enclosure = to_zonotope(RingSector{{{50, 3}, {4, 5}}, {start, start + span}});
    CHECK(enclosure.interval_hull().width() < 20);
    for (int k = 0; k <= 20; ++k) {
      const double radius = k % 2 == 0 ? 4 : 5;
      const Point<2> x = Point<2>(50, 3) + radius * unit_vector(start + span * k / 20);
      CHECK(enclosure.contains(x));
    }
  }
}

TEST_CASE("the split covers the ring without gaps") {
  const auto parts = split({{0, 0}, {1, 2}}, 12);
  REQUIRE(parts.size() == 12);
  CHECK(parts.front().angle.lower <= 0);
  CHECK(parts.back().angle.upper >= 2 * kPi);
  for (std::size_t i = 1; i < 12; ++i) CHECK(parts[i].angle.lower <= parts[i - 1].angle.upper);
  CHECK(span_in_degrees(parts[5]) == Approx(30));
  CHECK_THROWS_WITH(split({{0, 0}, {1, 2}}, 2), mentions("sectors"));
}

TEST_CASE("the merged sector wraps at angle 0, and takes priors that the paper assumes away") {
  const Ring r{{0, 0}, {9.9, 10.1}};
  CHECK(span_in_degrees(*merged_sector(r, prior_box({10, 0}, {1, 1}), 360)) == Approx(12));  // asin(1/9.9) = 5.8°
  CHECK(span_in_degrees(*merged_sector(r, prior_box({0, 0}, {20, 20}), 360)) == Approx(360));
  CHECK(span_in_degrees(*merged_sector(r, ConstrainedZonotope<double, 2>::whole(), 360)) == Approx(360));
  // Two arcs, at 30° and 150°.
  const RingSector both = *merged_sector(r, prior_box({0, 5}, {20, 0.01}), 360);
  CHECK(span_in_degrees(both) == Approx(122));
  CHECK(both.angle.contains(kPi / 2));
  CHECK_FALSE(merged_sector(r, prior_box({0, 0}, {5, 5}), 360));
  CHECK_FALSE(merged_sector(r, prior_box({30, 0}, {5, 5}), 360));
}

TEST_CASE("geometry finds the same sectors as one LP per sector") {
  Random random(2);
  for (int trial = 0; trial < 1500; ++trial) {
    const detail::SectorPartition partition(trial % 3 == 0 ? 360 : random.integer(8, 60));
    const Box<double, 2> box =
        Box<double, 2>::around(random.uniform(0, 8) * random.vector(2), 5 * random.vector(2).cwiseAbs());
    const double inner = std::max(0.0, random.uniform(-1, 7));
    const Ring r{{0, 0}, {inner, inner + random.uniform(0, 1)}};
    detail::System system;
    system.bounds = {box[0], box[1]};
    const auto expected =
        detail::search_by_lp(system, 0, r.radius, partition, {0, partition.count() - 1}, LpSolver::automatic);
    const auto actual = detail::search_by_geometry(box, r, partition);
    CAPTURE(trial);
    REQUIRE(actual.has_value() == expected.has_value());
    if (!actual) continue;
    CHECK(actual->last - actual->first == expected->last - expected->first);
    CHECK((actual->first - expected->first) % partition.count() == 0);
  }
}
