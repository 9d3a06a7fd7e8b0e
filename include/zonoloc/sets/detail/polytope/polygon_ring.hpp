#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "zonoloc/sets/detail/polytope/clip_ring.hpp"
#include "zonoloc/sets/detail/polytope/cloud.hpp"
#include "zonoloc/sets/detail/polytope/directions.hpp"

namespace zonoloc::detail {

/// Cuts a polygon by other halfplanes than its own, as a closed ring of points.
///
/// The ring joins the crossings of consecutive sides, each moved out by more than the rounding. It thus winds once
/// around every point of the polygon, whether or not the sides all touch it, and clipping keeps that so. What a ring
/// winds around lies in the hull of its points.
class PolygonRing {
 public:
  explicit PolygonRing(std::size_t directions) {
    points_.reserve(8 * directions);
    next_.reserve(8 * directions);
  }

  [[nodiscard]] const Cloud<2>& points() const { return points_; }
  /// More than the rounding of any one operation on the ring.
  [[nodiscard]] double slack() const { return slack_; }

  /// The polygon must be bounded. Sides that are too short to matter are left out, but never an axis.
  void load(const Directions& directions, const double* h) {
    const std::size_t n = directions.size();
    double scale = 0;
    for (std::size_t i = 0; i < n; ++i) scale = std::max(scale, std::abs(h[i]));
    slack_ = 16 * static_cast<double>(n) * kEpsilon * scale + kTiny;
    const double shortest = 1e-3 * directions.width(h) * directions.y()[1];
    const double* const x = directions.x();
    const double* const y = directions.y();
    points_.clear();
    for (std::size_t a = 0, b = 1, axis = n / 4; b <= n; ++b) {
      if (b != axis && h[b - 1] + h[b + 1 < n ? b + 1 : 0] - 2 * x[1] * h[b] < shortest) continue;
      axis += b == axis ? n / 4 : 0;
      const std::size_t i = b < n ? b : 0;
      const double scaled = 1 / (x[a] * y[i] - y[a] * x[i]);
      const double first = h[a] + slack_;
      const double second = h[i] + slack_;
      points_.emplace_back((first * y[i] - second * y[a]) * scaled, (second * x[a] - first * x[i]) * scaled);
      a = i;
    }
    is_cut_ = false;
  }

  /// Intersects with a halfplane of unit normal, if that removes more than `tolerance`, and says whether it did.
  bool cut(const Halfspace<2>& side, double tolerance) {
    if (!(extent(points_, side.normal) > side.offset + tolerance + 2 * slack_) || !has_room()) return false;
    next_.clear();
    clip_ring<2>(
        points_.size(), [&](std::size_t i) { return points_[i]; }, {side.normal, side.offset + slack_},
        [&](const Point<2>& point) { next_.push_back(point); });
    points_.swap(next_);
    return is_cut_ = true;
  }

  /// Cuts by the sides of another polygon that are inside those of h, the one that was loaded.
  void cut(const Directions& directions, const double* h, const double* other, double tolerance) {
    for (std::size_t i = 0; i < directions.size(); ++i) {
      if (other[i] < h[i] - tolerance) cut({directions[i], other[i]}, tolerance);
    }
  }

  /// Removes a convex hole, which has shrunk by slack() for the purpose.
  template <class Hole>
  void carve(Hole& hole) {
    if (!has_room() ||
        std::none_of(points_.begin(), points_.end(), [&](const Point<2>& x) { return hole.contains(x); }))
      return;
    next_.clear();
    hole.append_survivors(points_.data(), points_.size(), next_);
    points_.swap(next_);
    is_cut_ = true;
  }

  /// Lowers the supports to those of what is left.
  void store(const Directions& directions, double* h) const {
    if (!is_cut_) return;
    if (points_.empty()) return directions.fill(h, -kInfinity);
    const double* const x = directions.x();
    const double* const y = directions.y();
    const std::size_t half = directions.size() / 2;
    for (std::size_t i = 0; i < half; i += 2) {
      using Pair = Eigen::Array2d;
      Pair most = Pair::Constant(-kInfinity);
      Pair least = Pair::Constant(kInfinity);
      for (const Point<2>& point : points_) {
        const Pair along = Pair(x[i], x[i + 1]) * point.x() + Pair(y[i], y[i + 1]) * point.y();
        most = most.max(along);
        least = least.min(along);
      }
      for (std::size_t k = 0; k < 2; ++k) {
        h[i + k] = std::min(h[i + k], most.data()[k] + slack_);
        h[half + i + k] = std::min(h[half + i + k], slack_ - least.data()[k]);
      }
    }
  }

  /// h ← h ∩ other
  void intersect(const Directions& directions, double* h, const double* other) {
    if (Directions::is_empty(h)) return;
    if (Directions::is_empty(other) || !bound(directions, h, other)) return directions.fill(h, -kInfinity);
    if (!directions.is_bounded(h)) return;
    const double tolerance = 1e-3 * directions.width(h);
    bool is_deep = false;
    for (std::size_t i = 0; i < directions.size(); ++i) is_deep |= other[i] < h[i] - tolerance;
    if (is_deep) {
      load(directions, h);
      cut(directions, h, other, tolerance);
      store(directions, h);
    }
    directions.meet(h, other);
  }

  /// Intersects a polygon that is unbounded, or much larger than another, with that one's box. False if that leaves
  /// nothing.
  static bool bound(const Directions& directions, double* h, const double* other) {
    if (directions.is_bounded(h) && !(directions.width(h) > 1e6 * directions.width(other))) return true;
    const Interval x = zonoloc::intersect(directions.extent(h, 0), directions.extent(other, 0));
    const Interval y = zonoloc::intersect(directions.extent(h, 1), directions.extent(other, 1));
    if (x.is_empty() || y.is_empty()) return false;
    for (std::size_t i = 0; i < directions.size(); ++i)
      h[i] = std::min(h[i], (directions.x()[i] * x + directions.y()[i] * y).upper);
    return true;
  }

 private:
  /// A cut at most doubles a ring.
  [[nodiscard]] bool has_room() const { return 2 * points_.size() <= points_.capacity(); }

  Cloud<2> points_;
  Cloud<2> next_;
  double slack_ = 0;
  bool is_cut_ = false;
};

}  // namespace zonoloc::detail
