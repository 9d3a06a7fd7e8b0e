// Chooses which constraints of a lifted zonotope go, and in which order. Any choice is sound.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "zonoloc/sets/detail/zonotope/lifted_zonotope.hpp"

namespace zonoloc::detail {

/// Drops the constraints that are combinations of the others.
template <class Scalar>
void drop_dependent_constraints(LiftedZonotope<Scalar>& lifted) {
  using Matrix = Columns<Scalar>;
  auto columns = tabulated<Matrix>(lifted.generators(), lifted.constraints(),
                                   [&](Eigen::Index j, Eigen::Index i) { return lifted.scaled_A(i, j); });
  for (Eigen::Index i = 0; i < columns.cols(); ++i) normalize_column(columns, i);
  const std::vector<Eigen::Index> needed = Pivoting<Matrix>(transposed(columns), tuning::kLeastConstraintPivot).rows;
  for (Eigen::Index i = columns.cols(); i-- > 0;) {
    if (std::count(needed.begin(), needed.end(), i) == 0) lifted.drop_constraint(i);
  }
}

/// A factor, and a constraint to solve for it.
struct Merger {
  Eigen::Index constraint = -1;
  Eigen::Index factor = -1;
  double overshoot = kInfinity;  ///< How far past its bound, in units of it, the constraint alone lets the factor go.
};

/// For each factor, the constraint that best stands in for its bound.
template <class Scalar>
std::vector<Merger> best_mergers(const LiftedZonotope<Scalar>& lifted) {
  std::vector<Merger> mergers(static_cast<std::size_t>(lifted.generators()));
  for (Eigen::Index i = 0; i < lifted.constraints(); ++i) {
    double reach = std::abs(lifted.b(i));
    for (Eigen::Index j = 0; j < lifted.generators(); ++j) reach += std::abs(lifted.scaled_A(i, j));
    for (Eigen::Index j = 0; j < lifted.generators(); ++j) {
      const double own = std::abs(lifted.scaled_A(i, j));
      if (own > 0 && reach / own - 2 < mergers.data()[j].overshoot) mergers.data()[j] = {i, j, reach / own - 2};
    }
  }
  return mergers;
}

/// For each factor, 1 over the least ‖d‖² + ‖e‖² of the moves d that keep Ad = 0 and change it by 1. Here e = wGd is
/// what the move does to the point, with a weight w that takes the units out.
///
/// Such (d, e) are at right angles to the rows of [A 0; wG −I]. The answer is the squared length of what is left of the
/// factor's unit vector, once its parts along an orthonormal basis of those rows are taken off.
template <class Scalar>
std::vector<double> factor_freedoms(const LiftedZonotope<Scalar>& lifted) {
  const Eigen::Index g = lifted.generators();
  const Eigen::Index m = lifted.constraints();
  const Eigen::Index n = lifted.dimension();
  double squares = kTiny;
  for (Eigen::Index j = 0; j < g; ++j) {
    for (Eigen::Index i = 0; i < n; ++i) squares += lifted.scaled_G(i, j) * lifted.scaled_G(i, j);
  }
  const double weight = static_cast<double>(g) / std::sqrt(squares);
  auto basis = tabulated<Columns<Scalar>>(g + n, m + n, [&](Eigen::Index j, Eigen::Index i) {
    if (j >= g) return j - g == i - m ? -1.0 : 0.0;
    return i < m ? lifted.scaled_A(i, j) : weight * lifted.scaled_G(i - m, j);
  });
  std::vector<double> freedoms(static_cast<std::size_t>(g), 1);
  for (Eigen::Index i = 0; i < m + n; ++i) {
    normalize_column(basis, i);
    for (Eigen::Index k = 0; k < i; ++k) project_out(basis, i, basis, k);
    if (column_dot(basis, i, basis, i) < tuning::kLeastFreedom) std::fill_n(column(basis, i), g + n, 0.0);
    normalize_column(basis, i);
    for (Eigen::Index j = 0; j < g; ++j) freedoms.data()[j] -= basis(j, i) * basis(j, i);
  }
  return freedoms;
}

/// The pair whose elimination enlarges the set least, judged by the move that takes the factor to its overshoot.
template <class Scalar>
Merger cheapest_pair(const LiftedZonotope<Scalar>& lifted) {
  if (lifted.generators() == 0 || lifted.constraints() == 0) return {};
  const std::vector<Merger> mergers = best_mergers(lifted);
  const auto overshoots_less = [](const Merger& a, const Merger& b) { return a.overshoot < b.overshoot; };
  const Merger nearest = *std::min_element(mergers.begin(), mergers.end(), overshoots_less);
  if (nearest.overshoot <= 0) return nearest;  // It costs nothing.

  const std::vector<double> freedoms = factor_freedoms(lifted);
  Merger cheapest;
  double least = kInfinity;
  for (std::size_t j = 0; j < mergers.size(); ++j) {
    const double cost = mergers[j].overshoot * mergers[j].overshoot / std::max(freedoms[j], tuning::kLeastFreedom);
    if (!(cost < least)) continue;
    cheapest = mergers[j];
    least = cost;
  }
  return cheapest;
}

template <class Scalar>
void eliminate_constraints(LiftedZonotope<Scalar>& lifted, Eigen::Index limit) {
  drop_dependent_constraints(lifted);
  while (lifted.constraints() > limit) {
    const Merger pair = cheapest_pair(lifted);
    if (pair.factor < 0)
      lifted.drop_constraint(0);
    else
      lifted.eliminate(pair.constraint, pair.factor);
  }
}

}  // namespace zonoloc::detail
