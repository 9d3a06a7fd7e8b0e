#include "sets/common.hpp"

using namespace zonoloc;

TEMPLATE_TEST_CASE("sets of every type match a hand calculation", "", (ConstrainedZonotope<double>),
                   (ConstrainedZonotope<double, 2>), (ConstrainedZonotope<float>), (ConstrainedZonotope<float, 2>)) {
  using Matrix = typename TestType::MatrixX;
  using Vector = typename TestType::VectorX;
  // The segment from (11, 20) to (10, 21).
  const TestType z(Matrix::Identity(2, 2), Vector{{10, 20}}, Matrix{{1, 1}}, Vector{{1}}, Vector{{1, 1}});
  CHECK_FALSE(z.is_empty());
  CHECK(z.contains(Vector{{10.5, 20.5}}));
  CHECK_FALSE(z.contains(Vector{{10.5, 20.25}}));
  CHECK(z.support(Vector{{2, 1}}) == Approx(42));
  CHECK(z.interval_hull().lower().isApprox(Vector{{10, 20}}));
  CHECK((Matrix{{1, -1}} * z + Vector{{1}}).interval_hull().upper()[0] == Approx(-8));
  CHECK((z + z).interval_hull().upper().isApprox(Vector{{22, 42}}));
  const auto end = intersect(z, TestType::point(Vector{{22, 40}}), 2 * Matrix::Identity(2, 2));
  CHECK(end.interval_hull().lower().isApprox(Vector{{11, 20}}));

  CHECK(TestType::empty(2).is_empty());
  CHECK(TestType::empty(2).interval_hull().is_empty());
  CHECK(TestType::empty(2).support(Vector{{0, 0}}) == -kInf);
  CHECK_FALSE(TestType::empty(2).contains(Vector{{0, 0}}));
  CHECK(TestType::whole(2).contains(Vector{{1e9, -1e9}}));
  CHECK(TestType::whole(2).support(Vector{{0, 1}}) == kInf);
  CHECK(TestType::whole(2).support(Vector{{0, 0}}) == Approx(0).margin(1e-30));
  CHECK((TestType::whole(2) + TestType::empty(2)).interval_hull().is_empty());
  CHECK(TestType::zonotope(Matrix{{1, 1}, {0, 1}}, Vector{{0, 0}}).support(Vector{{1, 0}}) == Approx(2));
}

TEST_CASE("a measurement set is unbounded except along the rows of C") {
  const MatrixXd C{{0.3, 0.7, -0.2}, {0.1, -0.9, 0.6}};
  const Set slab = measurement_set(C, Vector2d(1, 2), box_set({-0.1, 0}, {0.3, 0.5}));
  CHECK(slab.support(C.row(0).transpose()) == near(1.1));
  CHECK(slab.support(-C.row(1).transpose()) == near(-1.5));
  CHECK(slab.support(Eigen::Vector3d(0.3, 0.7, -0.2 + 1e-16)) == kInf);
  CHECK(slab.interval_hull().upper().minCoeff() == kInf);

  const Set third = measurement_set(MatrixXd{{0, 0, 1}}, VectorXd{{0}}, Set::point(VectorXd{{0}}));
  CHECK(intersect(slab, third).interval_hull().is_bounded());
  CHECK(intersect(slab, slab + Eigen::Vector3d(5, 0, 0)).is_empty());
  CHECK(measurement_set(MatrixXd{{3, 6}}, VectorXd{{3}}, Set::point(VectorXd{{0}})).support(Vector2d(1, 2)) == near(1));
}

TEST_CASE("braces, rows and boxes are taken for what they look like") {
  const auto box = Box<>::symmetric({1, 1});
  const ConstrainedZonotope<double, 2> z = box;
  CHECK_FALSE(z.contains({2, 1}));
  CHECK(z.support({2, 1}) == near(3));
  CHECK(z.support(MatrixXd{{2, 1}}) == near(3));
  CHECK(Set::point({2, 1}).c() == Vector2d(2, 1));
  CHECK((2 * z + box).support({1, 0}) == near(3));
  CHECK(intersect(MatrixXd{{1, 1}} * box, Box<>({1}, {5})).interval_hull().width() == near(1));
  CHECK(overlaps(z, measurement_set(MatrixXd{{1, 1}}, {3}, Box<>::symmetric({1.5}))));
  CHECK_THROWS_WITH(z.support(MatrixXd::Ones(2, 2)), mentions("direction must be a vector"));
  CHECK_THROWS_WITH(z.interval_hull().contains(VectorXd::Ones(3)), mentions("x has size 3, expected 2"));
  CHECK_THROWS_WITH(box[2], mentions("axis"));
}

TEST_CASE("mistakes in a call are named") {
  const MatrixXd G = MatrixXd::Identity(2, 2);
  const Vector2d ones(1, 1);
  const double nan = std::nan("");
  CHECK_THROWS_WITH(Set(G, ones, {}, {}, VectorXd::Ones(3)), mentions("h has size 3, expected 2"));
  CHECK_THROWS_WITH(Set(G, ones, {}, {}, Vector2d(1, -1)), mentions("h must not be negative"));
  CHECK_THROWS_WITH(Set(G, Vector2d(nan, 0), {}, {}, ones), mentions("c must not be NaN"));
  CHECK_THROWS_WITH(Set(G, ones, G, VectorXd::Ones(1), ones), mentions("b has size 1"));
  CHECK_THROWS_WITH((ConstrainedZonotope<double, 3>(G, ones, {}, {}, ones)), mentions("c has size 2, expected 3"));
  CHECK_THROWS_WITH(Set::point(ones).support(Vector2d(nan, 0)), mentions("direction"));
  CHECK_THROWS_WITH(MatrixXd::Ones(2, 3) * Set::point(ones), mentions("T"));
  CHECK_THROWS_WITH(Box<>(ones, Vector2d(nan, 0)), mentions("upper"));
  CHECK_THROWS_AS(Set::point(ones) + Set::whole(3), std::invalid_argument);
  CHECK_THROWS_AS(Set::whole(), std::invalid_argument);
}
