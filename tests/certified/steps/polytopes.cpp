// The steps of polytopes, fences and ranges.
#include "certified/steps/common.hpp"
#include "zonoloc/filter/detail/core/neighbour.hpp"
#include "zonoloc/filter/detail/paper/clipped_box.hpp"
#include "zonoloc/filter/detail/speed/speed_sets.hpp"
#include "zonoloc/range/detail/sector_search.hpp"
#include "zonoloc/range/detail/shell.hpp"
#include "zonoloc/sets/detail/fence/walls.hpp"
#include "zonoloc/sets/polytope_queries.hpp"
#include "zonoloc/sets/queries.hpp"

using namespace zonoloc;
using exact::Real;
using Local = detail::LocalPolytope<2>;

namespace {

Local point_at(const Point<2>& x) {
  Local point;
  point.reset({x, x});
  return point;
}

}  // namespace

TEST_CASE("a halfspace keeps its exact points when it changes its origin, its length or its offset") {
  Random random(120);
  for (int trial = 0; trial < 300; ++trial) {
    const Point<2> from = any_point(random, 1e6);
    const Point<2> to = any_point(random, 1e3);
    const Halfspace<2> side{detail::unit_vector(random.uniform(-4, 4)), random.uniform()};
    REQUIRE((exact::Vector(from) - to).dot(side.normal) + side.offset <= Local::moved(side, from, to).offset);
    const double radius = any_size(random, -9, 0);
    REQUIRE(side.offset + radius * exact::Vector(side.normal).length() <= detail::pushed_out(side, radius).offset);

    Local box;
    box.reset(Box<double, 2>::around(from, {1, 1}));
    const Point<2> x = any_point(random, 1);
    const Point<2> normal = any_point(random, 100);
    const Halfspace<2> scaled = box.normalized({normal, exact::above(exact::Vector(x).dot(normal))});
    REQUIRE(exact::Vector(x).dot(scaled.normal) <= scaled.offset);
    const Halfspace<2> local = box.localized({normal, exact::above((exact::Vector(x) + box.origin()).dot(normal))});
    REQUIRE(exact::Vector(x).dot(local.normal) <= local.offset);

    const exact::Vector moved = exact::Vector(box.origin()) + to;
    const double error = box.translate(to);
    REQUIRE((moved - box.origin()).is_within(error));
  }
}

TEST_CASE("another polytope's corners and supports allow for their shift") {
  Random random(121);
  for (int trial = 0; trial < 300; ++trial) {
    const Point<2> x = any_point(random, 1e3);
    const Local point = point_at(x);
    const Point<2> from = any_point(random, 10);
    const exact::Vector way = exact::Vector(x) - from;
    REQUIRE((way - point.corners(from, Point<2>::Zero()).shift).is_within(point.corner_error(from)));
    const Point<2> shift = any_point(random, 1e6);
    const Point<2> normal = detail::unit_vector(random.uniform(-4, 4));
    REQUIRE((way + shift).dot(normal) <= detail::PolytopeHull<2>(point, from, shift).support(normal));

    const Interval between = detail::box_distances<2>({x, x}, {from, from});
    REQUIRE(exact::holds(between, way.length()));
    REQUIRE(exact::Vector(x).is_within(radius_bound(ConstrainedZonotope<double>(Box<>::symmetric(x.cwiseAbs())))));
  }
}

TEST_CASE("a mesh holds every exact corner of its halfspaces, also after it is pushed out") {
  Random random(126);
  detail::Cloud<2> scratch;
  for (int trial = 0; trial < 100; ++trial) {
    detail::Facets<2> facets;
    facets.reset({1, 2});
    exact::Outline outline = exact::box_outline({-1, 1}, {-2, 2});
    for (int k = 0; k < 6; ++k) {
      const Halfspace<2> side{detail::unit_vector(random.uniform(-4, 4)), random.uniform(0.3, 1)};
      facets.cut(side, 0);
      outline = exact::clipped(outline, side);
    }
    // Pushes that are too short to move a corner would add up to more than the margin.
    const int pushes = trial % 50 == 0 ? 20'000 : 0;
    for (int k = 0; k < pushes; ++k) facets.push_out(0x1p-54, 1, scratch);
    const exact::Outline mesh(facets.points().begin(), facets.points().end());
    for (const Halfspace<2>& side : facets.list())
      REQUIRE(exact::farthest(outline, side.normal) + pushes * Real(0x1p-54) <= exact::farthest(mesh, side.normal));
  }
}

TEST_CASE("the box of a clipped box holds its exact corners") {
  Random random(122);
  for (int trial = 0; trial < 200; ++trial) {
    exact::Outline outline = exact::box_outline({-3, 2}, {-1, 7});
    std::vector<Halfspace<2>> sides;
    for (int k = 0; k < 4; ++k) {
      sides.push_back({detail::unit_vector(random.uniform(-4, 4)), random.uniform(0, 1)});
      outline = exact::clipped(outline, sides.back());
    }
    const auto box = detail::clipped_box({-3, 2}, {-1, 7}, sides.data(), sides.size());
    REQUIRE(box);
    for (const exact::Vector& x : outline) REQUIRE((exact::holds((*box)[0], x.x) && exact::holds((*box)[1], x.y)));
  }
}

TEST_CASE("a fence knows a point's side and its distance only where they are exact") {
  Random random(123);
  for (int trial = 0; trial < 500; ++trial) {
    const Point<2> a = any_point(random, 100);
    const Point<2> b = any_point(random, 100);
    const Point<2> on_line = a + random.uniform(0, 1) * (b - a);
    const exact::Vector left(Real(a.y()) - b.y(), Real(b.x()) - a.x());
    const int side = detail::side_of_line(a, b, on_line);
    REQUIRE((side == 0 || side == sgn(left.dot(exact::Vector(on_line) - a))));

    const Point<2> x = on_line + 0.01 * detail::perpendicular(b - a);
    const std::vector<Point<2>> outline{a, b, on_line - detail::perpendicular(b - a)};
    const auto walls = detail::clear_of_walls<2>({&x, 1}, Point<2>::Zero(), outline, Interval::whole());
    REQUIRE(walls.distance <= left.dot(exact::Vector(x) - a) / left.length());
  }
}

TEST_CASE("rings, sectors, holes and slant ranges hold their exact edges") {
  Random random(124);
  for (int trial = 0; trial < 400; ++trial) {
    const Point<2> center = any_point(random, 10);
    const Point<2> x = any_point(random, 100);
    const Real distance = (exact::Vector(x) - center).length();
    REQUIRE(Ring{center, exact::around(distance)}.contains(x));
    REQUIRE(exact::Vector(x).is_within(detail::length_bound({x.x(), x.y()}, 2)));

    detail::Cloud<2> corners;
    corners.push_back(center);
    detail::Hole<2>::Hint hint;
    REQUIRE_FALSE(detail::Hole<2>({corners, Point<2>::Zero()}, exact::below(distance)).contains(x, hint));

    REQUIRE_FALSE(detail::Shell<2>{center, {0, exact::above(distance)}}.misses(point_at(x)));
    REQUIRE_FALSE(detail::Shell<2>{center, {exact::below(distance), 1e3}}.misses(point_at(x)));

    const double slant = any_size(random, 0, 2);
    const double rise = random.uniform();
    REQUIRE(exact::holds(detail::level_distances(Interval::point(slant), Interval::point(rise)),
                         exact::root(Real(slant) * slant - Real(rise) * rise)));

    const double angle = random.uniform(-4, 4);
    const Range back = reversed({1, {}, Bearing{angle, {0, 0}}});
    REQUIRE(exact::holds(back.bearing->error, back.bearing->angle - (angle + exact::pi())));

    const Point<2> normal = detail::unit_vector(random.uniform(-4, 4));
    REQUIRE(exact::Vector(slant, 0).turned(angle).dot(normal) <=
            detail::AnnularSector(Interval::point(slant), Interval::point(angle)).support(normal));

    const int count = random.integer(8, 1000);
    const int index = random.integer(0, count - 1);
    const Interval angles = detail::SectorPartition(count).angles({index, index});
    for (const int end : {index, index + 1}) REQUIRE(exact::holds(angles, 2 * exact::pi() * end / count));
  }
}

TEST_CASE("the height between two antennas is within a range's drift of its shift") {
  Random random(125);
  for (int trial = 0; trial < 100; ++trial) {
    Posterior<3> neighbour = Posterior<3>::beacon({0, 0, 0});
    neighbour.antenna.z = random.uniform();
    Range range{5, {}};
    range.antenna.z = any_size(random);
    range.other_antenna.z = random.uniform();
    const auto constraint = detail::constraint_of(range, 0, neighbour, {0, 0}, 0);
    const Real shift = Real(range.other_antenna.z) - neighbour.antenna.z - range.antenna.z;
    REQUIRE(abs(shift - constraint.shift.z()) <= constraint.drift);
  }
}

TEST_CASE("steps that are too short to change a sum still count for sets that lag and for old holes") {
  constexpr int kSteps = 20'000;
  constexpr double kStep = 0x1p-54;  // Less than half the spacing of doubles above 1.
  const Real travel = kSteps * Real(kStep);

  detail::PositionSets<2> positions(Tight{8});
  detail::RecentRanges<2> recent(positions);
  const Local beacon = point_at({0, 0});
  const Range range{1.5, {0, 0}};
  recent.remember({range, beacon, 0});
  for (int k = 0; k < kSteps; ++k) recent.travel(kStep);
  Local position = point_at({exact::above(1.5 - travel), 0});
  recent.apply(position, positions);
  CHECK_FALSE(position.is_empty());

  detail::SpeedSets<2> sets(Tight{8, {1, 4}}, 2, {0, 1});
  std::vector<detail::SpeedSets<2>::Estimate> all(2, sets.blank());
  sets.reset(all[1], {{0, 0}, {0, 0}});
  sets.predict(all, {1});
  for (int k = 0; k < kSteps; ++k) sets.predict(all, {kStep});
  sets.align(all);
  CHECK(1 + travel <= all[1].position.box()[0].upper);
}
