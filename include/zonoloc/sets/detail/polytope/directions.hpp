// Polygons as their supports along shared directions. Sums and hulls are then sums and maxima of vectors.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/numeric/eigen.hpp"
#include "zonoloc/numeric/interval.hpp"

namespace zonoloc::detail {

/// Directions evenly round the circle, from +x on and with the axes among them. A polygon is an array h with one entry
/// for each, which stands for {x : direction(i)·x ≤ h[i]}. An empty polygon has −∞ throughout.
class Directions {
 public:
  explicit Directions(int resolution) : size_(static_cast<std::size_t>(resolution + 3) / 4 * 4), x_(size_), y_(size_) {
    for (std::size_t i = 0; i < size_; ++i) {
      const double angle = 2 * kPi * static_cast<double>(i) / static_cast<double>(size_);
      x_[i] = i < size_ / 4 ? std::cos(angle) : -y_[i - size_ / 4];
      y_[i] = i < size_ / 4 ? std::sin(angle) : x_[i - size_ / 4];
    }
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const double* x() const { return x_.data(); }
  [[nodiscard]] const double* y() const { return y_.data(); }
  Point<2> operator[](std::size_t i) const { return {x_[i], y_[i]}; }
  /// The index of +x, +y, −x or −y.
  [[nodiscard]] std::size_t axis(std::size_t side) const { return side * (size_ / 4); }

  static bool is_empty(const double* h) { return h[0] == -kInfinity; }
  [[nodiscard]] bool is_bounded(const double* h) const {
    return std::isfinite(h[0] + h[axis(1)] + h[axis(2)] + h[axis(3)]);
  }
  [[nodiscard]] double width(const double* h) const { return std::max(h[0] + h[axis(2)], h[axis(1)] + h[axis(3)]); }
  /// The least width in any direction.
  [[nodiscard]] double thickness(const double* h) const {
    double least = kInfinity;
    for (std::size_t i = 0; i < size_ / 2; ++i) least = std::min(least, h[i] + h[i + size_ / 2]);
    return least;
  }
  [[nodiscard]] Interval extent(const double* h, std::size_t along) const {
    return {-h[axis(along + 2)], h[axis(along)]};
  }

  void fill(double* h, double value) const { std::fill_n(h, size_, value); }

  void set_box(double* h, Interval x, Interval y) const {
    for (std::size_t i = 0; i < size_; ++i) h[i] = (x_[i] * x + y_[i] * y).upper;
  }

  /// out ← hull(out ∪ h)
  void unite(double* out, const double* h) const {
    for (std::size_t i = 0; i < size_; i += 2) {
      const double pair[] = {std::max(out[i], h[i]), std::max(out[i + 1], h[i + 1])};
      out[i] = pair[0], out[i + 1] = pair[1];
    }
  }

  /// h ← h ∩ other, in which sides may no longer touch the polygon.
  void meet(double* h, const double* other) const {
    for (std::size_t i = 0; i < size_; ++i) h[i] = std::min(h[i], other[i]);
    if (extent(h, 0).is_empty() || extent(h, 1).is_empty()) fill(h, -kInfinity);
  }

  /// h ← h ⊕ other, which must be bounded.
  void add(double* h, const double* other) const {
    for (std::size_t i = 0; i < size_; i += 2) {
      const double pair[] = {up(h[i] + other[i]), up(h[i + 1] + other[i + 1])};
      h[i] = pair[0], h[i + 1] = pair[1];
    }
  }

  /// A disc. Its centre may carry the error of one rounding.
  void set_disc(double* h, const Point<2>& center, double radius) const {
    const double padded = radius + rounding_error(8, radius + std::abs(center.x()) + std::abs(center.y()));
    for (std::size_t i = 0; i < size_; ++i) h[i] = x_[i] * center.x() + y_[i] * center.y() + padded;
  }

 private:
  std::size_t size_;
  std::vector<double> x_, y_;
};

}  // namespace zonoloc::detail
