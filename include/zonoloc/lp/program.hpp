#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <optional>
#include <vector>

#include "zonoloc/lp/detail/certificate.hpp"
#include "zonoloc/lp/detail/dense_simplex.hpp"
#include "zonoloc/lp/detail/elimination.hpp"
#include "zonoloc/lp/detail/glpk_solver.hpp"
#include "zonoloc/lp/detail/sparsity.hpp"

namespace zonoloc {

/// Which solver proposes. The choice affects speed and tightness, never soundness. With ZONOLOC_NO_GLPK, the dense
/// simplex answers for all three.
enum class LpSolver {
  automatic,  ///< GLPK for large sparse problems and the dense simplex for the rest, or both if an answer is loose.
  dense,      ///< The library's own dual simplex, on a dense matrix.
  glpk,       ///< GLPK, which gains from zeros in large problems.
};

namespace detail {

/// How far a certified bound may lie above the solver's own value, before another solver gets a try.
inline double tolerated_gap(const Problem& problem) {
  return std::max(tuning::kLoose, tuning::kLoosePerEntry * static_cast<double>(problem.rows() * problem.columns()));
}

/// Certified optimization over a System: a solver proposes, and the certificate decides. Lives within one query.
class Program {
 public:
  explicit Program(LpSolver solver) : solver_(solver) {}
  Program(const System& system, LpSolver solver) : solver_(solver) { load(system); }
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program() = default;

  /// No bound or range may be empty.
  void load(const System& system) {
    variables_ = system.variables();
    elimination_.reset();
    if (!std::all_of(system.bounds.begin(), system.bounds.end(), [](Interval x) { return x.is_bounded(); })) {
      elimination_.emplace(system);
    }
    problem_.load(elimination_ ? elimination_->reduced() : system);
    objective_.resize(problem_.columns());
    proven_empty_ = problem_.has_impossible_row();
    prefers_glpk_ =
        solver_ == LpSolver::glpk ||
        (solver_ == LpSolver::automatic && problem_.rows() >= tuning::kLeastSparseRows && has_few_links(problem_));
    dense_is_loaded_ = false;
    if (glpk_) glpk_->load(problem_);
  }

  /// For a caller that knows better than the pattern of its system can tell. It holds until the next load().
  void let_glpk_go_first() { prefers_glpk_ = true; }

  /// True only with proof.
  bool is_empty() {
    // Unequal costs spare the dual simplex the ties that an objective of zero would give at every step.
    for (std::size_t j = 0; j < objective_.size(); ++j) objective_[j] = 1 / static_cast<double>(j + 2);
    if (!proven_empty_) solve();
    return proven_empty_;
  }

  /// An upper bound on objective·x: −∞ if the system is proven empty, +∞ if no finite bound is proven.
  double maximum(const double* objective) {
    if (!elimination_) return bounded_maximum(objective);
    std::vector<Ball> exact(variables_);
    for (std::size_t j = 0; j < variables_; ++j) exact[j].middle = objective[j];
    return maximum(exact);
  }

  /// The same for coefficients that carry an error.
  double maximum(const std::vector<Ball>& objective) {
    if (!elimination_) {
      std::vector<double> middles(variables_);
      double error = 0;
      for (std::size_t j = 0; j < variables_; ++j) {
        middles[j] = objective[j].middle;
        error = up(error + up(objective[j].radius * problem_.variable(j).interval().magnitude()));
      }
      const double bound = bounded_maximum(middles.data());
      return proven_empty_ ? bound : std::isfinite(error) ? up(bound + error) : kInfinity;
    }
    const auto reduced = elimination_->reduce(objective);
    if (!reduced) return is_empty() ? -kInfinity : kInfinity;
    const double bound = bounded_maximum(reduced->coefficients.data());
    if (proven_empty_) return bound;
    const double scaled = up(bound + reduced->error.upper);
    return up(scaled / (scaled > 0 ? reduced->factor.lower : reduced->factor.upper));
  }

  /// Bounds on one variable; an empty interval if the system is proven empty.
  Interval range_of(std::size_t variable) {
    std::vector<double> objective(variables_);
    objective[variable] = 1;
    const double upper = maximum(objective.data());
    objective[variable] = -1;
    return {-maximum(objective.data()), upper};
  }

  /// The solver's point for the last question. It meets the constraints only to the solver's tolerance.
  [[nodiscard]] std::vector<double> point() const {
    std::vector<double> x(problem_.columns());
    for (std::size_t j = 0; j < x.size(); ++j) {
      const double position = j < proposal_.point.size() ? std::clamp(proposal_.point[j], -1.0, 1.0) : 0;
      x[j] = problem_.variable(j).middle + problem_.variable(j).radius * position;
    }
    if (elimination_) elimination_->complete(x);
    x.resize(variables_);
    return x;
  }

 private:
  double bounded_maximum(const double* objective) {
    if (proven_empty_) return -kInfinity;
    const auto [offset, norm] = problem_.rewrite(objective, objective_.data());
    if (!offset.is_bounded() || !(norm < 0x1p1000)) return kInfinity;
    if (norm < kTiny) return is_empty() ? -kInfinity : up(offset.upper + 2 * kTiny);
    const double scale = 1 / norm;
    for (double& coefficient : objective_) coefficient *= scale;
    const double bound = solve();
    // The scale has 1 rounding and each product with it another, on an objective whose norm is now 1.
    return proven_empty_ ? -kInfinity : up(offset.upper + up(up(bound + rounding_error(2, 1)) * norm));
  }

  /// Asks the solvers in turn until one's bound is tight, and returns the best bound.
  double solve() {
    double bound = kInfinity;
    if (problem_.rows() == 0) {
      proposal_.reset(problem_);
      for (std::size_t j = 0; j < objective_.size(); ++j) proposal_.point[j] = std::copysign(1.0, objective_[j]);
      certify(bound);
      return bound;
    }
    const std::size_t entries = problem_.rows() * problem_.columns();
    const bool is_automatic = solver_ == LpSolver::automatic;
    if (solver_ == LpSolver::dense) {
      ask_dense(bound);
      return bound;
    }
    if (!prefers_glpk_ || !has_glpk()) {
      const bool is_warm = dense_is_loaded_;
      // A fresh tableau mends most loose answers, and costs far less than GLPK.
      if (ask_dense(bound) || (is_warm && ask_dense(bound))) return bound;
      if (has_glpk()) ask_glpk(bound);
    } else if (!ask_glpk(bound) && is_automatic && entries <= tuning::kLargestDenseRetry) {
      ask_dense(bound);
    }
    return bound;
  }

  /// Sets GLPK up on first use, if the build has it.
  bool has_glpk() {
    if (glpk_) return true;
    glpk_ = make_glpk_solver();
    if (glpk_) glpk_->load(problem_);
    return glpk_ != nullptr;
  }

  bool ask_dense(double& bound) {
    if (!dense_is_loaded_) dense_.load(problem_);
    dense_.maximize(objective_, proposal_);
    return dense_is_loaded_ = certify(bound);  // After a loose answer, its tableau may have drifted.
  }

  bool ask_glpk(double& bound) {
    glpk_->maximize(objective_, proposal_);
    if (!certify(bound)) return false;
    // GLPK's tolerance on the rows can hide a gap.
    for (std::size_t i = 0; i < problem_.rows() && !proven_empty_; ++i) {
      const double activity =
          std::inner_product(proposal_.point.begin(), proposal_.point.end(), problem_.coefficients(i), 0.0);
      const double tolerance = tuning::kFeasible + tuning::kGlpkErrorInRoundings * problem_.row(i).error;
      if (std::abs(activity - problem_.row(i).target) > problem_.row(i).play + tolerance) return false;
    }
    return true;
  }

  /// Lowers `bound` by the proposal, and says whether that settles the question.
  bool certify(double& bound) {
    if (!proposal_.ray.empty() && proves_empty(problem_, proposal_.ray)) return proven_empty_ = true;
    bound = std::min(bound, certified_maximum(problem_, proposal_.multipliers, objective_.data()));

    double value = 0;
    double farthest = 0;
    for (std::size_t j = 0; j < objective_.size(); ++j) {
      value += objective_[j] * proposal_.point[j];
      farthest = std::max(farthest, std::abs(proposal_.point[j]));
    }
    return bound - value <= tolerated_gap(problem_) && farthest <= 1 + tuning::kLoose;
  }

  LpSolver solver_;
  std::size_t variables_ = 0;
  std::optional<Elimination> elimination_;
  Problem problem_;
  DenseSimplex dense_;
  std::unique_ptr<ExternalSolver> glpk_;
  Proposal proposal_;
  std::vector<double> objective_;
  bool prefers_glpk_ = false;
  bool dense_is_loaded_ = false;
  bool proven_empty_ = false;
};

}  // namespace detail
}  // namespace zonoloc
