#include "sets/common.hpp"

using namespace zonoloc;

TEST_CASE("a cut square is a triangle") {
  Polygon polygon(Box<double, 2>(Vector2d(0, 0), Vector2d(4, 4)));
  polygon.cut({{1, 2}, 2});
  CHECK(polygon.area() == Approx(1));
  CHECK(polygon.vertices().size() == 3);
  CHECK(polygon.interval_hull().upper().isApprox(Vector2d(2, 1), 1e-9));
  CHECK(polygon.contains({1, 0.5}));
  CHECK_FALSE(polygon.contains({1, 0.501}));
  polygon.cut({{1, 1}, kInf});
  CHECK(polygon.area() == Approx(1));
  polygon.cut({{-1, 0}, -3});
  CHECK(polygon.is_empty());
  CHECK_THROWS_WITH(polygon.cut({{0, 0}, 1}), mentions("normal"));
}

TEMPLATE_TEST_CASE_SIG("clipping agrees with linear programming", "", ((int Dim), Dim), 2, 3) {
  Random random(9);
  for (int trial = 0; trial < 20; ++trial) {
    Polytope<Dim> polytope(Box<double, Dim>::symmetric(Point<Dim>::Ones()));
    const MatrixXd H = random.matrix(15, Dim);
    const VectorXd k = random.vector(15).array() + 1.01;
    const Set expected = intersect_halfspaces(Set(polytope.interval_hull()), H, k);
    for (int i = 0; i < 15; ++i) polytope.cut({H.row(i), k[i]});
    check_supports(expected, random, [&](const VectorXd& d) {
      double most = -kInf;
      for (const Point<Dim>& vertex : polytope.vertices()) most = std::max(most, d.dot(vertex));
      return most;
    });
    check_supports(to_zonotope(polytope), random, [&](const VectorXd& d) { return expected.support(d); });
  }
}

TEMPLATE_TEST_CASE_SIG("a point that grows in many small steps becomes a ball", "", ((int Dim), Dim), 2, 3) {
  detail::OuterApproximator<Dim> approximator(32);
  detail::LocalPolytope<Dim> shape;
  shape.reset({Point<Dim>::Zero(), Point<Dim>::Zero()});
  for (int step = 0; step < 200; ++step) approximator.grow(shape, 0.005);
  CHECK(shape.facets().list().size() <= approximator.capacity());
  Random random(10);
  for (int k = 0; k < 100; ++k) {
    const double reach = shape.support(random.direction(Dim), Point<Dim>::Zero());
    CHECK(reach >= 1);
    CHECK(reach <= (Dim == 2 ? 1.005 : 1.07));
  }
}

TEMPLATE_TEST_CASE_SIG("rough growth keeps a point at full speed among cuts, and stays near the plain one", "",
                       ((int Dim), Dim), 2, 3) {
  const double step = GENERATE(1e-9, 1e-3, 0.1);
  Random random(13);
  detail::OuterApproximator<Dim> approximator(32);
  detail::LocalPolytope<Dim> rough;
  rough.reset(Box<double, Dim>::symmetric(Point<Dim>::Ones()));
  Point<Dim> point = Point<Dim>::Zero();
  for (int round = 0; round < 40; ++round) {
    const Point<Dim> normal = random.direction(Dim);
    approximator.cut(rough, rough.localized({normal, normal.dot(point) + (round % 8 == 0 ? 1e-14 : 0.5)}), 0);
    rough.fit_box();
    detail::LocalPolytope<Dim> plain = rough;
    for (int k = 0; k < 5; ++k) {
      approximator.grow_roughly(rough, step);
      approximator.grow(plain, step);
      point += step * (1 - 1e-6) * normal;
    }
    for (int k = 0; k < 20; ++k) {
      const Point<Dim> probe = k == 0 ? normal : Point<Dim>(random.direction(Dim));
      REQUIRE(rough.support(probe, point) >= 0);
      REQUIRE(rough.support(probe, point) < plain.support(probe, point) + 0.02 * plain.box().width());
    }
  }
}

TEMPLATE_TEST_CASE_SIG("any number of cuts keeps a point that they all touch or nearly touch", "", ((int Dim), Dim), 2,
                       3) {
  Random random(11);
  const double first_gap = GENERATE(0.0, 1e-14, 1e-11, 0.5);
  for (int trial = 0; trial < 6; ++trial) {
    const Point<Dim> point = (8 * random.vector(Dim)).array().round() / 16;
    detail::Facets<Dim> facets;
    facets.reset(Point<Dim>::Ones());
    double gap = first_gap;
    for (int k = 0; k < 1500; ++k, gap *= 0.995) {
      // Some trials only ever cut nearly along one axis, which leaves a sliver.
      Point<Dim> normal = random.direction(Dim);
      if (trial % 2 == 1) normal = Point<Dim>(normal.cwiseProduct(Point<Dim>::UnitX()) + 1e-9 * normal).normalized();
      facets.cut({normal, detail::up(normal.dot(point) + gap + 4 * detail::kEpsilon)}, 0);
      const Point<Dim> probe = random.direction(Dim);
      REQUIRE(detail::extent(facets.points(), probe) >= probe.dot(point));
    }
    std::size_t edges = 0;
    facets.for_each_edge([&](std::size_t, std::size_t) { ++edges; });
    CHECK(2 * edges == Dim * facets.points().size());
    CHECK(detail::extent<Dim>(facets.points(), Point<Dim>::UnitX()) < point.x() + 10 * gap + 1e-8);
  }
}

TEST_CASE("a set that turns out empty while its mesh is made again says so") {
  Polytope<3> set(Box<double, 3>::symmetric(Point<3>::Ones()));
  const double overlap = 0.6 * detail::local_of(set).facets().slack();
  for (const double sign : {1.0, -1.0}) set.cut({sign * Point<3>(0.6, 0.8, 0), -overlap});
  for (int k = 1; k < 600; ++k) {
    set.cut({Point<3>::UnitZ(), 1 - 1e-3 * k});
    REQUIRE(set.is_empty() == set.vertices().empty());
  }
}

TEMPLATE_TEST_CASE_SIG("a climb reaches the top past corners that coincide", "", ((int Dim), Dim), 2, 3) {
  Random random(12);
  for (int trial = 0; trial < 100; ++trial) {
    detail::Facets<Dim> facets;
    facets.reset(Point<Dim>::Ones());
    const Point<Dim> point = 0.5 * random.vector(Dim);
    const Point<Dim> outward = random.direction(Dim);
    for (int k = 0; k < 8; ++k) {
      const Point<Dim> normal = Point<Dim>(outward + 1e-3 * random.vector(Dim)).normalized();
      facets.cut({normal, normal.dot(point)}, 0);
    }
    const Point<Dim> direction = random.direction(Dim);
    for (std::size_t start = 0; start < facets.points().size(); ++start) {
      const Point<Dim>& top = facets.points()[facets.climb(start, direction)];
      REQUIRE(direction.dot(top) > detail::extent(facets.points(), direction) - 1e-6);
    }
  }
}
