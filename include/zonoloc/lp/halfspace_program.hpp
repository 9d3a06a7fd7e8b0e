#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/numeric/eigen.hpp"
#include "zonoloc/numeric/rounding.hpp"

namespace zonoloc::detail {

/// Certified supports of {x : |x| ≤ radius, aᵢ·x ≤ bᵢ} for few variables and many rows, without allocation.
///
/// It is a dual simplex from the corner of the box that the objective favours. For any λ ≥ 0, the support along d
/// is at most λ·b + |d − Aᵀλ|·radius, and that bound, rounded up, is the answer. N is the number of variables, or
/// Eigen::Dynamic.
template <int N>
class HalfspaceProgram {
 public:
  using Vector = Eigen::Matrix<double, N, 1>;

  HalfspaceProgram(Eigen::Index variables, std::size_t capacity)
      : n_(variables),
        inverse_(n_, n_),
        basis_(n_),
        rows_(static_cast<Eigen::Index>(capacity) + 2 * n_ + kBlock, n_ + 1),
        blocks_(static_cast<std::size_t>((rows_.rows() / kBlock + 1) * (n_ + 1))),
        is_used_(static_cast<std::size_t>(rows_.rows())) {
    for (Vector* vector : {&radius_, &objective_, &x_, &lambda_, &alpha_, &column_, &residual_}) vector->setZero(n_);
  }

  /// Starts over with a box. Rows and objectives must be zero where its radius is infinite.
  void reset(const Vector& radius) {
    radius_ = radius.array().isFinite().select(radius, 0);
    size_ = 0;
    for (Eigen::Index j = 0; j < 2 * n(); ++j) {
      column_.setZero();
      column_[j / 2] = j % 2 == 0 ? 1 : -1;
      store(column_, 1);
    }
  }

  /// Adds a row, scaled to the unit box and a 1-norm of 1.
  void add(const Vector& normal, double offset) {
    column_ = normal.cwiseProduct(radius_);
    const double scale = 1 / (column_.template lpNorm<1>() + kTiny);
    column_ *= scale;
    store(column_, std::clamp((offset + kTiny) * scale, -2.0, 2.0) + 8 * kEpsilon);
  }

  /// Whether the row of that index has been part of an answer.
  [[nodiscard]] bool is_used(std::size_t row) const { return is_used_[row + 2 * static_cast<std::size_t>(n())] != 0; }

  /// Drops a row unless it cuts off enough, and says whether it stays. A row can be at most as deep as it is far
  /// from parallel to a side of the box, and `share` is the part of that which it must reach.
  bool keep_if_deep(std::size_t index, double share) {
    const Eigen::Index row = static_cast<Eigen::Index>(index) + 2 * n();
    float& searched_offset = blocks_.data()[row / kBlock * (n() + 1) + n()][row % kBlock];
    searched_offset = 2;
    objective_ = normal(row);
    const bool is_deep = solve() - offset(row) > share * (1 - normal(row).cwiseAbs().maxCoeff());
    if (is_deep) searched_offset = static_cast<float>(offset(row));
    return is_deep;
  }

  /// An upper bound on objective·x, or −∞ if the set is proven empty.
  double maximum(const Vector& objective) {
    objective_ = objective.cwiseProduct(radius_);
    const double bound = solve();
    const double least = 1e-9 * objective_.template lpNorm<1>();
    for (Eigen::Index k = 0; k < n(); ++k) is_used_[static_cast<std::size_t>(basis_[k])] |= lambda_[k] > least;
    return bound;
  }

 private:
  static constexpr Eigen::Index kBlock = 8;
  using Lanes = Eigen::Array<float, kBlock, 1>;

  double solve() {
    inverse_.setZero();
    for (Eigen::Index j = 0; j < n(); ++j) {
      x_[j] = inverse_(j, j) = std::copysign(1.0, objective_[j]);
      basis_[j] = 2 * j + (x_[j] < 0 ? 1 : 0);
    }
    // Small unequal costs keep an objective with zeros from stalling. The certificate takes the true objective.
    const double norm = objective_.template lpNorm<1>();
    for (Eigen::Index j = 0; j < n(); ++j)
      lambda_[j] = std::abs(objective_[j]) + norm * 1e-13 * static_cast<double>(j + 1);

    for (Eigen::Index iteration = 0; iteration < 8 * n(); ++iteration) {
      const Eigen::Index row = most_violated();
      if (row < 0) break;
      if (pivot(row)) continue;
      if (proves_empty(row)) return -kInfinity;
      break;
    }
    residual_ = objective_;
    return certify(lambda_, 0, norm);
  }

  [[nodiscard]] Eigen::Index n() const { return N == Eigen::Dynamic ? n_ : N; }
  [[nodiscard]] auto normal(Eigen::Index row) const { return rows_.row(row).template head<N>(n()).transpose(); }
  [[nodiscard]] double offset(Eigen::Index row) const { return rows_(row, n()); }

  /// Rows are kept twice: exactly, and in blocks of floats for the search, which only proposes.
  void store(const Vector& normal, double offset) {
    Lanes* const block = blocks_.data() + size_ / kBlock * (n() + 1);
    if (size_ % kBlock == 0) {
      for (Eigen::Index j = 0; j <= n(); ++j) block[j].setConstant(j < n() ? 0.0F : 1.0F);
    }
    for (Eigen::Index j = 0; j <= n(); ++j) {
      rows_(size_, j) = j < n() ? normal[j] : offset;
      block[j][size_ % kBlock] = static_cast<float>(rows_(size_, j));
    }
    is_used_[static_cast<std::size_t>(size_++)] = 0;
  }

  [[nodiscard]] Eigen::Index most_violated() const {
    Eigen::Index worst = -1;
    float most = 2e-6F;
    const Lanes* block = blocks_.data();
    for (Eigen::Index first = 0; first < size_; first += kBlock, block += n() + 1) {
      Lanes excess = -block[n()];
      for (Eigen::Index j = 0; j < n(); ++j) excess += block[j] * static_cast<float>(x_[j]);
      for (Eigen::Index k = 0; k < kBlock; ++k) {
        worst = excess[k] > most ? first + k : worst;
        most = std::max(most, excess[k]);
      }
    }
    return worst;
  }

  /// Brings a row into the basis. False if no row can leave for it.
  bool pivot(Eigen::Index row) {
    alpha_.noalias() = inverse_.transpose().lazyProduct(normal(row));
    Eigen::Index leaving = -1;
    double best = 0;
    for (Eigen::Index k = 0; k < n(); ++k) {
      const double urgency = alpha_[k] > 1e-9 ? alpha_[k] / (std::abs(lambda_[k]) + kTiny) : 0;
      leaving = urgency > best ? k : leaving;
      best = std::max(best, urgency);
    }
    if (leaving < 0) return false;
    const double scale = 1 / alpha_[leaving];
    const double step = lambda_[leaving] * scale;
    column_ = inverse_.col(leaving) * scale;
    x_ -= (normal(row).dot(x_) - offset(row)) * column_;
    lambda_ -= step * alpha_;
    for (Eigen::Index k = 0; k < n(); ++k) inverse_.col(k) -= alpha_[k] * column_;
    lambda_[leaving] = step;
    inverse_.col(leaving) = column_;
    basis_[leaving] = row;
    return true;
  }

  /// With no row to leave, the new row and the basis add up to 0·x ≤ a negative number.
  bool proves_empty(Eigen::Index row) {
    alpha_ = -alpha_;
    residual_ = -normal(row);
    return certify(alpha_, offset(row), 3) < 0;
  }

  /// start + λ·b + ‖residual − Aᵀλ‖₁ over the basis, rounded up. `magnitude` bounds the terms given.
  double certify(const Vector& multipliers, double start, double magnitude) {
    for (Eigen::Index k = 0; k < n(); ++k) {
      const double lambda = std::max(0.0, multipliers[k]);
      residual_ -= lambda * normal(basis_[k]);
      start += lambda * offset(basis_[k]);
      magnitude += 3 * lambda;
    }
    const double bound =
        start + residual_.template lpNorm<1>() + rounding_error(static_cast<double>(2 * n() + 4), magnitude);
    return std::isfinite(bound) ? bound : kInfinity;
  }

  Eigen::Index n_;
  Eigen::Index size_ = 0;
  Vector radius_, objective_, x_, lambda_, alpha_, column_, residual_;
  Eigen::Matrix<double, N, N> inverse_;  ///< Of the matrix of the basic rows.
  Eigen::Matrix<Eigen::Index, N, 1> basis_;
  Eigen::Matrix<double, Eigen::Dynamic, N == Eigen::Dynamic ? N : N + 1, Eigen::RowMajor> rows_;
  std::vector<Lanes> blocks_;
  std::vector<unsigned char> is_used_;
};

}  // namespace zonoloc::detail
