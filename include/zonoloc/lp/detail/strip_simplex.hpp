#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/numeric/detail/vector_loops.hpp"
#include "zonoloc/numeric/interval.hpp"

namespace zonoloc::detail {

/// Proposes multipliers for max q·ξ over |ξ| ≤ 1 and some strips aᵢ·ξ ∈ rangeᵢ, without allocation.
///
/// It is a revised dual simplex with the bound-flipping ratio test, for many columns and few active rows. It keeps
/// only the inverse of the active rows in the basic columns. Rows and objectives should have a 1-norm near 1.
class StripSimplex {
 public:
  StripSimplex(std::size_t most_rows, std::size_t most_columns)
      : stride_(most_rows + 1),
        matrix_(most_rows * most_columns),
        inverse_(stride_ * stride_),
        rows_(most_rows),
        active_(stride_),
        basic_(stride_),
        cost_(most_columns),
        position_(most_columns),
        slope_(most_columns),
        weights_(stride_),
        scratch_(stride_),
        multipliers_(most_rows),
        candidates_(most_columns + most_rows) {}

  void reset(std::size_t columns) {
    columns_ = columns;
    size_ = 0;
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  double* coefficients(std::size_t row) { return &matrix_[row * columns_]; }
  [[nodiscard]] const double* coefficients(std::size_t row) const { return &matrix_[row * columns_]; }
  /// Only that many leading coefficients of a row count.
  [[nodiscard]] std::size_t length(std::size_t row) const { return rows_[row].length; }
  [[nodiscard]] Interval range(std::size_t row) const { return rows_[row].range; }

  /// Adds the row whose coefficients have been written to coefficients(size()).
  void add(std::size_t length, Interval range) {
    std::fill(coefficients(size_) + length, coefficients(size_) + columns_, 0.0);
    rows_[size_++] = {range, length, 1 / (range.upper - range.lower + 1e-10)};
  }

  /// False if the strips seem to have no common point. The multipliers are then those of the last basis.
  bool maximize(const double* objective) {
    start(objective);
    bool is_feasible = true;
    for (std::size_t iteration = 0; iteration < 8 * size_ && is_feasible; ++iteration) {
      last_ = worst_violation();
      if (last_.excess == 0) break;
      express(last_);
      const double noise = 1e-14 * (1 + norm1(weights_.data(), rank_));
      if (last_.is_row && last_.excess < 10 * noise) {
        rows_[last_.index].is_exempt = true;
        continue;
      }
      const std::size_t entering = ratio_test(last_, noise);
      is_feasible = entering != kNone;
      if (is_feasible) pivot(last_, entering);
    }
    std::fill_n(multipliers_.begin(), size_, 0.0);
    for (std::size_t k = 0; k < rank_; ++k) multipliers_[active_[k].row] = active_[k].multiplier;
    return is_feasible;
  }

  /// After a failure: replaces the multipliers by a ray that may prove the strips to have no common point.
  void take_ray() {
    for (std::size_t k = 0; k < rank_; ++k) multipliers_[active_[k].row] = -last_.side * weights_[k];
    if (last_.is_row) multipliers_[last_.index] = last_.side;
  }

  [[nodiscard]] double multiplier(std::size_t row) const { return multipliers_[row]; }
  /// aᵢ·ξ at the last solution.
  [[nodiscard]] double activity(std::size_t row) const { return rows_[row].activity; }

 private:
  static constexpr std::size_t kNone = static_cast<std::size_t>(-1);

  struct Row {
    Interval range;
    std::size_t length = 0;
    double urgency = 0;  ///< Of a violation, per unit.
    double base = 0;     ///< The activity of the nonbasic columns.
    double activity = 0;
    bool is_exempt = false;  ///< Active, or violated by no more than rounding.
  };
  struct Active {
    std::size_t row;
    double side;  ///< +1 at the upper end of its range, and −1 at the lower.
    double multiplier;
  };
  /// A row, or the basic column of that index, that is past its bound on one side.
  struct Violation {
    bool is_row = false;
    std::size_t index = 0;
    double side = 0;
    double excess = 0;
  };
  /// A nonbasic column, or from columns_ on an active row.
  struct Candidate {
    double ratio;
    double repair;  ///< What a flip to its other bound takes off the violation.
    std::size_t index;
  };

  double* inverse(std::size_t basic) { return &inverse_[basic * stride_]; }

  /// From the corner of the box that the objective favours. Small unequal costs keep zeros in it from stalling.
  void start(const double* objective) {
    rank_ = 0;
    for (std::size_t j = 0; j < columns_; ++j) {
      position_[j] = objective[j] != 0 ? std::copysign(1.0, objective[j]) : j % 2 == 0 ? 1 : -1;
      cost_[j] = objective[j] + position_[j] * 1e-18 * static_cast<double>(16 + j * 7 % 13);
    }
    for (std::size_t i = 0; i < size_; ++i) {
      rows_[i].base = dot(coefficients(i), position_.data(), rows_[i].length);
      rows_[i].is_exempt = false;
    }
  }

  /// Sets a column's position, where 0 marks a basic one.
  void place(std::size_t column, double position) {
    const double step = position - position_[column];
    position_[column] = position;
    for (std::size_t i = 0; i < size_; ++i) rows_[i].base += step * matrix_[i * columns_ + column];
  }

  Violation worst_violation() {
    for (std::size_t k = 0; k < rank_; ++k) {
      const Row& row = rows_[active_[k].row];
      weights_[k] = (active_[k].side > 0 ? row.range.upper : row.range.lower) - row.base;
    }
    Violation worst;
    double most = 0;
    const auto offer = [&](bool is_row, std::size_t index, double value, Interval range, double urgency) {
      const double excess = std::max(value - range.upper, range.lower - value);
      if (!(excess * urgency > std::max(most, 1e-4))) return;
      most = excess * urgency;
      worst = {is_row, index, value > range.upper ? 1.0 : -1.0, excess};
    };
    for (std::size_t k = 0; k < rank_; ++k) {
      scratch_[k] = dot(inverse(k), weights_.data(), rank_);
      offer(false, k, scratch_[k], {-1, 1}, 0.05);
    }
    for (std::size_t i = 0; i < size_; ++i) {
      Row& row = rows_[i];
      const double* const a = coefficients(i);
      double activity = row.base;
      for (std::size_t k = 0; k < rank_; ++k) activity += a[basic_[k]] * scratch_[k];
      row.activity = activity;
      if (!row.is_exempt) offer(true, i, activity, row.range, row.urgency);
    }
    return worst;
  }

  /// Writes the violated quantity as weights_·(active rows) + slope_·(nonbasic columns).
  void express(const Violation& violation) {
    if (violation.is_row) {
      const double* const a = coefficients(violation.index);
      std::copy_n(a, columns_, slope_.begin());
      std::fill_n(weights_.begin(), rank_, 0.0);
      for (std::size_t k = 0; k < rank_; ++k) add_scaled(weights_.data(), a[basic_[k]], inverse(k), rank_);
    } else {
      std::fill_n(slope_.begin(), columns_, 0.0);
      std::copy_n(inverse(violation.index), rank_, weights_.begin());
    }
    for (std::size_t k = 0; k < rank_; ++k) {
      const std::size_t row = active_[k].row;
      if (weights_[k] != 0) add_scaled(slope_.data(), -weights_[k], coefficients(row), rows_[row].length);
    }
  }

  /// Flips variables to their other bound, cheapest first, and returns the one that can repair the rest.
  std::size_t ratio_test(const Violation& violation, double least) {
    // One pass keeps a heap of the cheapest candidates that together repair the violation, with the dearest on top.
    const auto is_cheaper = [](const Candidate& a, const Candidate& b) { return a.ratio < b.ratio; };
    Candidate* const first = candidates_.data();
    std::size_t count = 0;
    double surplus = -violation.excess;
    double limit = 1e100;
    const auto offer = [&](const Candidate& candidate) {
      first[count++] = candidate;
      std::push_heap(first, first + count, is_cheaper);
      for (surplus += candidate.repair; count > 1 && surplus >= first->repair; --count) {
        surplus -= first->repair;
        std::pop_heap(first, first + count, is_cheaper);
      }
      if (surplus >= 0) limit = first->ratio;
    };
    for (std::size_t k = 0; k < rank_; ++k) {
      const double gain = violation.side * weights_[k] * active_[k].side;
      const Interval ends = range(active_[k].row);
      if (gain > 100 * least)
        offer({std::abs(active_[k].multiplier) / gain, gain * (ends.upper - ends.lower), columns_ + k});
    }
    for (std::size_t j = 0; j < columns_; ++j) {
      const double gain = violation.side * slope_[j] * position_[j];
      if (std::abs(cost_[j]) < limit * (gain - least)) offer({std::abs(cost_[j]) / gain, 2 * gain, j});
    }
    if (!(surplus >= 0)) return kNone;
    for (std::size_t c = 1; c < count; ++c) {
      const std::size_t index = first[c].index;
      if (index < columns_)
        place(index, -position_[index]);
      else
        active_[index - columns_].side *= -1;
    }
    return first->index;
  }

  /// The violated quantity becomes an active row. If it is a column, that row and the column then cancel.
  void pivot(const Violation& violation, std::size_t entering) {
    const bool is_column = entering < columns_;
    const std::size_t slot = is_column ? rank_ : entering - columns_;
    const double step = is_column ? cost_[entering] / slope_[entering] : active_[slot].multiplier / weights_[slot];
    add_scaled(cost_.data(), -step, slope_.data(), columns_);
    for (std::size_t k = 0; k < rank_; ++k) active_[k].multiplier -= step * weights_[k];
    if (is_column) {
      border(entering);
    } else {
      rows_[active_[slot].row].is_exempt = false;
      for (std::size_t k = 0; k < rank_; ++k) {
        const double factor = inverse(k)[slot] / weights_[slot];
        add_scaled(inverse(k), -factor, weights_.data(), rank_);
        inverse(k)[slot] = factor;
      }
    }
    if (violation.is_row) {
      active_[slot] = {violation.index, violation.side, step};
      rows_[violation.index].is_exempt = true;
      return;
    }
    cost_[basic_[violation.index]] = step;
    place(basic_[violation.index], violation.side);
    --rank_;
    basic_[violation.index] = basic_[rank_];
    active_[slot] = active_[rank_];
    std::copy_n(inverse(rank_), violation.index < rank_ ? rank_ + 1 : 0, inverse(violation.index));
    for (std::size_t k = 0; k < rank_; ++k) inverse(k)[slot] = inverse(k)[rank_];
  }

  /// Extends the inverse by a column and the violated row.
  void border(std::size_t column) {
    const double scale = 1 / slope_[column];
    for (std::size_t k = 0; k < rank_; ++k) scratch_[k] = coefficients(active_[k].row)[column];
    for (std::size_t k = 0; k < rank_; ++k) {
      const double factor = dot(inverse(k), scratch_.data(), rank_) * scale;
      add_scaled(inverse(k), factor, weights_.data(), rank_);
      inverse(k)[rank_] = -factor;
      inverse(rank_)[k] = -weights_[k] * scale;
    }
    inverse(rank_)[rank_] = scale;
    basic_[rank_++] = column;
    place(column, 0);
  }

  std::size_t stride_;
  std::size_t columns_ = 0;
  std::size_t size_ = 0;
  std::size_t rank_ = 0;  ///< The number of active rows, and of basic columns.
  Violation last_;
  std::vector<double> matrix_;
  std::vector<double> inverse_;  ///< One row per basic column, and one entry per active row.
  std::vector<Row> rows_;
  std::vector<Active> active_;
  std::vector<std::size_t> basic_;
  std::vector<double> cost_, position_, slope_, weights_, scratch_, multipliers_;
  std::vector<Candidate> candidates_;
};

}  // namespace zonoloc::detail
