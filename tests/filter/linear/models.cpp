// Any linear model, on every method.
#include "support/catch.hpp"
#include "support/random.hpp"
#include "zonoloc/zonoloc.hpp"

using namespace zonoloc;

namespace {

/// A noise set with a way to draw from it: an asymmetric box, or a zonotope that is cut by one constraint.
struct RandomNoise {
  RandomNoise(Random& random, Eigen::Index size, double scale, bool is_box)
      : G(is_box ? Eigen::MatrixXd(scale * Eigen::MatrixXd::Identity(size, size))
                 : scale * random.matrix(size, size + 1)),
        c(scale * random.vector(size)),
        A(Eigen::MatrixXd::Zero(is_box ? 0 : 1, G.cols())) {
    if (!is_box) A.leftCols(2).setOnes();
  }

  [[nodiscard]] ConstrainedZonotope<> set() const {
    return {G, c, A, Eigen::VectorXd::Zero(A.rows()), Eigen::VectorXd::Ones(G.cols())};
  }

  Eigen::VectorXd draw(Random& random) const {
    Eigen::VectorXd xi = 0.999999 * (3 * random.vector(G.cols())).cwiseMax(-1).cwiseMin(1);
    if (A.rows() > 0) xi[1] = -xi[0];
    return G.lazyProduct(xi) + c;
  }

  Eigen::MatrixXd G;
  Eigen::VectorXd c;
  Eigen::MatrixXd A;
};

template <class Method>
Method for_tests() {
  if constexpr (std::is_same_v<Method, Sector>) return {36};
  return {};
}

}  // namespace

TEMPLATE_TEST_CASE("random time-varying models keep the true state", "", Tight, Sector, Absolute) {
  const unsigned seed = GENERATE(range(0U, 24U));
  Random random(seed);
  const int n = random.integer(2, 6);
  const std::vector<int> position{n - 1, 0};
  Eigen::VectorXd x = 5 * random.vector(n);
  AgentOptions<TestType> options{0, 0, {}, for_tests<TestType>()};
  if (seed % 3 != 0) options.initial = Box<>::around(x + random.vector(n), Eigen::VectorXd::Ones(n));

  std::optional<Agent<2, TestType>> agent;
  for (int step = 0; step < 25; ++step) {
    Eigen::MatrixXd A = 0.9 * Eigen::MatrixXd::Identity(n, n) + 0.2 * random.matrix(n, n);
    if (seed % 4 == 0) A.row(1).setZero();
    const Eigen::MatrixXd B = random.matrix(n, 1);
    const RandomNoise w(random, n, 0.05, seed % 2 == 0);
    const LinearModel model(A, B, w.set(), random.uniform(0.1, 1), position);
    if (!agent) agent.emplace(model, options);
    agent->set_model(model);
    const Eigen::VectorXd u = random.vector(1);
    x = (A.lazyProduct(x) + B.lazyProduct(u) + w.draw(random)).eval();
    agent->predict(u);

    const Eigen::MatrixXd C = random.matrix(random.integer(1, n), n);
    const RandomNoise v(random, C.rows(), 0.3, random.chance(0.5));
    const Point<2> p(x[n - 1], x[0]);
    const Point<2> beacon = p + 8 * random.vector(2);
    std::optional<Fix> fix;
    std::optional<Range> range;
    if (random.chance(0.7)) fix.emplace(Sensor(C, v.set()), C.lazyProduct(x) + v.draw(random));
    if (random.chance(0.7)) range = Range{(p - beacon).norm() + (random.chance(0.5) ? -0.0999 : 0.2999), {-0.1, 0.3}};
    CAPTURE(seed, step);
    REQUIRE_FALSE(is_fault(agent->update(fix, range, Posterior<2>::beacon(beacon))));
    REQUIRE(agent->posterior().position.contains(p));
    REQUIRE(agent->state_box().contains(x));
    REQUIRE(agent->state_set().contains(x));
  }
  if (std::is_same_v<TestType, Tight>) CHECK(agent->state_box().width() < 10);
}

TEMPLATE_TEST_CASE("two position fixes bound an unknown velocity", "", Tight, Sector, Absolute) {
  Agent<2, TestType> agent(LinearModel::double_integrator(0.5, Eigen::Vector4d::Constant(0.1)));
  const Sensor gps = Sensor::direct(Point<2>(1, 1));
  agent.update(Fix(gps, Point<2>(0, 0)));
  CHECK_FALSE(agent.state_box().is_bounded());
  agent.predict(Point<2>(0, 0));
  agent.update(Fix(gps, Point<2>(5, 0)));
  CHECK(agent.state_box().upper()[2] == Approx((5 + 2 + 0.1) / 0.5 + 0.1));
}

TEST_CASE("the tight filter bounds a state that takes several sparse fixes to observe") {
  // Position, velocity and acceleration along x, and a position along y.
  const Eigen::MatrixXd A{{1, 0, 0.1, 0.005}, {0, 1, 0, 0}, {0, 0, 1, 0.1}, {0, 0, 0, 1}};
  Agent<2> agent(LinearModel(A, {}, Box<>::symmetric(Eigen::Vector4d::Constant(0.01)), 0.1));
  for (int second = 0; second < 3; ++second) {
    CHECK_FALSE(agent.state_box().is_bounded());
    agent.predict_to(second);
    agent.update(Fix(Sensor::direct(Point<2>(0.1, 0.1)), Point<2>(second * second, 0)));
  }
  CHECK(agent.state_box().contains(Eigen::Vector4d(4, 0, 4, 2)));
  CHECK(agent.state_box().width() < 3);
}

TEMPLATE_TEST_CASE("an unstable model overflows to an unbounded set and recovers", "", Tight, Sector) {
  const LinearModel model(1e10 * Eigen::Matrix2d::Identity(), {}, Box<>::symmetric(Point<2>(1, 1)), 1);
  Agent<2, TestType> agent(model, {0, 0, Box<>(Point<2>(1, -2), Point<2>(2, -1))});
  agent.predict_to(50);
  CHECK(agent.state_box().upper()[0] == detail::kInfinity);
  CHECK_FALSE(agent.state_box().is_empty());
  for (int step = 0; step < 4; ++step) {
    agent.predict(Eigen::VectorXd());
    agent.update(Fix(Sensor::direct(Point<2>(1, 1)), Point<2>(0, 0)));
  }
  CHECK(agent.state_box().width() == Approx(2));
}

TEST_CASE("mistakes in a call are named, and change nothing") {
  const double nan = std::nan("");
  const auto model = LinearModel::double_integrator(0.5, Eigen::Vector4d::Ones());
  Agent<2> agent(model, {0, 0, Box<>::symmetric(Eigen::Vector4d::Ones())});
  const Fix fix(Sensor::direct(Point<2>(0.1, 0.1)), Point<2>(0, 0));
  CHECK_THROWS_WITH(agent.predict(Eigen::Vector3d::Zero()), mentions("input has size 3"));
  CHECK_THROWS_WITH(agent.predict(Point<2>(nan, 0)), mentions("input must be finite"));
  CHECK_THROWS_WITH(agent.predict_to(0.7), mentions("whole number"));
  CHECK_THROWS_WITH(agent.update(fix, Range{nan, {0, 0}}, {}), mentions("range.distance"));
  CHECK_THROWS_WITH(agent.update(Range{1, {1, 0}}, {}), mentions("range.error"));
  CHECK_THROWS_WITH(agent.update(Fix(Sensor::direct(Eigen::VectorXd::Ones(5)), Eigen::VectorXd::Ones(5))),
                    mentions("C"));
  CHECK(agent.posterior().time == 0);
  CHECK(agent.state_box().width() == Approx(2));
  CHECK(agent.posterior().position.area() == Approx(4));

  CHECK_THROWS_WITH(Fix(Sensor::direct(Point<2>(1, 1)), Point<2>(nan, 0)), mentions("finite"));
  CHECK_THROWS_WITH(Agent<2>(BoundedSpeed{-1}), mentions("max_speed"));
  CHECK_THROWS_WITH(Agent<2>(BoundedSpeed{1}).predict(Point<2>(0, 0)), mentions("predict_to"));
  CHECK_THROWS_WITH(Agent<2>(model, {0, 0, Box<>::whole(2)}), mentions("initial"));
  CHECK_THROWS_WITH(Agent<2>(model, {0, 0, {}, {32, {3, 3}}}), mentions("outliers"));
  CHECK_THROWS_WITH(LinearModel(model.A(), model.B(), Box<>::whole(4), 1), mentions("noise must be bounded"));
  CHECK_THROWS_WITH(LinearModel(model.A(), model.B(), Box<>::symmetric(Eigen::Vector4d::Ones()), 1, {0, 4}),
                    mentions("position"));
}

TEST_CASE("agents that step alike keep the same time, however they get there") {
  const double start = GENERATE(0.0, -100.0, 1.7e9);
  const auto model = LinearModel::double_integrator(0.1, Eigen::Vector4d::Zero());
  const AgentOptions<Sector> options{0, start, Box<>::symmetric({1, 1, 0, 0})};
  Agent<2, Sector> plain(model, options);
  Agent<2, Sector> remodelled(model, options);
  for (int step = 1; step <= 2000; ++step) {
    plain.predict(Point<2>(0, 0));
    remodelled.set_model(model);
    remodelled.predict(Point<2>(0, 0));
    REQUIRE(plain.update(Range{0, {-1, 1}}, remodelled.posterior()) == Status::ok);
  }
  CHECK(plain.posterior().time == Approx(start + 200).epsilon(1e-15));
  CHECK(plain.predict_to(start + 199.97) == Status::out_of_order);
}

TEST_CASE("a step that the clock cannot resolve is refused") {
  Agent<2> agent(LinearModel::double_integrator(1e-6, Eigen::Vector4d::Zero()), {0, 1.7e9});
  CHECK_THROWS_WITH(agent.predict(Point<2>(0, 0)), mentions("too short"));
  CHECK_THROWS_WITH(agent.predict_to(1.7e9 + 1e-6), mentions("too short"));
}
