// Order reduction after Scott, Raimondo, Marseglia and Braatz, "Constrained zonotopes: A new tool for set-based
// estimation and fault detection" (2016), unless a set that is built from the supports is narrower. Every result
// contains its argument, rounding included.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "zonoloc/sets/conversions.hpp"
#include "zonoloc/sets/detail/zonotope/constraint_elimination.hpp"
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
    return detail::is_zonotope(z) ? fit.by_joining(limit)
                                  : fit.by_strips(std::min(limit - z.dimension(), z.constraint_count()));
  });
}

}  // namespace zonoloc
