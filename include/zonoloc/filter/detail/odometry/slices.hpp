#pragma once

#include <cstddef>
#include <vector>

#include "zonoloc/filter/detail/odometry/heading_grid.hpp"
#include "zonoloc/sets/detail/polygon/support_polygon.hpp"

namespace zonoloc::detail {

/// How far the true pose can be from the pose that a set describes.
struct PoseMargin {
  double position;
  double heading;
};

/// A set of planar poses: for each slot of a HeadingGrid, a polygon of the positions that go with those headings. A
/// slot is *alive* if its polygon is not empty. Those that the grid does not use are never alive.
class Slices {
 public:
  Slices(const Directions& directions, std::size_t capacity) : polygons_(capacity, SupportPolygon(directions)) {}

  [[nodiscard]] std::size_t capacity() const { return polygons_.size(); }
  SupportPolygon& operator[](std::size_t slot) { return polygons_[slot]; }
  const SupportPolygon& operator[](std::size_t slot) const { return polygons_[slot]; }
  [[nodiscard]] auto begin() { return polygons_.begin(); }
  [[nodiscard]] auto end() { return polygons_.end(); }

  [[nodiscard]] bool is_alive(std::size_t slot) const { return !polygons_[slot].is_empty(); }
  [[nodiscard]] bool is_empty() const { return is_empty_from(0); }
  [[nodiscard]] bool is_empty_from(std::size_t slot) const {
    while (slot < capacity() && !is_alive(slot)) ++slot;
    return slot == capacity();
  }

  void write_hull(SupportPolygon& hull) const {
    hull.clear();
    for (const SupportPolygon& polygon : polygons_) hull.unite(polygon);
  }

  void clear() {
    for (SupportPolygon& polygon : polygons_) polygon.clear();
  }

  void swap(Slices& other) noexcept { polygons_.swap(other.polygons_); }

 private:
  std::vector<SupportPolygon> polygons_;
};

}  // namespace zonoloc::detail
