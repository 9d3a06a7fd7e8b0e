// The cuts of a difference of arrival, with a point that lies exactly on a sheet.
#include "certified/steps/common.hpp"
#include "zonoloc/filter/detail/constraints/difference_contractor.hpp"

namespace {

using namespace zonoloc;
using exact::Real;

template <int Dim>
Real exact_distance(const Point<Dim>& x, const Point<Dim>& anchor, const Real& depth = 0) {
  Real squared = depth * depth;
  for (int i = 0; i < Dim; ++i) squared += (Real(x[i]) - anchor[i]) * (Real(x[i]) - anchor[i]);
  return exact::root(squared);
}

template <int Dim>
bool is_within(const Halfspace<Dim>& side, const Point<Dim>& x, const Point<Dim>& origin = Point<Dim>::Zero()) {
  Real along = 0;
  for (int i = 0; i < Dim; ++i) along += side.normal[i] * (Real(x[i]) - origin[i]);
  return along <= side.offset;
}

/// Two anchors and a point: anywhere, on the line through both, at one of them, or far away.
template <int Dim>
struct Triangle {
  Triangle(Random& random, int kind, const Point<Dim>& site) {
    const double size = any_size(random, -1, 2);
    a = site + size * random.vector(Dim);
    b = site + size * random.vector(Dim);
    x = site + (kind == 3 ? 1e3 : 1) * size * random.vector(Dim);
    if (kind == 1) x = a + random.uniform(-2, 3) * (b - a);
    if (kind == 2) x = random.chance(0.5) ? a : b;
  }

  Point<Dim> a, b, x;
};

}  // namespace

TEMPLATE_TEST_CASE_SIG("a bowl's tangents hold its sheet, and its inside does not", "", ((int Dim), Dim), 2, 3) {
  Random random(130);
  int tangents = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    const auto [a, b, x] = Triangle<Dim>(random, trial % 4, Point<Dim>::Zero());
    const auto depth = [&] { return Dim == 2 && random.chance(0.5) ? random.uniform(-3, 3) : 0; };
    detail::Focus<Dim> inner{a, depth()};
    detail::Focus<Dim> outer{b, depth()};
    Real lead = exact_distance(x, b, outer.depth) - exact_distance(x, a, inner.depth);
    if (lead < 0) std::swap(inner, outer);
    lead = abs(lead);

    const detail::Bowl<Dim> around(inner, outer, exact::below(lead));
    REQUIRE_FALSE(around.is_empty());
    const Point<Dim> away = (x - inner.center) * (inner.depth == 0 ? 1 : 1e-9);
    for (const Point<Dim>& outside : {Point<Dim>(x + away), Point<Dim>(x + random.vector(Dim))}) {
      const auto side = around.tangent_towards(outside, 2 * detail::norm1(x));
      tangents += side ? 1 : 0;
      REQUIRE((!side || is_within(*side, x)));
    }

    const detail::Bowl<Dim> hole(inner, outer, exact::above(lead));
    typename detail::Bowl<Dim>::Hint hint;
    REQUIRE_FALSE(hole.contains(x, hint));
    if (!hole.contains(inner.center, hint)) continue;
    const Point<Dim> exit = hole.exit_point(inner.center, x + away);
    REQUIRE(exact_distance(exit, outer.center, outer.depth) - exact_distance(exit, inner.center, inner.depth) > lead);
  }
  CHECK(tangents > 600);
}

TEMPLATE_TEST_CASE_SIG("a point on either sheet survives, also in UTM coordinates", "", ((int Dim), Dim), 2, 3) {
  Random random(131);
  detail::PositionSets<Dim> sets(Tight{});
  const detail::Directions directions(16);
  int narrowed = 0;
  for (int trial = 0; trial < 600; ++trial) {
    const Point<Dim> site = Point<3>(5e5, 6e6, 0).head<Dim>() * (trial % 3 == 0 ? 1 : 0);
    const auto [a, b, x] = Triangle<Dim>(random, trial % 4, site);
    CAPTURE(trial);
    // The true heights are at the ends of their bounds.
    std::array<double, 3> heights{};
    RangeDifference measured(0, {});
    measured.antenna.z = random.chance(0.3) ? random.uniform() : 0;
    std::size_t k = 0;
    for (Interval* bound : {&measured.height, &measured.other_height, &measured.reference_height}) {
      const double low = Dim == 2 && trial % 5 < 2 ? random.uniform(-3, 3) : 0;
      *bound = {low, low + (Dim == 2 && trial % 5 == 0 ? random.uniform(0, 1) : 0)};
      heights[k++] = random.chance(0.5) ? bound->lower : bound->upper;
    }
    const auto distance = [&, tag = x](const Point<Dim>& anchor, double height) {
      if (Dim == 2) return exact_distance(tag, anchor, Real(height) - heights[0] - measured.antenna.z);
      return exact_distance<2>(tag.template head<2>(), anchor.template head<2>(),
                               Real(anchor[Dim - 1]) - tag[Dim - 1] - measured.antenna.z);
    };
    measured.error = exact::around(distance(b, heights[2]) - distance(a, heights[1]));
    if (trial % 7 < 2) measured.error.upper += 0.1;
    if (trial % 7 > 4) measured.error.lower -= 0.1;
    const detail::DifferenceContractor<Dim> contractor(measured, {{{a, 0}, {b, 0}}}, 0, 0);

    // The point is often a corner of the set.
    const double size = random.chance(0.2) ? 0 : any_size(random, -9, 3);
    Box<double, Dim> box(x, x);
    for (int i = 0; i < Dim; ++i)
      box.set(i, {x[i] - size * std::max(0.0, random.uniform()), x[i] + size * std::max(0.0, random.uniform())});
    detail::LocalPolytope<Dim> position = sets.blank();
    position.reset(box);
    REQUIRE_FALSE(contractor.trace().misses(position));
    sets.narrow(position, contractor);
    REQUIRE(position.box().contains(x));
    for (const Halfspace<Dim>& facet : position.facets().list()) REQUIRE(is_within(facet, x, position.origin()));
    narrowed += position.box().width() < 0.9 * box.width() ? 1 : 0;

    if constexpr (Dim == 2) {
      const Point<2> origin = site + any_point(random, 1);
      detail::SupportPolygon slice(directions);
      set_box(slice, directions, box[0] - Interval::point(origin.x()), box[1] - Interval::point(origin.y()));
      contractor.narrow_slice(slice, directions, origin, {Point<2>::Zero(), 0}, 0);
      REQUIRE(holds(slice, directions, exact::Vector(x) - origin));
    }
  }
  CHECK(narrowed > 50);
}

TEST_CASE("a difference holds wherever its antenna and its anchors may be") {
  Random random(132);
  detail::PositionSets<2> sets(Tight{});
  for (int trial = 0; trial < 400; ++trial) {
    const auto [a, b, x] = Triangle<2>(random, trial % 4, Point<2>::Zero());
    // The antenna has drifted along the gradient, and each anchor is off along its line of sight.
    const double sign = any_sign(random);
    const Point<2> from_a = (x - a).normalized();
    const Point<2> from_b = (x - b).normalized();
    const Point<2> antenna = x + sign * any_size(random, -6, 3) * (from_a - from_b).normalized();
    const double survey = trial % 3 == 0 ? any_size(random, -6, 0) : 0;
    const Point<2> true_a = a - sign * survey * from_a;
    const Point<2> true_b = b + sign * survey * from_b;
    const RangeDifference measured(0, exact::around(exact_distance(antenna, true_b) - exact_distance(antenna, true_a)));
    const auto apart = [](const Point<2>& p, const Point<2>& q) { return exact::above(exact_distance(p, q)); };
    const detail::DifferenceContractor<2> contractor(measured, {{{a, apart(a, true_a)}, {b, apart(b, true_b)}}},
                                                     apart(x, antenna), 0);
    detail::LocalPolytope<2> position = sets.blank();
    position.reset({x, x});
    CAPTURE(trial);
    REQUIRE_FALSE(contractor.trace().misses(position));
    sets.narrow(position, contractor);
    REQUIRE_FALSE(position.is_empty());
  }
}

TEST_CASE("a bowl that is inset keeps its distance from the sheet, also far along the asymptote") {
  Random random(133);
  for (int trial = 0; trial < 400; ++trial) {
    const auto [a, b, x] = Triangle<2>(random, trial % 2 * 3, Point<2>::Zero());
    const Real lead = exact_distance(x, b) - exact_distance(x, a);
    if (lead < 0) continue;
    const Point<2> inward = any_size(random) * ((x - b).normalized() - (x - a).normalized()).normalized();
    const Point<2> inside = x + inward;
    const Point<2> outside = x - inward;
    detail::Bowl<2>::Hint hint;
    const auto smaller = detail::Bowl<2>({a}, {b}, exact::above(lead)).inset(exact::above(exact_distance(x, inside)));
    const auto larger = detail::Bowl<2>({a}, {b}, exact::below(lead)).inset(-exact::above(exact_distance(x, outside)));
    REQUIRE((smaller && larger));
    REQUIRE_FALSE(smaller->contains(inside, hint));
    const auto side = larger->tangent_towards(outside - 1e-3 * inward, 2 * detail::norm1(outside));
    REQUIRE((!side || is_within(*side, outside)));
  }
}

TEST_CASE("a difference beyond the distance of its anchors leaves nothing, and one at it leaves a ray") {
  const auto narrowed = [](double difference) {
    detail::PositionSets<2> sets(Tight{});
    detail::LocalPolytope<2> position = sets.blank();
    sets.narrow(position,
                detail::DifferenceContractor<2>(RangeDifference(difference, {}), {{{{0, 0}, 0}, {{3, 4}, 0}}}, 0, 0));
    return position;
  };
  for (const double sign : {1.0, -1.0}) {
    CHECK(narrowed(sign * (5 + 1e-9)).is_empty());
    const detail::LocalPolytope<2> ray = narrowed(sign * 5);
    REQUIRE(ray.has_facets());
    for (const double along : {1.0, 2.0, 1e5}) {
      const Point<2> x = (sign > 0 ? along : 1 - along) * Point<2>(3, 4);
      for (const Halfspace<2>& facet : ray.facets().list()) CHECK(is_within(facet, x, ray.origin()));
    }
  }
}
