#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "zonoloc/lp/detail/system.hpp"
#include "zonoloc/numeric/detail/ball.hpp"

namespace zonoloc::detail {

/// Removes the unbounded variables of a system by Gaussian elimination in ball arithmetic, because the certificate
/// can only charge a residual to a variable with finite bounds.
///
/// Each range becomes a variable of its own, so rows are equations form·x = 0. Steps are free of divisions and so
/// stay exact on integer and dyadic data. A row that still holds an unbounded variable afterwards is dropped, and an
/// objective that does is unbounded as far as can be proven. A variable with one infinite bound counts as free.
class Elimination {
 public:
  using Form = std::vector<Ball>;

  explicit Elimination(const System& system) : bounds_(system.bounds) {
    for (std::size_t i = 0; i < system.rows(); ++i) {
      // A one-sided range gets its other end from the row, if that has only bounded variables.
      Interval values{0, 0};
      for (std::size_t j = 0; j < system.variables(); ++j) values = values + system.row(i)[j] * system.bounds[j];
      Interval range = system.ranges[i];
      if (range.lower == -kInfinity) range.lower = std::min(values.lower, down(range.upper - 1));
      if (range.upper == kInfinity) range.upper = std::max(values.upper, up(range.lower + 1));
      bounds_.push_back(range);
    }
    for (std::size_t j = 0; j < bounds_.size(); ++j) {
      if (!bounds_[j].is_bounded()) free_.push_back(j);
    }
    std::vector<Form> rows(system.rows(), Form(bounds_.size()));
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (std::size_t j = 0; j < system.variables(); ++j) rows[i][j] = {system.row(i)[j], 0};
      rows[i][system.variables() + i] = {-1, 0};
      normalize(rows[i]);
    }
    // Rows that are parallel in the free variables cancel exactly, but only until rounding has touched them.
    cancel_parallel_rows(rows);
    eliminate(rows, Choice::exact_rows);
    cancel_parallel_rows(rows);
    eliminate(rows, Choice::any_row);
    reduced_.bounds = bounds_;
    for (const std::size_t j : free_) reduced_.bounds[j] = {0, 0};
    for (const Form& row : rows) {
      if (is_bounded(row)) write_middles(row, reduced_.add_row(spread(row)));
    }
  }

  /// Has the original variables first, with the unbounded ones pinned at 0.
  [[nodiscard]] const System& reduced() const { return reduced_; }

  /// An objective on the reduced system: factor·(original objective) ∈ coefficients·x + error.
  struct Objective {
    std::vector<double> coefficients;
    Interval error;
    Interval factor;  ///< Positive.
  };

  [[nodiscard]] std::optional<Objective> reduce(Form form) const {
    form.resize(bounds_.size());
    Ball factor{1, 0};
    for (const Pivot& pivot : pivots_) {
      if (!pivot.is_optional || cancels(pivot, form)) factor = factor * subtract(pivot, form);
    }
    if (!is_bounded(form) || !(factor.interval().lower > 0)) return std::nullopt;
    Objective objective{std::vector<double>(form.size()), spread(form), factor.interval()};
    write_middles(form, objective.coefficients.data());
    return objective;
  }

  /// Fills in the unbounded variables of a point of the reduced system, approximately.
  void complete(std::vector<double>& x) const {
    for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
      if (pivot->is_optional) continue;
      double sum = x[pivot->column] = 0;
      for (std::size_t j = 0; j < x.size(); ++j) sum += pivot->row[j].middle * x[j];
      x[pivot->column] = -sum / pivot->row[pivot->column].middle;
    }
  }

 private:
  struct Pivot {
    std::size_t column;
    Form row;
    bool is_optional;  ///< To be used only on a form that it clears of all free variables.
  };

  enum class Choice { exact_rows, any_row };

  void cancel_parallel_rows(std::vector<Form>& rows) {
    for (auto row = rows.begin(); row != rows.end(); ++row) {
      const auto column = best_pivot(*row);
      if (!column) continue;
      pivots_.push_back({*column, *row, true});
      for (auto later = row + 1; later != rows.end(); ++later) {
        if (cancels(pivots_.back(), *later)) subtract(pivots_.back(), *later);
      }
    }
  }

  /// Whether the free entries are all 0 or the same power of two, as in x = y, so that multiplying by them is exact.
  [[nodiscard]] bool is_exact(const Form& row, std::size_t pivot) const {
    const double size = std::abs(row[pivot].middle);
    return size == std::ldexp(1.0, std::ilogb(size)) && std::all_of(free_.begin(), free_.end(), [&](std::size_t j) {
             return row[j].is_zero() || (row[j].radius == 0 && std::abs(row[j].middle) == size);
           });
  }

  /// Complete pivoting over the free columns. Leaves the rows that were no pivot.
  void eliminate(std::vector<Form>& rows, Choice choice) {
    while (true) {
      auto best = rows.end();
      std::size_t column = 0;
      for (auto row = rows.begin(); row != rows.end(); ++row) {
        const auto j = best_pivot(*row);
        if (!j || (best != rows.end() && (*row)[*j].clearance() <= (*best)[column].clearance())) continue;
        if (choice == Choice::exact_rows && !is_exact(*row, *j)) continue;
        best = row;
        column = *j;
      }
      if (best == rows.end()) return;
      pivots_.push_back({column, std::move(*best), false});
      rows.erase(best);
      for (Form& row : rows) subtract(pivots_.back(), row);
    }
  }

  [[nodiscard]] std::optional<std::size_t> best_pivot(const Form& row) const {
    std::optional<std::size_t> best;
    for (const std::size_t j : free_) {
      if (row[j].clearance() > (best ? row[*best].clearance() : 0)) best = j;
    }
    return best;
  }

  /// Clears the pivot's column in `form`, and returns the positive factor that this multiplies the form by.
  static Ball subtract(const Pivot& pivot, Form& form) {
    if (form[pivot.column].is_zero()) return {1, 0};
    const bool flip = pivot.row[pivot.column].middle < 0;
    const Ball keep = flip ? -pivot.row[pivot.column] : pivot.row[pivot.column];
    const Ball take = flip ? -form[pivot.column] : form[pivot.column];
    for (std::size_t j = 0; j < form.size(); ++j) {
      if (!form[j].is_zero() || !pivot.row[j].is_zero()) form[j] = determinant(keep, take, pivot.row[j], form[j]);
    }
    form[pivot.column] = {};
    return keep * normalize(form);
  }

  [[nodiscard]] bool cancels(const Pivot& pivot, const Form& form) const {
    return !form[pivot.column].is_zero() && std::all_of(free_.begin(), free_.end(), [&](std::size_t j) {
      return determinant(pivot.row[pivot.column], form[pivot.column], pivot.row[j], form[j]).is_zero();
    });
  }

  /// Scales by a power of two, which it returns, to bring the largest entry near 1.
  static Ball normalize(Form& form) {
    double largest = 0;
    for (const Ball& entry : form) largest = std::max(largest, std::abs(entry.middle));
    if (!std::isnormal(largest)) return {1, 0};
    const Ball scale{std::ldexp(1.0, -std::ilogb(largest)), 0};
    for (Ball& entry : form) entry = entry * scale;
    return scale;
  }

  [[nodiscard]] bool is_bounded(const Form& form) const {
    return std::all_of(free_.begin(), free_.end(), [&](std::size_t j) { return form[j].is_zero(); }) &&
           std::all_of(form.begin(), form.end(), [](const Ball& entry) { return entry.interval().is_bounded(); });
  }

  /// How far the form can be from the form of its midpoints.
  [[nodiscard]] Interval spread(const Form& form) const {
    double sum = 0;
    for (std::size_t j = 0; j < form.size(); ++j) {
      if (form[j].radius != 0) sum = up(sum + up(form[j].radius * bounds_[j].magnitude()));
    }
    return {-sum, sum};
  }

  static void write_middles(const Form& form, double* out) {
    for (std::size_t j = 0; j < form.size(); ++j) out[j] = form[j].middle;
  }

  std::vector<Interval> bounds_;
  std::vector<std::size_t> free_;
  std::vector<Pivot> pivots_;
  System reduced_;
};

}  // namespace zonoloc::detail
