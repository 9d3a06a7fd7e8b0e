// One-sided bounds, inclusion, hulls of many, nearest points and large differences.
#include "sets/common.hpp"

using namespace zonoloc;

TEST_CASE("a one-sided bound takes its other side from the set or from the other rows") {
  const Set triangle = intersect_halfspaces(Set::whole(2), MatrixXd{{-1, 0}, {0, -1}, {1, 1}}, {0, 0, 1});
  CHECK(triangle.support({1, 2}) == near(2));
  CHECK(triangle.support({-1, -1}) == near(0));
  const Set prism =
      intersect_halfspaces(Set::whole(3), MatrixXd{{-1, 0, 1}, {0, -1, 0}, {1, 1, -1}, {0, 0, 1}}, {0, 0, 1, 7});
  CHECK(prism.support({1, 2, -1}) == near(2));
  CHECK(prism.support({0, 0, -1}) == kInf);
  CHECK(prism.contains({-99.5, 0.25, -100}));
  const Set square = box_set({-1, -1}, {1, 1});
  CHECK(intersect(square, Box<>({0, 0.5}, {kInf, kInf})).support({-1, -1}) == near(-0.5));
  CHECK(intersect(square, Box<>({1.5}, {kInf}), MatrixXd{{1, 1}}).support({-1, 0}) == near(-0.5));
  CHECK_FALSE(overlaps(square, Box<>({5, -kInf}, {kInf, kInf})));
  CHECK(overlaps(square, Box<>({1, -kInf}, {kInf, kInf})));
  CHECK(measurement_set(MatrixXd{{1}, {-1}}, {3, 1}, Box<>({0, 0}, {kInf, kInf})).interval_hull().width() == near(4));
  CHECK(from_halfspaces(MatrixXd{{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}}, {1, -2, 0}).is_empty());
}

TEST_CASE("the whole space cut by random halfspaces is their polytope, wherever it is") {
  Random random(GENERATE(range(0U, 10U)));
  const int n = random.integer(2, 4);
  MatrixXd H = random.matrix(2 * n + 2, n);
  H.bottomRows(1) = -H.topRows(n).colwise().sum();
  const VectorXd k = H * (1000 * random.vector(n)) + VectorXd::Ones(H.rows());
  const Set expected = from_halfspaces(H, k);
  const Set cut = intersect_halfspaces(Set::whole(n), H, k);
  const VectorXd d = random.direction(n);
  CHECK(cut.support(d) == Approx(expected.support(d)).margin(1e-6));
}

TEST_CASE("a set that touches the boundary is inside where the arithmetic is exact") {
  const Box<> box({0, 0}, {1, 2});
  CHECK(is_inside(Set(box), box));
  CHECK(is_inside(Set::point({3}), Box<>({3}, {5})));
  CHECK(is_inside(Set(box), MatrixXd{{1, 1}}, {3}));
  CHECK_FALSE(is_inside(Set(box), MatrixXd{{1, 1}}, {std::nextafter(3.0, 0.0)}));
  const Set diamond = Set::zonotope(MatrixXd{{0.5, 0.5}, {0.5, -0.5}}, {0, 0});
  CHECK(is_inside(diamond, box_set({-1, -1}, {1, 1})));
  CHECK_FALSE(is_inside(diamond, box_set({-1, -1}, {1 - 1e-15, 1})));
  CHECK(is_inside(Set::empty(2), diamond));
  CHECK_FALSE(is_inside(diamond, Set::empty(2)));
  CHECK(is_inside(diamond, Set::whole(2)));
  CHECK(is_inside(box_set({-kInf, 0}, {kInf, 1}), box_set({-kInf, -1}, {kInf, 2})));
  CHECK_FALSE(is_inside(Set::whole(2), diamond));
}

TEST_CASE("inclusion is never claimed wrongly, is exact in the plane, and is found for parts of a set") {
  Random random(GENERATE(range(0U, 12U)));
  const int n = random.integer(2, 3);
  const Set w = random.set(n, 7, random.integer(0, 2));
  const Set z = random.set(n, 5, random.integer(0, 1));
  const VectorXd middle = *feasible_point(w);
  const Set centred = z + -*feasible_point(z);
  double largest = kInf;  // The scale up to which the sampled supports fit.
  for (int k = 0; k < 3000; ++k) {
    const VectorXd d = random.direction(n);
    largest = std::min(largest, (w.support(d) - d.dot(middle)) / centred.support(d));
  }
  CHECK_FALSE(is_inside(1.0001 * largest * centred + middle, w));
  CHECK(is_inside((n == 2 ? 0.98 : 0.3) * largest * centred + middle, w));
  CHECK(is_inside(w, w));
  CHECK(is_inside(intersect(w, centred + middle), w));
}

TEST_CASE("the hull of many sets has their largest support, and a size that is linear in theirs") {
  Random random(20);
  const std::vector<Set> sets{random.set(3, 6, 2), Set::empty(3), random.set(3, 4, 0), Set::point({3, 3, 3}),
                              random.set(3, 5, 1)};
  const Set hull = convex_hull(sets);
  CHECK(hull.generator_count() == 3 * 15 + 4);
  check_supports(hull, random, [&](const VectorXd& d) {
    double most = -kInf;
    for (const Set& z : sets) most = std::max(most, z.support(d));
    return most;
  });
  CHECK_THROWS_WITH(convex_hull(std::vector<Set>()), mentions("sets must not be empty"));
}

TEST_CASE("no point of a set lies beyond its nearest one") {
  Random random(GENERATE(range(0U, 10U)));
  const int n = random.integer(1, 6);
  const Set z = random.set(n, n + 6, 2);
  const VectorXd x = z.c() + 12 * random.direction(n);
  const VectorXd closest = *nearest(z, x);
  CHECK(z.support(x - closest) == Approx((x - closest).dot(closest)).margin(1e-6));
  CHECK(overlaps(z, Box<>::around(closest, VectorXd::Constant(n, 1e-7))));
  CHECK((*nearest(z, *feasible_point(z)) - *feasible_point(z)).norm() < 1e-7);
  CHECK(nearest(box_set({-kInf, 0}, {kInf, 1}), {7, 5})->isApprox(Vector2d(7, 1), 1e-7));
  CHECK_FALSE(nearest(Set::empty(2), {0, 0}));
}

TEST_CASE("a difference with 30 generators is exact in the plane, and otherwise a large inner set") {
  Random random(21);
  const int n = GENERATE(2, 3, 5);
  const Set z = random.set(n, 30, GENERATE(0, 2));
  const Set w = Set::zonotope(0.1 * random.matrix(n, 30), random.vector(n));
  const Set difference = pontryagin_difference(z, w);
  for (int k = 0; k < 20; ++k) {
    const VectorXd d = random.direction(n);
    const double room = z.support(d) - w.support(d);
    CHECK(difference.support(d) <= room + 1e-7);
    CHECK(difference.support(d) + difference.support(-d) >=
          (n == 2 ? 0.99 : 0.8) * (room + z.support(-d) - w.support(-d)));
  }
  CHECK(pontryagin_difference(0.01 * z, w).is_empty());
}

TEST_CASE("reductions stay near the supports of random and ill-conditioned sets") {
  Random random(22);
  const bool is_thin = GENERATE(false, true);
  const auto [n, constraints, most] =
      GENERATE(table<int, int, double>({{2, 0, 1.03}, {2, 12, 1.03}, {4, 0, 1.4}, {4, 12, 1.5}}));
  const MatrixXd stretch =
      is_thin ? MatrixXd(random.matrix(n, n) * VectorXd::LinSpaced(n, 0, -9).array().exp().matrix().asDiagonal())
              : MatrixXd::Identity(n, n);
  const Set z = stretch * random.set(n, 30, constraints);
  const Set reduced = reduce_generators(z, 10);
  CHECK(reduced.generator_count() <= 10);
  CHECK(reduced.constraint_count() <= constraints);
  double mean = 0;
  for (int k = 0; k < 40; ++k) {
    const VectorXd d = stretch.inverse().transpose() * random.direction(n);
    REQUIRE(reduced.support(d) >= z.support(d) - 1e-7);
    mean += (reduced.support(d) + reduced.support(-d)) / (z.support(d) + z.support(-d)) / 40;
  }
  CAPTURE(is_thin, n, constraints);
  CHECK(mean < most);
}

TEST_CASE("a plain inclusion or exclusion of large sets is settled without the large program") {
  Random random(23);
  const int constraints = GENERATE(0, 10);
  const Set w = random.set(10, 150, constraints);
  const Set z = random.set(10, 150, constraints);
  const Set centred = z + -*feasible_point(z);
  CHECK(is_inside(0.1 * centred + *feasible_point(w), w));
  CHECK_FALSE(is_inside(1.5 * centred + *feasible_point(w), w));
}
