// Intersection with halfspaces and strips. The slack factor of each row takes up its rounding, so the result always
// contains the exact one.
#pragma once

#include <vector>

#include "zonoloc/sets/operations.hpp"

namespace zonoloc {
namespace detail {

/// set ∩ {x : normal·(x − origin) ∈ range}. The factors are symmetric, so a side that is open needs a bound from the
/// set itself. Where there is none, the set is returned as it is.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> cut(const ConstrainedZonotope<Scalar, Dim>& set, const VectorView& normal,
                                     const VectorView& origin, Interval range) {
  using Set = ConstrainedZonotope<Scalar, Dim>;
  if (range.is_empty() || range.lower == kInfinity || range.upper == -kInfinity) return Set::empty(set.dimension());
  const Set z = with_unbounded_axes(set);
  for (Eigen::Index i = 0; i < z.dimension(); ++i) {
    range = range - normal[i] * (Ball{z.c()[i], 0} + Ball{-origin[i], 0}).interval();
  }
  const Eigen::Index factors = z.generator_count();
  const Eigen::Index rows = z.constraint_count();
  MatrixX<Scalar> A = MatrixX<Scalar>::Zero(rows + 1, factors + 1);
  std::vector<double> row(static_cast<std::size_t>(factors));
  Interval values{0, 0};
  for (Eigen::Index j = 0; j < factors; ++j) {
    Ball exact;
    for (Eigen::Index i = 0; i < z.dimension(); ++i) exact = exact + Ball{normal[i], 0} * Ball{z.G()(i, j), 0};
    row.data()[j] = A(rows, j) = static_cast<Scalar>(exact.middle);
    const Interval factor{-z.h()[j], z.h()[j]};
    range = range + (exact + Ball{-row.data()[j], 0}).interval().magnitude() * factor;
    values = values + row.data()[j] * factor;
  }
  if (!values.is_bounded() && !range.is_bounded()) {
    Program program(factor_system(z), LpSolver::automatic);
    values.upper = program.maximum(row.data());
    for (double& coefficient : row) coefficient = -coefficient;
    values.lower = -program.maximum(row.data());
  }
  range = intersect(range, values);
  if (range.is_empty()) return Set::empty(z.dimension());
  if (!range.is_bounded() || (range.lower == values.lower && range.upper == values.upper)) return set;

  MatrixX<Scalar> G = MatrixX<Scalar>::Zero(z.dimension(), factors + 1);
  VectorX<Scalar> b(rows + 1);
  VectorX<Scalar> h(factors + 1);
  for (Eigen::Index j = 0; j < factors; ++j) {
    for (Eigen::Index i = 0; i < z.dimension(); ++i) G(i, j) = z.G()(i, j);
    for (Eigen::Index i = 0; i < rows; ++i) A(i, j) = z.A()(i, j);
    h[j] = z.h()[j];
  }
  std::copy_n(z.b().data(), rows, b.data());
  A(rows, factors) = 1;
  b[rows] = static_cast<Scalar>(to_ball(range).middle);
  h[factors] = cast_up<Scalar>((range - Interval::point(b[rows])).magnitude());
  return {G, z.c(), A, b, h};
}

}  // namespace detail

/// {x ∈ z : lower ≤ Hx ≤ upper}. A row with one infinite side is left out if the set is unbounded on that side.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> intersect_strips(ConstrainedZonotope<Scalar, Dim> z,
                                                  const detail::Plain<detail::MatrixX<Scalar>>& H,
                                                  const detail::Plain<detail::VectorArgument<Scalar>>& lower,
                                                  const detail::Plain<detail::VectorArgument<Scalar>>& upper) {
  detail::require_size("a row of H", H.cols(), z.dimension());
  const detail::VectorX<Scalar>& least = lower.get("lower", H.rows());
  const detail::VectorX<Scalar>& most = upper.get("upper", H.rows());
  detail::require(H.allFinite(), "H must be finite");
  const Eigen::VectorXd origin = Eigen::VectorXd::Zero(z.dimension());
  for (Eigen::Index i = 0; i < H.rows(); ++i) {
    z = detail::cut(z, H.row(i).transpose().template cast<double>(), origin, {least[i], most[i]});
  }
  return z;
}

/// {x ∈ z : Hx ≤ k}
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> intersect_halfspaces(const ConstrainedZonotope<Scalar, Dim>& z,
                                                      const detail::Plain<detail::MatrixX<Scalar>>& H,
                                                      const detail::Plain<detail::VectorArgument<Scalar>>& k) {
  const Scalar open = -std::numeric_limits<Scalar>::infinity();
  return intersect_strips(z, H, detail::VectorX<Scalar>::Constant(H.rows(), open), k.get("k", H.rows()));
}

}  // namespace zonoloc
