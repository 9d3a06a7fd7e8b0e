// The operations of Lemma 1 and their near relatives. They are exact but for the rounding of the stored numbers.
#pragma once

#include <cmath>
#include <vector>

#include "zonoloc/sets/detail/zonotope/cuts.hpp"

namespace zonoloc {

/// The linear map {Tx : x ∈ z}. Throws std::invalid_argument for sizes that do not agree, or a number that is not
/// finite.
template <class Map, class Scalar, int Dim>
ConstrainedZonotope<Scalar, Map::RowsAtCompileTime> operator*(const Eigen::EigenBase<Map>& T,
                                                              const ConstrainedZonotope<Scalar, Dim>& z) {
  detail::require_size("a row of T", T.cols(), z.dimension());
  const detail::MatrixX<Scalar> map = T.derived();
  detail::require(map.allFinite(), "T must be finite");
  return {map.lazyProduct(z.G()), map.lazyProduct(z.c()), z.A(), z.b(), z.h()};
}

/// The same for a box.
template <class Map, class Scalar, int Dim>
ConstrainedZonotope<Scalar, Map::RowsAtCompileTime> operator*(const Eigen::EigenBase<Map>& T,
                                                              const Box<Scalar, Dim>& box) {
  return T * ConstrainedZonotope<Scalar, Dim>(box);
}

/// The scaling {factor·x : x ∈ z}. Throws std::invalid_argument unless the factor is finite.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> operator*(detail::Plain<Scalar> factor, const ConstrainedZonotope<Scalar, Dim>& z) {
  detail::require(std::isfinite(factor), "factor must be finite");
  return {factor * z.G(), factor * z.c(), z.A(), z.b(), z.h()};
}

/// The translation {x + shift : x ∈ z}. With the linear map, T * z + shift is the affine map. Throws
/// std::invalid_argument for sizes that do not agree, or a number that is not finite.
template <class Scalar, int Dim, class Shift>
ConstrainedZonotope<Scalar, Dim> operator+(const ConstrainedZonotope<Scalar, Dim>& z,
                                           const Eigen::MatrixBase<Shift>& shift) {
  return {z.G(), z.c() + detail::VectorArgument<Scalar>(shift).finite("shift", z.dimension()), z.A(), z.b(), z.h()};
}

/// The Minkowski sum {x + y : x ∈ z, y ∈ w}. Throws std::invalid_argument unless both have the same dimension.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> operator+(const ConstrainedZonotope<Scalar, Dim>& z,
                                           const detail::SetArgument<Scalar>& w) {
  detail::require_size("the second set", w.dimension(), z.dimension());
  detail::JoinedFactors<Scalar> sum(z, w, z.dimension());
  sum.G.leftCols(z.generator_count()) = z.G();
  sum.G.rightCols(w.generator_count()) = w.G();
  return {sum.G, z.c() + w.c(), sum.A, sum.b, sum.h};
}

/// The generalized intersection {x ∈ set : Tx ∈ y}. Throws std::invalid_argument for sizes that do not agree, or a
/// number that is not finite.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> intersect(const ConstrainedZonotope<Scalar, Dim>& set,
                                           const detail::SetArgument<Scalar>& y,
                                           const detail::Plain<detail::MatrixX<Scalar>>& T) {
  const ConstrainedZonotope<Scalar, Dim> z = detail::with_unbounded_axes(set);
  detail::require_size("a column of T", T.rows(), y.dimension());
  const ConstrainedZonotope<Scalar> image = T * z;
  detail::JoinedFactors<Scalar> both(z, y, z.dimension(), y.dimension());
  both.G.leftCols(z.generator_count()) = z.G();
  both.A.bottomLeftCorner(y.dimension(), z.generator_count()) = image.G();
  both.A.bottomRightCorner(y.dimension(), y.generator_count()) = -y.G();
  both.b.tail(y.dimension()) = y.c() - image.c();
  return {both.G, z.c(), both.A, both.b, both.h};
}

/// The points of both sets. Throws std::invalid_argument unless both have the same dimension.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> intersect(const ConstrainedZonotope<Scalar, Dim>& z,
                                           const detail::SetArgument<Scalar>& y) {
  detail::require_size("the second set", y.dimension(), z.dimension());
  return intersect(z, y, detail::MatrixX<Scalar>::Identity(z.dimension(), z.dimension()));
}

/// The x in z with Tx in a box, whose axes may be bounded on one side only. Throws std::invalid_argument for sizes that
/// do not agree, or a number that is not finite.
template <class Scalar, int Dim, int BoxDim>
ConstrainedZonotope<Scalar, Dim> intersect(const ConstrainedZonotope<Scalar, Dim>& z, const Box<Scalar, BoxDim>& box,
                                           const detail::Plain<detail::MatrixX<Scalar>>& T) {
  if (!detail::has_open_side(box)) return intersect(z, ConstrainedZonotope<Scalar>(box), T);
  detail::require_size("a column of T", T.rows(), box.dimension());
  detail::require_size("a row of T", T.cols(), z.dimension());
  detail::require(detail::all_finite(T), "T must be finite");
  return detail::cut_to_strips(z, T, Box<Scalar>(box));
}

/// The points of z that are in a box, whose axes may be bounded on one side only. Throws std::invalid_argument unless
/// both have the same dimension.
template <class Scalar, int Dim, int BoxDim>
ConstrainedZonotope<Scalar, Dim> intersect(const ConstrainedZonotope<Scalar, Dim>& z, const Box<Scalar, BoxDim>& box) {
  detail::require_size("the second set", box.dimension(), z.dimension());
  return intersect(z, box, detail::MatrixX<Scalar>::Identity(z.dimension(), z.dimension()));
}

/// The states that fit a measurement: {x : y − Cx ∈ noise}. The noise is a constrained zonotope or a box. Throws
/// std::invalid_argument for sizes that do not agree, or a number that is not finite.
template <class Scalar, int Dim, template <class, int> class Noise>
ConstrainedZonotope<Scalar> measurement_set(const detail::Plain<detail::MatrixX<Scalar>>& C,
                                            const detail::Plain<detail::VectorArgument<Scalar>>& y,
                                            const Noise<Scalar, Dim>& noise) {
  detail::require_size("a column of C", C.rows(), noise.dimension());
  detail::require(detail::all_finite(C), "C must be finite");
  if constexpr (std::is_same_v<Noise<Scalar, Dim>, Box<Scalar, Dim>>) {
    if (detail::has_open_side(noise) && !noise.is_empty()) {
      Box<Scalar> fitting = noise;
      for (Eigen::Index i = 0; i < C.rows(); ++i)
        fitting.set(i, Interval::point(y.finite("y", C.rows())[i]) - noise[i]);
      return intersect(ConstrainedZonotope<Scalar>::whole(C.cols()), fitting, C);
    }
  }
  const ConstrainedZonotope<Scalar> outputs = -1 * ConstrainedZonotope<Scalar>(noise) + y.finite("y", C.rows());
  return intersect(ConstrainedZonotope<Scalar>::whole(C.cols()), outputs, C);
}

/// The pairs {(x, y) : x ∈ z, y ∈ w}.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar> cartesian_product(const ConstrainedZonotope<Scalar, Dim>& z,
                                              const detail::SetArgument<Scalar>& w) {
  detail::JoinedFactors<Scalar> pair(z, w, z.dimension() + w.dimension());
  pair.G.topLeftCorner(z.dimension(), z.generator_count()) = z.G();
  pair.G.bottomRightCorner(w.dimension(), w.generator_count()) = w.G();
  detail::VectorX<Scalar> center(pair.G.rows());
  center << z.c(), w.c();
  return {pair.G, center, pair.A, pair.b, pair.h};
}

/// The projection on some axes, which count from 0, in the given order. Throws std::invalid_argument for one that z
/// does not have.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar> project(const ConstrainedZonotope<Scalar, Dim>& z, const std::vector<int>& axes) {
  for (const int axis : axes) detail::require(axis >= 0 && axis < z.dimension(), "axes must be axes of the set");
  detail::MatrixX<Scalar> selection =
      detail::MatrixX<Scalar>::Zero(static_cast<Eigen::Index>(axes.size()), z.dimension());
  for (Eigen::Index i = 0; i < selection.rows(); ++i) selection(i, axes.data()[i]) = 1;
  return selection * z;
}

}  // namespace zonoloc
