// Weak duality with its rounding. For any λ and any ξ of the problem,
//
//   q·ξ = λ·(Aξ) + (q − Aᵀλ)·ξ ≤ λ·target + |λ|·(play + error) + ‖q − Aᵀλ‖₁.
//
// A row's `error` also covers what the sums below lose on that row's terms, so only q's share is added here.
#pragma once

#include <cmath>
#include <vector>

#include "zonoloc/lp/problem.hpp"

namespace zonoloc::detail {

/// An upper bound on q·ξ, whatever the multipliers are. `residual` holds q on entry and is overwritten.
inline double certified_maximum(const Problem& problem, const std::vector<double>& multipliers,
                                std::vector<double>& residual) {
  auto rest = edit(residual.data(), problem.columns());
  const double objective_norm = rest.lpNorm<1>();
  double value = 0;
  double allowance = 0;
  for (std::size_t i = 0; i < problem.rows(); ++i) {
    const double lambda = multipliers[i];
    if (lambda == 0) continue;
    rest -= lambda * view(problem.coefficients(i), problem.columns());
    value += lambda * problem.row(i).target;
    allowance += std::abs(lambda) * (problem.row(i).play + problem.row(i).error);
  }
  const auto operations = static_cast<double>(problem.rows() + problem.columns() + 2);
  allowance += rest.lpNorm<1>();
  const double bound = up(value + up(allowance + rounding_error(operations, allowance + objective_norm)));
  return std::isfinite(bound) ? bound : kInfinity;
}

/// Whether the ray or its negative bounds 0·ξ by a negative number. The ray and `scratch` are overwritten.
inline bool proves_empty(const Problem& problem, std::vector<double>& ray, std::vector<double>& scratch) {
  double value = 0;
  for (std::size_t i = 0; i < problem.rows(); ++i) value += ray[i] * problem.row(i).target;
  if (value > 0) edit(ray.data(), ray.size()) *= -1;
  scratch.assign(problem.columns(), 0);
  return certified_maximum(problem, ray, scratch) < 0;
}

}  // namespace zonoloc::detail
