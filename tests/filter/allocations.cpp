#include "support/allocations.hpp"

#include "support/random.hpp"
#include "zonoloc/filter/team.hpp"
#include "zonoloc/io/message.hpp"
#include "zonoloc/sets/fence.hpp"
#include "zonoloc/sets/polytope_queries.hpp"

using namespace zonoloc;

namespace {

/// Four agents with all links, after one step of set-up. They are copies, which must not matter.
template <int Dim, class Method>
long allocations_in_steps(bool is_linear, const Method& method) {
  const Eigen::Index n = is_linear ? 2 * Dim : Dim;
  const MotionModel model = is_linear
                                ? MotionModel(LinearModel::double_integrator(0.5, Eigen::VectorXd::Constant(n, 0.1)))
                                : BoundedSpeed{0.3};
  const Agent<Dim, Method> prototype(model, {0, 0, {}, method});
  const Sensor sensor = Sensor::direct(Eigen::VectorXd::Ones(n));
  Random random(1);
  Team<Dim, Method> team;
  std::vector<Link> links;
  std::vector<Point<Dim>> truth;
  for (std::size_t i = 0; i < 4; ++i) {
    team.add(prototype);
    truth.emplace_back(4 * random.vector(Dim));
    for (std::size_t j = 0; j < i; ++j) links.push_back({i, j, {0, {-0.1, 0.1}}});
  }
  Eigen::VectorXd y(n);
  long before = 0;
  for (int step = 0; step < (Dim == 2 ? 300 : 30); ++step) {
    if (step == 1) before = allocations;
    for (std::size_t i = 0; i < 4; ++i) {
      for (Eigen::Index k = 0; k < n; ++k) y[k] = (k < Dim ? truth[i][k] : 0) + random.uniform();
      if (is_linear && step % 2 == 1) team.agent(i).predict(Point<Dim>::Zero().eval());
      team.agent(i).predict_to(step * 0.5);
      if (step % 5 != 4) team.agent(i).update(Fix(sensor, y));
    }
    for (Link& link : links)
      link.range.distance = (truth[link.agent] - truth[link.other]).norm() + 0.1 * random.uniform();
    if (step % 50 == 25) links[0].range.distance += 30;
    team.update(links);
  }
  return allocations - before;
}

}  // namespace

TEST_CASE("the counter sees allocations", ZONOLOC_COUNTING) {
  const long before = allocations;
  const double width = Agent<2>(BoundedSpeed{1}).state_box().width();
  const long after = allocations;
  CHECK(after > before);
  CHECK(width > 0);
}

TEST_CASE("steps of the built-in models allocate nothing", ZONOLOC_COUNTING) {
  const bool is_linear = GENERATE(false, true);
  CAPTURE(is_linear);
  const long counts[] = {allocations_in_steps<2>(is_linear, Sector{}), allocations_in_steps<2>(is_linear, Tight{}),
                         allocations_in_steps<2>(is_linear, Tight{32, {2, 20}}),
                         allocations_in_steps<3>(is_linear, Tight{})};
  for (std::size_t i = 0; i < 4; ++i) CHECK(counts[i] == 0);
}

TEMPLATE_TEST_CASE_SIG("odometry allocates nothing", ZONOLOC_COUNTING, ((int Dim), Dim), 2, 3) {
  Team<Dim> team;
  for (int i = 0; i < 2; ++i)
    team.add(Agent<Dim>(Odometry{1, 1, {0.1, 0.01, 0.02}, {0.1, 0.01, 0.02}}, {0, 0, {}, {16, {i, 8}}}));
  for (int i = 0; i < 4; ++i)
    team.add_beacon(8 * Point<3>(std::cos(2 * i), std::sin(2 * i), 0.3 * i).template head<Dim>());
  std::vector<Link> links{{0, 1, {0, {-0.5, 0.5}}}, {0, 2, {}}, {1, 2, {}}};
  links[0].range.other_antenna.x = 0.2;
  team.update({{0, 1, {0, {0, 1}}}, {0, 1, {0, {0, 1}}}, {0, 1, {0, {0, 1}}}});  // The team sets up its schedule.
  const Fix compass(Sensor::of_states({Dim}, Eigen::VectorXd::Ones(1)), Eigen::VectorXd::Zero(1));
  Posterior<Dim> held;
  team.agent(0).antenna_posterior({0.1, 0}, held);
  const long before = allocations;
  for (std::size_t step = 0; step < 80; ++step) {
    const double time = 0.1 * static_cast<double>(step);
    const Point<Dim> place = 0.5 * time * Point<Dim>::UnitX();
    for (std::size_t i = 0; i < 2; ++i) {
      if (step % 3 != 2) team.agent(i).predict_by(time, {place, 0});
      team.agent(i).predict_to(time);
      if (step > 40) team.agent(i).update(compass);
      links[1 + i].other = 2 + step % 4;
      links[1 + i].range = {(place - team.posterior(2 + step % 4).position.interval_hull().center()).norm(),
                            {-0.1, 0.1}};
    }
    team.update(links);
    team.agent(0).antenna_posterior({0.1, 0}, held);
    if (step == 60) team.agent(0).reset_odometry();
  }
  const long after = allocations;
  CHECK(after == before);
  CHECK(team.posterior(0).position.interval_hull().width() < 3);
}

TEST_CASE("no step allocates, from the first on and whatever the neighbour's resolution", ZONOLOC_COUNTING) {
  const Tight coarse{8, {GENERATE(0, 2), 10}};
  Agent<2> fine(BoundedSpeed{1}, {0, 0, Box<>::symmetric({1, 1}), {256}});
  std::vector<Agent<2>> agents{
      Agent<2>(BoundedSpeed{1}, {0, 0, {}, coarse}), Agent<2>(BoundedAcceleration{1}, {0, 0, {}, coarse}),
      Agent<2>(LinearModel::double_integrator(0.125, Eigen::Vector4d::Constant(0.01)), {0, 0, {}, coarse})};
  const Fix fix(Sensor::direct(Point<2>(3, 3)), Point<2>(0, 0));
  const long before = allocations;
  for (int step = 1; step <= 100; ++step) {
    fine.predict_to(0.25 * step);
    for (Agent<2>& agent : agents) {
      agent.predict_to(0.25 * step);
      agent.update(Range{0.5, {-0.5, 0.5}}, fine.posterior());
      if (step % 3 == 0) agent.update(fix);
    }
  }
  const long after = allocations;
  CHECK(after == before);
  CHECK(fine.posterior().position.halfspaces().size() > 100);
}

TEMPLATE_TEST_CASE_SIG("no error bar allocates", ZONOLOC_COUNTING, ((int Dim), Dim), 2, 3) {
  const Point<Dim> one = Point<Dim>::Ones();
  const Polytope<Dim> far_box(Box<double, Dim>(3 * one, 4 * one));
  Polytope<Dim> set(Box<double, Dim>(-one, one));
  set.cut({one, 0});
  const std::vector<Halfspace<Dim>> fence{{one, 0.1}};
  const long before = allocations;
  const double gap = set.worst_error(set.nearest(5 * one)) - set.worst_error(set.center());
  const double clearance = distances(set, far_box).lower;
  const bool is_fenced = is_inside(set, fence) && !is_inside(set, far_box) && set.support(one) < 0.1;
  const long after = allocations;
  CHECK(after == before);
  CHECK(gap > -1e-9);
  CHECK(clearance == Approx(3 * std::sqrt(Dim)));
  CHECK(is_fenced);
}

TEMPLATE_TEST_CASE_SIG("no question about a fence allocates", ZONOLOC_COUNTING, ((int Dim), Dim), 2, 3) {
  const Point<Dim> one = Point<Dim>::Ones();
  const Fence fence({{0, 0}, {9, 0}, {9, 4}, {4, 4}, {4, 9}, {0, 9}}, {0, 9});
  Polytope<Dim> set(Box<double, Dim>(one, 2 * one));
  set.cut({one, 1.5 * Dim});
  const Polytope<Dim> unbounded(Box<double, Dim>(6 * one, detail::kInfinity * one));
  const long before = allocations;
  const bool is_placed = is_inside(set, fence) && is_outside(unbounded, fence);
  const double sum = clearance(set, fence) + clearance(unbounded, fence);
  const long after = allocations;
  CHECK(after == before);
  CHECK(is_placed);
  CHECK(sum == Approx(3));
}

TEMPLATE_TEST_CASE_SIG("no codec and no fix of an expression allocates", ZONOLOC_COUNTING, ((int Dim), Dim), 2, 3) {
  const auto budget = GENERATE(std::size_t{64}, std::size_t{200}, std::size_t{9999});
  Agent<Dim> agent(BoundedSpeed{1}, {0, 0, {}, {64}});
  const Codec<Dim> original(budget);
  Codec<Dim> codec = original;
  Codec<Dim> generous(9999);
  Posterior<Dim> kept = codec.posterior();
  std::vector<std::uint8_t> frame(2000);
  const Sensor sensor = Sensor::direct(Point<Dim>::Ones());
  const Eigen::MatrixXd turn = Eigen::MatrixXd::Identity(Dim, Dim);
  const Eigen::VectorXd offset = Eigen::VectorXd::Constant(Dim, 0.1);
  int good = 0;
  const long before = allocations;
  for (int step = 0; step < 10; ++step) {
    agent.predict_to(0.1 * step);
    for (Codec<Dim>* sender : {&codec, &generous}) {
      const std::size_t size = sender->encode(agent.posterior(), frame.data(), frame.size());
      good += codec.decode(frame.data(), size) == DecodeStatus::ok ? 1 : 0;
      kept = codec.posterior();
      good += codec.decode(frame.data(), size - 1) == DecodeStatus::truncated ? 1 : 0;
    }
    if (step == 1) agent.update(Fix(sensor, Point<Dim>::Zero() + 2 * offset));
    if (step == 2) agent.update(Fix(sensor, turn * offset));
    if (step == 3) agent.update(Fix(sensor, turn.row(0)));
  }
  const long after = allocations;
  CHECK(after == before);
  CHECK(good == 40);
  CHECK(kept.position.contains(Point<Dim>::Zero()));
}
