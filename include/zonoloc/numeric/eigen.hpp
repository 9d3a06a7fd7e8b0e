// The one place that includes Eigen's core, and the aliases that the library's signatures use.
#pragma once

#include <Eigen/Core>

static_assert(EIGEN_VERSION_AT_LEAST(3, 4, 0), "zonoloc needs Eigen 3.4 or later");

namespace zonoloc {

/// A position or a direction in the plane or in space.
template <int Dim>
using Point = Eigen::Matrix<double, Dim, 1>;

/// Any vector of doubles, passed without a copy.
using VectorView = Eigen::Ref<const Eigen::VectorXd>;

}  // namespace zonoloc
