// Queries on constrained zonotopes against exact rational answers.
#include <limits>

#include "support/catch.hpp"
#include "support/exact.hpp"
#include "support/random.hpp"
#include "zonoloc/sets/reduction.hpp"

using namespace zonoloc;

namespace {

enum class Twist { none, scaled_rows, far_center, repeated_row, zero_row, zero_h, one_point, infinite_h, maybe_empty };

template <class Scalar>
ConstrainedZonotope<Scalar> twisted_set(Random& random, Twist twist) {
  const int generators = random.integer(twist == Twist::none ? 0 : 2, 6);
  const int constraints = random.integer(twist == Twist::none ? 0 : 1, std::max(0, std::min(3, generators - 1)));
  const auto z = random.set(random.integer(1, 3), generators, constraints);
  Eigen::MatrixXd A = z.A();
  Eigen::VectorXd b = z.b();
  Eigen::VectorXd c = z.c();
  Eigen::VectorXd h = z.h();
  for (int i = 0; i < constraints; ++i) {
    const double scale = twist == Twist::scaled_rows ? std::pow(10, random.uniform(-7, 7)) : 1;
    A.row(i) *= scale;
    b[i] *= twist == Twist::maybe_empty ? 5 : scale;
  }
  if (twist == Twist::far_center) c.array() += 5e6;
  if (twist == Twist::repeated_row || twist == Twist::zero_row) {
    A.row(constraints - 1) = A.row(0) * (twist == Twist::zero_row ? 0 : -2);
    b[constraints - 1] = b[0] * (twist == Twist::zero_row ? 0 : -2);
  }
  if (twist == Twist::zero_h) h[random.integer(0, generators - 1)] = 0;
  if (twist == Twist::infinite_h) h.head(random.integer(1, generators)).setConstant(detail::kInfinity);
  if (twist == Twist::one_point) {  // Small integers, with the first row reaching its value only in one corner.
    A = (4 * A).array().round() + 0.5;
    h.setOnes();
    b = A.lazyProduct(A.row(0).transpose().cwiseSign());
  }
  return {z.G().cast<Scalar>(), c.cast<Scalar>(), A.cast<Scalar>(), b.cast<Scalar>(), h.cast<Scalar>()};
}

/// The bound is above the exact value, by no more than 1e-7 and the rounding to Scalar.
template <class Scalar>
void check_bound(Scalar bound, const mpq_class& value) {
  if (value > std::sqrt(exact::kLarge)) {
    CHECK(bound == std::numeric_limits<Scalar>::infinity());
    return;
  }
  REQUIRE(std::isfinite(bound));
  const mpq_class excess = mpq_class(bound) - value;
  CHECK(sgn(excess) >= 0);
  CHECK(excess.get_d() <= 1e-7 + 2 * std::numeric_limits<Scalar>::epsilon() * std::abs(bound));
}

}  // namespace

TEMPLATE_TEST_CASE("hull, support and emptiness agree with exact arithmetic", "", double, float) {
  const int twist = GENERATE(range(0, 9));
  Random random(static_cast<unsigned>(twist));
  for (int trial = 0; trial < 60; ++trial) {
    const auto z = twisted_set<TestType>(random, static_cast<Twist>(twist));
    const auto points = exact::points(z);
    const Eigen::Matrix<TestType, -1, 1> direction = random.vector(z.dimension()).template cast<TestType>();
    for (const LpSolver solver : {LpSolver::automatic, LpSolver::dense, LpSolver::glpk}) {
      CAPTURE(twist, trial, solver);
      const auto hull = z.interval_hull(solver);
      REQUIRE(z.is_empty(solver) == points.empty());
      REQUIRE(hull.is_empty() == points.empty());
      if (points.empty()) continue;
      check_bound(z.support(direction, solver), exact::support(points, direction));
      for (Eigen::Index i = 0; i < z.dimension(); ++i) {
        const Eigen::VectorXd axis = Eigen::VectorXd::Unit(z.dimension(), i);
        check_bound(hull.upper()[i], exact::support(points, axis));
        check_bound(-hull.lower()[i], exact::support(points, -axis));
      }
    }
  }
}

TEMPLATE_TEST_CASE("exact boundary points are members, and points just outside are not", "", double, float) {
  using Set = ConstrainedZonotope<TestType>;
  Random random(20);
  for (int trial = 0; trial < 100; ++trial) {
    const typename Set::MatrixX G = ((8 * random.matrix(2, 5)).array().round() + 0.5).template cast<TestType>();
    const typename Set::MatrixX A = (8 * random.matrix(2, 5)).array().round().template cast<TestType>();
    const typename Set::VectorX corner = G.row(0).transpose().cwiseSign();
    const Set z(G, Set::VectorX::Constant(2, 1000), A, A.lazyProduct(corner), Set::VectorX::Ones(5));
    typename Set::VectorX x = z.c() + G.lazyProduct(corner);
    CHECK(z.contains(x));
    x[0] += std::max<TestType>(TestType{1} / (1 << 28), 2000 * std::numeric_limits<TestType>::epsilon());
    CHECK_FALSE(z.contains(x));
  }
}

TEST_CASE("reductions and cuts contain the exact set, rounding included") {
  Random random(21);
  for (int trial = 0; trial < 60; ++trial) {
    // Floats round a hundred million times more than the exact comparison can see.
    const auto z = twisted_set<float>(random, static_cast<Twist>(trial % 7));
    const auto points = exact::points(z);
    if (points.empty()) continue;
    const Eigen::MatrixXf H = random.matrix(1, z.dimension()).cast<float>();
    const Eigen::VectorXf k = Eigen::VectorXf::Constant(1, z.support(H.transpose()));
    for (const auto& outer : {rescale(z), remove_redundancy(z), reduce_constraints(z, 1), intersect_halfspaces(z, H, k),
                              reduce_generators(z, z.dimension() + 1)}) {
      const auto outer_points = exact::points(outer);
      const Eigen::VectorXd direction = random.vector(z.dimension());
      CAPTURE(trial);
      CHECK(cmp(exact::support(outer_points, direction), exact::support(points, direction)) >= 0);
    }
  }
}
