#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/filter/detail/linear/window/window_program.hpp"

namespace zonoloc::detail {

/// Chooses the strips that a full window drops. Any choice is sound.
///
/// Later widths depend on the past only through the newest state. So a strip costs what it tells about that state,
/// in every direction alike: the factor by which the volume of an ellipsoid that stands in for the set would grow
/// without it. The ellipsoid is that of a least-squares fit in which each strip weighs as much as it is near to the
/// middle of the set. The factor is the variance of the strip's row given the other rows, over the same given the
/// state as well, and both are read off inverses of the rows' Gram matrix.
class StripSelection {
 public:
  explicit StripSelection(const WindowLimits& limits)
      : limits_(limits),
        state_rows_(limits.states * WindowProgram::most_columns(limits)),
        given_rows_((limits.strip_room() + limits.states) * (limits.strip_room() + limits.states)),
        given_state_(given_rows_.size()),
        pivot_(limits.strip_room() + limits.states),
        is_kept_(limits.strip_room()) {}

  /// The program has solved the window. This drops a few strips more than it must, since setting up costs the most.
  ZONOLOC_INLINE_CALLEES void prune(Window& window, WindowProgram& program) {
    invert(window, program);
    std::fill(is_kept_.begin(), is_kept_.end(), 1);
    for (std::size_t left = window.strips().size(); left > 0; --left) {
      const Choice choice = cheapest(window);
      if (left + limits_.states / 2 > limits_.strips ||
          (choice.cost < tuning::kNegligibleCost && left > 2 * limits_.states))
        drop(choice.strip);
      else if (choice.knots + tuning::kSpareKnots > limits_.knots)
        drop(choice.of_knot);
      else
        break;
    }
    window.keep_strips([&](std::size_t i) { return is_kept_[i] != 0; });
  }

 private:
  struct Choice {
    std::size_t strip = 0;    ///< The cheapest.
    double cost = kInfinity;  ///< Its cost.
    std::size_t of_knot = 0;  ///< The cheapest of the cheapest knot.
    std::size_t knots = 0;    ///< That still have strips.
  };

  void invert(const Window& window, WindowProgram& program) {
    const StripSimplex& rows = program.rows();
    const std::size_t columns = program.columns();
    size_ = rows.size() + limits_.states;
    for (std::size_t j = 0; j < limits_.states; ++j) program.write_state_row(window, j, &state_rows_[j * columns]);
    const auto row = [&](std::size_t i) {
      return i < rows.size() ? rows.coefficients(i) : &state_rows_[(i - rows.size()) * columns];
    };
    for (std::size_t i = 0; i < size_; ++i) {
      for (std::size_t k = 0; k <= i; ++k) {
        given_rows_[i * size_ + k] = given_rows_[k * size_ + i] =
            dot(row(i), row(k), k < rows.size() ? rows.length(k) : columns);
      }
      const double least = i < rows.size() ? tuning::kLeastSlack * (rows.range(i).upper - rows.range(i).lower) : 0;
      const double slack = i < rows.size() ? tuning::kSlackWeight * std::max(least, program.slack(i)) : 0;
      given_rows_[i * size_ + i] =
          given_rows_[i * size_ + i] * (1 + tuning::kRelativeRidge) + slack * slack + tuning::kRidge;
    }
    for (std::size_t i = 0; i < rows.size(); ++i) sweep(given_rows_, i);
    std::copy_n(given_rows_.begin(), size_ * size_, given_state_.begin());
    for (std::size_t i = rows.size(); i < size_; ++i) sweep(given_state_, i);
  }

  /// One step of Gauss-Jordan elimination. On the indices swept so far, the matrix is minus the inverse of what it
  /// was. Sweeping an index again takes it back out.
  void sweep(std::vector<double>& matrix, std::size_t index) {
    const double scale = 1 / matrix[index * size_ + index];
    if (!std::isfinite(scale)) return;
    std::copy_n(&matrix[index * size_], size_, pivot_.begin());
    for (std::size_t i = 0; i < size_; ++i) {
      if (pivot_[i] != 0) add_scaled(&matrix[i * size_], -pivot_[i] * scale, pivot_.data(), size_);
    }
    for (std::size_t i = 0; i < size_; ++i) matrix[i * size_ + index] = matrix[index * size_ + i] = pivot_[i] * scale;
    matrix[index * size_ + index] = -scale;
  }

  void drop(std::size_t strip) {
    is_kept_[strip] = 0;
    sweep(given_rows_, strip);
    sweep(given_state_, strip);
  }

  [[nodiscard]] Choice cheapest(const Window& window) const {
    Choice choice;
    double least_of_knot = kInfinity;
    for (std::size_t i = 0; i < window.strips().size();) {
      double sum = 0;
      double least_here = kInfinity;
      std::size_t best_here = i;
      for (const std::size_t knot = window.strips()[i].knot;
           i < window.strips().size() && window.strips()[i].knot == knot; ++i) {
        if (is_kept_[i] == 0) continue;
        const double factor = given_state_[i * size_ + i] / given_rows_[i * size_ + i];
        const double cost = factor > 1 ? std::min(factor - 1, kHuge) : 0;
        sum += cost;
        best_here = cost < least_here ? i : best_here;
        least_here = std::min(least_here, cost);
      }
      if (least_here == kInfinity) continue;
      ++choice.knots;
      choice.strip = least_here < choice.cost ? best_here : choice.strip;
      choice.of_knot = sum < least_of_knot ? best_here : choice.of_knot;
      choice.cost = std::min(choice.cost, least_here);
      least_of_knot = std::min(least_of_knot, sum);
    }
    return choice;
  }

  WindowLimits limits_;
  std::size_t size_ = 0;
  std::vector<double> state_rows_;
  std::vector<double> given_rows_, given_state_;  ///< The two inverses.
  std::vector<double> pivot_;                     ///< Scratch of sweep().
  std::vector<char> is_kept_;
};

}  // namespace zonoloc::detail
