// Polygon and polyhedron clipping against exact rational vertices.
#include <bitset>

#include "support/catch.hpp"
#include "support/exact.hpp"
#include "support/random.hpp"
#include "zonoloc/sets/polytope.hpp"

using namespace zonoloc;

namespace {

template <int Dim>
std::vector<exact::Row> exact_vertices(const std::vector<Halfspace<Dim>>& sides) {
  std::vector<exact::Row> vertices;
  for (unsigned subset = 0; subset < 1U << sides.size(); ++subset) {
    if (std::bitset<32>(subset).count() != Dim) continue;
    std::vector<exact::Row> rows;
    for (std::size_t i = 0; i < sides.size(); ++i) {
      if ((subset >> i & 1U) == 0) continue;
      rows.emplace_back(sides[i].normal.begin(), sides[i].normal.end()).emplace_back(sides[i].offset);
    }
    exact::Row x;
    bool is_vertex = true;
    for (std::size_t k = 0; k < Dim; ++k) is_vertex = is_vertex && exact::pivot(rows, k, k);
    for (const exact::Row& row : rows) x.push_back(row.back());
    for (const auto& side : sides) is_vertex = is_vertex && exact::dot(side.normal, x) <= side.offset;
    if (is_vertex) vertices.push_back(x);
  }
  return vertices;
}

}  // namespace

TEMPLATE_TEST_CASE_SIG("clipping and growth keep every exact vertex", "", ((int Dim), Dim), 2, 3) {
  Random random(30);
  int pushes = 0;
  for (int trial = 0; trial < 120; ++trial) {
    const Point<Dim> center = Point<Dim>::Constant(trial % 2 == 0 ? 0 : 5e6);
    Polytope<Dim> polytope(Box<double, Dim>::around(center, Point<Dim>::Ones()));
    std::vector<Halfspace<Dim>> sides;
    for (int i = 0; i < Dim; ++i) {
      sides.push_back({Point<Dim>::Unit(i), center[i] + 1});
      sides.push_back({-Point<Dim>::Unit(i), 1 - center[i]});
    }
    for (int cut = 0; cut < 6; ++cut) {
      // Many cuts nearly repeat or oppose the one before, or pass through one point.
      const Halfspace<Dim> last = sides.back();
      const double noise = std::pow(10, random.uniform(-17, -9));
      Halfspace<Dim> side{random.vector(Dim), 0};
      if (random.chance(0.5)) side.normal = (random.chance(0.5) ? 1 : -1) * last.normal + noise * side.normal;
      side.offset = side.normal.dot(center) + (random.chance(0.5) ? noise : random.uniform(0, 0.5));
      polytope.cut(side);
      sides.push_back(side);
    }
    const auto vertices = exact_vertices(sides);
    if (vertices.empty()) continue;
    CAPTURE(trial);
    REQUIRE_FALSE(polytope.is_empty());
    for (int k = 0; k < 20; ++k) {
      const Point<Dim> direction = k < 2 * Dim ? sides.data()[k].normal : Point<Dim>(random.direction(Dim));
      CHECK(cmp(exact::support(vertices, direction),
                detail::local_of(polytope).support(direction, Point<Dim>::Zero())) <= 0);
    }
    for (int i = 0; i < Dim; ++i) {
      CHECK(cmp(exact::support(vertices, Point<Dim>::Unit(i)), polytope.interval_hull().upper()[i]) <= 0);
    }
    for (const auto& side : polytope.halfspaces()) CHECK(cmp(exact::support(vertices, side.normal), side.offset) <= 0);

    // Pushed out, the mesh holds the sum with a ball, whose support is that much more.
    detail::LocalPolytope<Dim> pushed = detail::local_of(polytope);
    const double radius = std::ldexp(1.0, random.integer(-50, 8));
    detail::Cloud<Dim> scratch;
    if (!pushed.push_out(radius, 1e9, scratch) || !pushed.push_out(radius, 1e9, scratch)) continue;
    ++pushes;
    for (std::size_t k = 0; k < 20; ++k) {
      const Point<Dim> direction = Point<Dim>(k < sides.size() ? sides[k].normal : Point<Dim>(random.vector(Dim)));
      const Point<Dim> unit = direction.normalized();
      const mpq_class room = pushed.support(unit, center) + exact::dot(unit, exact::Row(center.begin(), center.end())) -
                             exact::support(vertices, unit);
      CHECK((room >= 0 && room * room >= 4 * radius * radius * exact::dot(unit, exact::Row(unit.begin(), unit.end()))));
    }
  }
  CHECK(pushes > 20);
}
