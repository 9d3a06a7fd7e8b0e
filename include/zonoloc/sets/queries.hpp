// Questions about constrained zonotopes, beyond those that the class answers itself.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "zonoloc/sets/operations.hpp"
#include "zonoloc/sets/polytope.hpp"

namespace zonoloc {

/// Whether two sets share a point. False only with proof. Throws std::invalid_argument unless both have the same
/// dimension.
template <class Scalar, int Dim>
bool overlaps(const ConstrainedZonotope<Scalar, Dim>& z, const detail::SetArgument<Scalar>& w) {
  const ConstrainedZonotope<Scalar, Dim> both = intersect(z, w);
  detail::System system = detail::factor_system(both);
  // The difference of the centres is the only number that the intersection has rounded.
  Interval* const ranges = system.ranges.data() + both.constraint_count() - z.dimension();
  for (Eigen::Index i = 0; i < z.dimension(); ++i) {
    ranges[i] = (detail::Ball{w.c()[i], 0} + detail::Ball{-z.c()[i], 0}).interval();
  }
  return !detail::Program(system, LpSolver::automatic).is_empty();
}

/// The same for a box, whose axes may be bounded on one side only.
template <class Scalar, int Dim, int BoxDim>
bool overlaps(const ConstrainedZonotope<Scalar, Dim>& z, const Box<Scalar, BoxDim>& box) {
  return detail::has_open_side(box) ? !intersect(z, box).is_empty() : overlaps(z, ConstrainedZonotope<Scalar>(box));
}

namespace detail {

/// The support of a set without its constraints, which is exact where the arithmetic is.
template <class Scalar, int Dim>
double unconstrained_support(const ConstrainedZonotope<Scalar, Dim>& z, const Scalar* direction) {
  Ball sum;
  for (Eigen::Index i = 0; i < z.dimension(); ++i) sum = sum + Ball{direction[i], 0} * Ball{z.c()[i], 0};
  for (Eigen::Index j = 0; j < z.generator_count(); ++j) {
    Ball along;
    for (Eigen::Index i = 0; i < z.dimension(); ++i) along = along + Ball{direction[i], 0} * Ball{z.G()(i, j), 0};
    sum = sum + Ball{std::abs(along.middle), along.radius} * Ball{z.h()[j], 0};
  }
  return sum.interval().upper;
}

}  // namespace detail

/// Whether z lies in the box. True only with proof, so a set that touches the box's sides gets false unless the
/// arithmetic is exact. Throws std::invalid_argument unless both have the same dimension.
template <class Scalar, int Dim, int BoxDim>
bool is_inside(const ConstrainedZonotope<Scalar, Dim>& z, const Box<Scalar, BoxDim>& box) {
  detail::require_size("box", box.dimension(), z.dimension());
  const Box<Scalar, Dim> hull = z.interval_hull();
  for (Eigen::Index i = 0; i < z.dimension() && !hull.is_empty(); ++i) {
    const detail::VectorX<Scalar> ahead = detail::VectorX<Scalar>::Unit(z.dimension(), i);
    const detail::VectorX<Scalar> back = -ahead;
    const Interval range = intersect(
        hull[i], {-detail::unconstrained_support(z, back.data()), detail::unconstrained_support(z, ahead.data())});
    if (range.lower < box[i].lower || range.upper > box[i].upper) return false;
  }
  return true;
}

/// Whether z lies in {x : Hx ≤ k}. True only with proof. Throws std::invalid_argument for sizes that do not agree, NaN,
/// or an H that is not finite.
template <class Scalar, int Dim>
bool is_inside(const ConstrainedZonotope<Scalar, Dim>& z, const detail::Plain<detail::MatrixX<Scalar>>& H,
               const detail::Plain<detail::VectorArgument<Scalar>>& k) {
  detail::require_size("a row of H", H.cols(), z.dimension());
  const detail::VectorX<Scalar>& offsets = k.get("k", H.rows());
  detail::require(H.allFinite(), "H must be finite");
  detail::SupportOracle<Scalar, Dim> oracle(z);
  for (Eigen::Index i = 0; i < H.rows(); ++i) {
    const detail::VectorX<Scalar> normal = H.row(i);
    if (detail::unconstrained_support(z, normal.data()) > offsets[i] && oracle.support(normal.data()) > offsets[i])
      return false;
  }
  return true;
}

/// A point of the set, to the solver's tolerance, or nothing if the set is proven empty. It is the mean of the
/// extreme points along the axes, and so as a rule well inside.
template <class Scalar, int Dim>
std::optional<Eigen::Matrix<Scalar, Dim, 1>> feasible_point(const ConstrainedZonotope<Scalar, Dim>& z) {
  detail::SupportOracle<Scalar, Dim> oracle(z);
  Eigen::VectorXd sum = Eigen::VectorXd::Zero(z.dimension());
  for (Eigen::Index k = 0; k < 2 * z.dimension(); ++k) {
    const Eigen::VectorXd direction = (k % 2 == 0 ? 1.0 : -1.0) * Eigen::VectorXd::Unit(z.dimension(), k / 2);
    if (oracle.support(direction.data()) == -detail::kInfinity) return std::nullopt;
    sum += oracle.maximizer();
  }
  return (sum / static_cast<double>(2 * z.dimension())).template cast<Scalar>();
}

/// No point of the set is farther than this, in the 2-norm, from interval_hull().center().
template <class Scalar, int Dim>
Scalar radius_bound(const ConstrainedZonotope<Scalar, Dim>& z) {
  const Box<Scalar, Dim> hull = z.interval_hull();
  if (hull.is_empty()) return 0;
  const double radius = hull.radius().template cast<double>().norm();
  // The root halves a rounding for each square, and adds 1.
  return detail::cast_up<Scalar>(detail::up(radius, static_cast<double>(z.dimension()) / 2 + 1));
}

/// No two points of the set are farther apart in the 2-norm. The paper's diameter is interval_hull().width().
template <class Scalar, int Dim>
Scalar diameter_bound(const ConstrainedZonotope<Scalar, Dim>& z) {
  return 2 * radius_bound(z);
}

/// A polygon that contains the projection on two axes, and has its sides to 1e-9 of its size, up to 1000 of them. For
/// an unbounded projection it is the box. Throws std::invalid_argument for an axis that z does not have.
template <class Scalar, int Dim>
Polygon to_polygon(const ConstrainedZonotope<Scalar, Dim>& z, int x_axis = 0, int y_axis = 1) {
  const ConstrainedZonotope<Scalar> plane = project(z, {x_axis, y_axis});
  detail::SupportOracle<Scalar, Eigen::Dynamic> oracle(plane);
  const Box<Scalar> hull = oracle.interval_hull();
  Polygon polygon(Box<double, 2>(hull.lower().template cast<double>(), hull.upper().template cast<double>()));
  if (hull.is_empty() || !hull.is_bounded()) return polygon;

  const auto extreme_point = [&](const Point<2>& normal) {
    polygon.cut({normal, oracle.support(normal.data())});
    return Point<2>(oracle.maximizer());
  };
  // Each chord between two known extreme points is either a side, or its normal finds a new point beyond it.
  const Point<2> east = extreme_point({1, 0});
  const Point<2> north = extreme_point({0, 1});
  const Point<2> west = extreme_point({-1, 0});
  const Point<2> south = extreme_point({0, -1});
  std::vector<std::pair<Point<2>, Point<2>>> chords{{east, north}, {north, west}, {west, south}, {south, east}};
  const double tolerance =
      detail::tuning::kPolygonPrecision * hull.width() +
      detail::rounding_error(4, east.lpNorm<1>());  // Two points' sums with the centre, and a product.
  for (std::size_t i = 0; i < chords.size() && i < detail::tuning::kMostChords; ++i) {
    const auto [from, to] = chords[i];
    if ((to - from).norm() <= tolerance) continue;
    const Point<2> normal = detail::perpendicular(from - to).normalized();
    const Point<2> beyond = extreme_point(normal);
    if (normal.dot(beyond - from) <= tolerance) continue;
    chords.emplace_back(from, beyond);
    chords.emplace_back(beyond, to);
  }
  return polygon;
}

}  // namespace zonoloc
