#pragma once

#include <cmath>

#include "zonoloc/sets/operations.hpp"

namespace zonoloc {

/// The closed convex hull of two sets.
///
/// A point of it is λ·x + (1 − λ)·y. Scaling z's factors by λ = (1 + t)/2 and w's by (1 − t)/2 makes that linear in
/// the factors and in t ∈ [−1, 1]. Each finite bound |ξ| ≤ λh then becomes two constraints with a slack.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> convex_hull(const ConstrainedZonotope<Scalar, Dim>& z,
                                             const detail::SetArgument<Scalar>& w) {
  detail::require_size("the second set", w.dimension(), z.dimension());
  if (z.is_empty()) return w;
  if (w.is_empty()) return z;

  const Eigen::Index t = z.generator_count() + w.generator_count();
  const Eigen::Index slacks = 2 * (z.h().array().isFinite().count() + w.h().array().isFinite().count());
  detail::JoinedFactors<Scalar> hull(z, w, z.dimension(), slacks, slacks + 1);
  hull.G.leftCols(z.generator_count()) = z.G();
  hull.G.middleCols(z.generator_count(), w.generator_count()) = w.G();
  hull.G.col(t) = z.c() / 2 - w.c() / 2;
  hull.h[t] = 1;
  hull.b /= 2;
  hull.A.col(t).head(z.constraint_count()) = -z.b() / 2;
  hull.A.col(t).segment(z.constraint_count(), w.constraint_count()) = w.b() / 2;

  Eigen::Index row = z.constraint_count() + w.constraint_count();
  Eigen::Index slack = t + 1;
  for (Eigen::Index j = 0; j < t; ++j) {
    const Scalar h = hull.h[j];
    for (int side = 0; side < 2 && std::isfinite(h); ++side, ++row, ++slack) {
      // ±ξ − λh lies in [−2h, 0].
      hull.A(row, j) = side == 0 ? 1 : -1;
      hull.A(row, t) = j < z.generator_count() ? -h / 2 : h / 2;
      hull.A(row, slack) = 1;
      hull.b[row] = -h / 2;
      hull.h[slack] = h;
    }
  }
  return {hull.G, z.c() / 2 + w.c() / 2, hull.A, hull.b, hull.h};
}

}  // namespace zonoloc
