// The sides of a constrained zonotope, from its generators.
//
// With M for G stacked on A, x is in the set if (x − c, b) is in the zonotope {Mξ : |ξ| ≤ h}. That one has k rows, and
// each of its sides is parallel to k − 1 independent generators. Any y = (d, λ) gives the strip
// |dᵀ(x − c) + λᵀb| ≤ Σⱼ hⱼ·|(Mᵀy)ⱼ|, so trying every choice of k − 1 generators finds all sides and no wrong one.
#pragma once

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "zonoloc/sets/constrained_zonotope.hpp"

namespace zonoloc::detail {

/// The set {x : normal·x ∈ range}.
template <class Vector>
struct Slab {
  Vector normal;
  Interval range;
};

/// A basis of the vectors that are at right angles to some columns, to within rounding. It may have no column.
template <class Matrix>
Matrix normals_to(const Matrix& columns) {
  if (columns.size() == 0) return Matrix::Identity(columns.rows(), columns.rows());
  Matrix rows = columns.transpose();
  for (Eigen::Index j = 0; j < rows.rows(); ++j) rows.row(j) /= rows.row(j).norm() + kTiny;
  const Eigen::FullPivLU<Matrix> lu(rows);
  return lu.dimensionOfKernel() > 0 ? Matrix(lu.kernel()) : Matrix(columns.rows(), 0);
}

/// The columns whose flag is set.
template <class Matrix>
Matrix chosen_columns(const Matrix& matrix, const std::vector<bool>& is_chosen) {
  Matrix chosen(matrix.rows(), std::count(is_chosen.begin(), is_chosen.end(), true));
  for (Eigen::Index j = 0, k = 0; j < matrix.cols(); ++j) {
    if (is_chosen[static_cast<std::size_t>(j)]) chosen.col(k++) = matrix.col(j);
  }
  return chosen;
}

/// A normal to each choice of all but one of as many generators as there are rows, or nothing if there are more than
/// `limit` choices or they are too much work.
template <class Matrix>
std::optional<std::vector<Matrix>> side_normals(Matrix generators, double limit) {
  /// In multiplications. Each choice costs a decomposition.
  constexpr double kMostWork = 2e8;
  const Eigen::Index rows = generators.rows();
  if (rows == 0) return std::vector<Matrix>();
  // A flat zonotope gets generators of no size across it. The choices that have them give its rim.
  const Matrix across = normals_to(generators);
  generators.conservativeResize(Eigen::NoChange, generators.cols() + across.cols());
  generators.rightCols(across.cols()) = across;
  double choices = 1;
  for (Eigen::Index k = 1; k < rows; ++k)
    choices *= static_cast<double>(generators.cols() - rows + 1 + k) / static_cast<double>(k);
  if (choices > limit || choices * std::pow(static_cast<double>(rows), 3) > kMostWork) return std::nullopt;

  std::vector<Matrix> normals;
  std::vector<bool> is_chosen(static_cast<std::size_t>(generators.cols()));
  std::fill_n(is_chosen.begin(), rows - 1, true);
  do {
    const Matrix normal = normals_to(chosen_columns(generators, is_chosen));
    if (normal.cols() == 1) normals.push_back(normal);
  } while (std::prev_permutation(is_chosen.begin(), is_chosen.end()));
  return normals;
}

/// Slabs whose intersection is z − c but for rounding, if z is not empty, or nothing if that takes more than `limit`.
template <class Real>
std::optional<std::vector<Slab<VectorX<Real>>>> slabs_of(const ConstrainedZonotope<Real>& z, double limit) {
  using Matrix = MatrixX<Real>;
  const Eigen::Index n = z.dimension();
  const Eigen::Index m = z.constraint_count();
  Matrix M(n + m, z.generator_count());
  M.topRows(n) = z.G();
  M.bottomRows(m) = z.A();
  std::vector<bool> is_unbounded;
  std::vector<bool> is_bounded;
  for (Eigen::Index j = 0; j < M.cols(); ++j) {
    is_unbounded.push_back(std::isinf(z.h()[j]));
    if (!is_unbounded.back()) M.col(j) *= z.h()[j];
    is_bounded.push_back(!is_unbounded.back() && !M.col(j).isZero(0));
  }
  // Rows have any units, so each is scaled to about 1 by a power of two.
  VectorX<Real> scales(n + m);
  for (Eigen::Index i = 0; i < n + m; ++i) {
    const double size = M.row(i).cwiseAbs().sum();
    scales[i] = size > kTiny ? std::ldexp(1.0, -std::ilogb(size)) : 1;
    M.row(i) *= scales[i];
  }
  // Every side is parallel to the unbounded generators, so the search is in the space across them.
  const Matrix basis = normals_to(chosen_columns(M, is_unbounded));
  const Matrix bounded = chosen_columns(M, is_bounded);
  const auto normals = side_normals<Matrix>(basis.transpose().lazyProduct(bounded), limit);
  if (!normals) return std::nullopt;

  std::vector<Slab<VectorX<Real>>> slabs;
  for (const Matrix& normal : *normals) {
    const VectorX<Real> scaled = basis.lazyProduct(normal);
    // A term passes through its product with h, a sum over the rows, and one over the generators.
    const auto roundings = static_cast<double>(1 + M.rows() + M.cols());
    // A d that is all rounding comes from constraints that say nothing about x.
    if (scaled.head(n).norm() <= rounding_error(roundings, scaled.norm())) continue;
    const VectorX<Real> y = scaled.cwiseProduct(scales);
    const double middle = -y.tail(m).dot(z.b());
    double radius = 0;
    double magnitude = y.tail(m).cwiseAbs().dot(z.b().cwiseAbs());
    for (Eigen::Index j = 0; j < bounded.cols(); ++j) {
      radius += std::abs(scaled.dot(bounded.col(j)));
      magnitude += scaled.cwiseAbs().dot(bounded.col(j).cwiseAbs());
    }
    radius += rounding_error(roundings, magnitude);
    // A power of two brings the normal to about length 1, and changes nothing else.
    const double unit = std::ldexp(1.0, -std::ilogb(y.head(n).cwiseAbs().sum()));
    slabs.push_back({unit * y.head(n), unit * (Interval::point(middle) + Interval{-radius, radius})});
  }
  return slabs;
}

}  // namespace zonoloc::detail
