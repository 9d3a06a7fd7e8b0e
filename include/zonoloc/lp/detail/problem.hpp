// The scaled problem that the solvers see, and what they answer.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/lp/detail/system.hpp"
#include "zonoloc/lp/detail/tuning.hpp"
#include "zonoloc/numeric/detail/ball.hpp"
#include "zonoloc/numeric/eigen.hpp"

namespace zonoloc::detail {

inline Eigen::Map<const Eigen::VectorXd> view(const double* data, std::size_t size) {
  return {data, static_cast<Eigen::Index>(size)};
}

/// A system with bounded variables, rewritten in ξ ∈ [−1, 1]ⁿ with each row scaled to a 1-norm near 1. Every point
/// of the system is x = middle + radius·ξ for a ξ with |row(i)·ξ − target| ≤ play + error in every row.
class Problem {
 public:
  struct Row {
    double target;
    double play;   ///< Half the width of the range: 0 for an equation.
    double error;  ///< The rounding of this rewriting and of the certificate. Solvers ignore it.
  };

  /// Rows that no point of the box can violate, or that overflow, are left out.
  void load(const System& system) {
    variables_.resize(system.variables());
    for (std::size_t j = 0; j < columns(); ++j) variables_[j] = to_ball(system.bounds[j]);
    rows_.clear();
    rows_.reserve(system.rows());
    coefficients_.resize(system.rows() * columns());
    has_impossible_row_ = false;
    for (std::size_t i = 0; i < system.rows(); ++i) add_row(system.row(i), system.ranges[i], system.rows());
  }

  [[nodiscard]] std::size_t columns() const { return variables_.size(); }
  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  [[nodiscard]] const Row& row(std::size_t i) const { return rows_[i]; }
  [[nodiscard]] const double* coefficients(std::size_t i) const { return coefficients_.data() + i * columns(); }
  [[nodiscard]] const Ball& variable(std::size_t j) const { return variables_[j]; }
  /// Whether one row alone proves the system empty.
  [[nodiscard]] bool has_impossible_row() const { return has_impossible_row_; }

  /// A linear form in x as scaled·ξ + offset.
  struct Form {
    Interval offset;
    double norm;  ///< The 1-norm of the scaled coefficients.
  };

  Form rewrite(const double* form, double* scaled) const {
    double shift = 0;
    double shift_magnitude = 0;
    double terms = 0;
    double norm = 0;
    for (std::size_t j = 0; j < columns(); ++j) {
      const double term = form[j] * variables_[j].middle;
      shift += term;
      shift_magnitude += std::abs(term);
      terms += term != 0 ? 1 : 0;
      scaled[j] = form[j] * variables_[j].radius;
      norm += std::abs(scaled[j]);
    }
    // The shift has a rounding for each term that is not 0, and each scaled coefficient has one.
    return {Ball{shift, rounding_error(terms, shift_magnitude) + rounding_error(1, norm)}.interval(), norm};
  }

 private:
  void add_row(const double* form, Interval range, std::size_t row_count) {
    double* scaled = coefficients_.data() + rows() * columns();
    const auto [offset, norm] = rewrite(form, scaled);
    // The certificate's sums over rows and columns, its product, and the scaling below.
    const auto operations = static_cast<double>(columns() + row_count + 2);
    const double reach = up(norm, operations);
    if (!offset.is_bounded() || !std::isfinite(reach)) return;

    // An infinite or distant end of the range is pulled in to where the box ends.
    const Interval wanted = intersect(range - offset, {-reach, reach});
    has_impossible_row_ |= wanted.is_empty();
    if (wanted.is_empty() || (wanted.lower == -reach && wanted.upper == reach)) return;

    const Ball target = to_ball(wanted);
    const bool is_equation = target.radius <= tuning::kEquationWidth * reach;
    const double error = rounding_error(operations, 2 * reach) + (is_equation ? target.radius : 0);
    const double scale = 1 / reach;  // Any positive number will do; `error` covers the products with it.
    if (!(scale > 0x1p-1000)) return;
    for (std::size_t j = 0; j < columns(); ++j) scaled[j] *= scale;
    rows_.push_back({target.middle * scale, is_equation ? 0 : target.radius * scale, error * scale});
  }

  std::vector<Ball> variables_;
  std::vector<Row> rows_;
  std::vector<double> coefficients_;
  bool has_impossible_row_ = false;
};

/// A solver's guesses. Nothing in it is trusted.
///
/// A solver has `load(problem)`, which is followed by any number of `maximize(objective, proposal)`.
struct Proposal {
  std::vector<double> point;        ///< A maximizer ξ.
  std::vector<double> multipliers;  ///< Its dual solution λ.
  std::vector<double> ray;          ///< If not empty: multipliers, of either sign, that may prove emptiness.

  void reset(const Problem& problem) {
    point.assign(problem.columns(), 0);
    multipliers.assign(problem.rows(), 0);
    ray.clear();
  }
};

}  // namespace zonoloc::detail
