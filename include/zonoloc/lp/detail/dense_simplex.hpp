#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "zonoloc/lp/detail/problem.hpp"
#include "zonoloc/lp/detail/tableau.hpp"

namespace zonoloc::detail {

/// A dual simplex for small dense problems, with steepest-edge pricing and the bound-flipping ratio test.
///
/// Every variable has two bounds, so any basis is dual feasible once each nonbasic variable sits at the bound that
/// its reduced cost favours. There is no first phase, and each objective starts from the basis of the last.
class DenseSimplex {
 public:
  void load(const Problem& problem) {
    std::size_t variables = problem.columns();
    for (std::size_t i = 0; i < problem.rows(); ++i) variables += problem.row(i).play > 0 ? 1U : 0U;
    tableau_.reset(problem.rows(), variables);
    rows_.assign(problem.rows(), {});
    columns_.resize(variables);
    numbers_.assign(6 * variables, 0);
    for (std::size_t j = 0; j < variables; ++j) columns_[j].variable = j;
    for (std::size_t i = 0, slack = problem.columns(); i < problem.rows(); ++i) {
      for (std::size_t j = 0; j < problem.columns(); ++j) tableau_(i, j) = problem.coefficients(i)[j];
      if (problem.row(i).play > 0) tableau_(i, slack++) = problem.row(i).play;
      tableau_.value(i) = problem.row(i).target;
    }
    choose_first_basis(problem.rows() < tuning::kLeastRowsForSlacks ? std::vector<bool>() : find_slacks());
  }

  void maximize(const std::vector<double>& objective, Proposal& proposal) {
    proposal.point.resize(objective.size());
    proposal.ray.clear();
    if (!contradiction_.empty()) proposal.ray = contradiction_;
    price(objective);
    const std::size_t limit = 20 * (rows_.size() + nonbasic_);
    for (std::size_t iteration = 0; iteration < limit; ++iteration) {
      const std::size_t row = leaving_row();
      if (row == kNone) break;
      const std::size_t column = entering_column(row);
      if (column == kNone) {
        write_ray(row, proposal.ray);
        break;
      }
      pivot(row, column);
    }
    write_solution(objective, proposal);
  }

 private:
  static constexpr std::size_t kNone = static_cast<std::size_t>(-1);

  struct Row {
    std::size_t variable = kNone;        ///< The basic variable; none for a row that depends on the others.
    std::size_t first_variable = kNone;  ///< The same in the first basis.
  };
  struct Column {
    std::size_t variable = kNone;  ///< Past the nonbasic columns: the row whose artificial variable is here.
    std::size_t candidate = 0;     ///< Scratch for the ratio test.
  };

  double* array(std::size_t index) { return numbers_.data() + index * columns_.size(); }
  double* reduced_costs() { return array(0); }
  double* positions() { return array(1); }
  double* pivot_row() { return array(2); }
  double* slopes() { return array(3); }
  double* urgencies() { return array(4); }
  double* by_variable() { return array(5); }

  /// For each variable, whether only one row has it.
  std::vector<bool> find_slacks() {
    std::vector<bool> is_slack(columns_.size());
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      int entries = 0;
      for (std::size_t i = 0; i < rows_.size() && entries < 2; ++i) entries += tableau_(i, j) != 0 ? 1 : 0;
      is_slack[j] = entries == 1;
    }
    return is_slack;
  }

  /// The column of the row's largest slack, unless that is far smaller than the entry in the column `largest`.
  std::size_t prefer_slack(std::size_t row, std::size_t largest, const std::vector<bool>& is_slack) {
    std::size_t best = largest;
    double size = std::max(tuning::kSmallestPivot, tuning::kLeastSlackPivot * std::abs(tableau_(row, largest)));
    for (std::size_t j = 0; j < nonbasic_; ++j) {
      if (!is_slack[columns_[j].variable] || !(std::abs(tableau_(row, j)) > size)) continue;
      best = j;
      size = std::abs(tableau_(row, j));
    }
    return best;
  }

  /// Gauss-Jordan elimination. The artificial variables collect in the last columns, which later exchanges skip,
  /// so those keep the inverse of the first basis.
  ///
  /// Each measurement and each cut brings a slack. A pivot there changes no other row, so it is nearly free.
  void choose_first_basis(const std::vector<bool>& is_slack) {
    nonbasic_ = columns_.size();
    contradiction_.clear();
    double worst = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      std::size_t best = kNone;
      double size = tuning::kSmallestPivot;
      for (std::size_t j = 0; j < nonbasic_; ++j) {
        const double entry = std::abs(tableau_(i, j));
        best = entry > size ? j : best;
        size = std::max(size, entry);
      }
      if (best == kNone) {
        retire_dependent_row(i, worst);
        continue;
      }
      const bool skips_zeros = !is_slack.empty() && nonbasic_ < columns_.size();
      if (!is_slack.empty()) best = prefer_slack(i, best, is_slack);
      tableau_.swap_columns(best, --nonbasic_);
      std::swap(columns_[best], columns_[nonbasic_]);
      const double step = tableau_.value(i) / tableau_(i, nonbasic_);
      tableau_.move(nonbasic_, step);
      tableau_.value(i) = step;
      tableau_.exchange(i, nonbasic_, columns_.size(), pivot_row(), skips_zeros);
      rows_[i].variable = rows_[i].first_variable = std::exchange(columns_[nonbasic_].variable, i);
    }
  }

  /// The row has become 0 = value. The combination that led there is the best guess at a contradiction so far if
  /// its value is the `worst`.
  void retire_dependent_row(std::size_t row, double& worst) {
    if (std::abs(tableau_.value(row)) > worst) {
      worst = std::abs(tableau_.value(row));
      contradiction_.assign(rows_.size(), 0);
      contradiction_[row] = 1;
      for (std::size_t j = nonbasic_; j < columns_.size(); ++j) contradiction_[columns_[j].variable] = tableau_(row, j);
    }
    for (std::size_t j = 0; j < columns_.size(); ++j) tableau_(row, j) = 0;
    tableau_.value(row) = 0;
  }

  static double cost(const std::vector<double>& objective, std::size_t variable) {
    return variable < objective.size() ? objective[variable] : 0;
  }

  void price(const std::vector<double>& objective) {
    double* const reduced = reduced_costs();
    for (std::size_t i = 0; i < rows_.size(); ++i) tableau_.coefficient(i) = cost(objective, rows_[i].variable);
    for (std::size_t j = 0; j < nonbasic_; ++j)
      reduced[j] = cost(objective, columns_[j].variable) - tableau_.combination(j);
    for (std::size_t j = 0; j < nonbasic_; ++j) place(j, std::copysign(1.0, reduced[j]));
  }

  void place(std::size_t column, double position) {
    tableau_.move(column, position - positions()[column]);
    positions()[column] = position;
  }

  std::size_t leaving_row() {
    std::size_t best = kNone;
    double best_score = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const double excess = std::abs(tableau_.value(i)) - (1 + tuning::kFeasible);
      const double score = excess * std::abs(excess) / tableau_.weight(i);
      best = score > best_score ? i : best;
      best_score = std::max(best_score, score);
    }
    return best;
  }

  /// Flips variables to their other bound, cheapest first, until the next one can repair the rest of the row.
  std::size_t entering_column(std::size_t row) {
    const double side = std::copysign(1.0, tableau_.value(row));
    double* const slope = slopes();
    double* const urgency = urgencies();
    std::size_t count = 0;
    for (std::size_t j = 0; j < nonbasic_; ++j) {
      const double gain = -side * tableau_(row, j) * positions()[j];
      slope[count] = gain;
      urgency[count] = gain / (std::abs(reduced_costs()[j]) + tuning::kLeastCost);
      columns_[count].candidate = j;
      count += gain > tuning::kSmallestPivot ? 1U : 0U;
    }

    double excess = std::abs(tableau_.value(row)) - 1;
    for (std::size_t flips = 0; flips < count; ++flips) {
      std::size_t next = 0;
      double most = 0;
      for (std::size_t k = 0; k < count; ++k) {
        next = urgency[k] > most ? k : next;
        most = std::max(most, urgency[k]);
      }
      const std::size_t column = columns_[next].candidate;
      excess -= 2 * slope[next];
      if (excess <= tuning::kFeasible) return column;
      place(column, -positions()[column]);
      urgency[next] = 0;
    }
    return kNone;
  }

  void pivot(std::size_t row, std::size_t column) {
    const double side = std::copysign(1.0, tableau_.value(row));
    const double step = (tableau_.value(row) - side) / tableau_(row, column);
    tableau_.move(column, step);
    tableau_.value(row) = std::exchange(positions()[column], side) + step;
    tableau_.exchange(row, column, nonbasic_, pivot_row());
    const double entering_cost = std::exchange(reduced_costs()[column], 0);
    for (std::size_t j = 0; j < nonbasic_; ++j) reduced_costs()[j] -= entering_cost * pivot_row()[j];
    std::swap(rows_[row].variable, columns_[column].variable);
  }

  /// Solves Aᵀλ = by_variable() on the columns of the first basis.
  void write_multipliers(std::vector<double>& multipliers) {
    multipliers.resize(rows_.size());
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      multipliers[i] = 0;
      tableau_.coefficient(i) = rows_[i].first_variable == kNone ? 0 : by_variable()[rows_[i].first_variable];
    }
    for (std::size_t j = nonbasic_; j < columns_.size(); ++j)
      multipliers[columns_[j].variable] = tableau_.combination(j);
  }

  void write_ray(std::size_t row, std::vector<double>& ray) {
    std::fill_n(by_variable(), columns_.size(), 0.0);
    by_variable()[rows_[row].variable] = 1;
    for (std::size_t j = 0; j < nonbasic_; ++j) by_variable()[columns_[j].variable] = tableau_(row, j);
    write_multipliers(ray);
  }

  void write_solution(const std::vector<double>& objective, Proposal& proposal) {
    for (std::size_t v = 0; v < columns_.size(); ++v) by_variable()[v] = cost(objective, v);
    for (std::size_t j = 0; j < nonbasic_; ++j) {
      by_variable()[columns_[j].variable] -= reduced_costs()[j];
      if (columns_[j].variable < objective.size()) proposal.point[columns_[j].variable] = positions()[j];
    }
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (rows_[i].variable < objective.size()) proposal.point[rows_[i].variable] = tableau_.value(i);
    }
    write_multipliers(proposal.multipliers);
  }

  Tableau tableau_;
  std::vector<Row> rows_;
  std::vector<Column> columns_;
  std::vector<double> numbers_;  ///< Six arrays in one allocation, which matters for the smallest problems.
  std::vector<double> contradiction_;
  std::size_t nonbasic_ = 0;
};

}  // namespace zonoloc::detail
