#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "zonoloc/numeric/detail/points.hpp"
#include "zonoloc/sets/detail/tuning.hpp"

namespace zonoloc::detail {

/// The state of the Gilbert-Johnson-Keerthi search: up to Dim points, and the point of their hull nearest to 0.
template <int Dim>
class NearestSimplex {
 public:
  explicit NearestSimplex(const Point<Dim>& first) : nearest_(first) { corners_.fill(first); }

  [[nodiscard]] const Point<Dim>& nearest() const { return nearest_; }

  /// Moves to the best face that has the new point as a corner. False if none is nearer, as when 0 is enclosed.
  bool add(const Point<Dim>& point) {
    const auto old = corners_;
    const std::size_t old_count = count_;
    const double before = squared_norm(nearest_);
    for (std::size_t i = 0; i < old_count; ++i) {
      const Point<Dim> edge = old[i] - point;
      const double share = std::clamp(-point.dot(edge) / (squared_norm(edge) + kTiny), 0.0, 1.0);
      offer(stepped(point, share, edge), point, old[i], old[i], share > 0 ? 2 : 1);
      if constexpr (Dim == 3) {
        for (std::size_t j = 0; j < i; ++j) offer_triangle(point, old[i], old[j]);
      }
    }
    return squared_norm(nearest_) < before;
  }

 private:
  void offer_triangle(const Point<Dim>& a, const Point<Dim>& b, const Point<Dim>& c) {
    const Point<Dim> normal = cross(Point<Dim>(b - a), Point<Dim>(c - a));
    if (normal.dot(cross(a, b)) > 0 && normal.dot(cross(b, c)) > 0 && normal.dot(cross(c, a)) > 0) {
      offer(normal * (normal.dot(a) / squared_norm(normal)), a, b, c, 3);
    }
  }

  void offer(const Point<Dim>& point, const Point<Dim>& a, const Point<Dim>& b, const Point<Dim>& c,
             std::size_t count) {
    if (!(squared_norm(point) < squared_norm(nearest_))) return;
    nearest_ = point;
    count_ = count;
    corners_ = {a, b, c};
  }

  std::array<Point<Dim>, 3> corners_;
  std::size_t count_ = 1;
  Point<Dim> nearest_;
};

/// The point of a convex set that is nearest to 0, if 0 is outside. `foremost` gives its farthest along a direction.
template <int Dim, class Foremost>
Point<Dim> nearest_to_origin(const Foremost& foremost) {
  NearestSimplex<Dim> simplex(foremost(on_axis<Dim>(0, 1)));
  for (int iteration = 0; iteration < tuning::kNearestSteps && simplex.add(foremost(-simplex.nearest()));) ++iteration;
  return simplex.nearest();
}

}  // namespace zonoloc::detail
