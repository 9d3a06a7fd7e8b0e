// Each operation of docs/sets.md, from 2 to 10 dimensions. The sets have 10 generators for each dimension, and either
// no constraints or 2 for each dimension. This file is built with GLPK and without.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <functional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "support/random.hpp"
#include "zonoloc/zonoloc.hpp"

namespace {

using namespace zonoloc;
using Set = ConstrainedZonotope<double>;

constexpr int kGeneratorsPerDimension = 10;
constexpr int kConstraintsPerDimension = 2;

struct Operands {
  Operands(Eigen::Index dimension, Eigen::Index constraints)
      : n(dimension),
        z(random.set(n, kGeneratorsPerDimension * n, constraints)),
        w(random.set(n, kGeneratorsPerDimension * n, constraints)),
        inside(*feasible_point(z)),
        H(random.matrix(kGeneratorsPerDimension * n, n)),
        k(Eigen::VectorXd::Ones(H.rows())) {}

  /// w, shrunk and moved to the middle of z.
  [[nodiscard]] Set part(double scale) const { return scale * (w + -*feasible_point(w)) + inside; }

  Random random{1};
  Eigen::Index n;
  Set z;
  Set w;
  Eigen::VectorXd inside;
  Eigen::MatrixXd H;
  Eigen::VectorXd k;
};

/// The mean ratio of two sets' widths along random directions.
double width_ratio(const Set& result, const Set& original) {
  constexpr int kDirections = 40;
  Random random(2);
  double mean = 0;
  for (int i = 0; i < kDirections; ++i) {
    const Eigen::VectorXd d = random.direction(original.dimension());
    mean += (result.support(d) + result.support(-d)) / (original.support(d) + original.support(-d)) / kDirections;
  }
  return mean;
}

enum class Counter { none, width };

/// An operation gives a set, so that all have one type. Queries give theirs through `answer`.
void add(const std::string& name, const std::function<Set(const Operands&)>& operation,
         Counter counter = Counter::none) {
  const auto run = [=](benchmark::State& state) {
    const Operands operands(state.range(0), state.range(1));
    Set result = operands.z;
    try {
      while (state.KeepRunning()) result = operation(operands);
    } catch (const std::invalid_argument& refusal) {
      state.SkipWithError(refusal.what());
      return;
    }
    if (counter == Counter::width) state.counters["width"] = width_ratio(result, operands.z);
  };
  auto* const sizes = benchmark::RegisterBenchmark(name.c_str(), run)->Unit(benchmark::kMillisecond);
  for (const long n : {2, 4, 7, 10}) sizes->Args({n, 0})->Args({n, kConstraintsPerDimension * n});
}

template <class Answer>
Set answer(const Answer& value) {
  benchmark::DoNotOptimize(value);
  return Set::point({0});
}

void add_all(bool includes_cliffs) {
  using O = const Operands&;
  add("from_halfspaces", [](O o) { return from_halfspaces(o.H, o.k); });
  add("from_vertices", [](O o) { return from_vertices(o.H.transpose()); });
  add("measurement_set", [](O o) { return measurement_set(o.H, o.k, Box<>::symmetric(o.k)); });
  add("to_classical", [](O o) { return to_classical(intersect(Set::whole(o.n), o.z)); });
  add("map_and_sum", [](O o) { return o.H * o.z + o.H * o.w; });
  add("intersect", [](O o) { return intersect(o.z, o.w); });
  add("product_and_projection", [](O o) { return project(cartesian_product(o.z, o.w), {0, 2}); });
  add("intersect_halfspaces", [](O o) { return intersect_halfspaces(o.z, o.H, o.k); });
  add("halfspaces_of_whole", [](O o) { return intersect_halfspaces(Set::whole(o.n), o.H, o.k); });
  add("intersect_strips", [](O o) { return intersect_strips(o.z, o.H, -o.k, o.k); });
  add("convex_hull", [](O o) { return convex_hull(o.z, o.w); });
  add("box_of_convex_hull", [](O o) { return answer(convex_hull(o.z, o.w).interval_hull()); });
  add("difference_by_box",
      [](O o) { return pontryagin_difference(o.z, Box<>::symmetric(Eigen::VectorXd::Constant(o.n, 0.1))); });
  add("is_empty", [](O o) { return answer(o.z.is_empty()); });
  add("contains", [](O o) { return answer(o.z.contains(o.inside)); });
  add("support", [](O o) { return answer(o.z.support(o.inside)); });
  add("interval_hull", [](O o) { return answer(o.z.interval_hull()); });
  add("overlaps", [](O o) { return answer(overlaps(o.z, o.w)); });
  add("inside_halfspaces", [](O o) { return answer(is_inside(o.z, o.H, 1e3 * o.k)); });
  add("inside_clearly", [](O o) { return answer(is_inside(o.part(0.1), o.z)); });
  add("inside_not", [](O o) { return answer(is_inside(o.part(1.5), o.z)); });
  add("nearest", [](O o) { return answer(nearest(o.z, 100 * o.k.head(o.n))); });
  add("feasible_point", [](O o) { return answer(feasible_point(o.z)); });
  add("to_polygon", [](O o) { return answer(to_polygon(o.z).area()); });
  add("rescale", [](O o) { return rescale(o.z); });
  add("remove_redundancy", [](O o) { return remove_redundancy(o.z); });
  // These take the one large program, and minutes in more dimensions. So they run only when a filter names them.
  if (includes_cliffs) {
    add("cliff/difference", [](O o) { return pontryagin_difference(o.z, o.part(0.1)); });
    add(
        "cliff/inner_difference", [](O o) { return inner_pontryagin_difference(o.z, o.part(0.1)); }, Counter::width);
    add("cliff/inside_closely", [](O o) { return answer(is_inside(0.9 * (o.z + -o.inside) + o.inside, o.z)); });
  }
  add(
      "reduce_constraints", [](O o) { return reduce_constraints(o.z, o.n / 2); }, Counter::width);
  add(
      "reduce_generators", [](O o) { return reduce_generators(o.z, 3 * o.n); }, Counter::width);
}

/// The states of a planar double integrator after so many steps, each with a fix, and with no reduction.
Set trajectory(int steps) {
  Random random(1);
  const Eigen::MatrixXd A{{1, 0, 0.1, 0}, {0, 1, 0, 0.1}, {0, 0, 1, 0}, {0, 0, 0, 1}};
  const Eigen::MatrixXd B{{0.005, 0}, {0, 0.005}, {0.1, 0}, {0, 0.1}};
  const Eigen::MatrixXd C = Eigen::MatrixXd::Identity(2, 4);
  Eigen::VectorXd truth = Eigen::VectorXd::Zero(4);
  Set z = Box<>::symmetric({1, 1, 1, 1});
  for (int step = 0; step < steps; ++step) {
    truth = A * truth + B * random.vector(2);
    const Eigen::VectorXd fix = C * truth + random.vector(2);
    z = intersect(A * z + Set::zonotope(B, {0, 0, 0, 0}), Box<>::around(fix, {1, 1}), C);
  }
  return z;
}

/// The box of a large set by each solver. A name has the constraints, and the entries in each.
void add_solvers() {
  using Pattern = Random::Pattern;
  const std::pair<const char*, LpSolver> solvers[] = {
      {"dense", LpSolver::dense}, {"glpk", LpSolver::glpk}, {"automatic", LpSolver::automatic}};
  const auto add_set = [&](const std::string& name, const std::function<Set()>& make) {
    for (const auto& [solver_name, solver] : solvers) {
      const auto run = [=, chosen = solver](benchmark::State& state) {
        const Set z = make();
        while (state.KeepRunning()) benchmark::DoNotOptimize(z.interval_hull(chosen));
      };
      benchmark::RegisterBenchmark(("solver/" + name + '/' + solver_name).c_str(), run)->Unit(benchmark::kMillisecond);
    }
  };
  const auto add_case = [&](const std::string& name, int constraints, int entries, Pattern pattern) {
    add_set(name + '/' + std::to_string(constraints) + '/' + std::to_string(entries),
            [=] { return Random(1).sparse_set(constraints, entries, pattern); });
  };
  add_case("full", 300, 600, Pattern::band);
  for (const int constraints : {100, 300, 1000}) {
    for (const int entries : {4, 8}) {
      add_case("band", constraints, entries, Pattern::band);
      add_case("scattered", constraints, entries, Pattern::scattered);
    }
  }
  for (const int steps : {100, 200})
    add_set("trajectory/" + std::to_string(2 * steps), [=] { return trajectory(steps); });
}

}  // namespace

int main(int argc, char** argv) {
  add_all(
      std::any_of(argv, argv + argc, [](const std::string& word) { return word.find("cliff") != std::string::npos; }));
  add_solvers();
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 1;
  benchmark::RunSpecifiedBenchmarks();
}
