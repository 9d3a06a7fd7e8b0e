// What the operations on constrained zonotopes share.
#pragma once

#include <cmath>
#include <type_traits>

#include "zonoloc/sets/constrained_zonotope.hpp"
#include "zonoloc/sets/detail/zonotope/plain_algebra.hpp"

namespace zonoloc::detail {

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

/// Whether the set has neither constraints nor unbounded factors.
template <class Scalar, int Dim>
bool is_zonotope(const ConstrainedZonotope<Scalar, Dim>& z) {
  return z.constraint_count() == 0 && all_finite(z.h());
}

/// G above A.
template <class Matrix, class Scalar, int Dim>
Matrix stacked(const ConstrainedZonotope<Scalar, Dim>& z) {
  const Eigen::Index n = z.dimension();
  return tabulated<Matrix>(n + z.constraint_count(), z.generator_count(),
                           [&](Eigen::Index i, Eigen::Index j) { return i < n ? z.G()(i, j) : z.A()(i - n, j); });
}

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

}  // namespace zonoloc::detail
