// Fences against hand calculation, and against distances between segments that are found by brute force.
#include "sets/common.hpp"

using namespace zonoloc;

namespace {

using Corners = std::vector<Point<2>>;

Corners ell_corners() { return {{0, 0}, {20, 0}, {20, 6}, {6, 6}, {6, 20}, {0, 20}}; }

Polygon patch(const Point<2>& lower, const Point<2>& upper) { return Polygon(Box<double, 2>(lower, upper)); }
Polytope<3> block(const Point<3>& lower, const Point<3>& upper) { return Polytope<3>(Box<double, 3>(lower, upper)); }

/// The clearance is positive inside and negative outside, and 0 stands for neither.
template <int Dim>
void check_placed(const Polytope<Dim>& set, const Fence& fence, double expected, double tolerance = 1e-9) {
  CAPTURE(expected);
  CHECK(is_inside(set, fence) == (expected > 0));
  CHECK(is_outside(set, fence) == (expected < 0));
  CHECK(clearance(set, fence) <= std::abs(expected));
  CHECK(clearance(set, fence) >= std::abs(expected) - tolerance);
}

/// A box with its own axes, which are the columns of a rotation.
template <int Dim>
Polytope<Dim> turned_box(const Point<Dim>& center, const Eigen::Matrix<double, Dim, Dim>& axes,
                         const Point<Dim>& radius) {
  Polytope<Dim> set(Box<double, Dim>::around(center, Point<Dim>::Constant(radius.sum())));
  for (int i = 0; i < 2 * Dim; ++i) {
    const Point<Dim> normal = (i < Dim ? 1 : -1) * axes.col(i % Dim);
    set.cut({normal, normal.dot(center) + radius[i % Dim]});
  }
  return set;
}

/// The rotation by an angle in the plane of two axes.
template <int Dim>
Eigen::Matrix<double, Dim, Dim> turn(double angle, int from = 0, int to = 1) {
  Eigen::Matrix<double, Dim, Dim> rotation = Eigen::Matrix<double, Dim, Dim>::Identity();
  rotation(from, from) = rotation(to, to) = std::cos(angle);
  rotation(to, from) = std::sin(angle);
  rotation(from, to) = -std::sin(angle);
  return rotation;
}

/// The distance from a point to the edge of an outline: positive inside, by the angle that the outline turns through.
double depth_in(const Corners& corners, const Point<2>& x) {
  double least = kInf;
  double angle = 0;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Point<2> a = corners[i] - x;
    const Point<2> b = corners[(i + 1) % corners.size()] - x;
    least = std::min(least, (a + std::clamp(a.dot(a - b) / (a - b).squaredNorm(), 0.0, 1.0) * (b - a)).norm());
    angle += std::atan2(a.x() * b.y() - a.y() * b.x(), a.dot(b));
  }
  return std::abs(angle) > 3 ? least : -least;
}

double depth_in(const Corners& corners, Interval heights, const Point<3>& x) {
  const double level = depth_in(corners, x.head<2>());
  const double upright = std::min(x.z() - heights.lower, heights.upper - x.z());
  return level > 0 && upright > 0 ? std::min(level, upright)
                                  : -std::hypot(std::min(level, 0.0), std::min(upright, 0.0));
}

Corners random_star(Random& random, const Point<2>& center) {
  Corners corners;
  const int count = random.integer(4, 14);
  const double way = random.chance(0.5) ? 6.283 : -6.283;
  for (int i = 0; i < count; ++i) {
    const double angle = way * (i + random.uniform(0, 0.9)) / count;
    corners.emplace_back(center + random.uniform(2, 12) * Point<2>(std::cos(angle), std::sin(angle)));
  }
  return corners;
}

}  // namespace

TEST_CASE("a concave fence places sets in either winding, with repeated and collinear corners") {
  Corners corners =
      GENERATE(ell_corners(),
               Corners{{0, 0}, {0, 0}, {3, 0}, {20, 0}, {20, 6}, {6, 6}, {6, 6}, {6, 20}, {0, 20}, {0, 6}, {0, 0}});
  if (GENERATE(false, true)) std::reverse(corners.begin(), corners.end());
  const Fence fence(corners, {50, 60});  // Planar sets ignore the heights.
  check_placed(patch({14, 2}, {16, 4.5}), fence, 1.5);
  check_placed(patch({10.75, 11}, {12, 12}), fence, -4.75);
  check_placed(patch({4, 4}, {5.25, 5}), fence, 1.25);                       // Nearest to the inner corner.
  check_placed(patch({23, 10}, {24, 11}), fence, -5);                        // Nearest to an outer corner.
  check_placed(patch({2, 6}, {2, 6}), fence, 2);                             // Level with an edge.
  check_placed(patch({-3, 20}, {-3, 20}), fence, -3);                        // The same outside.
  check_placed(patch({5, 10}, {7, 11}), fence, 0);                           // Across an edge.
  check_placed(patch({20, 1}, {21, 2}), fence, 0);                           // Touching.
  check_placed(patch({-1, -1}, {21, 21}), fence, 0);                         // Round the whole fence.
  check_placed(turned_box<2>({9, 9}, turn<2>(-0.785), {9, 0.1}), fence, 0);  // Across the notch, with both ends inside.
}

TEST_CASE("a fence places sets that are empty or unbounded") {
  const Fence fence(ell_corners(), {0, 10});
  const Polygon empty(Box<double, 2>::empty());
  CHECK((is_inside(empty, fence) && is_outside(empty, fence) && clearance(empty, fence) == kInf));
  check_placed(Polygon(), fence, 0);
  check_placed(Polytope<3>(), fence, 0);
  check_placed(patch({8, 9}, {kInf, kInf}), fence, -2);
  check_placed(patch({-kInf, 23}, {kInf, 24}), fence, -3);
  check_placed(patch({1, 1}, {kInf, 2}), fence, 0);
  check_placed(block({-kInf, -kInf, 12}, {kInf, kInf, kInf}), fence, -2);
  check_placed(block({9, 10, -kInf}, {11, 11, kInf}), fence, -3);
  check_placed(block({9, 10, -kInf}, {11, 11, -4}), fence, -5);
  check_placed(block({2, 2, 1}, {3, 3, kInf}), fence, 0);
  check_placed(block({2, 2, 1}, {3, 3, kInf}), Fence(ell_corners(), {0, kInf}), 1);
  check_placed(block({2, 2, -kInf}, {3, 3, kInf}), Fence(ell_corners()), 2);
}

TEST_CASE("in space a fence has a floor, a ceiling and a rim") {
  const Fence fence(ell_corners(), {0, 10});
  check_placed(block({2, 2, 4}, {3, 3, 5}), fence, 2);
  check_placed(block({2, 2, 0.5}, {3, 3, 5}), fence, 0.5);
  check_placed(block({2, 2, 4}, {3, 3, 9}), fence, 1);
  check_placed(block({2, 2, 9}, {3, 3, 11}), fence, 0);
  check_placed(block({2, 2, -1}, {3, 3, 11}), fence, 0);
  check_placed(block({2, 2, 13}, {3, 3, 14}), fence, -3);
  check_placed(block({-5, -5, -3}, {25, 25, -2}), fence, -2);
  check_placed(block({9, 12, 14}, {10, 13, 15}), fence, -5);  // Over the notch.
  check_placed(block({22, 9, 16}, {23, 10, 17}), fence, -7);  // Off a corner, by (2, 3, 6).
  // A slanted plate clears the rim, though it overlaps the prism both in height and seen from above.
  check_placed(turned_box<3>({-3, 10, 14}, turn<3>(std::atan2(3, 4), 0, 2), {20, 1, 1}), fence, -4, 1e-6);
  const Polytope<3> landed = block({2, 2, 0}, {3, 3, 0});
  CHECK((is_inside(landed, fence) && !is_outside(landed, fence) && clearance(landed, fence) == 0));
}

TEST_CASE("fences that are no simple polygon are refused with the cause") {
  const auto refusal = [](const Corners& corners, Interval heights = Interval::whole()) {
    return Fence(corners, heights);
  };
  CHECK_THROWS_WITH(refusal({}), mentions("at least three"));
  CHECK_THROWS_WITH(refusal({{0, 0}, {1, 1}, {1, 1}, {0, 0}}), mentions("at least three"));
  CHECK_THROWS_WITH(refusal({{0, 0}, {1, 1}, {3, 3}}), mentions("one line"));
  CHECK_THROWS_WITH(refusal({{0, 0}, {0, 0}, {4, 4}, {4, 0}, {0, 4}}), mentions("start at corners[1] and corners[3]"));
  CHECK_THROWS_WITH(refusal({{0, 0}, {4, 0}, {4, 4}, {2, 0}, {0, 4}}), mentions("cross or touch"));
  CHECK_THROWS_WITH(refusal({{0, 0}, {4, 0}, {2, 2}, {4, 4}, {0, 4}, {2, 2}}), mentions("cross or touch"));
  CHECK_THROWS_WITH(refusal({{0, 0}, {4, 0}, {0, 4}, {0, 0}, {4, 0}, {0, 4}}), mentions("cross or touch"));
  CHECK_THROWS_WITH(refusal({{0, 0}, {6, 0}, {4, 0}, {4, 4}}),
                    mentions("fold back on each other, as they do at corners[1]"));
  for (const double bad : {std::nan(""), kInf, 1e60})
    CHECK_THROWS_WITH(refusal({{0, 0}, {4, 0}, {0, bad}}), mentions("corners must be finite"));
  for (const Interval bad : {Interval{1, 0}, Interval{0, std::nan("")}, Interval{kInf, kInf}})
    CHECK_THROWS_WITH(refusal(ell_corners(), bad), mentions("heights must"));
  CHECK_NOTHROW(refusal({{0, 0}, {4, 0}, {4, 4}, {2, 1e-9}, {0, 4}}, {3, 3}));
}

TEST_CASE("clearances from random stars are those between the corners and edges of both") {
  Random random(40);
  Eigen::Array3i seen = Eigen::Array3i::Zero();
  for (int trial = 0; trial < 600; ++trial) {
    const Point<2> origin = trial % 2 == 0 ? Point<2>(0, 0) : Point<2>(5e5, 5e6);
    const Corners corners = random_star(random, origin);
    const Polygon set = turned_box<2>(origin + 7 * random.vector(2), turn<2>(random.uniform(0, 3)),
                                      {random.uniform(0.01, 3), random.uniform(0.01, 0.5)});
    const Corners own = set.vertices();
    double least = kInf;
    Interval depths{kInf, -kInf};
    for (const Point<2>& corner : corners) least = std::min(least, -depth_in(own, corner));
    for (std::size_t i = 0; i < own.size(); ++i) {
      for (int k = 0; k < 100; ++k) {
        const double depth = depth_in(corners, own[i] + 0.01 * k * (own[(i + 1) % own.size()] - own[i]));
        depths = {std::min(depths.lower, depth), std::max(depths.upper, depth)};
      }
    }
    const double expected = depths.lower > 0 ? depths.lower : std::min(depths.upper, 0.0);
    const double distance = std::max(0.0, std::min(least, std::abs(expected)));
    CAPTURE(trial);
    check_placed(set, Fence(corners), distance > 0 ? std::copysign(distance + 1e-8, expected) : 0, 1e-7);
    ++seen[distance == 0 ? 0 : expected > 0 ? 1 : 2];
  }
  CHECK(seen.minCoeff() > 60);
}

TEST_CASE("clearances in space are those of a dense sample of the set") {
  Random random(41);
  constexpr int kSteps = 60;
  Eigen::Array3i seen = Eigen::Array3i::Zero();
  for (int trial = 0; trial < 300; ++trial) {
    const Corners corners = random_star(random, {5e5, 5e6});
    const Interval heights{-3, 3};
    const Point<3> center = Point<3>(5e5, 5e6, 0) + 6 * random.vector(3);
    const Eigen::Matrix3d axes = turn<3>(random.uniform(0, 3)) * turn<3>(random.uniform(0, 3), 0, 2);
    const double half = random.uniform(0.1, 3);
    const Polytope<3> rod = turned_box<3>(center, axes, {half, 1e-4, 1e-4});
    Interval depths{kInf, -kInf};
    for (int k = -kSteps; k <= kSteps; ++k) {
      const double depth = depth_in(corners, heights, center + half * k / kSteps * axes.col(0));
      depths = {std::min(depths.lower, depth), std::max(depths.upper, depth)};
    }
    const double expected = depths.lower > 0 ? depths.lower : std::min(depths.upper, 0.0);
    const double spacing = half / kSteps;
    CAPTURE(trial);
    if (expected == 0 || std::abs(expected) > spacing) check_placed(rod, Fence(corners, heights), expected, spacing);
    ++seen[expected == 0 ? 0 : expected > 0 ? 1 : 2];
  }
  CHECK(seen.minCoeff() > 15);
}

TEMPLATE_TEST_CASE_SIG("long edges and long thin sets in UTM are placed to a tenth of a millimetre", "",
                       ((int Dim), Dim), 2, 3) {
  Random random(42);
  for (int trial = 0; trial < 400; ++trial) {
    // A square with a spike that points inward, to (0, 10). The set lies along its bottom edge, or below the spike.
    const double size = std::pow(10, random.uniform(2, 5));
    const double angle = random.uniform(0, 6.3);
    const Point<3> origin(5e5, 5e6, 300);
    Corners corners{{-size, 0}, {size, 0}, {size, size}, {0, 10}, {-size, size}};
    for (Point<2>& corner : corners) corner = origin.head<2>() + turn<2>(angle) * corner;
    const Fence fence(corners, {0, 600});
    const double gap = std::pow(10, random.uniform(-3.7, 0));
    const Point<3> radius(std::pow(size / 20, random.uniform(0, 1)), std::pow(10, random.uniform(-3, 0)),
                          std::pow(10, random.uniform(-3, 2)));
    const auto set_at = [&](double y) {
      const Point<3> center = origin + turn<3>(angle) * Point<3>(radius.x() * random.uniform(), y, random.uniform());
      return turned_box<Dim>(center.head<Dim>(), turn<Dim>(angle), radius.head<Dim>());
    };
    CAPTURE(trial, size, gap, radius.x(), radius.y(), radius.z());
    check_placed(set_at(radius.y() + gap), fence, gap, 1e-4);
    check_placed(set_at(-radius.y() - gap), fence, -gap, 1e-4);
    check_placed(set_at(10 - radius.y() - gap), fence, gap, 1e-4);
    check_placed(set_at(radius.y() - 1e-7), fence, 0);
    check_placed(set_at(10 - radius.y() + 1e-7), fence, 0);
  }
}

TEST_CASE("lists in braces still name the convex fences") {
  const Polygon set = patch({1, 1}, {2, 2});
  const Halfspace<2> side{{1, 1}, 5};
  const Point<2> normal(1, 0);
  CHECK(is_inside(set, {side, side}));
  CHECK(is_inside(set, {{0, 0}, {50, 30}}));
  CHECK(is_inside(set, {{{1, 0}, 3}, {{0, 1}, 3}, {{-1, 0}, 0}}));
  CHECK(is_inside(set, {{-normal, 0}, {normal, 3}}));
}
