// Order reduction after Scott, Raimondo, Marseglia and Braatz, "Constrained zonotopes: A new tool for set-based
// estimation and fault detection" (2016), unless a set that is built from the supports is narrower. Every result
// contains its argument, rounding included.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "zonoloc/sets/conversions.hpp"
#include "zonoloc/sets/detail/zonotope/lifted_zonotope.hpp"
#include "zonoloc/sets/detail/zonotope/support_fit.hpp"

namespace zonoloc {
namespace detail {

inline constexpr Eigen::Index kNoLimit = Eigen::Index{1} << 30;

/// Runs `simplify` on the lifted set. A set whose factors are unbounded becomes `fallback()` instead.
template <class Scalar, int Dim, class Simplify, class Fallback>
ConstrainedZonotope<Scalar, Dim> simplified(const ConstrainedZonotope<Scalar, Dim>& z, bool tighten_all,
                                            const Simplify& simplify, const Fallback& fallback) {
  const auto ranges = factor_ranges(z, !tighten_all);
  if (!ranges) return ConstrainedZonotope<Scalar, Dim>::empty(z.dimension());
  if (!std::all_of(ranges->begin(), ranges->end(), [](Interval x) { return x.is_bounded(); })) return fallback();
  LiftedZonotope<Scalar> lifted(z, *ranges);
  return simplify(lifted);
}

/// Drops the constraints that are combinations of the others.
template <class Scalar>
void drop_dependent_constraints(LiftedZonotope<Scalar>& lifted) {
  using Matrix = typename LiftedZonotope<Scalar>::Matrix;
  const Eigen::Index count = lifted.constraints();
  std::vector<bool> is_needed(static_cast<std::size_t>(count));
  if (count > 0 && lifted.generators() > 0) {
    Matrix columns = (lifted.A() * lifted.h().asDiagonal()).transpose();
    for (Eigen::Index i = 0; i < count; ++i) columns.col(i) /= columns.col(i).norm() + kTiny;
    Eigen::FullPivLU<Matrix> lu(columns);
    lu.setThreshold(1e-13);
    for (Eigen::Index k = 0; k < lu.rank(); ++k)
      is_needed[static_cast<std::size_t>(lu.permutationQ().indices()[k])] = true;
  }
  for (Eigen::Index i = count; i-- > 0;) {
    if (!is_needed[static_cast<std::size_t>(i)]) lifted.drop_constraint(i);
  }
}

/// A factor, and a constraint to solve for it.
struct Merger {
  Eigen::Index constraint = -1;
  Eigen::Index factor = -1;
  double overshoot = kInfinity;  ///< How far past its bound, in units of it, the constraint alone lets the factor go.
};

/// The constraint that best stands in for the bound of a factor.
template <class Scalar>
Merger best_constraint(const LiftedZonotope<Scalar>& lifted, const double* row_reach, Eigen::Index factor) {
  Merger best;
  for (Eigen::Index i = 0; i < lifted.constraints(); ++i) {
    const double own = std::abs(lifted.A()(i, factor)) * lifted.h()[factor];
    if (own > 0 && row_reach[i] / own - 2 < best.overshoot) best = {i, factor, row_reach[i] / own - 2};
  }
  return best;
}

/// The pair whose elimination enlarges the set least. The estimate is the least ‖Gd‖² + ‖d‖² over the moves d that
/// keep Ad = 0 and take the factor to its overshoot.
template <class Scalar>
Merger cheapest_pair(const LiftedZonotope<Scalar>& lifted) {
  using Matrix = typename LiftedZonotope<Scalar>::Matrix;
  using Vector = typename LiftedZonotope<Scalar>::Vector;
  const Eigen::Index n = lifted.generators();
  const Eigen::Index m = lifted.constraints();
  if (n == 0 || m == 0) return {};
  const Matrix G = lifted.G() * lifted.h().asDiagonal();
  const Matrix A = lifted.A() * lifted.h().asDiagonal();
  const Vector row_reach = A.cwiseAbs().rowwise().sum() + lifted.b().cwiseAbs();
  Matrix system = Matrix::Identity(n + m, n + m);
  system.topLeftCorner(n, n) += G.transpose() * G * (static_cast<double>(n * n) / (G.squaredNorm() + kTiny));
  system.bottomLeftCorner(m, n) = A.array().colwise() / (row_reach.array() + kTiny);
  system.topRightCorner(n, m) = system.bottomLeftCorner(m, n).transpose();
  system.bottomRightCorner(m, m) *= -1e-12;
  const Vector freedom = system.partialPivLu().inverse().diagonal();

  Merger cheapest;
  double least = kInfinity;
  for (Eigen::Index j = 0; j < n; ++j) {
    const Merger pair = best_constraint(lifted, row_reach.data(), j);
    const double cost = pair.overshoot <= 0 ? pair.overshoot : pair.overshoot * pair.overshoot / std::abs(freedom[j]);
    if (cost < least) {
      cheapest = pair;
      least = cost;
    }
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

/// The narrower of a reduced set and a rival that is made from the original's supports.
template <class Scalar, int Dim, class Rival>
ConstrainedZonotope<Scalar, Dim> narrower(const ConstrainedZonotope<Scalar, Dim>& z,
                                          const ConstrainedZonotope<Scalar, Dim>& reduced, const Rival& make_rival) {
  const Box<Scalar, Dim> hull = z.interval_hull();
  if (!hull.is_bounded() || !(hull.width() > 0)) return reduced;
  const SupportFit<Scalar> fit(z);
  const std::optional<ConstrainedZonotope<Scalar>> rival = make_rival(fit);
  if (rival && fit.excess(*rival) < fit.excess(reduced)) return *rival;
  return reduced;
}

}  // namespace detail

/// The same set, with each factor centred on the range that the constraints leave it.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> rescale(const ConstrainedZonotope<Scalar, Dim>& z) {
  const auto finish = [](auto& lifted) { return lifted.finish(detail::kNoLimit); };
  return detail::simplified(z, true, finish, [&] { return z; });
}

/// The same set without zero and parallel generators, dependent constraints, and factors whose bound a single
/// constraint implies.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> remove_redundancy(const ConstrainedZonotope<Scalar, Dim>& z) {
  if (z.is_empty()) return ConstrainedZonotope<Scalar, Dim>::empty(z.dimension());
  const auto simplify = [](auto& lifted) {
    detail::drop_dependent_constraints(lifted);
    lifted.merge_parallel_columns();
    for (auto pair = detail::cheapest_pair(lifted); pair.overshoot <= 1e-14; pair = detail::cheapest_pair(lifted)) {
      lifted.eliminate(pair.constraint, pair.factor);
      lifted.merge_parallel_columns();
    }
    return lifted.finish(detail::kNoLimit);
  };
  const auto lean = detail::simplified(z, false, simplify, [&] { return z; });
  return lean.generator_count() <= z.generator_count() ? lean : z;
}

/// An outer set with at most `limit` constraints. Throws std::invalid_argument if that is negative.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> reduce_constraints(const ConstrainedZonotope<Scalar, Dim>& z, Eigen::Index limit) {
  detail::require(limit >= 0, "limit must not be negative");
  if (z.constraint_count() <= limit) return z;
  const auto simplify = [&](auto& lifted) {
    detail::eliminate_constraints(lifted, limit);
    return lifted.finish(detail::kNoLimit);
  };
  const auto reduced = detail::simplified(z, true, simplify, [&] { return z.interval_hull(); });
  // An empty set needs one constraint to say so, and any set contains it.
  if (reduced.constraint_count() > limit) return ConstrainedZonotope<Scalar, Dim>::point(z.c());
  return detail::narrower(z, reduced, [&](const auto& fit) { return fit.by_strips(limit); });
}

/// An outer set with at most `limit` generators. Each constraint needs a generator beyond the dimension, so those that
/// do not fit go first. Throws std::invalid_argument for a limit below the dimension.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> reduce_generators(const ConstrainedZonotope<Scalar, Dim>& z, Eigen::Index limit) {
  detail::require(limit >= z.dimension(), "limit must be at least the dimension of the set");
  if (z.generator_count() <= limit) return z;
  if (z.dimension() == 0) return ConstrainedZonotope<Scalar, Dim>::point(z.c());
  const auto simplify = [&](auto& lifted) {
    detail::eliminate_constraints(lifted, limit - z.dimension());
    return lifted.finish(limit);
  };
  const auto reduced = detail::simplified(z, true, simplify, [&] { return z.interval_hull(); });
  return detail::narrower(z, reduced, [&](const auto& fit) {
    const bool is_zonotope = z.constraint_count() == 0 && z.h().allFinite();
    return is_zonotope ? fit.by_joining(limit) : fit.by_strips(std::min(limit - z.dimension(), z.constraint_count()));
  });
}

}  // namespace zonoloc
