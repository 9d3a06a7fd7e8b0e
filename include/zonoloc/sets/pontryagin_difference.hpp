#pragma once

#include <cmath>

#include "zonoloc/sets/detail/zonotope/factor_map.hpp"
#include "zonoloc/sets/queries.hpp"

namespace zonoloc {
namespace detail {

template <class Scalar>
void check_subtrahend(const ConstrainedZonotope<Scalar>& w, Eigen::Index dimension) {
  require_size("w", w.dimension(), dimension);
  require(w.constraint_count() == 0 && w.h().allFinite(), "w must be a bounded zonotope without constraints");
}

}  // namespace detail

/// A part of {x : x + w ⊆ z}, rounding included, that is no larger to store than z. It may be empty where the whole
/// is not.
///
/// It writes w in the factors of z, and takes what that uses off their bounds. After Raghuraman and Koeln, "Set
/// operations and order reductions for constrained zonotopes" (2022).
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> inner_pontryagin_difference(const ConstrainedZonotope<Scalar, Dim>& z,
                                                             const detail::SetArgument<Scalar>& w) {
  detail::check_subtrahend(w, z.dimension());
  const ConstrainedZonotope<Scalar>& outer = z;
  detail::FactorMap<Scalar> map(w, outer, false);
  // Under constraints, a factor that is used up can empty the set, so the load is spread.
  detail::require(map.propose_by_program(z.constraint_count() > 0 ? 1 : 0, 1 - 1e-6),
                  "z and w have too many generators: reduce w first");
  const detail::VectorX<Scalar> center = z.c() - w.c();
  typename detail::FactorMap<Scalar>::Vector rounding(z.dimension());
  for (Eigen::Index i = 0; i < z.dimension(); ++i) {
    rounding[i] =
        (detail::Ball{z.c()[i], 0} + detail::Ball{-w.c()[i], 0} + detail::Ball{-center[i], 0}).interval().magnitude();
  }
  const auto used = map.usage(nullptr, &rounding);
  detail::VectorX<Scalar> h = z.h();
  for (Eigen::Index j = 0; used && j < h.size(); ++j)
    h[j] = (*used)[j] > 0 ? detail::cast_down<Scalar>(detail::down(h[j] - (*used)[j])) : h[j];
  if (!used || !detail::none_negative(h)) return ConstrainedZonotope<Scalar, Dim>::empty(z.dimension());
  return {z.G(), center, z.A(), z.b(), h};
}

/// {x : x + w ⊆ z}, for a bounded zonotope w.
///
/// A convex set contains a segment if it contains both ends, so each generator g of w turns z into (z − g) ∩ (z + g),
/// which doubles its size. Where that would pass 8,192, a bounded z in the plane has its sides moved in instead, and
/// any other gives inner_pontryagin_difference(z, w).
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> pontryagin_difference(const ConstrainedZonotope<Scalar, Dim>& z,
                                                       const detail::SetArgument<Scalar>& w) {
  detail::check_subtrahend(w, z.dimension());
  const detail::MatrixX<Scalar> ends = w.G() * w.h().asDiagonal();
  auto size = static_cast<double>(z.generator_count() + z.constraint_count());
  bool fits = true;
  for (Eigen::Index j = 0; j < ends.cols() && fits; ++j) {
    if (ends.col(j).isZero(0)) continue;
    fits = size <= 4096;
    size = 2 * size + static_cast<double>(z.dimension());
  }
  ConstrainedZonotope<Scalar, Dim> difference = z + -w.c();
  if (fits) {
    for (Eigen::Index j = 0; j < ends.cols(); ++j) {
      if (!ends.col(j).isZero(0)) difference = intersect(difference + -ends.col(j), difference + ends.col(j));
    }
    return difference;
  }
  const Box<Scalar> hull = difference.interval_hull();
  if (z.dimension() != 2 || !hull.is_bounded()) return inner_pontryagin_difference(z, w);
  const Polygon polygon = to_polygon(difference);
  difference = hull;
  for (const Halfspace<2>& side : polygon.halfspaces()) {
    const double reach = (side.normal.transpose() * ends.template cast<double>()).cwiseAbs().sum();
    difference = detail::cut(difference, side.normal, Point<2>::Zero(), {-detail::kInfinity, side.offset - reach});
  }
  return difference;
}

}  // namespace zonoloc
