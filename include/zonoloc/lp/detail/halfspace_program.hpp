#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/lp/detail/tuning.hpp"
#include "zonoloc/numeric/detail/rounding.hpp"
#include "zonoloc/numeric/detail/small_vector.hpp"
#include "zonoloc/numeric/eigen.hpp"

namespace zonoloc::detail {

/// Certified supports of {x : |x| ≤ radius, aᵢ·x ≤ bᵢ} for few variables and many rows, without allocation.
///
/// It is a dual simplex from the corner of the box that the objective favours. For any λ ≥ 0, the support along d
/// is at most λ·b + |d − Aᵀλ|·radius, and that bound, rounded up, is the answer.
template <std::size_t N>
class HalfspaceProgram : SmallVectors<N> {
  using Loops = SmallVectors<N>;
  using Loops::dot, Loops::each, Loops::n, Loops::norm1, Loops::subtract;
  using Vector = typename Loops::template Vector<>;

 public:
  HalfspaceProgram(std::size_t variables, std::size_t capacity)
      : Loops(variables),
        inverse_(n() * n()),
        rows_((capacity + 2 * n()) * (n() + 1)),
        blocks_(((capacity + 2 * n()) / kBlock + 1) * (n() + 1)),
        is_used_(capacity + 2 * n()) {}

  /// Starts over with a box. Rows and objectives must be zero where its radius is infinite.
  void reset(const Vector& radius) {
    each([&](std::size_t j) { radius_[j] = radius[j] < kInfinity ? radius[j] : 0; });
    for (size_ = 0; size_ < 2 * n();) {
      this->side_normal(size_, column_);
      store(1);
    }
  }

  /// Adds a row, scaled to the unit box and a 1-norm of 1.
  void add(const Vector& normal, double offset) {
    each([&](std::size_t j) { column_[j] = normal[j] * radius_[j]; });
    const double scale = 1 / (norm1(column_.data()) + kTiny);
    each([&](std::size_t j) { column_[j] *= scale; });
    // The row has had 2 products on a norm of 1, and the offset a product and a sum on up to 2.
    store(std::clamp((offset + kTiny) * scale, -2.0, 2.0) + rounding_error(2 + 2 * 2, 1));
  }

  /// Whether the row of that index has been part of an answer.
  [[nodiscard]] bool is_used(std::size_t index) const { return is_used_[index + 2 * n()] != 0; }

  /// An upper bound on objective·x, or −∞ if the set is proven empty.
  double maximum(const Vector& objective) {
    each([&](std::size_t j) { objective_[j] = objective[j] * radius_[j]; });
    const double least = tuning::kLeastUsedMultiplier * norm1(objective_.data());
    const double bound = solve();
    each([&](std::size_t k) { is_used_[basis_[k]] |= lambda_[k] > least ? 1 : 0; });
    return bound;
  }

  /// Drops a row unless it cuts off enough, and says whether it stays. A row can be at most as deep as it is far
  /// from parallel to a side of the box, and `share` is the part of that which it must reach.
  bool keep_if_deep(std::size_t index, double share) {
    const std::size_t row = index + 2 * n();
    double largest = 0;
    each([&](std::size_t j) { largest = std::max(largest, std::abs(objective_[j] = normal(row)[j])); });
    searched(row, n()) = 2;
    const bool is_deep = solve() - offset(row) > share * (1 - largest);
    if (is_deep) searched(row, n()) = static_cast<float>(offset(row));
    return is_deep;
  }

 private:
  static constexpr std::size_t kBlock = 4;
  static constexpr std::size_t kNone = static_cast<std::size_t>(-1);

  [[nodiscard]] const double* normal(std::size_t row) const { return &rows_[row * (n() + 1)]; }
  [[nodiscard]] double offset(std::size_t row) const { return normal(row)[n()]; }
  float& searched(std::size_t row, std::size_t j) { return blocks_[row / kBlock * (n() + 1) + j].data()[row % kBlock]; }

  /// Stores column_ as a row twice: exactly, and in blocks of floats for the search, which only proposes.
  void store(double offset) {
    for (std::size_t j = 0; j <= n(); ++j) {
      if (size_ % kBlock == 0) blocks_[size_ / kBlock * (n() + 1) + j].setConstant(j < n() ? 0.0F : 1.0F);
      searched(size_, j) = static_cast<float>(rows_[size_ * (n() + 1) + j] = j < n() ? column_[j] : offset);
    }
    is_used_[size_++] = 0;
  }

  /// Overwrites objective_.
  double solve() {
    const double norm = norm1(objective_.data());
    each([&](std::size_t j) {
      x_[j] = std::copysign(1.0, objective_[j]);
      each([&](std::size_t i) { inverse_[j * n() + i] = i == j ? x_[j] : 0; });
      basis_[j] = 2 * j + (x_[j] < 0 ? 1 : 0);
      // Small unequal costs keep an objective with zeros from stalling. The certificate takes the true objective.
      lambda_[j] = std::abs(objective_[j]) + norm * tuning::kHalfspaceTieBreaker * static_cast<double>(j + 1);
    });
    for (std::size_t iteration = 0; iteration < tuning::kStepsPerVariable * n(); ++iteration) {
      const std::size_t row = most_violated();
      if (row == kNone) break;
      if (pivot(row)) continue;
      if (proves_empty(row)) return -kInfinity;
      break;
    }
    return certify(lambda_, objective_, 0, norm);
  }

  [[nodiscard]] std::size_t most_violated() const {
    std::size_t worst = kNone;
    float most = tuning::kHalfspaceTolerance;
    const Eigen::Array4f* block = blocks_.data();
    for (std::size_t first = 0; first < size_; first += kBlock, block += n() + 1) {
      Eigen::Array4f excess = -block[n()];
      for (std::size_t j = 0; j < n(); ++j) excess += block[j] * static_cast<float>(x_[j]);
      for (std::size_t k = 0; k < kBlock; ++k) {
        worst = excess.data()[k] > most ? first + k : worst;
        most = std::max(most, excess.data()[k]);
      }
    }
    return worst;
  }

  /// Brings a row into the basis. False if no row can leave for it.
  bool pivot(std::size_t row) {
    this->transposed_product(inverse_.data(), normal(row), alpha_);
    std::size_t leaving = kNone;
    double best = 0;
    each([&](std::size_t k) {
      const double urgency = (alpha_[k] - tuning::kLeastHalfspacePivot) / (std::abs(lambda_[k]) + kTiny);
      leaving = urgency > best ? k : leaving;
      best = std::max(best, urgency);
    });
    if (leaving == kNone) return false;
    const double scale = 1 / alpha_[leaving];
    const double step = lambda_[leaving] * scale;
    each([&](std::size_t j) { column_[j] = inverse_[leaving * n() + j] * scale; });
    subtract(x_.data(), dot(normal(row), x_.data()) - offset(row), column_.data());
    subtract(lambda_.data(), step, alpha_.data());
    each([&](std::size_t k) { subtract(&inverse_[k * n()], alpha_[k], column_.data()); });
    each([&](std::size_t j) { inverse_[leaving * n() + j] = column_[j]; });
    lambda_[leaving] = step;
    basis_[leaving] = row;
    return true;
  }

  /// With no row to leave, the new row and the basis add up to 0·x ≤ a negative number.
  bool proves_empty(std::size_t row) {
    each([&](std::size_t j) { alpha_[j] = -alpha_[j]; });
    each([&](std::size_t j) { column_[j] = -normal(row)[j]; });
    return certify(alpha_, column_, offset(row), 3) < 0;
  }

  /// start + λ·b + ‖residual − Aᵀλ‖₁ over the basis, rounded up. `magnitude` bounds the terms given.
  double certify(const Vector& multipliers, Vector& residual, double start, double magnitude) {
    each([&](std::size_t k) {
      const double lambda = std::max(0.0, multipliers[k]);
      subtract(residual.data(), lambda, normal(basis_[k]));
      start += lambda * offset(basis_[k]);
      magnitude += 3 * lambda;
    });
    // The objective's scaling, a product, n sums into the residual, n in its norm, and 2 to close.
    const double bound = start + norm1(residual.data()) + rounding_error(static_cast<double>(2 * n() + 4), magnitude);
    return std::isfinite(bound) ? bound : kInfinity;
  }

  std::size_t size_ = 0;
  Vector radius_ = this->zeros();
  Vector objective_ = radius_, x_ = radius_, lambda_ = radius_, alpha_ = radius_, column_ = radius_;
  typename Loops::template Vector<std::size_t> basis_ = this->template zeros<std::size_t>();
  std::vector<double> inverse_;  ///< Of the matrix of the basic rows, by columns.
  std::vector<double> rows_;
  std::vector<Eigen::Array4f> blocks_;
  std::vector<int> is_used_;
};

}  // namespace zonoloc::detail
