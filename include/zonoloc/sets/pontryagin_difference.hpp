#pragma once

#include <cmath>
#include <optional>
#include <type_traits>
#include <vector>

#include "zonoloc/sets/detail/zonotope/factor_map.hpp"
#include "zonoloc/sets/detail/zonotope/slabs.hpp"
#include "zonoloc/sets/queries.hpp"
#include "zonoloc/sets/reduction.hpp"

namespace zonoloc {
namespace detail {

/// Up to this many doublings cost less than finding the sides of a set.
inline constexpr int kCheapDoublings = 3;
/// No set with more generators and constraints than this is doubled.
inline constexpr double kLargestToDouble = 4096;
/// The most slabs to cut with. Each adds a generator and a constraint, and many may be redundant.
inline constexpr double kMostSlabs = 256;
/// The same for a bounded set in the plane, where linear programs can find just the sides that count.
inline constexpr double kMostPlanarSlabs = 64;
/// About how far a certified support lies beyond the true one, as a share of the set's size. It is no bound.
inline constexpr double kSupportExcess = 1e-12;

/// Throws unless w can be taken from a set of that dimension. False if w is proven empty.
template <class Scalar>
bool check_subtrahend(const ConstrainedZonotope<Scalar>& w, Eigen::Index dimension) {
  require_size("w", w.dimension(), dimension);
  if (is_zonotope(w)) return true;
  const Box<Scalar> hull = w.interval_hull();
  require(hull.is_empty() || hull.is_bounded(), "w must be a bounded zonotope, with or without constraints");
  return !hull.is_empty();
}

/// z − c, in double precision.
template <class Scalar, int Dim, class Real = std::common_type_t<Scalar, double>>
ConstrainedZonotope<Real> centred_at_zero(const ConstrainedZonotope<Scalar, Dim>& z) {
  return {z.G().template cast<Real>(), VectorX<Real>::Zero(z.dimension()), z.A().template cast<Real>(),
          z.b().template cast<Real>(), z.h().template cast<Real>()};
}

/// z less w by the sides of z, or nothing if it has too many: x + w is within a side if x is, by the support of w.
/// The excess of that support is given back, so that a difference that is flat or a point is not lost.
template <class Scalar, int Dim>
std::optional<ConstrainedZonotope<Scalar, Dim>> with_sides_moved_in(const ConstrainedZonotope<Scalar, Dim>& z,
                                                                    const ConstrainedZonotope<Scalar>& w) {
  using Set = ConstrainedZonotope<Scalar, Dim>;
  using Vector = VectorX<std::common_type_t<Scalar, double>>;
  const Eigen::Index n = z.dimension();
  const auto outer = centred_at_zero(z);
  const auto hull = outer.interval_hull();
  if (hull.is_empty()) return Set::empty(n);
  const bool is_polygon = n == 2 && hull.is_bounded();
  auto slabs = slabs_of(outer, is_polygon ? kMostPlanarSlabs : kMostSlabs);
  if (!slabs && !is_polygon) return std::nullopt;
  if (!slabs) {
    slabs.emplace();
    for (const Halfspace<2>& side : to_polygon(outer).halfspaces())
      slabs->push_back({side.normal, {-kInfinity, side.offset}});
  }

  const auto inner = centred_at_zero(w);
  SupportOracle oracle(inner);
  const auto inner_hull = oracle.interval_hull();
  const Vector reach = inner_hull.lower().cwiseAbs().cwiseMax(inner_hull.upper().cwiseAbs());
  const auto moved_in = [&](const Vector& normal, Interval range) -> Interval {
    const Vector opposite = -normal;
    const double excess = kSupportExcess * normal.cwiseAbs().dot(reach);
    return {std::isinf(range.lower) ? range.lower : down(range.lower + oracle.support(opposite.data()) - excess),
            std::isinf(range.upper) ? range.upper : up(range.upper - oracle.support(normal.data()) + excess)};
  };
  Box<Scalar> box = Box<Scalar>::whole(n);
  for (Eigen::Index i = 0; i < n; ++i) box.set(i, moved_in(Vector::Unit(n, i), hull[i]));
  Set difference = box;
  const Vector zero = Vector::Zero(n);
  for (const auto& slab : *slabs) {
    if (difference.generator_count() == 0) break;                                // Proven empty.
    if (hull.is_bounded() && (slab.normal.array() != 0).count() == 1) continue;  // A side of the box.
    difference = cut(difference, slab.normal, zero, moved_in(slab.normal, slab.range));
  }
  return difference + (z.c() - w.c());
}

/// How often the generators of w double the size of z, or nothing if w is no plain zonotope or z would grow too large.
template <class Scalar, int Dim>
std::optional<int> count_doublings(const ConstrainedZonotope<Scalar, Dim>& z, const ConstrainedZonotope<Scalar>& w) {
  if (!is_zonotope(w)) return std::nullopt;
  auto size = static_cast<double>(z.generator_count() + z.constraint_count());
  int doublings = 0;
  for (Eigen::Index j = 0; j < w.generator_count(); ++j) {
    if (w.h()[j] == 0 || w.G().col(j).isZero(0)) continue;
    if (size > kLargestToDouble) return std::nullopt;
    size = 2 * size + static_cast<double>(z.dimension());
    ++doublings;
  }
  return doublings;
}

}  // namespace detail

/// A part of {x : x + w ⊆ z}, rounding included, that is no larger to store than z. It may be empty where the whole
/// is not. Throws unless w is bounded and of the same dimension. An empty w gives the whole space.
///
/// It writes w in the factors of z, and takes what that uses off their bounds. After Raghuraman and Koeln, "Set
/// operations and order reductions for constrained zonotopes" (2022). A w with constraints is first enclosed in a
/// zonotope.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> inner_pontryagin_difference(const ConstrainedZonotope<Scalar, Dim>& z,
                                                             const detail::SetArgument<Scalar>& w) {
  if (!detail::check_subtrahend(w, z.dimension())) return ConstrainedZonotope<Scalar, Dim>::whole(z.dimension());
  const ConstrainedZonotope<Scalar>& outer = z;
  ConstrainedZonotope<Scalar> inner = reduce_constraints<Scalar, Eigen::Dynamic>(w, 0);
  if (!inner.h().allFinite()) inner = w.interval_hull();
  detail::FactorMap<Scalar> map(inner, outer, false);
  // Under constraints, a factor that is used up can empty the set, so the load is spread.
  detail::require(map.propose_by_program(z.constraint_count() > 0 ? 1 : 0, 1 - 1e-6),
                  "z and w have too many generators: reduce w first");
  const detail::VectorX<Scalar> center = z.c() - inner.c();
  std::vector<double> rounding;
  for (Eigen::Index i = 0; i < z.dimension(); ++i) {
    const detail::Ball missed =
        detail::Ball{z.c()[i], 0} + detail::Ball{-inner.c()[i], 0} + detail::Ball{-center[i], 0};
    rounding.push_back(missed.interval().magnitude());
  }
  const auto used = map.usage(nullptr, rounding);
  detail::VectorX<Scalar> h = z.h();
  for (Eigen::Index j = 0; used && j < h.size(); ++j)
    h[j] = used->data()[j] == 0 ? h[j] : detail::cast_down<Scalar>(detail::down(h[j] - used->data()[j]));
  if (!used || !detail::none_negative(h)) return ConstrainedZonotope<Scalar, Dim>::empty(z.dimension());
  return {z.G(), center, z.A(), z.b(), h};
}

/// {x : x + w ⊆ z}. Throws unless w is bounded and of the same dimension. An empty w gives the whole space.
///
/// A convex set contains a segment if it contains both ends, so each generator g of a zonotope w turns z into
/// (z − g) ∩ (z + g), which doubles its size. For more than three generators, or a w with constraints, z has its sides
/// moved in instead. That needs a z that is bounded and in the plane, or has few sides. Any other is doubled up to a
/// size of 8,192 if w is a zonotope, and otherwise gives inner_pontryagin_difference(z, w).
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> pontryagin_difference(const ConstrainedZonotope<Scalar, Dim>& z,
                                                       const detail::SetArgument<Scalar>& w) {
  if (!detail::check_subtrahend(w, z.dimension())) return ConstrainedZonotope<Scalar, Dim>::whole(z.dimension());
  const std::optional<int> doublings = detail::count_doublings(z, w);
  if (!doublings || *doublings > detail::kCheapDoublings) {
    if (const auto moved = detail::with_sides_moved_in(z, w)) return *moved;
  }
  if (!doublings) return inner_pontryagin_difference(z, w);
  const detail::MatrixX<Scalar> ends = w.G() * w.h().asDiagonal();
  ConstrainedZonotope<Scalar, Dim> difference = z + -w.c();
  for (Eigen::Index j = 0; j < ends.cols(); ++j) {
    if (!ends.col(j).isZero(0)) difference = intersect(difference + -ends.col(j), difference + ends.col(j));
  }
  return difference;
}

}  // namespace zonoloc
