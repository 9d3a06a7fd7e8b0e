// The paper's step written straight on GLPK: one problem object per agent, warm starts, no certificates. It keeps
// the library's own literal path from being a flattering baseline.
#include <benchmark/benchmark.h>
#include <glpk.h>

#include "uav_chain/simulation.hpp"

namespace {

constexpr int kSectors = 360;

/// The columns are the previous state and the noise. Rows 1 to 4 are the new state, and rows 5 to 7 the trapezoid.
class GlpkUav {
 public:
  explicit GlpkUav(const Eigen::Vector4d& guess)
      : lower(guess.array() - kStartError), upper(guess.array() + kStartError) {
    glp_add_rows(lp_, 7);
    glp_add_cols(lp_, 8);
    glp_init_smcp(&settings_);
    settings_.msg_lev = GLP_MSG_OFF;
  }
  GlpkUav(const GlpkUav&) = delete;
  GlpkUav& operator=(const GlpkUav&) = delete;
  ~GlpkUav() { glp_delete_prob(lp_); }

  void predict(const Eigen::Matrix4d& A, const Eigen::Vector4d& drift, double noise) {
    map_ << A, Eigen::Matrix4d::Identity();
    for (int i = 0; i < 4; ++i) {
      glp_set_col_bnds(lp_, i + 1, GLP_DB, lower[i], upper[i]);
      glp_set_col_bnds(lp_, i + 5, noise > 0 ? GLP_DB : GLP_FX, drift[i] - noise, drift[i] + noise);
      set_row(i + 1, map_.row(i), GLP_FR, 0, 0);
    }
  }

  void use_range(double distance, const GlpkUav& other) {
    const double spread = kRangeError + (other.upper - other.lower).head<2>().norm() / 2;
    center_ = (other.upper + other.lower).head<2>() / 2;
    radius_ = {std::max(0.0, distance - spread), distance + spread};
    std::vector<int> hits;
    for (int j = 1; j <= 8; ++j) glp_set_obj_coef(lp_, j, 0);
    for (int q = 0; q < kSectors; ++q) {
      set_trapezoid(q, q);
      if (solve()) hits.push_back(q);
    }
    hits.push_back(hits.at(0) + kSectors);
    std::size_t gap = 1;
    for (std::size_t k = 1; k < hits.size(); ++k) gap = hits[k] - hits[k - 1] > hits[gap] - hits[gap - 1] ? k : gap;
    set_trapezoid(hits[gap], hits[gap - 1] + kSectors);
  }

  void take_hull(const Eigen::Vector4d& fix, double error) {
    for (int i = 0; i < 4; ++i) glp_set_row_bnds(lp_, i + 1, GLP_DB, fix[i] - error, fix[i] + error);
    for (int k = 0; k < 8; ++k) {
      glp_set_obj_dir(lp_, k < 4 ? GLP_MIN : GLP_MAX);
      for (int j = 0; j < 8; ++j) glp_set_obj_coef(lp_, j + 1, map_(k % 4, j));
      solve();
      (k < 4 ? lower : upper)[k % 4] = glp_get_obj_val(lp_);
    }
  }

  Eigen::Vector4d lower;
  Eigen::Vector4d upper;

 private:
  void set_row(int row, const Eigen::Matrix<double, 1, 8>& form, int type, double least, double most) {
    constexpr std::array<int, 9> kIndices{0, 1, 2, 3, 4, 5, 6, 7, 8};
    Eigen::Matrix<double, 1, 9> values;
    values << 0, (form.array().abs() < 1e-12).select(0, form);
    glp_set_mat_row(lp_, row, 8, kIndices.data(), values.data());
    glp_set_row_bnds(lp_, row, type, least, most);
  }

  void set_trapezoid(int first, int last) {
    const double half = M_PI * (last + 1 - first) / kSectors;
    const double middle = M_PI * (last + 1 + first) / kSectors;
    const auto side = [&](int row, double angle, int type, double least, double most) {
      const Eigen::RowVector2d normal(std::cos(angle), std::sin(angle));
      set_row(row, normal * map_.topRows<2>(), half < 1 ? type : GLP_FR, least + normal * center_,
              most + normal * center_);
    };
    side(5, middle, GLP_DB, radius_.lower * std::cos(half), radius_.upper);
    side(6, middle + half + M_PI / 2, GLP_UP, 0, 0);
    side(7, middle - half - M_PI / 2, GLP_UP, 0, 0);
  }

  bool solve() {
    if (glp_simplex(lp_, &settings_) != 0) {
      glp_std_basis(lp_);
      glp_simplex(lp_, &settings_);
    }
    return glp_get_status(lp_) == GLP_OPT;
  }

  glp_prob* lp_ = glp_create_prob();
  glp_smcp settings_{};
  Eigen::Matrix<double, 4, 8> map_;
  Eigen::Vector2d center_;
  zonoloc::Interval radius_;
};

/// Returns the last UAV's final box width.
double fly(const Flight& flight, const zonoloc::LinearModel& model) {
  std::deque<GlpkUav> uavs(flight.start_guess.begin(), flight.start_guess.end());
  const Moment* previous = nullptr;
  for (const Moment& moment : flight.moments) {
    for (std::size_t i = 0; i < kUavs; ++i) {
      if (previous != nullptr)
        uavs[i].predict(model.A(), model.B() * previous->inputs[i], kProcessNoise);
      else
        uavs[i].predict(Eigen::Matrix4d::Identity(), Eigen::Vector4d::Zero(), 0);
      if (i > 0) uavs[i].use_range(moment.chain[i - 1].range.distance, uavs[i - 1]);
      uavs[i].take_hull(moment.fixes[i], fix_error(i));
    }
    previous = &moment;
  }
  return (uavs.back().upper - uavs.back().lower).sum();
}

void plain_glpk_step(benchmark::State& state) {
  const Flight flight = simulate(2, 100);
  const zonoloc::LinearModel model = uav_model();
  double width = 0;
  while (state.KeepRunningBatch(100 * kUavs)) width = fly(flight, model);
  glp_free_env();

  Squadron<zonoloc::Sector> squadron(flight);
  for (const Moment& moment : flight.moments) squadron.step(moment, Topology::chain);
  const zonoloc::Box<> box = squadron.team.agent(kUavs - 1).state_box();
  if (std::abs(width - (box.upper() - box.lower()).sum()) > 1e-5) state.SkipWithError("it disagrees with the library");
}

BENCHMARK(plain_glpk_step)->Name("step/plain_glpk");

}  // namespace
