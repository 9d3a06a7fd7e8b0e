// Convex hulls of finitely many points, known only through those points.
#pragma once

#include <algorithm>
#include <cstddef>

#include "zonoloc/numeric/detail/points.hpp"
#include "zonoloc/numeric/detail/reserved_vector.hpp"

namespace zonoloc::detail {

template <int Dim>
using Cloud = ReservedVector<Point<Dim>>;

/// Another polytope's corners, read in place: they lie at points[i] + shift.
template <int Dim>
struct ShiftedCloud {
  const Cloud<Dim>& points;
  Point<Dim> shift;
};

/// The largest direction·point, rounded to nearest.
template <int Dim>
double extent(const Cloud<Dim>& cloud, const Point<Dim>& direction) {
  double even = -kInfinity;  // Two chains of comparisons overlap in the processor.
  double odd = cloud.empty() ? -kInfinity : direction.dot(cloud.back());
  for (std::size_t i = 0; i + 1 < cloud.size(); i += 2) {
    even = std::max(even, direction.dot(cloud[i]));
    odd = std::max(odd, direction.dot(cloud[i + 1]));
  }
  return std::max(even, odd);
}

/// The point of a cloud, which must have one, that is farthest along a direction.
template <int Dim>
const Point<Dim>& foremost_point(const Cloud<Dim>& cloud, const Point<Dim>& direction) {
  std::size_t foremost = 0;
  double reach = -kInfinity;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const double along = direction.dot(cloud[i]);
    foremost = along > reach ? i : foremost;
    reach = std::max(reach, along);
  }
  return cloud[foremost];
}

/// The point of a cloud, which must have one, that is farthest from x.
template <int Dim>
const Point<Dim>& farthest_point(const Cloud<Dim>& cloud, const Point<Dim>& x) {
  const auto is_nearer = [&](const Point<Dim>& a, const Point<Dim>& b) {
    return squared_distance(a, x) < squared_distance(b, x);
  };
  return *std::max_element(cloud.begin(), cloud.end(), is_nearer);
}

}  // namespace zonoloc::detail
