#pragma once

#include <Eigen/LU>
#include <optional>

#include "zonoloc/sets/queries.hpp"

namespace zonoloc {
namespace detail {

/// Wolfe's step: moves the weights of some points, which add up to 1, to the point of their hull that is nearest to
/// 0, and drops those that get none.
template <class Matrix, class Vector>
void reweigh(Matrix& points, Vector& weights) {
  while (points.cols() > 1) {
    const Eigen::Index last = points.cols() - 1;
    const Matrix edges = points.leftCols(last).colwise() - points.col(last);
    Vector affine(last + 1);
    affine.head(last) =
        Eigen::FullPivLU<Matrix>(edges.transpose() * edges).solve(-edges.transpose() * points.col(last));
    affine[last] = 1 - affine.head(last).sum();
    Eigen::Index leaving = -1;
    double step = 1;
    for (Eigen::Index k = 0; k <= last; ++k) {
      if (affine[k] > 0 || weights[k] > step * (weights[k] - affine[k])) continue;
      step = weights[k] / (weights[k] - affine[k] + kTiny);
      leaving = k;
    }
    weights += step * (affine - weights);
    if (leaving < 0) return;
    points.col(leaving) = points.col(last);
    weights[leaving] = weights[last];
    points.conservativeResize(Eigen::NoChange, last);
    weights.conservativeResize(last);
  }
}

/// A point this near to 0, as a share of the distance at which the search began, counts as 0.
inline constexpr double kReached = 1e-13;

/// The point of a bounded set that is nearest to 0, from a point of the set.
template <class Real>
VectorX<Real> search_nearest(const ConstrainedZonotope<Real>& z, const VectorX<Real>& start) {
  using Matrix = MatrixX<Real>;
  using Vector = VectorX<Real>;
  SupportOracle oracle(z);
  Matrix points = start;
  Vector weights = Vector::Ones(1);
  Vector best = start;
  for (Eigen::Index iteration = 0; iteration < 100 * z.dimension() && best.norm() > kReached * start.norm();
       ++iteration) {
    const Vector direction = -best.normalized();
    if (!std::isfinite(oracle.support(direction.data()))) break;
    const Vector corner = oracle.maximizer();
    if (direction.dot(corner - best) <= 1e-12 * start.norm()) break;
    points.conservativeResize(Eigen::NoChange, points.cols() + 1);
    weights.conservativeResize(points.cols());
    points.rightCols(1) = corner;
    weights[weights.size() - 1] = 0;
    reweigh(points, weights);
    if (!((points * weights).norm() < best.norm())) break;
    best = points * weights;
  }
  return best;
}

}  // namespace detail

/// The point of the set that is nearest to x, to the solver's tolerance, or nothing if the set is proven empty. Throws
/// std::invalid_argument if x has the wrong size or is not finite.
///
/// After Wolfe, "Finding the nearest point in a polytope" (1976), with one linear program per corner that it visits.
template <class Scalar, int Dim>
std::optional<Eigen::Matrix<Scalar, Dim, 1>> nearest(const ConstrainedZonotope<Scalar, Dim>& z,
                                                     const detail::Plain<detail::VectorArgument<Scalar>>& x) {
  using Vector = detail::VectorX<std::common_type_t<Scalar, double>>;
  const Vector from = x.finite("x", z.dimension()).template cast<double>();
  ConstrainedZonotope<std::common_type_t<Scalar, double>> local(
      z.G().template cast<double>(), z.c().template cast<double>() - from, z.A().template cast<double>(),
      z.b().template cast<double>(), z.h().template cast<double>());
  const auto start = feasible_point(local);
  if (!start) return std::nullopt;
  if (!z.h().allFinite())
    local = intersect(local, Box<>::symmetric(Vector::Constant(z.dimension(), 2 * start->norm())));

  Vector best = detail::search_nearest(local, Vector(*start));
  // The search is accurate to a share of the set's size, so a long set is searched again in its part near x.
  constexpr double kLong = 1e3;
  const double size = local.interval_hull().width();
  if (size > kLong * best.norm() && best.norm() > detail::kReached * start->norm()) {
    local = intersect(local, Box<>::symmetric(Vector::Constant(z.dimension(), 2 * best.norm())));
    if (const auto nearby = feasible_point(local)) best = detail::search_nearest(local, Vector(*nearby));
  }
  return (from + best).template cast<Scalar>();
}

}  // namespace zonoloc
