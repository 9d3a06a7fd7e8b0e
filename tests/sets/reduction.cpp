#include "sets/common.hpp"

using namespace zonoloc;

TEST_CASE("rescaling and removing redundancy keep the set") {
  Random random(GENERATE(range(0U, 10U)));
  const Set z = random.set(2, 7, 3);
  const auto same = [&](const VectorXd& d) { return z.support(d); };
  const Set rescaled = rescale(z);
  check_supports(rescaled, random, same);
  CHECK(rescaled.generator_count() == 7);
  CHECK(rescaled.h().sum() < z.h().sum() + 1e-9);

  const Set padded = intersect(z + Set::zonotope(MatrixXd::Zero(2, 2), Vector2d(0, 0)), box_set({-99, -99}, {99, 99}));
  const Set lean = remove_redundancy(padded);
  check_supports(lean, random, same);
  CHECK(lean.generator_count() <= 7);
  CHECK(lean.constraint_count() <= 3);
}

TEST_CASE("redundancy that can be counted by hand") {
  const Set parallel = remove_redundancy(Set::zonotope(MatrixXd{{1, -3, 0}, {2, -6, 1}}, Vector2d(0, 0)));
  CHECK(parallel.generator_count() == 2);
  CHECK(parallel.support(Vector2d(1, 0)) == near(4));
  const Set repeated(MatrixXd::Identity(3, 3), VectorXd::Zero(3), MatrixXd{{1, 1, 1}, {2, 2, 2}, {0, 0, 0}},
                     VectorXd::Zero(3), VectorXd::Ones(3));
  CHECK(remove_redundancy(repeated).constraint_count() == 1);
  const Set pinned(MatrixXd::Identity(2, 2), Vector2d(0, 0), MatrixXd{{1, 1}}, VectorXd{{1.5}}, Vector2d(1, 1));
  CHECK(rescale(pinned).h().isApprox(Vector2d(0.25, 0.25), 1e-9));
}

TEST_CASE("reduced sets are small enough, outer, and not far off") {
  Random random(7);
  Eigen::Array2d growth = Eigen::Array2d::Zero();
  for (int trial = 0; trial < 20; ++trial) {
    const Set z = random.set(2, 16, 4);
    for (const int limit : {0, 2, 3}) CHECK(reduce_constraints(z, limit).constraint_count() <= limit);
    for (const int limit : {2, 5, 12}) CHECK(reduce_generators(z, limit).generator_count() <= limit);
    const Set reduced[] = {reduce_constraints(z, 3), reduce_generators(z, 14), reduce_constraints(z, 0),
                           reduce_generators(z, 2)};
    for (int k = 0; k < 10; ++k) {
      const VectorXd d = random.direction(2);
      for (const Set& outer : reduced) CHECK(outer.support(d) >= z.support(d) - 1e-9);
    }
    for (int i = 0; i < 2; ++i) growth[i] += to_polygon(reduced[i]).area() / to_polygon(z).area() / 20;
  }
  CHECK(growth.maxCoeff() < 1.5);
}

TEST_CASE("reduction takes flat, empty and unbounded sets") {
  Random random(8);
  const Set flat = MatrixXd{{1}, {2}} * random.set(1, 9, 2);
  CHECK(reduce_generators(flat, 4).generator_count() <= 4);
  CHECK(reduce_generators(flat, 4).support(Vector2d(1, 0)) >= flat.support(Vector2d(1, 0)) - 1e-9);
  CHECK(reduce_generators(flat + Set::empty(2), 3).is_empty());
  const Set slab = flat + box_set({-kInf, 0}, {kInf, 0});
  CHECK(reduce_generators(slab, 2).support(Vector2d(0, 1)) == near(flat.support(Vector2d(0, 1))));
  CHECK(reduce_constraints(slab, 0).support(Vector2d(1, 0)) == kInf);
  CHECK_THROWS_WITH(reduce_generators(flat, 1), mentions("limit"));
}

TEST_CASE("reduction takes a set without axes") {
  const Set none = project(Random(8).set(2, 5, 2), {});
  for (const Set& reduced : {rescale(none), remove_redundancy(none), reduce_constraints(none, 0),
                             reduce_generators(none, 0), reduce_generators(none, 3)})
    CHECK(reduced.contains({}));
}

TEST_CASE("the rounding of a flat set neither swells it nor counts as redundancy removed") {
  Random random(11);
  for (int trial = 0; trial < 300; ++trial) {
    const Set plane = random.matrix(3, 2) * random.set(2, 5, 1);
    const ConstrainedZonotope<float> z(plane.G().cast<float>(), plane.c().cast<float>(), plane.A().cast<float>(),
                                       plane.b().cast<float>(), plane.h().cast<float>());
    CHECK(rescale(z).interval_hull().width() <= 1.001 * z.interval_hull().width());
    CHECK(remove_redundancy(z).generator_count() <= 5);
  }
}

TEST_CASE("a zonotope of up to 10 dimensions is reduced to an outer one that is not much wider") {
  const auto [n, most] = GENERATE(table<Eigen::Index, double>({{2, 1.04}, {4, 1.3}, {7, 1.6}, {10, 1.9}}));
  Random random(GENERATE(range(0U, 3U)));
  const Set z = random.set(n, 10 * n, 0);
  const Set reduced = reduce_generators(z, 3 * n);
  CHECK(reduced.generator_count() <= 3 * n);
  const auto radius = [](const Set& set, const VectorXd& d) {
    return set.G().transpose().lazyProduct(d).cwiseAbs().dot(set.h());
  };
  REQUIRE(reduced.constraint_count() == 0);
  REQUIRE(reduced.c() == z.c());
  double mean = 0;
  for (int k = 0; k < 100; ++k) {
    const VectorXd d = random.direction(n);
    REQUIRE(radius(reduced, d) >= radius(z, d));
    mean += radius(reduced, d) / radius(z, d) / 100;
  }
  CAPTURE(n);
  CHECK(mean < most);
}

TEST_CASE("zero, repeated, huge and tiny generators are reduced like others") {
  Random random(12);
  const double scale = GENERATE(1e-200, 1e-20, 1.0, 1e20, 1e200);
  MatrixXd G = scale * random.matrix(3, 20);
  G.leftCols(5).setZero();
  G.middleCols(5, 5) = G.rightCols(5);
  const Set z = Set::zonotope(G, VectorXd::Zero(3));
  const Set reduced = reduce_generators(z, GENERATE(3, 8, 19));
  for (int k = 0; k < 10; ++k) {
    const VectorXd d = random.direction(3);
    const double exact = G.transpose().lazyProduct(d).cwiseAbs().sum();
    CHECK(reduced.support(d) >= exact);
    CHECK(reduced.support(d) <= 3 * exact + 1e-140);
  }
}

TEST_CASE("plain pivoting finds the rank and the inverse that Eigen does") {
  using Columns = detail::Columns<double>;
  Random random(GENERATE(range(0U, 20U)));
  const int columns = random.integer(1, 8);
  const int rank = random.integer(1, columns);
  const Columns a = random.matrix(random.integer(columns, 12), rank).lazyProduct(random.matrix(rank, columns)).eval();
  const detail::Pivoting<Columns> pivoting(a, 1e-11);
  CHECK(pivoting.rank() == rank);
  const Columns square = random.matrix(columns, columns);
  CHECK(detail::Pivoting<Columns>(square, 0).left_inverse.isApprox(square.fullPivLu().inverse(), 1e-9));
  if (rank == columns) CHECK(detail::product(pivoting.left_inverse, a).isIdentity(1e-8));
}
