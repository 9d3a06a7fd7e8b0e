#include "support/catch.hpp"
#include "support/random.hpp"
#include "zonoloc/zonoloc.hpp"

using namespace zonoloc;

TEST_CASE("the tuned and the literal path compute the same update") {
  const unsigned seed = GENERATE(range(0U, 40U));
  Random random(seed);
  const auto linear = LinearModel::double_integrator(0.5, 0.2 * random.vector(4).cwiseAbs());
  const bool is_linear = seed % 4 != 0;
  const Eigen::Index n = is_linear ? 4 : 2;
  const MotionModel model = is_linear ? MotionModel(linear) : BoundedSpeed{1};
  const int sectors = seed % 5 == 0 ? 360 : random.integer(8, 50);
  Eigen::VectorXd x = random.vector(n);
  x[1] += seed % 3 == 0 ? 5e6 : 0;
  std::optional<Box<>> initial;
  if (seed % 7 != 0) initial = Box<>::around(x, Eigen::VectorXd::Constant(n, 2));
  Agent<2, Sector> tuned(model, {0, 0, initial, {sectors, SectorPath::tuned}});
  Agent<2, Sector> literal(model, {0, 0, initial, {sectors, SectorPath::literal}});
  const Eigen::Index rows = seed % 2 == 0 ? 2 : n;
  const Sensor sensor = Sensor::direct(Eigen::VectorXd::Ones(rows));

  for (int step = 0; step < 12; ++step) {
    Posterior<2> neighbour = Posterior<2>::beacon(x.head<2>() + (seed % 3 == 1 ? 2 : 20) * random.vector(2));
    const Point<2> offset = x.head<2>() - neighbour.position.interval_hull().center();
    neighbour.position = Polygon(Box<double, 2>::around(x.head<2>() - offset, 0.5 * random.vector(2).cwiseAbs()));
    std::optional<Fix> fix;
    if (random.chance(0.7)) fix.emplace(sensor, x.head(rows) + random.vector(rows));
    Range range{offset.norm() + random.uniform(-0.1, 0.3), {-0.1, 0.3}};
    if (random.chance(0.2)) range.bearing = {std::atan2(offset.y(), offset.x()), {-0.1, 0.05}};
    for (auto* agent : {&tuned, &literal}) {
      agent->predict_to(step * 0.5);
      REQUIRE(agent->update(fix, range, neighbour).range == Status::ok);
    }
    for (Eigen::Index i = 0; i < n; ++i) {
      CAPTURE(seed, step, i);
      REQUIRE(tuned.state_box().lower()[i] == Approx(literal.state_box().lower()[i]).epsilon(0).margin(1e-6));
      REQUIRE(tuned.state_box().upper()[i] == Approx(literal.state_box().upper()[i]).epsilon(0).margin(1e-6));
    }
    REQUIRE(tuned.state_box().contains(x));
    if (is_linear) x = linear.A().lazyProduct(x).eval();
  }
}

TEST_CASE("prediction uses the last input, with one input per axis") {
  Agent<2, Sector> agent(LinearModel::double_integrator(0.5, Eigen::Vector4d::Zero()),
                         {0, 0, Box<>::around(Eigen::Vector4d(0, 0, 1, 0), Eigen::Vector4d::Zero())});
  agent.predict(Point<2>(8, -16));
  CHECK(agent.state_box().center().isApprox(Eigen::Vector4d(1.5, -2, 5, -8)));
  CHECK(agent.posterior().time == 0.5);
}

TEST_CASE("the prior is the zonotope, so a range on the position narrows the velocity") {
  Agent<2, Sector> agent(LinearModel::double_integrator(1, Eigen::Vector4d::Zero()),
                         {0, 0, Box<>::symmetric(Eigen::Vector4d(0, 0, 3, 0))});
  agent.predict(Point<2>(0, 0));
  agent.update(Range{102, {-0.5, 0.5}}, Posterior<2>::beacon({-100, 0}));
  CHECK(agent.state_box().lower()[2] == Approx(1.5).margin(0.02));
  CHECK(agent.state_box().upper()[2] == Approx(2.5).margin(0.02));
}
