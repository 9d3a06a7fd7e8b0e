// The one place that includes Eigen's core, and the aliases that the library's signatures use.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <type_traits>

#include "zonoloc/numeric/detail/platform.hpp"

static_assert(EIGEN_VERSION_AT_LEAST(3, 4, 0), "zonoloc needs Eigen 3.4 or later");
static_assert(std::is_signed_v<Eigen::Index> && sizeof(Eigen::Index) >= sizeof(int),
              "zonoloc needs an EIGEN_DEFAULT_DENSE_INDEX_TYPE that is signed and at least an int");
#ifdef EIGEN_NO_AUTOMATIC_RESIZING
#error "zonoloc needs assignments that resize a matrix: compile without EIGEN_NO_AUTOMATIC_RESIZING"
#endif

namespace zonoloc {

/// A position or a direction in the plane or in space.
template <int Dim>
using Point = Eigen::Matrix<double, Dim, 1>;

/// Any vector of doubles, passed without a copy.
using VectorView = Eigen::Ref<const Eigen::VectorXd>;

namespace detail {

// Checks on stored matrices. As plain loops they compile much faster than Eigen's reductions.

template <class Matrix>
bool all_finite(const Matrix& matrix) {
  return std::all_of(matrix.data(), matrix.data() + matrix.size(), [](double x) { return std::isfinite(x); });
}

/// False for NaN as well.
template <class Matrix>
bool none_negative(const Matrix& matrix) {
  return std::all_of(matrix.data(), matrix.data() + matrix.size(), [](double x) { return x >= 0; });
}

}  // namespace detail
}  // namespace zonoloc
