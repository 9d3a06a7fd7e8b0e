// Constrained zonotopes from other descriptions of polytopes, and in their classical form.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "zonoloc/sets/polytope.hpp"
#include "zonoloc/sets/strips.hpp"

namespace zonoloc {
namespace detail {

/// Shrinks `box` to the hull of {x ∈ box : Hx ≤ k}. False if that is proven empty.
inline bool shrink_to_halfspaces(const Eigen::MatrixXd& H, const Eigen::VectorXd& k, std::vector<Interval>& box) {
  System system;
  system.bounds = box;
  for (Eigen::Index i = 0; i < H.rows(); ++i) {
    double* const row = system.add_row({-kInfinity, k[i]});
    for (Eigen::Index j = 0; j < H.cols(); ++j) row[j] = H(i, j);
  }
  Program program(system, LpSolver::automatic);
  for (std::size_t j = 0; j < box.size(); ++j) {
    box[j] = intersect(box[j], program.range_of(j));
    if (box[j].is_empty()) return false;
  }
  return true;
}

/// A bound on |x|∞ over {x : Hx ≤ k}, if one can be proven.
///
/// K = {x : Hx ≤ row norms} contains 0, so if its part within a box keeps clear of the box's sides, that is all of
/// K. The polyhedron lies in a multiple of K.
inline std::optional<double> polyhedron_radius(const Eigen::MatrixXd& H, const Eigen::VectorXd& k) {
  Eigen::VectorXd norms(H.rows());
  double multiple = 0;
  for (Eigen::Index i = 0; i < H.rows(); ++i) {
    norms[i] = H.row(i).cwiseAbs().sum() + kTiny;
    if (!H.row(i).isZero(0)) multiple = std::max(multiple, up(k[i] / norms[i]));
  }
  for (const double size : {1e3, 1e7, 1e11}) {
    std::vector<Interval> box(static_cast<std::size_t>(H.cols()), {-size, size});
    shrink_to_halfspaces(H, norms, box);
    double radius = 0;
    for (const Interval& axis : box) radius = std::max(radius, axis.magnitude());
    if (radius < size) return up(radius * multiple);
  }
  return std::nullopt;
}

/// Bounds on each factor over the set, or nothing if the set is proven empty.
template <class Scalar, int Dim>
std::optional<std::vector<Interval>> factor_ranges(const ConstrainedZonotope<Scalar, Dim>& z, bool only_unbounded) {
  const System system = factor_system(z);
  if (system.rows() == 0) return system.bounds;
  Program program(system, LpSolver::automatic);
  std::vector<Interval> ranges = system.bounds;
  for (std::size_t j = 0; j < ranges.size(); ++j) {
    if (!only_unbounded || !ranges[j].is_bounded()) ranges[j] = intersect(ranges[j], program.range_of(j));
    if (ranges[j].is_empty()) return std::nullopt;
  }
  return ranges;
}

}  // namespace detail

/// Contains {x : Hx ≤ k}, and equals it but for rounding. Throws std::invalid_argument if that set is unbounded, for
/// sizes that do not agree, or for a number that is not finite.
template <class Normals, class Scalar = typename Normals::Scalar>
ConstrainedZonotope<Scalar> from_halfspaces(const Eigen::MatrixBase<Normals>& H,
                                            const detail::Plain<detail::VectorArgument<Scalar>>& k) {
  detail::require(H.allFinite(), "H must be finite");
  const Eigen::MatrixXd& normals = H.template cast<double>();
  const Eigen::VectorXd& offsets = k.finite("k", H.rows()).template cast<double>();
  const std::optional<double> radius = detail::polyhedron_radius(normals, offsets);
  if (!radius && intersect_halfspaces(ConstrainedZonotope<Scalar>::whole(H.cols()), H, k).is_empty())
    return ConstrainedZonotope<Scalar>::empty(H.cols());
  detail::require(radius && std::isfinite(*radius), "the halfspaces Hx <= k must enclose a bounded set");
  std::vector<Interval> axes(static_cast<std::size_t>(H.cols()), {-*radius, *radius});
  for (int pass = 0; pass < 2; ++pass) {  // The second starts near the set, and so is precise.
    if (!detail::shrink_to_halfspaces(normals, offsets, axes)) return ConstrainedZonotope<Scalar>::empty(H.cols());
  }
  Box<Scalar> box = Box<Scalar>::whole(H.cols());
  for (Eigen::Index j = 0; j < H.cols(); ++j) box.set(j, axes.data()[j]);
  return intersect_halfspaces(ConstrainedZonotope<Scalar>(box), H, k);
}

/// The convex hull of the columns. Each but the first gets a weight in [0, 1], and a slack takes the rest of 1. Throws
/// std::invalid_argument unless they are finite.
template <class Vertices, class Scalar = typename Vertices::Scalar>
ConstrainedZonotope<Scalar> from_vertices(const Eigen::MatrixBase<Vertices>& vertices) {
  detail::require(vertices.allFinite(), "vertices must be finite");
  const Eigen::Index count = vertices.cols();
  if (count == 0) return ConstrainedZonotope<Scalar>::empty(vertices.rows());
  const detail::MatrixX<Scalar> G = vertices.colwise() - vertices.col(0);
  return {G, vertices.col(0) + G.rowwise().sum() / 2, detail::MatrixX<Scalar>::Ones(1, count),
          detail::VectorX<Scalar>::Constant(1, 1 - static_cast<Scalar>(count) / 2),
          detail::VectorX<Scalar>::Constant(count, Scalar{0.5})};
}

/// Contains the polytope, and equals it but for rounding.
template <int Dim>
ConstrainedZonotope<double, Dim> to_zonotope(const Polytope<Dim>& polytope) {
  const detail::LocalPolytope<Dim>& local = detail::local_of(polytope);
  ConstrainedZonotope<double, Dim> set = local.box();
  for (const Halfspace<Dim>& facet : local.facets().list()) {
    if (facet.normal.cwiseAbs().sum() == 1) continue;  // A side of the box.
    set = detail::cut(set, facet.normal, local.origin(), {-detail::kInfinity, facet.offset});
  }
  return set;
}

/// The same set with every h = 1. Throws std::invalid_argument unless the constraints bound each factor whose h is
/// infinite.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> to_classical(const ConstrainedZonotope<Scalar, Dim>& z) {
  const auto ranges = detail::factor_ranges(z, true);
  if (!ranges) return ConstrainedZonotope<Scalar, Dim>::empty(z.dimension());
  detail::VectorX<Scalar> h = z.h();
  for (Eigen::Index j = 0; j < h.size(); ++j) h[j] = detail::cast_up<Scalar>(ranges->data()[j].magnitude());
  detail::require(h.allFinite(), "z must have bounded factors to have a classical form");
  return {z.G() * h.asDiagonal(), z.c(), z.A() * h.asDiagonal(), z.b(), detail::VectorX<Scalar>::Ones(h.size())};
}

}  // namespace zonoloc
