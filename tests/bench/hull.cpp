// The certified interval hull against plain warm-started GLPK.
#include <benchmark/benchmark.h>
#include <glpk.h>

#include <numeric>
#include <vector>

#include "support/random.hpp"

namespace {

using Set = zonoloc::ConstrainedZonotope<double>;

/// One problem object, a new objective per bound, and each solve from the last basis. No scaling or certificate.
double glpk_hull_width(const Set& z) {
  const auto rows = static_cast<int>(z.constraint_count());
  const auto columns = static_cast<int>(z.generator_count());
  glp_prob* const lp = glp_create_prob();
  glp_add_rows(lp, rows);
  glp_add_cols(lp, columns);
  std::vector<int> indices(static_cast<std::size_t>(columns) + 1);
  std::iota(indices.begin(), indices.end(), 0);
  Eigen::VectorXd values(columns + 1);
  for (int j = 0; j < columns; ++j) glp_set_col_bnds(lp, j + 1, GLP_DB, -z.h()[j], z.h()[j]);
  for (int i = 0; i < rows; ++i) {
    values.tail(columns) = z.A().row(i);
    glp_set_mat_row(lp, i + 1, columns, indices.data(), values.data());
    glp_set_row_bnds(lp, i + 1, GLP_FX, z.b()[i], z.b()[i]);
  }
  glp_smcp settings;
  glp_init_smcp(&settings);
  settings.msg_lev = GLP_MSG_OFF;
  double width = 0;
  for (const int sense : {GLP_MAX, GLP_MIN}) {
    glp_set_obj_dir(lp, sense);
    for (Eigen::Index i = 0; i < z.dimension(); ++i) {
      for (int j = 0; j < columns; ++j) glp_set_obj_coef(lp, j + 1, z.G()(i, j));
      glp_simplex(lp, &settings);
      width += sense == GLP_MAX ? glp_get_obj_val(lp) : -glp_get_obj_val(lp);
    }
  }
  glp_delete_prob(lp);
  return width;
}

double certified_hull_width(const Set& z) {
  const auto hull = z.interval_hull();
  return (hull.upper() - hull.lower()).sum();
}

void hull(benchmark::State& state, double (*hull_width)(const Set&)) {
  Random random(1);
  std::vector<Set> sets;
  sets.reserve(256);  // Enough that the branch predictor cannot learn them.
  while (sets.size() < sets.capacity()) sets.push_back(random.set(state.range(0), state.range(1), state.range(2)));
  if (std::abs(glpk_hull_width(sets[0]) - certified_hull_width(sets[0])) > 1e-6) state.SkipWithError("hulls differ");
  std::size_t next = 0;
  while (state.KeepRunning()) benchmark::DoNotOptimize(hull_width(sets[next++ % sets.size()]));
  glp_free_env();
}

void sizes(benchmark::internal::Benchmark* run) { run->Args({2, 10, 4})->Args({4, 40, 15})->Args({10, 100, 40}); }

BENCHMARK_CAPTURE(hull, glpk, glpk_hull_width)->Apply(sizes);
BENCHMARK_CAPTURE(hull, certified, certified_hull_width)->Apply(sizes);

}  // namespace
