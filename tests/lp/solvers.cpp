#include "support/catch.hpp"
#include "support/random.hpp"
#include "zonoloc/sets/operations.hpp"
#include "zonoloc/sets/strips.hpp"

using namespace zonoloc;
using namespace zonoloc::detail;

namespace {

bool suits_glpk(const ConstrainedZonotope<>& z) {
  Problem problem;
  problem.load(factor_system(z));
  return has_few_links(problem);
}

}  // namespace

TEST_CASE("the certificate holds for any multipliers") {
  // x + y = 1 in the unit square, where x − y reaches 1.
  System system;
  system.bounds = {{-1, 1}, {-1, 1}};
  std::fill_n(system.add_row({1, 1}), 2, 1.0);
  Problem problem;
  problem.load(system);
  for (const double lambda : {0.0, -2.0, 2.0, 0.3, -1e300, kInfinity, std::nan("")}) {
    const std::vector<double> objective{1, -1};
    CHECK(certified_maximum(problem, {lambda}, objective.data()) >= 1);
    std::vector<double> ray{lambda};
    CHECK_FALSE(proves_empty(problem, ray));
  }
}

#ifndef ZONOLOC_NO_GLPK
TEST_CASE("the dense simplex and GLPK find the same hull") {
  Random random(1);
  for (int trial = 0; trial < 60; ++trial) {
    const int generators = random.integer(5, 60);
    const auto dense = random.set(3, generators, random.integer(1, generators - 1));
    // Zeros make the problem degenerate.
    const auto sparse = [&](const Eigen::MatrixXd& m) {
      return m.unaryExpr([&](double x) { return random.chance(0.7) ? 0 : x; }).eval();
    };
    const ConstrainedZonotope<> z = trial % 2 == 0 ? dense
                                                   : ConstrainedZonotope<>(sparse(dense.G()), dense.c(),
                                                                           sparse(dense.A()), 0 * dense.b(), dense.h());
    const auto ours = z.interval_hull(LpSolver::dense);
    const auto theirs = z.interval_hull(LpSolver::glpk);
    CAPTURE(trial);
    CHECK((ours.upper() - theirs.upper()).norm() < 1e-7);
    CHECK((ours.lower() - theirs.lower()).norm() < 1e-7);
  }
}
#endif

TEST_CASE("a problem beyond the size at which GLPK takes over is solved") {
  // 300 factors that are all equal, so their sum is limited by the smallest h.
  Eigen::MatrixXd A = Eigen::MatrixXd::Identity(299, 300);
  A.col(299).setConstant(-1);
  const ConstrainedZonotope<> z(Eigen::MatrixXd::Ones(1, 300), Eigen::VectorXd::Zero(1), A, Eigen::VectorXd::Zero(299),
                                Eigen::VectorXd::LinSpaced(300, 2, 9));
  CHECK(z.interval_hull(GENERATE(LpSolver::automatic, LpSolver::glpk)).upper()[0] == Approx(600));
}

TEST_CASE("a large problem that GLPK answers loosely goes to the dense simplex") {
  // An observer of an unstable state, without reduction. The last measurement alone allows a width of 0.2.
  ConstrainedZonotope<> z = Box<>::symmetric({1});
  for (int step = 0; step < 200; ++step) z = intersect(1.1 * z + Box<>::symmetric({0.01}), Box<>::symmetric({0.1}));
  CHECK(z.interval_hull().width() < 0.201);

  // Beside enough factors that are each fixed by a constraint of their own, GLPK goes first.
  constexpr int kFixed = 1050;
  const auto padded =
      z + ConstrainedZonotope<>(Eigen::MatrixXd::Zero(1, kFixed), {0}, Eigen::MatrixXd::Identity(kFixed, kFixed),
                                Eigen::VectorXd::Zero(kFixed), Eigen::VectorXd::Ones(kFixed));
  REQUIRE(suits_glpk(padded));
  CHECK(padded.interval_hull().width() < 0.201);
}

TEST_CASE("the choice of solver goes by how the constraints are linked") {
  using Pattern = Random::Pattern;
  Random random(2);
  CHECK_FALSE(suits_glpk(random.sparse_set(300, 600, Pattern::band)));  // Full.
  CHECK(suits_glpk(random.sparse_set(300, 4, Pattern::band)));
  CHECK(suits_glpk(random.sparse_set(400, 8, Pattern::band)));
  CHECK_FALSE(suits_glpk(random.sparse_set(400, 8, Pattern::scattered)));
  CHECK(suits_glpk(random.sparse_set(1000, 4, Pattern::scattered)));

  // One full row and one full column do not make a band dense, and neither does another order.
  const auto band = random.sparse_set(400, 4, Pattern::band);
  Eigen::MatrixXd A = band.A();
  for (int i = 0; i < 400; ++i) A.row(i).swap(A.row(random.integer(i, 399)));
  A.row(0).setOnes();
  A.col(0).setOnes();
  CHECK(suits_glpk({band.G(), band.c(), A, 0 * band.b(), band.h()}));
}

TEST_CASE("a long trajectory, whose rows each have a slack, keeps the box of its last state") {
  // In one dimension, a filter on intervals is exact.
  const double growth = GENERATE(0.9, 1.0, 1.02);
  const double noise = GENERATE(1e-5, 0.1, 10.0);
  const double origin = GENERATE(0.0, 6e6);
  Random random(3);
  ConstrainedZonotope<> z = Box<>::symmetric({1});
  Interval exact{-1, 1};
  double truth = 0;
  for (int step = 0; step < 100; ++step) {
    truth = growth * truth + random.uniform();
    const double measured = truth + noise * random.uniform();
    z = intersect(growth * z + Box<>::symmetric({1}), Box<>::around({measured}, {noise}));
    exact = intersect(growth * exact + Interval{-1, 1}, Interval::point(measured) + Interval{-noise, noise});
  }
  const Interval hull = (z + Eigen::VectorXd::Constant(1, origin)).interval_hull(LpSolver::dense)[0];
  CAPTURE(growth, noise, origin);
  CHECK(hull.contains(origin + truth));
  CHECK(hull.lower - origin == Approx(exact.lower).epsilon(0).margin(1e-7));
  CHECK(hull.upper - origin == Approx(exact.upper).epsilon(0).margin(1e-7));
}

TEST_CASE("the rounding of a large certificate is not taken for a loose answer") {
  constexpr int kRows = 400;
  Random random(4);
  Eigen::MatrixXd A(kRows, 2 * kRows);
  A << random.matrix(kRows, kRows), 0.02 * Eigen::MatrixXd::Identity(kRows, kRows);
  Problem problem;
  problem.load(factor_system(ConstrainedZonotope<>(Eigen::MatrixXd::Zero(1, A.cols()), {0}, A,
                                                   Eigen::VectorXd::Zero(kRows), Eigen::VectorXd::Ones(A.cols()))));
  std::vector<double> objective(problem.columns());
  objective[0] = 1;
  Proposal proposal;
  proposal.reset(problem);
  DenseSimplex simplex;
  simplex.load(problem);
  simplex.maximize(objective, proposal);
  const double gap = certified_maximum(problem, proposal.multipliers, objective.data()) - proposal.point[0];
  REQUIRE(gap > tuning::kLoose);
  CHECK(gap < tolerated_gap(problem));
}

TEST_CASE("a tableau that has drifted gets a fresh start") {
  // The far sides of halfspaces are sought in a box that is 1e9 times too large, where warm starts lose digits.
  Random random(GENERATE(1U, 2U));
  const Eigen::MatrixXd H = random.matrix(70, 7);
  const auto z = intersect_halfspaces(ConstrainedZonotope<>::whole(7), H, Eigen::VectorXd::Ones(70));
  REQUIRE(z.constraint_count() == 70);
  double needed = 0;
  for (int i = 0; i < 70; ++i) needed += (1 + z.support(-H.row(i))) / 2;
  CHECK(z.h().tail(70).sum() == Approx(needed).epsilon(0.05));
}
