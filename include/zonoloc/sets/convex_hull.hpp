#pragma once

#include <cmath>
#include <vector>

#include "zonoloc/sets/operations.hpp"

namespace zonoloc {

/// The closed convex hull of any number of sets. Its size is linear in theirs. Throws std::invalid_argument if there is
/// none, or their dimensions differ.
///
/// A point of it is Σ λᵢ·xᵢ. Scaling each set's factors by its weight λᵢ = (1 + tᵢ)/2 makes that linear in the factors
/// and in tᵢ ∈ [−1, 1]. Each finite bound |ξ| ≤ λh then becomes two constraints with a slack. Two sets share one t with
/// opposite signs, and more have a constraint that their weights add up to 1.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> convex_hull(const std::vector<ConstrainedZonotope<Scalar, Dim>>& sets) {
  detail::require(!sets.empty(), "sets must not be empty");
  std::vector<const ConstrainedZonotope<Scalar, Dim>*> parts;
  Eigen::Index factors = 0;
  Eigen::Index constraints = 0;
  Eigen::Index slacks = 0;
  for (const ConstrainedZonotope<Scalar, Dim>& z : sets) {
    detail::require_size("a set", z.dimension(), sets.front().dimension());
    if (z.is_empty()) continue;
    parts.push_back(&z);
    factors += z.generator_count();
    constraints += z.constraint_count();
    slacks += 2 * z.h().array().isFinite().count();
  }
  if (parts.size() <= 1) return parts.empty() ? sets.back() : *parts.front();

  const auto count = static_cast<Eigen::Index>(parts.size());
  const Eigen::Index weights = count == 2 ? 1 : count;
  detail::MatrixX<Scalar> G = detail::MatrixX<Scalar>::Zero(sets.front().dimension(), factors + weights + slacks);
  detail::MatrixX<Scalar> A = detail::MatrixX<Scalar>::Zero(constraints + slacks + (count > 2 ? 1 : 0), G.cols());
  detail::VectorX<Scalar> b(A.rows());
  detail::VectorX<Scalar> h = detail::VectorX<Scalar>::Ones(G.cols());
  detail::VectorX<Scalar> center = parts.front()->c();
  for (Eigen::Index k = 0, first = 0, own_row = 0, row = constraints, slack = factors + weights; k < count; ++k) {
    const ConstrainedZonotope<Scalar, Dim>& z = *parts.data()[k];
    const Eigen::Index t = factors + k % weights;
    const Scalar half = count == 2 && k == 1 ? Scalar{-0.5} : Scalar{0.5};
    G.middleCols(first, z.generator_count()) = z.G();
    G.col(t) += half * (z.c() - parts.front()->c());
    center += (z.c() - parts.front()->c()) / 2;
    h.segment(first, z.generator_count()) = z.h();
    A.block(own_row, first, z.constraint_count(), z.generator_count()) = z.A();
    A.col(t).segment(own_row, z.constraint_count()) = -half * z.b();
    b.segment(own_row, z.constraint_count()) = z.b() / 2;
    own_row += z.constraint_count();
    for (const Eigen::Index end = first + z.generator_count(); first < end; ++first) {
      for (int side = 0; side < 2 && std::isfinite(h[first]); ++side, ++row, ++slack) {
        // ±ξ − λh lies in [−2h, 0].
        A(row, first) = side == 0 ? 1 : -1;
        A(row, t) = -half * h[first];
        A(row, slack) = 1;
        b[row] = -h[first] / 2;
        h[slack] = h[first];
      }
    }
  }
  if (count > 2) {
    A.bottomRows(1).middleCols(factors, weights).setOnes();
    b[b.size() - 1] = static_cast<Scalar>(2 - count);
  }
  return {G, center, A, b, h};
}

/// The same for two sets.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> convex_hull(const ConstrainedZonotope<Scalar, Dim>& z,
                                             const detail::SetArgument<Scalar>& w) {
  detail::require_size("the second set", w.dimension(), z.dimension());
  return convex_hull(std::vector<ConstrainedZonotope<Scalar, Dim>>{z, w});
}

}  // namespace zonoloc
