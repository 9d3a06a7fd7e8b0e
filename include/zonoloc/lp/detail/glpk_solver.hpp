#pragma once

#include <memory>

#include "zonoloc/lp/detail/external_solver.hpp"

#ifndef ZONOLOC_NO_GLPK
#include <glpk.h>

#include <cmath>
#include <exception>
#include <optional>
#include <thread>
#include <vector>

#include "zonoloc/lp/detail/glpk_session.hpp"
#endif

namespace zonoloc::detail {

#ifdef ZONOLOC_NO_GLPK

inline std::unique_ptr<ExternalSolver> make_glpk_solver() { return nullptr; }

#else

/// GLPK's simplex, warm-started and with a limit on iterations. `Problem` has done the scaling. If GLPK fails, the
/// proposal is all zeros, which certifies the bound without constraints.
class GlpkSolver final : public ExternalSolver {
 public:
  void load(const Problem& problem) override {
    problem_ = &problem;
    is_current_ = false;
  }

  void maximize(const std::vector<double>& objective, Proposal& proposal) override {
    proposal.reset(*problem_);
    if (!session_ || !session_->is_open()) {
      session_.emplace();
      lp_ = nullptr;
      is_current_ = false;
    }
    if (session_->is_open()) {
      solve(objective, proposal);
    } else if (GlpkSession::is_per_thread()) {
      solve_on_own_thread(objective, proposal);
    }
  }

 private:
  /// The calling thread's environment belongs to the user.
  void solve_on_own_thread(const std::vector<double>& objective, Proposal& proposal) const {
    const auto solve_as_guest = [&] {
      GlpkSolver guest;
      guest.load(*problem_);
      guest.session_.emplace();
      guest.solve(objective, proposal);
    };
#if ZONOLOC_HAS_EXCEPTIONS
    std::exception_ptr failure;
    std::thread([&] {
      try {
        solve_as_guest();
      } catch (...) {
        failure = std::current_exception();
      }
    }).join();
    if (failure) std::rethrow_exception(failure);
#else
    std::thread(solve_as_guest).join();
#endif
  }

  void solve(const std::vector<double>& objective, Proposal& proposal) {
    indices_.resize(problem_->columns() + 1);  // GLPK counts from 1.
    values_.resize(std::max(problem_->columns(), problem_->rows()) + 1);
    bool has_ray = false;
    const bool succeeded = session_->run([&] {
      const bool is_warm = is_current_;
      if (!is_current_) copy_problem();
      for (int j = 1; j <= columns(); ++j) glp_set_obj_coef(lp_, j, objective[at(j - 1)]);
      run_simplex(is_warm ? GLP_PRIMAL : GLP_DUALP);
      if (is_warm && glp_get_status(lp_) != GLP_OPT) run_simplex(GLP_DUALP);
      for (int j = 1; j <= columns(); ++j) proposal.point[at(j - 1)] = glp_get_col_prim(lp_, j);
      for (int i = 1; i <= rows(); ++i) proposal.multipliers[at(i - 1)] = glp_get_row_dual(lp_, i);
      has_ray = find_ray();
    });
    if (succeeded && has_ray) proposal.ray.assign(values_.begin() + 1, values_.begin() + 1 + rows());
  }

  void copy_problem() {
    if (lp_ == nullptr) lp_ = glp_create_prob();
    if (glp_get_num_rows(lp_) != rows() || glp_get_num_cols(lp_) != columns()) {
      glp_erase_prob(lp_);
      glp_set_obj_dir(lp_, GLP_MAX);
      glp_add_rows(lp_, rows());
      glp_add_cols(lp_, columns());
      for (int j = 1; j <= columns(); ++j) glp_set_col_bnds(lp_, j, GLP_DB, -1, 1);
    }
    glp_std_basis(lp_);
    for (int i = 1; i <= rows(); ++i) {
      const double* const coefficients = problem_->coefficients(at(i - 1));
      int count = 0;
      for (int j = 0; j < columns(); ++j) {
        if (std::abs(coefficients[j]) < tuning::kLeastGlpkEntry) continue;
        indices_[at(++count)] = j + 1;
        values_[at(count)] = coefficients[j];
      }
      glp_set_mat_row(lp_, i, count, indices_.data(), values_.data());
      const Problem::Row& row = problem_->row(at(i - 1));
      glp_set_row_bnds(lp_, i, row.play > 0 ? GLP_DB : GLP_FX, row.target - row.play, row.target + row.play);
    }
    is_current_ = true;
  }

  void run_simplex(int method) {
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.meth = method;
    settings.tol_bnd = settings.tol_dj = tuning::kGlpkTolerance;
    settings.it_lim = 200 + 20 * (rows() + columns());
    if (glp_simplex(lp_, &settings) == 0) return;
    glp_std_basis(lp_);
    settings.tol_bnd = settings.tol_dj = tuning::kGlpkRetryTolerance;
    glp_simplex(lp_, &settings);
  }

  /// The row of the inverse basis for the variable that the dual simplex could not bring within its bounds.
  bool find_ray() {
    if (glp_get_status(lp_) != GLP_NOFEAS) return false;
    const int culprit = glp_get_unbnd_ray(lp_);
    if (culprit == 0 || (glp_bf_exists(lp_) == 0 && glp_factorize(lp_) != 0)) return false;
    for (int i = 1; i <= rows(); ++i) values_[at(i)] = glp_get_bhead(lp_, i) == culprit ? 1 : 0;
    glp_btran(lp_, values_.data());
    return true;
  }

  static std::size_t at(int index) { return static_cast<std::size_t>(index); }
  [[nodiscard]] int rows() const { return static_cast<int>(problem_->rows()); }
  [[nodiscard]] int columns() const { return static_cast<int>(problem_->columns()); }

  const Problem* problem_ = nullptr;
  std::optional<GlpkSession> session_;
  glp_prob* lp_ = nullptr;  ///< Freed with the session.
  bool is_current_ = false;
  std::vector<int> indices_;
  std::vector<double> values_;
};

inline std::unique_ptr<ExternalSolver> make_glpk_solver() { return std::make_unique<GlpkSolver>(); }

#endif

}  // namespace zonoloc::detail
