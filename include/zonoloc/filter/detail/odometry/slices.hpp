#pragma once

#include <algorithm>
#include <cstddef>

#include "zonoloc/filter/detail/odometry/heading_grid.hpp"
#include "zonoloc/range/ring_sector.hpp"
#include "zonoloc/sets/detail/polytope/polygon_ring.hpp"

namespace zonoloc::detail {

/// How far the true pose can be from the pose that a set describes.
struct PoseMargin {
  double position;
  double heading;
};

/// A set of planar poses: for each cell of a grid of headings, a polygon of the positions that go with it.
class Slices {
 public:
  Slices(std::size_t directions, std::size_t capacity) : directions_(directions) {
    supports_.reserve(directions * capacity);
  }

  [[nodiscard]] std::size_t size() const { return supports_.size() / directions_; }
  double* operator[](std::size_t slot) { return &supports_[slot * directions_]; }
  const double* operator[](std::size_t slot) const { return &supports_[slot * directions_]; }
  [[nodiscard]] bool is_alive(std::size_t slot) const { return !Directions::is_empty((*this)[slot]); }

  [[nodiscard]] bool is_empty() const {
    for (std::size_t slot = 0; slot < size(); ++slot) {
      if (is_alive(slot)) return false;
    }
    return true;
  }

  /// That many empty polygons.
  void reset(std::size_t slots) { supports_.assign(slots * directions_, -kInfinity); }
  void append() { supports_.resize(supports_.size() + directions_, -kInfinity); }
  void swap(Slices& other) noexcept { supports_.swap(other.supports_); }

  /// Writes the hull of all the polygons.
  void hull(const Directions& directions, double* out) const {
    directions.fill(out, -kInfinity);
    for (std::size_t slot = 0; slot < size(); ++slot) directions.unite(out, (*this)[slot]);
  }

  /// Adds the same polygon to each.
  void add(const Directions& directions, const double* polygon) {
    for (std::size_t slot = 0; slot < size(); ++slot) directions.add((*this)[slot], polygon);
  }

 private:
  std::size_t directions_;
  ReservedVector<double> supports_;
};

/// Writes the supports of a vector that is swept to both sides by an angle of up to π, plus a disc. `half_turn` is the
/// cosine and sine of that angle. The two cases below meet smoothly, so rounding may choose either.
inline void set_swept(const Directions& directions, double* h, const Point<2>& turned, const Point<2>& half_turn,
                      double radius) {
  const double length = std::sqrt(turned.x() * turned.x() + turned.y() * turned.y());
  const double padded = radius + rounding_error(128, radius + length);
  const double within = length * half_turn.x();
  for (std::size_t i = 0; i < directions.size(); ++i) {
    const double along = directions.x()[i] * turned.x() + directions.y()[i] * turned.y();
    const double across = std::abs(directions.x()[i] * turned.y() - directions.y()[i] * turned.x());
    h[i] = (along >= within ? length : along * half_turn.x() + across * half_turn.y()) + padded;
  }
}

inline Point<2> rotated(const Point<2>& v, double angle) {
  const double cosine = std::cos(angle);
  const double sine = std::sin(angle);
  return {cosine * v.x() - sine * v.y(), sine * v.x() + cosine * v.y()};
}

struct Disc {
  Point<2> center;
  double radius;
};

/// Holds a vector that is turned by any of some angles. An arc of up to half the circle lies in the disc that has its
/// chord as a diameter.
inline Disc disc_around_arc(const Point<2>& v, Ball angles) {
  const Point<2> half_turn = unit_vector(std::min(angles.radius, kPi / 2));
  return {half_turn.x() * rotated(v, angles.middle), norm(v) * half_turn.y() + rounding_error(64, norm1(v))};
}

}  // namespace zonoloc::detail
