#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "zonoloc/sets/detail/zonotope/factor_map.hpp"
#include "zonoloc/sets/queries.hpp"
#include "zonoloc/sets/reduction.hpp"

namespace zonoloc {
namespace detail {

/// Whether z plainly reaches farther than w along one of its generators. That only spares the search for a proof.
template <class Scalar>
bool sticks_out(const ConstrainedZonotope<Scalar>& z, const ConstrainedZonotope<Scalar>& w) {
  Calipers<Scalar> inner(z);
  Calipers<Scalar> outer(w);
  const auto directions = stacked<Columns<Scalar>>(z);  // Only the rows of G are read.
  for (Eigen::Index j = 0; j < directions.cols(); ++j) {
    const Interval reach = inner.range(column(directions, j));
    const Interval room = outer.range(column(directions, j));
    const double margin = tuning::kPlainShareOfWidth * (room.upper - room.lower) +
                          tuning::kPlainShareOfSize * (reach.magnitude() + std::sqrt(kTiny));
    if (reach.lower < room.lower - margin || reach.upper > room.upper + margin) return true;
  }
  return false;
}

/// The factors of z must be bounded.
template <class Scalar>
bool maps_into(const ConstrainedZonotope<Scalar>& z, const ConstrainedZonotope<Scalar>& w) {
  FactorMap<Scalar> map(z, w, true);
  const auto fits = [&] {
    const auto used = map.usage(&w.h());
    return used && std::equal(used->begin(), used->end(), w.h().data(), std::less_equal<double>());
  };
  map.propose_identity();
  if (fits()) return true;
  map.propose_evenly();
  if (fits()) return true;
  if (sticks_out(z, w)) return false;
  // The constraints can make the shares much smaller than the program takes them for.
  if (!map.propose_by_program(1e3, z.constraint_count() > 0 ? 100 : 2)) return false;
  if (fits()) return true;
  map.snap();
  return fits();
}

}  // namespace detail

/// Whether z lies in w. True only with proof. Throws std::invalid_argument unless both have the same dimension.
///
/// It is also exact, for a z that keeps clear of the boundary of w by more than rounding, in the plane, if w is a
/// parallelotope, or if z is a point or a segment. Otherwise it can miss an inclusion. A z that touches the boundary is
/// found where the arithmetic is exact.
template <class Scalar, int Dim, int OtherDim>
bool is_inside(const ConstrainedZonotope<Scalar, Dim>& z, const ConstrainedZonotope<Scalar, OtherDim>& w) {
  using Set = ConstrainedZonotope<Scalar>;
  detail::require_size("w", w.dimension(), z.dimension());
  if (z.is_empty()) return true;
  const bool is_same = z.generator_count() == w.generator_count() && z.constraint_count() == w.constraint_count() &&
                       z.G() == w.G() && z.c() == w.c() && z.A() == w.A() && z.b() == w.b() &&
                       (z.h().array() <= w.h().array()).all();
  if (is_same || (z.h().allFinite() && detail::maps_into<Scalar>(z, w))) return true;
  const Set centred = z.constraint_count() > 0 ? Set(rescale(z)) : Set(z);
  if (!centred.h().allFinite()) {
    // Of the sets that hold an unbounded one, only boxes are recognized.
    if (w.constraint_count() > 0 || w.G().rows() != w.G().cols() || !w.G().isIdentity(0)) return false;
    Box<Scalar> box = Box<Scalar>::whole(w.dimension());
    for (Eigen::Index i = 0; i < w.dimension(); ++i) {
      const double c = w.c()[i];
      if (std::isfinite(w.h()[i]))
        box.set(i, {detail::cast_up<Scalar>(detail::up(c - w.h()[i])),
                    detail::cast_down<Scalar>(detail::down(c + w.h()[i]))});
    }
    return is_inside(z, box);
  }
  if (z.constraint_count() > 0 && detail::maps_into<Scalar>(centred, w)) return true;
  if (z.dimension() != 2) return false;

  const Polygon polygon = to_polygon(centred);
  const detail::LocalPolytope<2>& local = detail::local_of(polygon);
  const detail::Cloud<2>& corners = local.facets().points();
  return local.has_facets() && std::all_of(corners.begin(), corners.end(), [&](const Point<2>& corner) {
           Box<Scalar> around = Box<Scalar>::whole(2);
           const double slack = 2 * local.facets().slack();
           for (int i = 0; i < 2; ++i)
             around.set(i, Interval::point(local.origin()[i]) + Interval::point(corner[i]) + Interval{-slack, slack});
           return detail::maps_into<Scalar>(around, w);
         });
}

}  // namespace zonoloc
