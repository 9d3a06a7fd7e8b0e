#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "zonoloc/sets/detail/polytope/cloud.hpp"

namespace zonoloc::detail {

/// The smallest ball around a growing set of points. It keeps only the up to Dim + 1 that touch it.
template <int Dim>
class EnclosingBall {
 public:
  explicit EnclosingBall(const Point<Dim>& first) : center_(first) { points_.fill(first); }

  [[nodiscard]] const Point<Dim>& center() const { return center_; }

  /// Takes in a point. False if it was inside already.
  bool add(const Point<Dim>& point) {
    if (squared_distance(point, center_) <= squared_radius_ * (1 + 1e-12) + kTiny) return false;
    unsigned best = 0;
    double least = kInfinity;
    for (unsigned chosen = 1; chosen < 1U << count_ && chosen < (2U << Dim) - 1; ++chosen) {
      const Point<Dim> center = circumcenter(point, chosen);
      double reach = squared_distance(point, center);
      for (std::size_t k = 0; k < count_; ++k) reach = std::max(reach, squared_distance(points_[k], center));
      if (!(reach < least)) continue;
      best = chosen;
      least = reach;
      center_ = center;
    }
    std::size_t kept = 0;
    for (std::size_t k = 0; k < count_; ++k) {
      if ((best >> k & 1U) != 0) points_[kept++] = points_[k];
    }
    points_[kept] = point;
    count_ = kept + 1;
    squared_radius_ = least;
    return true;
  }

 private:
  /// The nearest point that is as far from each chosen point as from `base`, one orthogonal direction at a time.
  [[nodiscard]] Point<Dim> circumcenter(const Point<Dim>& base, unsigned chosen) const {
    std::array<Point<Dim>, std::size_t{Dim} + 1> directions;
    std::size_t rank = 0;
    Point<Dim> offset = Point<Dim>::Zero();
    for (std::size_t k = 0; k < count_; ++k) {
      if ((chosen >> k & 1U) == 0) continue;
      const Point<Dim> edge = points_[k] - base;
      Point<Dim> across = edge;
      for (std::size_t i = 0; i < rank; ++i)
        across -= across.dot(directions[i]) / directions[i].squaredNorm() * directions[i];
      if (!(across.squaredNorm() > 1e-20 * edge.squaredNorm())) continue;
      offset += (edge.squaredNorm() / 2 - offset.dot(edge)) / across.squaredNorm() * across;
      directions[rank++] = across;
    }
    return base + offset;
  }

  std::array<Point<Dim>, std::size_t{Dim} + 1> points_;
  std::size_t count_ = 1;
  Point<Dim> center_;
  double squared_radius_ = 0;
};

}  // namespace zonoloc::detail
