#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "zonoloc/filter/detail/odometry/slices.hpp"
#include "zonoloc/range/detail/hole.hpp"
#include "zonoloc/range/detail/range_constraint.hpp"
#include "zonoloc/range/ring_sector.hpp"

namespace zonoloc::detail {

/// Applies a range to slices of heading.
///
/// Within one slice the heading is nearly known. So the antenna is at a nearly fixed offset from the position, and a
/// bearing in the body frame is nearly one in the world. The position then lies in
///
///   neighbour ⊕ (ring or sector) − offset ⊕ disc,
///
/// where the disc takes up what is left in doubt. A slice that this misses is gone, and so the heading narrows.
template <int Dim>
class SliceContractor {
 public:
  SliceContractor(const Directions& directions, std::size_t capacity)
      : directions_(directions),
        neighbour_(directions.size()),
        bound_(directions.size()),
        ring_(directions.size()),
        cells_(capacity),
        bounds_(directions.size(), capacity) {
    corners_.reserve(directions.size());
  }

  /// Works out what all sets on one grid share.
  void prepare(const RangeConstraint<Dim>& constraint, const HeadingGrid& grid, const Point<2>& origin,
               const PoseMargin& margin) {
    const Range& range = constraint.range;
    const Point<2> antenna(range.antenna.x, range.antenna.y);
    const double half_width = up(grid.half_width() + up(margin.heading + constraint.turn));
    const double sweep = norm_bound(antenna) * (std::min(half_width, 2.0) + 16 * kEpsilon);
    spread_ = up(up(constraint.drift + margin.position) + up(sweep + see_from_above(constraint.neighbour, origin)));
    has_bearing_ = range.bearing || range.body_bearing;
    bounds_.reset(has_bearing_ ? grid.size() : 0);
    for (std::size_t slot = 0; slot < grid.size(); ++slot) {
      const double heading = grid.arc(slot).middle;
      cells_[slot].shift = max_norm(antenna) == 0 ? antenna : rotated(-antenna, heading);
      cells_[slot].side_count = 0;
      if (!has_bearing_) continue;
      directions_.fill(bounds_[slot], kInfinity);
      // In space, the range says only that the distance as seen from above is no more.
      const Interval radius{Dim == 2 ? constraint.separation.lower : 0, constraint.separation.upper};
      if (range.bearing) add_sector(slot, {radius, true_angles(*range.bearing)});
      if (!range.body_bearing) continue;
      const Ball towards = wrapped(to_ball(true_angles(*range.body_bearing))) + Ball{heading, half_width};
      add_sector(slot, {radius, (towards + Ball{kPi, 2 * kEpsilon}).interval()});
    }
  }

  /// `separation` holds the distances between the antennas, as seen from above.
  void narrow(Slices& slices, Interval separation) {
    if (separation.is_empty()) return slices.reset(slices.size());
    const Interval distances = widened(separation, spread_);
    for (std::size_t slot = 0; slot < slices.size(); ++slot) {
      if (slices.is_alive(slot)) narrow(slices[slot], slot, distances);
    }
  }

 private:
  struct Cell {
    Point<2> shift = Point<2>::Zero();  ///< From the antenna to the centre.
    std::array<Halfspace<2>, 8> sides{};
    std::size_t side_count = 0;
  };

  /// Writes the neighbour's shadow as supports and as few corners, and returns how far from those it can reach.
  double see_from_above(const LocalPolytope<Dim>& neighbour, const Point<2>& origin) {
    const Point<2> from = neighbour.origin().template head<2>();
    for (std::size_t i = 0; i < directions_.size(); ++i) {
      Point<Dim> direction = Point<Dim>::Zero();
      direction.template head<2>() = directions_[i];
      neighbour_[i] = neighbour.support(direction, neighbour.origin());
    }
    const Point<2> shift = from - origin;
    double error = rounding_error(16, norm1(shift) + 2 * neighbour.facets().reach());
    corners_.clear();
    if (neighbour.facets().reach() < 1e-7) {
      corners_.push_back(shift);
      error = up(error + neighbour.facets().reach());
    } else {
      ring_.load(directions_, neighbour_.data());
      for (const Point<2>& corner : ring_.points()) corners_.push_back(corner + shift);
    }
    for (std::size_t i = 0; i < directions_.size(); ++i) neighbour_[i] = extent(corners_, directions_[i]);
    return error;
  }

  /// Where the sum of a few supports is at most this large, it covers their rounding.
  [[nodiscard]] double padded(double radius, const Cell& cell) const {
    return radius + rounding_error(16, std::abs(radius) + norm1(cell.shift) + directions_.width(neighbour_.data()) +
                                           norm1(corners_.front()));
  }

  /// The supports of neighbour ⊕ sector along the shared directions, and along the sector's own sides.
  void add_sector(std::size_t slot, const AnnularSector& sector) {
    Cell& cell = cells_[slot];
    const double spread = padded(spread_, cell);
    double* const bound = bounds_[slot];
    for (std::size_t i = 0; i < directions_.size(); ++i) {
      bound[i] =
          std::min(bound[i], neighbour_[i] + directions_[i].dot(cell.shift) + sector.support(directions_[i]) + spread);
    }
    if (!sector.is_narrow()) return;
    sector.for_each_side([&](const Halfspace<2>& side) {
      cell.sides[cell.side_count++] = {
          side.normal, extent(corners_, side.normal) + side.normal.dot(cell.shift) + side.offset + spread};
    });
  }

  void narrow(double* h, std::size_t slot, Interval distances) {
    const Cell& cell = cells_[slot];
    const double outer = padded(distances.upper, cell);
    if (!has_bearing_) {
      for (std::size_t i = 0; i < directions_.size(); ++i)
        bound_[i] = neighbour_[i] + directions_[i].dot(cell.shift) + outer;
    }
    const double* const bound = has_bearing_ ? bounds_[slot] : bound_.data();
    if (!PolygonRing::bound(directions_, h, bound)) return directions_.fill(h, -kInfinity);
    if (!directions_.is_bounded(h)) return;

    const double tolerance = 2e-3 * std::min(directions_.width(h), directions_.width(bound));
    ring_.load(directions_, h);
    for (std::size_t k = 0; k < cell.side_count; ++k) ring_.cut(cell.sides[k], tolerance);
    for (int cuts = 0; cuts < 6 && cut_farthest(cell, outer, tolerance);) ++cuts;
    if (corners_.size() > 1 || directions_.width(h) > distances.upper / 2)
      ring_.cut(directions_, h, bound, 4 * tolerance);
    const double inner = down(distances.lower - up(padded(0, cell) + ring_.slack()));
    if (inner > 0) {
      Hole<2> hole({corners_, cell.shift}, inner);
      ring_.carve(hole);
    }
    ring_.store(directions_, h);
    directions_.meet(h, bound);
  }

  /// Cuts off the point of the ring that seems farthest outside neighbour ⊕ outer disc.
  bool cut_farthest(const Cell& cell, double outer, double tolerance) {
    if (ring_.points().empty()) return false;
    const auto foremost = [&](const Point<2>& direction) {
      return Point<2>(foremost_point(corners_, direction) + cell.shift);
    };
    Point<2> corner = foremost(ring_.points().front() - cell.shift - corners_.front());
    const Point<2> farthest = farthest_point(ring_.points(), corner);
    corner = foremost(farthest - corner);
    const double distance = norm<2>(farthest - corner);
    if (!(distance > outer + tolerance)) return false;
    const Point<2> normal = Point<2>(farthest - corner) / distance;
    return ring_.cut({normal, extent(corners_, normal) + normal.dot(cell.shift) + outer}, tolerance);
  }

  Directions directions_;
  std::vector<double> neighbour_;  ///< The supports of corners_.
  std::vector<double> bound_;
  Cloud<2> corners_;
  PolygonRing ring_;
  std::vector<Cell> cells_;
  Slices bounds_;  ///< With a bearing, the region of each cell.
  bool has_bearing_ = false;
  double spread_ = 0;
};

}  // namespace zonoloc::detail
