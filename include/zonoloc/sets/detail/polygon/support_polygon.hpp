#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "zonoloc/numeric/detail/magnitudes.hpp"
#include "zonoloc/numeric/detail/reserved_vector.hpp"
#include "zonoloc/sets/detail/polygon/directions.hpp"

namespace zonoloc::detail {

/// The polygon {x : direction(k)·x ≤ support(k) for every k}, for Directions that many polygons share. Sums and hulls
/// are then sums and maxima of vectors.
///
/// It is *tight* if every side touches it. Operations give tight results for tight arguments. That matters for width
/// only: a loose side spoils later sums, hulls and cuts, but loses no point.
class SupportPolygon {
 public:
  /// It starts empty, and allocates no more.
  explicit SupportPolygon(const Directions& directions) : supports_(directions.size()) {}

  /// An empty polygon has no supports. The other queries need one that is not empty.
  [[nodiscard]] bool is_empty() const { return supports_.empty(); }
  double operator[](std::size_t k) const { return supports_[k]; }

  /// Along x for axis 0, and along y for axis 1.
  [[nodiscard]] Interval extent(std::size_t axis) const {
    const std::size_t quarter = supports_.size() / 4;
    return {-supports_[(axis + 2) * quarter], supports_[axis * quarter]};
  }

  /// No point is farther from the origin, even in the 1-norm.
  [[nodiscard]] double reach() const { return extent(0).magnitude() + extent(1).magnitude(); }
  [[nodiscard]] bool is_bounded() const { return !is_empty() && std::isfinite(reach()); }
  /// Of its box, which must be bounded.
  [[nodiscard]] Point<2> middle() const {
    return {(extent(0).lower + extent(0).upper) / 2, (extent(1).lower + extent(1).upper) / 2};
  }
  /// The longer edge of its box.
  [[nodiscard]] double width() const { return std::max(detail::width(extent(0)), detail::width(extent(1))); }

  /// The least width in any of the directions.
  [[nodiscard]] double thickness() const {
    const std::size_t half = supports_.size() / 2;
    double least = kInfinity;
    for (std::size_t k = 0; k < half; ++k) least = std::min(least, supports_[k] + supports_[k + half]);
    return least;
  }

  /// Whether some side is more than `tolerance` beyond the other polygon's.
  [[nodiscard]] bool sticks_out_of(const SupportPolygon& other, double tolerance) const {
    for (std::size_t k = 0; k < supports_.size(); ++k) {
      if (supports_[k] > other[k] + tolerance) return true;
    }
    return false;
  }

  void clear() { supports_.clear(); }

  /// Gets the supports support_of(k).
  template <class SupportOf>
  void assign(const Directions& directions, const SupportOf& support_of) {
    supports_.resize(directions.size());
    for (std::size_t k = 0; k < supports_.size(); ++k) supports_[k] = support_of(k);
  }

  /// Moves one side in, if it is beyond `support`.
  void lower(std::size_t k, double support) { supports_[k] = std::min(supports_[k], support); }

  /// Becomes the hull of itself and another.
  void unite(const SupportPolygon& other) {
    if (is_empty()) {
      supports_ = other.supports_;
      return;
    }
    for (std::size_t k = 0; k < other.supports_.size(); ++k) supports_[k] = std::max(supports_[k], other[k]);
  }

  /// Becomes the hull of two others.
  void assign_hull(const SupportPolygon& a, const SupportPolygon& b) {
    if (a.is_empty() || b.is_empty()) {
      supports_ = (a.is_empty() ? b : a).supports_;
      return;
    }
    supports_.resize(a.supports_.size());
    for (std::size_t k = 0; k < supports_.size(); ++k) supports_[k] = std::max(a[k], b[k]);
  }

  /// Becomes its sum with another that is not empty.
  void add(const SupportPolygon& other) {
    for (std::size_t k = 0; k < supports_.size(); ++k) supports_[k] = up(supports_[k] + other[k]);
  }

 private:
  FixedVector<double> supports_;
};

inline void set_box(SupportPolygon& polygon, const Directions& directions, Interval x, Interval y) {
  polygon.assign(directions, [&](std::size_t k) { return (directions[k].x() * x + directions[k].y() * y).upper; });
}

/// The centre may carry the error of one rounding.
inline void set_disc(SupportPolygon& polygon, const Directions& directions, const Disc& disc) {
  // The centre's own, 2 in its product with a direction, and the sum with the radius.
  const double radius = ball_support(disc.radius) + rounding_error(4, disc.radius + norm1(disc.center));
  polygon.assign(directions, [&](std::size_t k) { return directions.along(k, disc.center) + radius; });
}

}  // namespace zonoloc::detail
