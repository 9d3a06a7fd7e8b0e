#pragma once

#include "zonoloc/sets/operations.hpp"

namespace zonoloc {

/// {x : x + w ⊆ z}, for a bounded zonotope w. A convex set contains a segment if it contains both ends, so each
/// generator g of w turns z into (z − g) ∩ (z + g), which doubles its size.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> pontryagin_difference(const ConstrainedZonotope<Scalar, Dim>& z,
                                                       const detail::SetArgument<Scalar>& w) {
  detail::require_size("w", w.dimension(), z.dimension());
  detail::require(w.constraint_count() == 0 && w.h().allFinite(), "w must be a bounded zonotope without constraints");
  ConstrainedZonotope<Scalar, Dim> difference = z + -w.c();
  for (Eigen::Index j = 0; j < w.generator_count(); ++j) {
    const detail::VectorX<Scalar> end = w.G().col(j) * w.h()[j];
    if (end.isZero(0)) continue;
    detail::require(difference.generator_count() + difference.constraint_count() <= 4096,
                    "w has too many generators: each one doubles the size of the result");
    difference = intersect(difference + -end, difference + end);
  }
  return difference;
}

}  // namespace zonoloc
