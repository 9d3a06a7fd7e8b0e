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
  // Two points at a time fill a vector register. This loop is a fifth of the time of a bounded speed.
  Point<2> most = Point<2>::Constant(cloud.empty() ? -kInfinity : direction.dot(cloud.back()));
  const Point<Dim>* const points = cloud.data();
  for (std::size_t i = 1, count = cloud.size(); i < count; i += 2) {
    const auto pair = [&](int axis) { return Point<2>(points[i - 1].data()[axis], points[i].data()[axis]); };
    Point<2> along = pair(0) * direction.x() + pair(1) * direction.y();
    if constexpr (Dim == 3) along += pair(2) * direction.z();
    most = most.cwiseMax(along);
  }
  return std::max(most.x(), most.y());
}

/// The point of a cloud, from `first` on, that is farthest along a direction. There must be one.
template <int Dim>
const Point<Dim>& foremost_point(const Cloud<Dim>& cloud, const Point<Dim>& direction, std::size_t first = 0) {
  std::size_t foremost = first;
  double reach = -kInfinity;
  for (std::size_t i = first; i < cloud.size(); ++i) {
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
