// Weak duality with its rounding. For any λ and any ξ of the problem,
//
//   q·ξ = λ·(Aξ) + (q − Aᵀλ)·ξ ≤ λ·target + |λ|·(play + error) + ‖q − Aᵀλ‖₁.
//
// A row's `error` also covers what the sums below lose on that row's terms, so only q's share is added here.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "zonoloc/lp/detail/problem.hpp"
#include "zonoloc/numeric/detail/vector_loops.hpp"

namespace zonoloc::detail {

/// An upper bound on q·ξ, whatever the multipliers are. A null q stands for zeros.
inline double certified_maximum(const Problem& problem, const std::vector<double>& multipliers, const double* q) {
  double value = 0;
  double allowance = 0;
  for (std::size_t i = 0; i < problem.rows(); ++i) {
    value += multipliers[i] * problem.row(i).target;
    allowance += std::abs(multipliers[i]) * (problem.row(i).play + problem.row(i).error);
  }
  double objective_norm = 0;
  const auto add_columns = [&](std::size_t first, auto residual) {
    for (std::size_t k = 0; k < residual.size() && q != nullptr; ++k) residual[k] = q[first + k];
    objective_norm += norm1(residual.data(), residual.size());
    for (std::size_t i = 0; i < problem.rows(); ++i)
      add_scaled(residual.data(), -multipliers[i], problem.coefficients(i) + first, residual.size());
    allowance += norm1(residual.data(), residual.size());
  };
  std::size_t j = 0;
  for (; j + 4 <= problem.columns(); j += 4) add_columns(j, std::array<double, 4>{});
  for (; j < problem.columns(); ++j) add_columns(j, std::array<double, 1>{});

  // A term has a product, a sum for each row into its residual, one for each column into the norm, and one more.
  const auto operations = static_cast<double>(problem.rows() + problem.columns() + 2);
  const double bound = up(value + up(allowance + rounding_error(operations, allowance + objective_norm)));
  return std::isfinite(bound) ? bound : kInfinity;
}

/// Whether the ray or its negative, which it leaves in `ray`, bounds 0·ξ by a negative number.
inline bool proves_empty(const Problem& problem, std::vector<double>& ray) {
  double value = 0;
  for (std::size_t i = 0; i < problem.rows(); ++i) value += ray[i] * problem.row(i).target;
  for (double& multiplier : ray) multiplier = value > 0 ? -multiplier : multiplier;
  return certified_maximum(problem, ray, nullptr) < 0;
}

}  // namespace zonoloc::detail
