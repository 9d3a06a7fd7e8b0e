#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "zonoloc/numeric/detail/points.hpp"

namespace zonoloc::detail {

/// A corner with the normals of its facets. They span the directions in which it is the farthest point.
template <int Dim>
struct Vertex {
  /// A corner whose mean normal gains less than this on some facet is a needle.
  static constexpr double kLeastGain = 0.1;
  /// The length of the longest finite velocity.
  static constexpr double kFastest = Dim / kLeastGain;
  /// What a velocity's gain can lack: 3 roundings in a product and 2 in the scaling, on a vector of that length.
  static constexpr double kVelocityRoundings = 5 * kFastest;

  Point<Dim> point;
  std::array<Point<Dim>, static_cast<std::size_t>(Dim)> normals;

  [[nodiscard]] Point<Dim> normal_sum() const {
    Point<Dim> sum = normals[0] + normals[1];
    if constexpr (Dim == 3) sum += normals[2];
    return sum;
  }

  /// The least product of a vector with a normal.
  [[nodiscard]] double least_along(const Point<Dim>& vector) const {
    double least = kInfinity;
    for (const Point<Dim>& normal : normals) least = std::min(least, normal.dot(vector));
    return least;
  }

  /// A way out that gains at least 1 on every facet. It is infinite at a needle.
  [[nodiscard]] Point<Dim> velocity() const {
    const Point<Dim> sum = normal_sum();
    const double least = least_along(sum);
    return least > kLeastGain ? Point<Dim>(sum * (1 / least)) : Point<Dim>::Constant(kInfinity);
  }
};

}  // namespace zonoloc::detail
