// The operations of Lemma 1 and their near relatives. They are exact but for the rounding of the stored numbers.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "zonoloc/sets/constrained_zonotope.hpp"

namespace zonoloc {
namespace detail {

template <class Scalar>
using MatrixX = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;
template <class Scalar>
using VectorX = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;

/// Keeps an argument out of template deduction, so that anything that converts to it is accepted.
template <class T>
using Plain = typename std::common_type<T>::type;

/// The second set of an operation: a constrained zonotope of either kind of dimension, or a box.
template <class Scalar>
using SetArgument = Plain<ConstrainedZonotope<Scalar>>;

/// The factors of one set followed by those of another, with room for more factors and constraints, all zero.
template <class Scalar>
struct JoinedFactors {
  template <int DimZ, int DimW>
  JoinedFactors(const ConstrainedZonotope<Scalar, DimZ>& z, const ConstrainedZonotope<Scalar, DimW>& w,
                Eigen::Index dimension, Eigen::Index more_constraints = 0, Eigen::Index more_factors = 0)
      : G(MatrixX<Scalar>::Zero(dimension, z.generator_count() + w.generator_count() + more_factors)),
        A(MatrixX<Scalar>::Zero(z.constraint_count() + w.constraint_count() + more_constraints, G.cols())),
        b(VectorX<Scalar>::Zero(A.rows())),
        h(VectorX<Scalar>::Zero(G.cols())) {
    A.topLeftCorner(z.constraint_count(), z.generator_count()) = z.A();
    A.block(z.constraint_count(), z.generator_count(), w.constraint_count(), w.generator_count()) = w.A();
    b.head(z.constraint_count()) = z.b();
    b.segment(z.constraint_count(), w.constraint_count()) = w.b();
    h.head(z.generator_count()) = z.h();
    h.segment(z.generator_count(), w.generator_count()) = w.h();
  }

  MatrixX<Scalar> G;
  MatrixX<Scalar> A;
  VectorX<Scalar> b;
  VectorX<Scalar> h;
};

/// The same set, with its unbounded generators along the axes. A product with those is exact, which matters because
/// the least rounding of an unbounded generator has an infinite effect. Oblique ones move into constraints.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> with_unbounded_axes(const ConstrainedZonotope<Scalar, Dim>& z) {
  const Eigen::Index n = z.dimension();
  bool is_oblique = false;
  for (Eigen::Index j = 0; j < z.generator_count(); ++j) {
    int entries = 0;
    for (Eigen::Index i = 0; i < n; ++i) entries += z.G()(i, j) == 0 ? 0 : z.G()(i, j) == 1 ? 1 : 2;
    is_oblique |= std::isinf(z.h()[j]) && entries > 1;  // Neither zero nor a unit vector.
  }
  if (!is_oblique) return z;
  JoinedFactors<Scalar> lifted(z, ConstrainedZonotope<Scalar, Dim>::whole(n), n, n);
  for (Eigen::Index i = 0; i < n; ++i) {
    const Eigen::Index row = z.constraint_count() + i;
    for (Eigen::Index j = 0; j < z.generator_count(); ++j)
      (std::isinf(z.h()[j]) ? lifted.A(row, j) : lifted.G(i, j)) = z.G()(i, j);
    lifted.G(i, z.generator_count() + i) = 1;
    lifted.A(row, z.generator_count() + i) = -1;
  }
  return {lifted.G, z.c(), lifted.A, lifted.b, lifted.h};
}

}  // namespace detail

/// The linear map {Tx : x ∈ z}.
template <class Map, class Scalar, int Dim>
ConstrainedZonotope<Scalar, Map::RowsAtCompileTime> operator*(const Eigen::EigenBase<Map>& T,
                                                              const ConstrainedZonotope<Scalar, Dim>& z) {
  detail::require_size("a row of T", T.cols(), z.dimension());
  const detail::MatrixX<Scalar> map = T.derived();
  detail::require(map.allFinite(), "T must be finite");
  return {map.lazyProduct(z.G()), map.lazyProduct(z.c()), z.A(), z.b(), z.h()};
}

template <class Map, class Scalar, int Dim>
ConstrainedZonotope<Scalar, Map::RowsAtCompileTime> operator*(const Eigen::EigenBase<Map>& T,
                                                              const Box<Scalar, Dim>& box) {
  return T * ConstrainedZonotope<Scalar, Dim>(box);
}

/// The scaling {factor·x : x ∈ z}.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> operator*(detail::Plain<Scalar> factor, const ConstrainedZonotope<Scalar, Dim>& z) {
  detail::require(std::isfinite(factor), "factor must be finite");
  return {factor * z.G(), factor * z.c(), z.A(), z.b(), z.h()};
}

/// The translation {x + shift : x ∈ z}. With the linear map, T * z + shift is the affine map.
template <class Scalar, int Dim, class Shift>
ConstrainedZonotope<Scalar, Dim> operator+(const ConstrainedZonotope<Scalar, Dim>& z,
                                           const Eigen::MatrixBase<Shift>& shift) {
  return {z.G(), z.c() + detail::VectorArgument<Scalar>(shift).finite("shift", z.dimension()), z.A(), z.b(), z.h()};
}

/// The Minkowski sum.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> operator+(const ConstrainedZonotope<Scalar, Dim>& z,
                                           const detail::SetArgument<Scalar>& w) {
  detail::require_size("the second set", w.dimension(), z.dimension());
  detail::JoinedFactors<Scalar> sum(z, w, z.dimension());
  sum.G.leftCols(z.generator_count()) = z.G();
  sum.G.rightCols(w.generator_count()) = w.G();
  return {sum.G, z.c() + w.c(), sum.A, sum.b, sum.h};
}

/// The generalized intersection {x ∈ set : Tx ∈ y}.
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

template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> intersect(const ConstrainedZonotope<Scalar, Dim>& z,
                                           const detail::SetArgument<Scalar>& y) {
  detail::require_size("the second set", y.dimension(), z.dimension());
  return intersect(z, y, detail::MatrixX<Scalar>::Identity(z.dimension(), z.dimension()));
}

/// The states that fit a measurement: {x : y − Cx ∈ noise}. The noise is a constrained zonotope or a box.
template <class Scalar, int Dim, template <class, int> class Noise>
ConstrainedZonotope<Scalar> measurement_set(const detail::Plain<detail::MatrixX<Scalar>>& C,
                                            const detail::Plain<detail::VectorArgument<Scalar>>& y,
                                            const Noise<Scalar, Dim>& noise) {
  detail::require_size("a column of C", C.rows(), noise.dimension());
  detail::require(detail::all_finite(C), "C must be finite");
  const ConstrainedZonotope<Scalar> outputs = -1 * ConstrainedZonotope<Scalar>(noise) + y.finite("y", C.rows());
  return intersect(ConstrainedZonotope<Scalar>::whole(C.cols()), outputs, C);
}

/// {(x, y) : x ∈ z, y ∈ w}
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

/// The given coordinates, in the given order.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar> project(const ConstrainedZonotope<Scalar, Dim>& z, const std::vector<int>& axes) {
  for (const int axis : axes) detail::require(axis >= 0 && axis < z.dimension(), "axes must be axes of the set");
  detail::MatrixX<Scalar> selection =
      detail::MatrixX<Scalar>::Zero(static_cast<Eigen::Index>(axes.size()), z.dimension());
  for (Eigen::Index i = 0; i < selection.rows(); ++i) selection(i, axes.data()[i]) = 1;
  return selection * z;
}

}  // namespace zonoloc
