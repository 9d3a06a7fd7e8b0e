#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "zonoloc/sets/cloud.hpp"
#include "zonoloc/sets/halfspace.hpp"

namespace zonoloc::detail {

/// A bounded polygon or polyhedron near the origin, as halfspaces with unit normals.
///
/// Each halfspace carries a patch: a segment or a ring of points that covers its facet to within slack(). Patches
/// are clipped one by one and a little outside each plane. They share no topology that rounding could break, and the
/// set always lies within slack() of the hull of points(). A corner appears once for each facet that it ends.
template <int Dim>
class Facets {
  static_assert(Dim == 2 || Dim == 3, "positions have 2 or 3 dimensions");

 public:
  struct Facet : Halfspace<Dim> {
    std::size_t size;  ///< Its number of points. Patches follow one another in points().
  };

  /// Patches have fewer than six corners on average, and a cut in space briefly holds two copies.
  static constexpr std::size_t points_for(std::size_t facets) { return facets * (Dim == 2 ? 2 : 14); }

  void reserve(std::size_t facets) {
    facets_.reserve(facets);
    points_.reserve(points_for(facets));
  }

  [[nodiscard]] const ReservedVector<Facet>& list() const { return facets_; }
  [[nodiscard]] const Cloud<Dim>& points() const { return points_; }
  [[nodiscard]] double slack() const { return slack_; }
  /// No point of the set is farther from the origin.
  [[nodiscard]] double reach() const { return reach_; }

  void clear() {
    facets_.clear();
    points_.clear();
  }

  /// Becomes the box 0 ± radius.
  void reset(const Point<Dim>& radius) {
    reach_ = 1.001 * radius.norm() + kTiny;
    slack_ = cut_error();
    facets_.resize(2 * Dim);
    points_.resize(2 * Dim * kCorners);
    for (std::size_t side = 0; side < 2 * Dim; ++side) {
      const auto axis = static_cast<Eigen::Index>(side / 2);
      const Point<Dim> normal = (side % 2 == 0 ? 1.0 : -1.0) * Point<Dim>::Unit(axis);
      facets_[side] = {{normal, radius[axis]}, kCorners};
      for (std::size_t k = 0; k < kCorners; ++k) {
        points_[side * kCorners + k] = (normal + corner(normal, k)).cwiseProduct(radius);
      }
    }
  }

  /// How far the set sticks out of a halfspace.
  [[nodiscard]] double depth(const Halfspace<Dim>& side) const { return extent(points_, side.normal) - side.offset; }

  /// Intersects with a halfspace if that removes more than `tolerance`, and says whether it did.
  bool cut(const Halfspace<Dim>& side, double tolerance) {
    if (!(depth(side) > tolerance + 4 * slack_)) return false;
    slack_ += cut_error();
    if constexpr (Dim == 2) {
      clip_segments(side);
      add_segment(side);
    } else {
      clip_rings(side);
      add_ring(side);
    }
    return true;
  }

 private:
  static constexpr std::size_t kCorners = Dim == 2 ? 2 : 4;

  /// Bounds how far one cut can misplace a point, or misjudge its distance to a plane: a few dozen roundings of
  /// numbers below 2·reach, with normals whose length is within 4ε of 1.
  [[nodiscard]] double cut_error() const { return 64 * kEpsilon * reach_ + kTiny; }

  /// Corner k of a segment or square of half-width 1 around the origin, at right angles to the normal.
  static Point<Dim> corner(const Point<Dim>& normal, std::size_t k) {
    if constexpr (Dim == 2) {
      return k == 0 ? Point<2>(-perpendicular(normal)) : perpendicular(normal);
    } else {
      const Point<3> helper = std::abs(normal.x()) < 0.6 ? Point<3>::UnitX() : Point<3>::UnitY();
      const Point<3> u = cross(normal, helper).normalized();
      return (k == 1 || k == 2 ? 1.0 : -1.0) * u + (k >= 2 ? 1.0 : -1.0) * cross(normal, u);
    }
  }

  /// Positive only for points that are farther than slack() from the halfspace.
  [[nodiscard]] double excess(const Halfspace<Dim>& side, const Point<Dim>& point) const {
    return side.normal.dot(point) - (side.offset + 2 * slack_);
  }

  static Point<Dim> crossing(const Point<Dim>& a, double excess_a, const Point<Dim>& b, double excess_b) {
    return a + excess_a / (excess_a - excess_b) * (b - a);
  }

  void clip_segments(const Halfspace<Dim>& side) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < facets_.size(); ++i) {
      Point<Dim> a = points_[2 * i];
      Point<Dim> b = points_[2 * i + 1];
      const double excess_a = excess(side, a);
      const double excess_b = excess(side, b);
      if (std::max(excess_a, excess_b) > 0) {
        if (std::min(excess_a, excess_b) > 0) continue;
        (excess_a > 0 ? a : b) = crossing(a, excess_a, b, excess_b);
      }
      points_[2 * kept] = a;
      points_[2 * kept + 1] = b;
      facets_[kept++] = facets_[i];
    }
    facets_.resize(kept);
    points_.resize(2 * kept);
  }

  /// The part of the side's line, foot + t·along, that the other facets allow.
  void add_segment(const Halfspace<Dim>& side) {
    if (facets_.empty()) return;
    const Point<Dim> foot = side.offset * side.normal;
    const Point<Dim> along = perpendicular(side.normal);
    double forward = reach_;
    double backward = reach_;
    for (const Facet& facet : facets_) {
      const double slope = facet.normal.dot(along);
      const double room = -excess(facet, foot) / (std::abs(slope) + kTiny);
      forward = std::min(forward, slope >= 0 ? room : reach_);
      backward = std::min(backward, slope >= 0 ? reach_ : room);
    }
    if (forward < -backward) return;
    facets_.push_back({side, 2});
    points_.push_back(foot - backward * along);
    points_.push_back(foot + forward * along);
  }

  /// Appends the clipped copy of a ring (Sutherland and Hodgman), and returns its size. The ring need not be exactly
  /// flat or convex: clipping keeps its winding number around every point inside the halfspace.
  std::size_t append_clipped(std::size_t first, std::size_t size, const Halfspace<Dim>& side) {
    const std::size_t before = points_.size();
    Point<Dim> previous = points_[first + size - 1];
    double previous_excess = excess(side, previous);
    for (std::size_t i = first; i < first + size; ++i) {
      const Point<Dim> point = points_[i];
      const double point_excess = excess(side, point);
      if ((previous_excess > 0) != (point_excess > 0)) {
        points_.push_back(crossing(previous, previous_excess, point, point_excess));
      }
      if (point_excess <= 0) points_.push_back(point);
      previous = point;
      previous_excess = point_excess;
    }
    return points_.size() - before;
  }

  void erase_points(std::size_t first, std::size_t size) {
    const auto begin = points_.begin() + static_cast<std::ptrdiff_t>(first);
    points_.erase(begin, begin + static_cast<std::ptrdiff_t>(size));
  }

  void clip_rings(const Halfspace<Dim>& side) {
    std::size_t first = 0;
    std::size_t kept = 0;
    for (Facet facet : facets_) {
      const std::size_t old_size = facet.size;
      facet.size = append_clipped(first, old_size, side);
      first += old_size;
      if (facet.size > 0) facets_[kept++] = facet;
    }
    facets_.resize(kept);
    erase_points(0, first);
  }

  void add_ring(const Halfspace<Dim>& side) {
    if (facets_.empty()) return;
    const std::size_t first = points_.size();
    for (std::size_t k = 0; k < kCorners; ++k) {
      points_.push_back(side.offset * side.normal + reach_ * corner(side.normal, k));
    }
    std::size_t size = kCorners;
    for (const Facet& facet : facets_) {
      const auto is_outside = [&](const Point<Dim>& point) { return excess(facet, point) > 0; };
      if (std::none_of(points_.begin() + static_cast<std::ptrdiff_t>(first), points_.end(), is_outside)) continue;
      slack_ += cut_error() / 4;
      const std::size_t clipped = append_clipped(first, size, facet);
      erase_points(first, size);
      size = clipped;
      if (size == 0) return;
    }
    facets_.push_back({side, size});
  }

  ReservedVector<Facet> facets_;
  Cloud<Dim> points_;
  double reach_ = 0;
  double slack_ = 0;
};

}  // namespace zonoloc::detail
