#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/lp/detail/tuning.hpp"
#include "zonoloc/numeric/detail/reserved_vector.hpp"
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
        bases_(most_rows),
        activities_(most_rows),
        first_rows_(most_columns),
        active_(stride_),
        basic_(stride_),
        cost_(most_columns),
        position_(most_columns),
        slope_(most_columns),
        weights_(stride_),
        basic_values_(stride_),
        new_column_(stride_),
        multipliers_(most_rows),
        candidates_(most_columns + most_rows) {
    // Thirteen sizes in a scattered order, so that neighbouring columns differ.
    for (std::size_t j = 0; j < most_columns; ++j)
      tie_breakers_.push_back(tuning::kTieBreaker * static_cast<double>(16 + j * 7 % 13));
  }

  void reset(std::size_t columns) {
    columns_ = columns;
    size_ = 0;
    std::fill_n(first_rows_.begin(), columns, 0);
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  double* coefficients(std::size_t row) { return &matrix_[row * columns_]; }
  [[nodiscard]] const double* coefficients(std::size_t row) const { return &matrix_[row * columns_]; }
  /// Only that many leading coefficients of a row count.
  [[nodiscard]] std::size_t length(std::size_t row) const { return rows_[row].length; }
  [[nodiscard]] Interval range(std::size_t row) const { return rows_[row].range; }

  /// Adds the row whose coefficients have been written to coefficients(size()). Rows come in order of length.
  void add(std::size_t length, Interval range) {
    ZONOLOC_ASSERT(size_ < rows_.size() && (size_ == 0 || length >= rows_[size_ - 1].length));
    for (std::size_t j = length; j < columns_; ++j) first_rows_[j] = size_ + 1;
    std::fill(coefficients(size_) + length, coefficients(size_) + columns_, 0.0);
    rows_[size_++] = {range, length, 1 / (range.upper - range.lower + tuning::kLeastStripWidth)};
  }

  /// Rows that are likely to be active, and columns that are likely to be basic.
  struct Guess {
    explicit Guess(std::size_t room) : rows(room), columns(room) {}

    void clear() {
      rows.clear();
      columns.clear();
    }

    FixedVector<std::size_t> rows, columns;
  };

  /// False if the strips seem to have no common point. The multipliers are then those of the last basis. It starts from
  /// as much of `guess` as is a basis here, which saves most of the steps if that solved a similar problem.
  bool maximize(const double* objective, const Guess& guess) {
    start(objective, guess);
    Outcome outcome = iterate();
    if (outcome != Outcome::optimal && !guess.rows.empty()) {
      start(objective, Guess(0));
      outcome = iterate();
    }
    std::fill_n(multipliers_.begin(), size_, 0.0);
    for (std::size_t k = 0; k < rank_; ++k) multipliers_[active_[k].row] = active_[k].multiplier;
    return outcome != Outcome::infeasible;
  }

  /// The last basis has so many rows, and as many columns.
  [[nodiscard]] std::size_t rank() const { return rank_; }
  [[nodiscard]] std::size_t active_row(std::size_t k) const { return active_[k].row; }
  [[nodiscard]] std::size_t basic_column(std::size_t k) const { return basic_[k]; }

  /// After a failure: replaces the multipliers by a ray that may prove the strips to have no common point.
  void take_ray() {
    for (std::size_t k = 0; k < rank_; ++k) multipliers_[active_[k].row] = -last_.side * weights_[k];
    if (last_.is_row) multipliers_[last_.index] = last_.side;
  }

  [[nodiscard]] double multiplier(std::size_t row) const { return multipliers_[row]; }
  /// aᵢ·ξ at the last solution.
  [[nodiscard]] double activity(std::size_t row) const { return activities_[row]; }

 private:
  static constexpr std::size_t kNone = static_cast<std::size_t>(-1);

  enum class Outcome { optimal, infeasible, stalled };

  struct Row {
    Interval range;
    std::size_t length = 0;
    double urgency = 0;      ///< Of a violation, per unit.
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

  /// Any basis will do for a start, because each other column, and each active row, can go to the end that its cost
  /// favours. Small unequal costs keep zeros in the objective from stalling.
  ZONOLOC_INLINE_CALLEES void start(const double* objective, const Guess& guess) {
    for (std::size_t j = 0; j < columns_; ++j) {
      const double sign = objective[j] != 0 ? std::copysign(1.0, objective[j]) : j % 2 == 0 ? 1 : -1;
      cost_[j] = objective[j] + sign * tie_breakers_[j];
    }
    rank_ = 0;
    for (const std::size_t row : guess.rows) adopt(row, guess);
    for (std::size_t k = 0; k < rank_; ++k) {
      double multiplier = 0;
      for (std::size_t b = 0; b < rank_; ++b) multiplier += cost_[basic_[b]] * inverse(b)[k];
      active_[k].multiplier = multiplier;
      active_[k].side = std::copysign(1.0, multiplier);
    }
    for (std::size_t k = 0; k < rank_; ++k)
      add_scaled(cost_.data(), -active_[k].multiplier, coefficients(active_[k].row), length(active_[k].row));
    for (std::size_t j = 0; j < columns_; ++j) position_[j] = std::copysign(1.0, cost_[j]);
    for (std::size_t k = 0; k < rank_; ++k) position_[basic_[k]] = 0;
    for (std::size_t i = 0; i < size_; ++i) {
      bases_[i] = dot(coefficients(i), position_.data(), rows_[i].length);
      rows_[i].is_exempt = false;
    }
    for (std::size_t k = 0; k < rank_; ++k) rows_[active_[k].row].is_exempt = true;
  }

  /// Makes a row active, with the column of the guess that gives the largest pivot, unless that is too small.
  void adopt(std::size_t row, const Guess& guess) {
    weigh(row);
    std::size_t best = kNone;
    double largest = tuning::kLeastGuessedPivot * (1 + norm1(weights_.data(), rank_));
    for (const std::size_t column : guess.columns) {
      double slope = coefficients(row)[column];
      for (std::size_t k = 0; k < rank_; ++k) slope -= weights_[k] * coefficients(active_[k].row)[column];
      if (!(std::abs(slope) > largest)) continue;
      largest = std::abs(slope);
      best = column;
      slope_[best] = slope;
    }
    if (best == kNone) return;
    active_[rank_].row = row;
    border(best);
  }

  /// A basic column that is a little past its bound only says that noise should switch sides at a neighbouring time.
  /// There are many such steps, and they gain next to nothing. So they are left once one has shown that.
  ZONOLOC_INLINE_CALLEES Outcome iterate() {
    double column_tolerance = tuning::kColumnTolerance;
    for (std::size_t iteration = 0; iteration <= tuning::kStepsPerStrip * size_; ++iteration) {
      last_ = worst_violation(column_tolerance);
      if (last_.excess == 0) return Outcome::optimal;
      express(last_);
      const double noise = tuning::kStripNoise * (1 + norm1(weights_.data(), rank_));
      if (last_.is_row && last_.excess < tuning::kLeastExcessInNoise * noise) {
        rows_[last_.index].is_exempt = true;
        continue;
      }
      const std::size_t entering = ratio_test(last_, noise);
      if (entering == kNone) return Outcome::infeasible;
      const double gain = last_.excess * std::abs(pivot(last_, entering));  // The most that the bound has fallen.
      if (!last_.is_row && gain < tuning::kLeastColumnGain * strips_share())
        column_tolerance = tuning::kLaxColumnTolerance;
    }
    return Outcome::stalled;
  }

  /// Sets a column's position, where 0 marks a basic one.
  void place(std::size_t column, double position) {
    const double step = position - position_[column];
    position_[column] = position;
    add_column(column, step, bases_);
  }

  /// sums += factor·column, where the first rows are too short to have it.
  void add_column(std::size_t column, double factor, std::vector<double>& sums) const {
    const double* const entries = &matrix_[column];
    for (std::size_t i = first_rows_[column], stride = columns_, end = size_; i < end; ++i)
      sums[i] += factor * entries[i * stride];
  }

  /// What the widths of the active strips add to the bound.
  [[nodiscard]] double strips_share() const {
    double sum = 0;
    for (std::size_t k = 0; k < rank_; ++k) sum += std::abs(active_[k].multiplier) / rows_[active_[k].row].urgency;
    return sum;
  }

  /// The one that is the most times its tolerance.
  Violation worst_violation(double column_tolerance) {
    for (std::size_t k = 0; k < rank_; ++k) {
      const Row& row = rows_[active_[k].row];
      weights_[k] = (active_[k].side > 0 ? row.range.upper : row.range.lower) - bases_[active_[k].row];
    }
    Violation worst;
    double most = 1;
    const auto offer = [&](bool is_row, std::size_t index, double value, Interval range, double urgency) {
      const double excess = std::max(value - range.upper, range.lower - value);
      if (!(excess * urgency > most)) return;
      most = excess * urgency;
      worst = {is_row, index, value > range.upper ? 1.0 : -1.0, excess};
    };
    for (std::size_t k = 0; k < rank_; ++k) {
      basic_values_[k] = dot(inverse(k), weights_.data(), rank_);
      offer(false, k, basic_values_[k], {-1, 1}, 1 / column_tolerance);
    }
    std::copy_n(bases_.begin(), size_, activities_.begin());
    for (std::size_t k = 0; k < rank_; ++k) add_column(basic_[k], basic_values_[k], activities_);
    for (std::size_t i = 0; i < size_; ++i) {
      const Row& row = rows_[i];
      if (!row.is_exempt) offer(true, i, activities_[i], row.range, row.urgency * (1 / tuning::kStripTolerance));
    }
    return worst;
  }

  /// Finds the weights_ with which the active rows equal another in the basic columns.
  void weigh(std::size_t row) {
    const double* const a = coefficients(row);
    std::fill_n(weights_.begin(), rank_, 0.0);
    for (std::size_t k = 0; k < rank_; ++k) add_scaled(weights_.data(), a[basic_[k]], inverse(k), rank_);
  }

  /// Writes the violated quantity as weights_·(active rows) + slope_·(nonbasic columns).
  void express(const Violation& violation) {
    if (violation.is_row) {
      std::copy_n(coefficients(violation.index), columns_, slope_.begin());
      weigh(violation.index);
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
    double limit = tuning::kLargestRatio;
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
      if (gain > tuning::kLeastGainInNoise * least)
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

  /// The violated quantity becomes an active row. If it is a column, that row and the column then cancel. It
  /// returns the step of the multipliers.
  double pivot(const Violation& violation, std::size_t entering) {
    const bool is_column = entering < columns_;
    const std::size_t slot = is_column ? rank_ : entering - columns_;
    const double step = is_column ? cost_[entering] / slope_[entering] : active_[slot].multiplier / weights_[slot];
    add_scaled(cost_.data(), -step, slope_.data(), columns_);
    for (std::size_t k = 0; k < rank_; ++k) active_[k].multiplier -= step * weights_[k];
    if (is_column) {
      border(entering);
      place(entering, 0);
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
      return step;
    }
    cost_[basic_[violation.index]] = step;
    place(basic_[violation.index], violation.side);
    --rank_;
    basic_[violation.index] = basic_[rank_];
    active_[slot] = active_[rank_];
    std::copy_n(inverse(rank_), violation.index < rank_ ? rank_ + 1 : 0, inverse(violation.index));
    for (std::size_t k = 0; k < rank_; ++k) inverse(k)[slot] = inverse(k)[rank_];
    return step;
  }

  /// Extends the inverse by a column and the violated row.
  void border(std::size_t column) {
    const double scale = 1 / slope_[column];
    for (std::size_t k = 0; k < rank_; ++k) new_column_[k] = coefficients(active_[k].row)[column];
    for (std::size_t k = 0; k < rank_; ++k) {
      const double factor = dot(inverse(k), new_column_.data(), rank_) * scale;
      add_scaled(inverse(k), factor, weights_.data(), rank_);
      inverse(k)[rank_] = -factor;
      inverse(rank_)[k] = -weights_[k] * scale;
    }
    inverse(rank_)[rank_] = scale;
    basic_[rank_++] = column;
  }

  std::size_t stride_;
  std::size_t columns_ = 0;
  std::size_t size_ = 0;
  std::size_t rank_ = 0;  ///< The number of active rows, and of basic columns.
  Violation last_;
  std::vector<double> matrix_;
  std::vector<double> inverse_;  ///< One row per basic column, and one entry per active row.
  std::vector<Row> rows_;
  std::vector<double> bases_;            ///< Of each row: the activity of the nonbasic columns,
  std::vector<double> activities_;       ///< and that of all.
  std::vector<std::size_t> first_rows_;  ///< Of each column: the rows before are too short to have it.
  std::vector<Active> active_;
  std::vector<std::size_t> basic_;
  std::vector<double> cost_;             ///< Of each column, after the active rows' multipliers.
  std::vector<double> position_;         ///< Of each column: ±1, or 0 if it is basic.
  std::vector<double> slope_, weights_;  ///< See express().
  std::vector<double> basic_values_;
  std::vector<double> new_column_;  ///< Scratch of border().
  std::vector<double> multipliers_;
  std::vector<double> tie_breakers_;
  std::vector<Candidate> candidates_;
};

}  // namespace zonoloc::detail
