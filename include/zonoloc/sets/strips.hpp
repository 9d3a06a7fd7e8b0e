// Intersection with halfspaces and strips. The result contains the exact one, rounding included.
#pragma once

#include <limits>

#include "zonoloc/sets/operations.hpp"

namespace zonoloc {

/// {x ∈ z : lower ≤ Hx ≤ upper}. A row with one infinite side takes that side from the set or from the other rows. It
/// is left out only if the result is unbounded there, which a constrained zonotope cannot express. Throws
/// std::invalid_argument for sizes that do not agree, NaN, or an H that is not finite.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> intersect_strips(const ConstrainedZonotope<Scalar, Dim>& z,
                                                  const detail::Plain<detail::MatrixX<Scalar>>& H,
                                                  const detail::Plain<detail::VectorArgument<Scalar>>& lower,
                                                  const detail::Plain<detail::VectorArgument<Scalar>>& upper) {
  detail::require_size("a row of H", H.cols(), z.dimension());
  const detail::VectorX<Scalar>& least = lower.get("lower", H.rows());
  const detail::VectorX<Scalar>& most = upper.get("upper", H.rows());
  detail::require(H.allFinite(), "H must be finite");
  return detail::cut_to_strips(z, H, Box<Scalar>(least, most));
}

/// The points {x ∈ z : Hx ≤ k}. This is intersect_strips() without lower bounds.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> intersect_halfspaces(const ConstrainedZonotope<Scalar, Dim>& z,
                                                      const detail::Plain<detail::MatrixX<Scalar>>& H,
                                                      const detail::Plain<detail::VectorArgument<Scalar>>& k) {
  const Scalar open = -std::numeric_limits<Scalar>::infinity();
  return intersect_strips(z, H, detail::VectorX<Scalar>::Constant(H.rows(), open), k.get("k", H.rows()));
}

}  // namespace zonoloc
