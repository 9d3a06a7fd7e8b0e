// The little linear algebra that reductions and inclusions need, as plain loops. Eigen's decompositions and blocked
// products would add over 20 s to the compile time of each file that reduces a set, and gain little at these sizes.
// Nothing here is trusted: callers bound what an inverse misses.
#pragma once

#include <cmath>
#include <type_traits>
#include <utility>
#include <vector>

#include "zonoloc/numeric/detail/vector_loops.hpp"
#include "zonoloc/numeric/eigen.hpp"

namespace zonoloc::detail {

/// Doubles, stored by columns whatever Eigen's default is. Spelt through Scalar, they cost no compile time in a program
/// that does not use them.
template <class Scalar>
using Columns = Eigen::Matrix<std::common_type_t<Scalar, double>, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor>;

/// The matrix whose entries are entry(row, column).
template <class Matrix, class Entry>
Matrix tabulated(Eigen::Index rows, Eigen::Index columns, const Entry& entry) {
  Matrix result(rows, columns);
  for (Eigen::Index j = 0; j < columns; ++j) {
    for (Eigen::Index i = 0; i < rows; ++i) result(i, j) = static_cast<typename Matrix::Scalar>(entry(i, j));
  }
  return result;
}

template <class Matrix>
Matrix zeros(Eigen::Index rows, Eigen::Index columns) {
  return tabulated<Matrix>(rows, columns, [](Eigen::Index, Eigen::Index) { return 0; });
}

/// Ones on the diagonal, whatever the shape.
template <class Matrix>
Matrix identity(Eigen::Index rows, Eigen::Index columns) {
  return tabulated<Matrix>(rows, columns, [](Eigen::Index i, Eigen::Index j) { return i == j ? 1 : 0; });
}

template <class Matrix>
Matrix transposed(const Matrix& a) {
  return tabulated<Matrix>(a.cols(), a.rows(), [&](Eigen::Index i, Eigen::Index j) { return a(j, i); });
}

template <class Matrix>
Matrix absolute(const Matrix& a) {
  return tabulated<Matrix>(a.rows(), a.cols(), [&](Eigen::Index i, Eigen::Index j) { return std::abs(a(i, j)); });
}

// The rest takes Columns, or vectors of doubles.

template <class Matrix>
auto* column(Matrix& a, Eigen::Index j) {
  return a.data() + j * a.rows();
}

template <class Matrix>
std::size_t column_size(const Matrix& a) {
  return static_cast<std::size_t>(a.rows());
}

/// Column i of a times column j of b.
template <class Left, class Right>
double column_dot(const Left& a, Eigen::Index i, const Right& b, Eigen::Index j) {
  return dot(column(a, i), column(b, j), column_size(a));
}

template <class Matrix>
double column_norm(const Matrix& a, Eigen::Index j) {
  return std::sqrt(column_dot(a, j, a, j));
}

/// Gives a column the length 1, unless it is zero.
template <class Matrix>
void normalize_column(Matrix& a, Eigen::Index j) {
  double largest = 0;
  for (Eigen::Index i = 0; i < a.rows(); ++i) largest = std::max(largest, std::abs(a(i, j)));
  if (!(largest > 0)) return;
  for (Eigen::Index i = 0; i < a.rows(); ++i) a(i, j) /= largest;  // So that no square overflows or vanishes.
  const double length = column_norm(a, j);
  for (Eigen::Index i = 0; i < a.rows(); ++i) a(i, j) /= length;
}

/// Takes from column j of a its part along column k of `units`, which has the length 1.
template <class Matrix, class Units>
void project_out(Matrix& a, Eigen::Index j, const Units& units, Eigen::Index k) {
  add_scaled(column(a, j), -column_dot(a, j, units, k), column(units, k), column_size(a));
}

/// a·b. A term passes through its product, and a sum for each column of a.
template <class Left, class Right>
Right product(const Left& a, const Right& b) {
  auto result = zeros<Right>(a.rows(), b.cols());
  for (Eigen::Index j = 0; j < b.cols(); ++j) {
    for (Eigen::Index k = 0; k < a.cols(); ++k) add_scaled(column(result, j), b(k, j), column(a, k), column_size(a));
  }
  return result;
}

/// Gauss-Jordan elimination with complete pivoting, by operations on the columns of a matrix.
template <class Matrix>
struct Pivoting {
  /// The rows of the pivots, largest first. They are independent, and as many as the rank.
  std::vector<Eigen::Index> rows;
  /// With as many pivots as columns, left_inverse·a is about the identity. It uses only those rows of a.
  Matrix left_inverse;

  /// A pivot must be over `threshold` times the first.
  Pivoting(const Matrix& a, double threshold) : left_inverse(zeros<Matrix>(a.cols(), a.rows())) {
    // Below a stands the identity, which so records the operations.
    auto work = tabulated<Matrix>(a.rows() + a.cols(), a.cols(), [&](Eigen::Index i, Eigen::Index j) {
      return i < a.rows() ? a(i, j) : i - a.rows() == j ? 1.0 : 0.0;
    });
    double least = 0;
    for (Eigen::Index k = 0; k < a.cols(); ++k) {
      const auto [row, best] = largest_entry(work, a.rows(), k);
      if (row < 0 || !(std::abs(work(row, best)) > least)) break;
      const double pivot = work(row, best);
      if (k == 0) least = threshold * std::abs(pivot);
      for (Eigen::Index i = 0; i < work.rows(); ++i) work(i, k) = std::exchange(work(i, best), work(i, k)) / pivot;
      for (Eigen::Index j = 0; j < a.cols(); ++j) {
        if (j != k) add_scaled(column(work, j), -work(row, j), column(work, k), column_size(work));
      }
      rows.push_back(row);
    }
    for (Eigen::Index k = 0; k < rank(); ++k) {
      for (Eigen::Index i = 0; i < a.cols(); ++i) left_inverse(i, rows.data()[k]) = work(a.rows() + i, k);
    }
  }

  [[nodiscard]] Eigen::Index rank() const { return static_cast<Eigen::Index>(rows.size()); }

 private:
  /// Its row and column, from `first_column` on. The row is −1 if all are zero.
  static std::pair<Eigen::Index, Eigen::Index> largest_entry(const Matrix& work, Eigen::Index row_count,
                                                             Eigen::Index first_column) {
    std::pair<Eigen::Index, Eigen::Index> place{-1, -1};
    double largest = 0;
    for (Eigen::Index j = first_column; j < work.cols(); ++j) {
      for (Eigen::Index i = 0; i < row_count; ++i) {
        if (!(std::abs(work(i, j)) > largest)) continue;
        largest = std::abs(work(i, j));
        place = {i, j};
      }
    }
    return place;
  }
};

/// For each row, a bound on the sum of |I − a·b| along it. `gamma` must cover the product, that sum, and what the
/// caller does with the result.
template <class Matrix>
std::vector<double> inverse_defects(const Matrix& a, const Matrix& b, double gamma) {
  const Matrix value = product(a, b);
  const Matrix magnitude = product(absolute(a), absolute(b));
  std::vector<double> defects(column_size(a));
  for (Eigen::Index j = 0; j < b.cols(); ++j) {
    for (Eigen::Index i = 0; i < a.rows(); ++i)
      defects.data()[i] += std::abs((i == j ? 1 : 0) - value(i, j)) + gamma * magnitude(i, j);
  }
  return defects;
}

/// The largest of some numbers that are not negative, or NaN if one is.
template <class Numbers>
double largest_of(const Numbers& numbers) {
  double largest = 0;
  for (const double x : numbers) largest = x > largest || std::isnan(x) ? x : largest;
  return largest;
}

}  // namespace zonoloc::detail
