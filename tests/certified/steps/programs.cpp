// The certificates of linear programs, and the steps of constrained zonotopes.
#include "certified/steps/common.hpp"
#include "zonoloc/lp/detail/halfspace_program.hpp"
#include "zonoloc/lp/program.hpp"
#include "zonoloc/sets/detail/zonotope/lifted_zonotope.hpp"

using namespace zonoloc;
using exact::Real;

TEST_CASE("a program of halfspaces bounds the exact tip of a needle") {
  Random random(150);
  detail::HalfspaceProgram<2> program(2, 2);
  for (int trial = 0; trial < 300; ++trial) {
    const std::array<double, 2> radius{random.uniform(1, 2), random.uniform(1, 2)};
    program.reset(radius);
    exact::Outline outline = exact::box_outline({-radius[0], radius[0]}, {-radius[1], radius[1]});
    const double angle = random.uniform(-4, 4);
    const Point<2> tip = any_point(random, 0.3);
    for (const double sign : {1.0, -1.0}) {
      const Point<2> normal = detail::unit_vector(angle + sign * (M_PI / 2 - 2e-5));
      program.add({normal.x(), normal.y()}, normal.dot(tip));
      outline = exact::clipped(outline, {normal, normal.dot(tip)});
    }
    const Point<2> objective = detail::unit_vector(angle);
    REQUIRE(exact::is_at_most(exact::farthest(outline, objective), program.maximum({objective.x(), objective.y()})));
  }
}

TEST_CASE("a certificate bounds the exact maximum, however its terms cancel") {
  Random random(151);
  for (int trial = 0; trial < 300; ++trial) {
    // A form whose terms cancel at the middle of a tiny box.
    const Point<2> middle = any_point(random, 1e6);
    const Point<2> form(middle.y() * 0.3, -middle.x() * 0.3);
    detail::System system;
    system.bounds = {Interval::point(middle.x()), Interval::point(middle.y())};
    REQUIRE(exact::Vector(middle).dot(form) <= detail::Program(system, LpSolver::dense).maximum(form.data()));

    // Two equations that are nearly the same, and so need large multipliers of opposite signs.
    system.bounds.assign(2, {-1, 1});
    const Point<2> a = any_point(random, 1);
    const Point<2> b = a + any_point(random, 1e-6);
    const Point<2> x = any_point(random, 0.5);
    for (const Point<2>& row : {a, b})
      std::copy_n(row.data(), 2, system.add_row(exact::around(exact::Vector(x).dot(row))));
    const Point<2> objective = any_point(random, 1);
    REQUIRE(exact::Vector(x).dot(objective) <= detail::Program(system, LpSolver::dense).maximum(objective.data()));

    // Without rows it is a long sum, in which short terms vanish.
    detail::Problem problem;
    detail::System box;
    box.bounds.assign(200, {-1, 1});
    problem.load(box);
    std::vector<double> q(200, random.uniform(0.5, 1) * 0x1p-55);
    q[0] = 1;
    REQUIRE(1 + 199 * Real(q[1]) <= detail::certified_maximum(problem, {}, q.data()));
    std::vector<detail::Ball> doubts(200, {0, q[1]});
    doubts[0].radius = 1;
    REQUIRE(1 + 199 * Real(q[1]) <= detail::Program(box, LpSolver::dense).maximum(doubts));
  }
}

TEST_CASE("a zonotope in a basis of its generators holds the exact support across each") {
  Random random(152);
  for (int trial = 0; trial < 100; ++trial) {
    const Eigen::MatrixXd G = random.matrix(2, 5);
    const auto z = ConstrainedZonotope<double>::zonotope(G, Eigen::Vector2d::Zero());
    const auto reduced = detail::LiftedZonotope<double>(z, std::vector<Interval>(5, {-1, 1})).finish(2);
    const exact::Vector across(-reduced.G()(1, 0), reduced.G()(0, 0));
    const auto support = [&](const ConstrainedZonotope<double>& set) {
      Real sum = 0;
      for (Eigen::Index j = 0; j < set.generator_count(); ++j)
        sum += set.h()[j] * abs(across.dot({set.G()(0, j), set.G()(1, j)}));
      return sum;
    };
    REQUIRE(support(z) <= support(reduced));
  }
}
