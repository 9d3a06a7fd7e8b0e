#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "zonoloc/sets/detail/polytope/clip_ring.hpp"
#include "zonoloc/sets/detail/polytope/cloud.hpp"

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
    facets_.reserve((Dim - 1) * facets);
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
    reach_ = radius.sum() * 1.001 + kTiny;
    slack_ = cut_error();
    facets_.resize(std::size_t{2} * Dim);
    points_.resize(facets_.size() * kCorners);
    if constexpr (Dim == 2) {  // Written out, because the box filters do this in every update.
      const Point<2> mirrored(radius.x(), -radius.y());
      facets_[0] = {{{1, 0}, radius.x()}, 2};
      facets_[1] = {{{0, 1}, radius.y()}, 2};
      facets_[2] = {{{-1, 0}, radius.x()}, 2};
      facets_[3] = {{{0, -1}, radius.y()}, 2};
      points_[7] = points_[0] = mirrored;
      points_[1] = points_[2] = radius;
      points_[3] = points_[4] = -mirrored;
      points_[5] = points_[6] = -radius;
    } else {
      for (std::size_t side = 0; side < 6; ++side) {
        const auto axis = static_cast<Eigen::Index>(side / 2);
        const Point<3> normal = (side % 2 == 0 ? 1.0 : -1.0) * Point<3>::Unit(axis);
        facets_[side] = {{normal, radius[axis]}, kCorners};
        for (std::size_t k = 0; k < kCorners; ++k)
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

  /// Corner k of a square of half-width 1 around the origin, at right angles to the normal.
  static Point<3> corner(const Point<3>& normal, std::size_t k) {
    const Point<3> u = cross(normal, std::abs(normal.x()) < 0.6 ? Point<3>(1, 0, 0) : Point<3>(0, 1, 0)).normalized();
    return (k == 1 || k == 2 ? 1.0 : -1.0) * u + (k >= 2 ? 1.0 : -1.0) * cross(normal, u);
  }

  /// Positive only for points that are farther than slack() from the halfspace.
  [[nodiscard]] double excess(const Halfspace<Dim>& side, const Point<Dim>& point) const {
    return side.normal.dot(point) - (side.offset + 2 * slack_);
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

  /// Appends the clipped copy of a ring, and returns its size.
  std::size_t append_clipped(std::size_t first, std::size_t size, const Halfspace<Dim>& side) {
    const std::size_t before = points_.size();
    clip_ring<Dim>(
        size, [&](std::size_t i) { return points_[first + i]; }, {side.normal, side.offset + 2 * slack_},
        [&](const Point<Dim>& point) { points_.push_back(point); });
    return points_.size() - before;
  }

  template <class T>
  static void erase(std::vector<T>& items, std::size_t first, std::size_t size) {
    const auto begin = items.begin() + static_cast<std::ptrdiff_t>(first);
    items.erase(begin, begin + static_cast<std::ptrdiff_t>(size));
  }

  [[nodiscard]] bool sticks_out(std::size_t first, std::size_t size, const Halfspace<Dim>& side) const {
    double most = -kInfinity;
    for (std::size_t i = first; i < first + size; ++i) most = std::max(most, side.normal.dot(points_[i]));
    return most > side.offset + 2 * slack_;
  }

  /// Rings that the cut leaves alone close up at the front, and the clipped ones follow them.
  void clip_rings(const Halfspace<Dim>& side) {
    const std::size_t old_points = points_.size();
    const std::size_t old_facets = facets_.size();
    std::size_t first = 0;
    std::size_t kept_points = 0;
    std::size_t kept_facets = 0;
    for (std::size_t i = 0; i < old_facets; ++i) {
      Facet facet = facets_[i];
      const std::size_t size = facet.size;
      if (sticks_out(first, size, side)) {
        facet.size = append_clipped(first, size, side);
        if (facet.size > 0) facets_.push_back(facet);
      } else {
        for (std::size_t k = 0; k < size && kept_points != first; ++k) points_[kept_points + k] = points_[first + k];
        kept_points += size;
        facets_[kept_facets++] = facet;
      }
      first += size;
    }
    erase(facets_, kept_facets, old_facets - kept_facets);
    erase(points_, kept_points, old_points - kept_points);
  }

  void add_ring(const Halfspace<Dim>& side) {
    if (facets_.empty()) return;
    const std::size_t first = points_.size();
    for (std::size_t k = 0; k < kCorners; ++k) {
      points_.push_back(side.offset * side.normal + reach_ * corner(side.normal, k));
    }
    std::size_t size = kCorners;
    for (const Facet& facet : facets_) {
      if (!sticks_out(first, size, facet)) continue;
      slack_ += cut_error() / 4;
      const std::size_t clipped = append_clipped(first, size, facet);
      erase(points_, first, size);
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
