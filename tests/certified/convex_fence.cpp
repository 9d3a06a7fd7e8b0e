// A polytope as a fence, against its cuts in exact arithmetic.
#include "support/catch.hpp"
#include "support/exact.hpp"
#include "support/random.hpp"
#include "zonoloc/sets/polytope_queries.hpp"

using namespace zonoloc;

TEMPLATE_TEST_CASE_SIG("no point past a cut is inside a fence, whatever box that was cut from", "", ((int Dim), Dim), 2,
                       3) {
  Random random(31);
  const auto only = [](const Point<Dim>& x) { return Polytope<Dim>(Box<double, Dim>(x, x)); };
  for (const double size : {1e2, 1e7, 1e12, 1e15, 1e30, 1e60, detail::kInfinity}) {
    for (int trial = 0; trial < 10; ++trial) {
      const Point<Dim> center = Point<Dim>::Constant(trial % 2 == 0 ? 0 : 5e6);
      const Point<Dim> below = Point<Dim>::Constant(trial % 3 == 0 ? 50 : size);
      Polytope<Dim> fence(Box<double, Dim>(center - below, center + Point<Dim>::Constant(size)));
      std::vector<Halfspace<Dim>> sides;
      for (int k = 0; k < 8; ++k) {
        // Every other cut is a shallow one, just inside the last.
        const Point<Dim> normal = k % 2 == 0 ? Point<Dim>(random.direction(Dim)) : sides.back().normal;
        sides.push_back({normal, normal.dot(center) + 10 - (k % 2) * std::pow(10, random.uniform(-14, 0))});
        fence.cut(sides.back());
      }
      CAPTURE(size, trial);
      CHECK(is_inside(Polytope<Dim>(Box<double, Dim>::around(center, Point<Dim>::Ones())), fence));
      for (int k = 0; k < 100; ++k) {
        const Halfspace<Dim>& side = sides.data()[random.integer(0, 7)];
        const double past = random.uniform() * std::pow(10, random.uniform(-15, 1));
        const Point<Dim> x = center + (side.offset - side.normal.dot(center) + past) * side.normal;
        mpq_class room = 1;
        for (const Halfspace<Dim>& each : sides)
          room = std::min<mpq_class>(room, each.offset - exact::dot(each.normal, exact::Row(x.begin(), x.end())));
        if (room < 0 || room > 1e-7) CHECK(is_inside(only(x), fence) == (room > 0));
      }
    }
  }
}

TEST_CASE("a fence keeps the sides of a vast box, and the facets that a filter has written") {
  const Polygon vast(Box<double, 2>::symmetric({1e60, 1e60}));
  CHECK(is_inside(Polygon(Box<double, 2>::symmetric({1, 1})), vast));
  CHECK_FALSE(is_inside(Polygon(), vast));

  Polygon written;
  written.cut({{0, 1}, -5});  // Forgotten with the set that it belonged to.
  detail::local_of(written).reset(Box<double, 2>::symmetric({2, 2}));
  detail::local_of(written).cut({{0.6, 0.8}, 1});
  written.cut({{-1, -1}, 1});
  CHECK(is_inside(Polygon(Box<double, 2>({0, 0}, {0.5, 0.5})), written));
  CHECK_FALSE(is_inside(Polygon(Box<double, 2>({0, 0}, {1, 1})), written));
  CHECK_FALSE(is_inside(Polygon(Box<double, 2>({-1, -1}, {0, 0})), written));
}
