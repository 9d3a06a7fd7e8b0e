// Polygons of supports, against exact clipping.
#include "certified/steps/common.hpp"
#include "zonoloc/range/detail/hole.hpp"
#include "zonoloc/sets/detail/polygon/cut.hpp"
#include "zonoloc/sets/detail/polygon/intersection.hpp"

using namespace zonoloc;
using detail::Directions;
using detail::SupportPolygon;
using exact::Real;

namespace {

/// The hull of a few points around a centre. Unless it must be tight, some of its sides may be loose.
SupportPolygon any_polygon(Random& random, const Directions& directions, const Point<2>& center, bool is_tight) {
  exact::Outline points;
  for (int k = random.integer(1, 5); k > 0; --k) points.emplace_back(Point<2>(center + any_point(random, 1)));
  SupportPolygon polygon(directions);
  polygon.assign(directions, [&](std::size_t k) {
    return exact::above(exact::farthest(points, directions[k])) + (!is_tight && random.chance(0.2) ? 0.5 : 0);
  });
  return polygon;
}

exact::Outline outline_of(const SupportPolygon& polygon, const Directions& directions) {
  exact::Outline outline = exact::box_outline(polygon.extent(0), polygon.extent(1));
  for (std::size_t k = 0; k < directions.size(); ++k) outline = exact::clipped(outline, {directions[k], polygon[k]});
  return outline;
}

/// It holds the outline, and if it must be tight, each of its sides touches that.
void require_around(const SupportPolygon& polygon, const Directions& directions, const exact::Outline& outline,
                    bool is_tight) {
  for (const exact::Vector& corner : outline) REQUIRE(holds(polygon, directions, corner));
  for (std::size_t k = 0; is_tight && !outline.empty() && k < directions.size(); ++k)
    REQUIRE(polygon[k] < exact::farthest(outline, directions[k]).get_d() + 1e-6);
}

}  // namespace

TEST_CASE("discs, sums and corners of polygons hold their exact supports") {
  Random random(110);
  const Directions directions(GENERATE(8, 20));
  for (int trial = 0; trial < 40; ++trial) {
    const detail::Disc disc{any_point(random, 100), any_size(random)};
    SupportPolygon sum(directions);
    set_disc(sum, directions, disc);
    const SupportPolygon round = sum;
    const SupportPolygon polygon = any_polygon(random, directions, any_point(random, 10), trial % 2 == 0);
    sum.add(polygon);
    for (std::size_t k = 0; k < directions.size(); ++k) {
      const exact::Vector direction = directions[k];
      REQUIRE(direction.dot(disc.center) + disc.radius * direction.length() <= round[k]);
      REQUIRE(Real(round[k]) + polygon[k] <= sum[k]);
    }
    const exact::Outline outline = outline_of(polygon, directions);
    for (std::size_t k = 0; k < directions.size(); ++k) {
      const Point<2> normal = k % 2 == 0 ? directions[k] : detail::unit_vector(random.uniform(-4, 4));
      for (const std::size_t cone : {directions.cone_of(normal), directions.cone_of(normal, directions.opposite(k))})
        REQUIRE(exact::farthest(outline, normal) <= detail::Corners(polygon, directions).support(normal, cone));
    }
  }
}

TEST_CASE("a cut keeps every exact corner of a polygon, and leaves it tight") {
  Random random(111);
  const Directions directions(GENERATE(8, 20));
  for (int trial = 0; trial < 200; ++trial) {
    const bool is_tight = trial % 3 != 0;
    SupportPolygon polygon = any_polygon(random, directions, any_point(random, trial % 2 * 50), is_tight);
    const exact::Outline outline = outline_of(polygon, directions);
    // Some cuts are almost along a side, and some leave only a corner.
    const double angle = trial % 4 == 0 ? M_PI / 2 * random.integer(0, 3) + any_sign(random) * any_size(random, -17, -3)
                                        : random.uniform(-4, 4);
    const Point<2> normal = detail::unit_vector(angle);
    const Real least = -exact::farthest(outline, Point<2>(-normal));
    const double share = trial % 5 == 0 ? 0 : random.uniform(0, 1);
    const Halfspace<2> side{normal, exact::above(least + share * (exact::farthest(outline, normal) - least))};
    CAPTURE(trial);
    SupportPolygon missed = polygon;
    cut(polygon, directions, {side, directions.cone_of(normal)}, 0);
    require_around(polygon, directions, exact::clipped(outline, side), is_tight && trial % 4 != 0 && share > 0);
    cut(missed, directions, {{normal, least.get_d() - 1e-6}, directions.cone_of(normal)}, 0);
    REQUIRE((missed.is_empty() || !is_tight));
  }
}

TEST_CASE("an intersection of polygons keeps every exact corner, is tight, and is empty if they are apart") {
  Random random(112);
  const Directions directions(GENERATE(8, 20));
  int empties = 0;
  for (int trial = 0; trial < 150; ++trial) {
    const Point<2> center = any_point(random, trial % 2 * 50);
    SupportPolygon polygon = any_polygon(random, directions, center, true);
    const SupportPolygon other = any_polygon(random, directions, center, true);
    exact::Outline outline = outline_of(polygon, directions);
    for (std::size_t k = 0; k < directions.size(); ++k) outline = exact::clipped(outline, {directions[k], other[k]});
    CAPTURE(trial);
    intersect_with(polygon, directions, other, 0);
    REQUIRE(polygon.is_empty() == outline.empty());
    require_around(polygon, directions, outline, true);
    empties += outline.empty() ? 1 : 0;
  }
  CHECK((empties > 10 && empties < 140));
}

TEST_CASE("a hole leaves a polygon the hull of its exact corners and exits") {
  Random random(113);
  const Directions directions(GENERATE(8, 20));
  int carved = 0;
  for (int trial = 0; trial < 200; ++trial) {
    const Point<2> center = any_point(random, trial % 2 * 50);
    const bool is_tight = trial % 3 != 0;
    const SupportPolygon before = any_polygon(random, directions, center, is_tight);
    detail::Cloud<2> neighbour;
    neighbour.push_back(center + any_point(random, 2));
    const double radius = random.uniform(0.5, 2.5);

    exact::Outline survivors;
    const exact::Outline outline = outline_of(before, directions);
    const auto is_lost = [&](const exact::Vector& x) { return (x - neighbour[0]).is_within(radius); };
    for (std::size_t i = 0; i < outline.size(); ++i) {
      const exact::Vector& a = outline[i];
      const exact::Vector& b = outline[(i + 1) % outline.size()];
      if (!is_lost(a)) survivors.push_back(a);
      if (is_lost(a) == is_lost(b)) continue;
      const exact::Vector from = (is_lost(a) ? a : b) - neighbour[0];
      const exact::Vector edge = is_lost(a) ? b - a : a - b;
      const Real slope = from.dot(edge);
      const Real room = Real(radius) * radius - from.dot(from);
      const Real share = (exact::root(slope * slope + edge.dot(edge) * room) - slope) / edge.dot(edge);
      survivors.push_back(from + neighbour[0] + std::min<Real>(share, 1) * edge);
    }
    CAPTURE(trial);
    SupportPolygon polygon = before;
    carve(polygon, directions, detail::Hole<2>({neighbour, Point<2>::Zero()}, radius), 0, directions.size());
    require_around(polygon, directions, survivors, is_tight);
    REQUIRE((polygon.is_empty() == survivors.empty() || !is_tight));
    carved += !polygon.is_empty() && before.sticks_out_of(polygon, 0) ? 1 : 0;
  }
  CHECK(carved > 30);
}
