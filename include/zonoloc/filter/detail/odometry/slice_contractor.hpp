#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "zonoloc/filter/detail/odometry/shadow.hpp"
#include "zonoloc/filter/detail/odometry/slices.hpp"
#include "zonoloc/range/detail/hole.hpp"
#include "zonoloc/range/detail/range_constraint.hpp"
#include "zonoloc/sets/detail/polygon/cut.hpp"
#include "zonoloc/sets/detail/polygon/intersection.hpp"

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
  SliceContractor(const Directions& directions, std::size_t capacity, const tuning::Slicing& slicing)
      : directions_(directions),
        slicing_(slicing),
        neighbour_(directions),
        corners_(directions.size()),
        distinct_corners_(directions.size()),
        cells_(capacity, Cell(directions)),
        second_region_(directions) {}

  /// Works out what all sets on one grid share, where `slices` is one of them that holds the true pose.
  void prepare(const RangeConstraint<Dim>& constraint, const HeadingGrid& grid, const Slices& slices,
               const Point<2>& origin, const PoseMargin& margin) {
    if (constraint.separation.is_empty()) return;
    const Range& range = constraint.range;
    const Point<2> antenna(range.antenna.x, range.antenna.y);
    const double half_width = up(grid.half_width() + margin.heading + constraint.turn, 2);  // Two sums.
    // The antenna sweeps an arc, whose chord is shorter than it and than the diameter.
    const double sweep = norm_bound(antenna) * std::min(half_width, 2.0) + rotated(antenna, 0).radius;
    spread_ = up(constraint.drift + margin.position + sweep, 3);  // The sweep has a product and a sum, and then 1 more.
    load_neighbour(constraint, origin);
    // Every offset below adds up a support of the neighbour, a product with a shift (2 roundings), a radius and this
    // error (3 sums). The hole takes 1 rounding of the same size to get from a slice to the neighbour.
    error_ = rounding_error(2 + 3 + 1, neighbour_.reach() + 2 * norm1(antenna) + constraint.separation.upper + spread_);

    for (std::size_t slot = 0; slot < grid.size(); ++slot) {
      Cell& cell = cells_[slot];
      cell.region.clear();
      if (!slices.is_alive(slot)) continue;
      const Ball headings{grid.arc(slot).middle, half_width};
      cell.shift = max_norm(antenna) == 0 ? antenna : rotated(-antenna, headings.middle).center;
      cell.side_count = 0;
      cell.has_wide_sector = false;
      // In space, the range says only that the distance as seen from above is no more.
      const Interval radius{Dim == 2 ? constraint.separation.lower : 0, constraint.separation.upper};
      if (range.bearing) add_sector(cell, {radius, true_angles(*range.bearing)});
      if (range.body_bearing) add_sector(cell, {radius, angles_from_neighbour(*range.body_bearing, headings)});
      if (!range.bearing && !range.body_bearing)
        write_region(cell, cell.region, [&](std::size_t) { return outer(radius.upper); });
    }
  }

  /// `separation` holds the distances between the antennas, as seen from above.
  ZONOLOC_INLINE_CALLEES void narrow(Slices& slices, Interval separation) {
    if (separation.is_empty()) return slices.clear();
    const double doubt = up(spread_ + error_ + merged_distance_, 2);  // Two sums.
    const Interval radius{down(separation.lower - doubt), outer(separation.upper)};
    std::size_t cone = 0;  // In which the neighbour sees a slice. That is nearly the same for the next.
    for (std::size_t slot = 0; slot < slices.capacity(); ++slot) {
      if (slices.is_alive(slot)) narrow(slices[slot], cells_[slot], radius, cone);
    }
  }

 private:
  /// What the range says at the headings of one slot.
  struct Cell {
    explicit Cell(const Directions& directions) : region(directions) {}

    Point<2> shift = Point<2>::Zero();  ///< From the antenna to the centre.
    SupportPolygon region;              ///< Holds the positions that fit.
    std::array<PlacedSide, 4> sides{};  ///< Of those positions too: two for each bearing.
    std::size_t side_count = 0;
    bool has_wide_sector = false;  ///< Which gives no such sides.
  };

  /// The support of the disc in which the antenna is from the neighbour, with all the doubt.
  [[nodiscard]] double outer(double distance) const { return ball_support(distance + spread_) + error_; }

  static Interval angles_from_neighbour(const Bearing& body_bearing, Ball headings) {
    const Ball half_turn{kPi, rounding_error(1, kPi)};
    return (wrapped(to_ball(true_angles(body_bearing))) + headings + half_turn).interval();
  }

  void load_neighbour(const RangeConstraint<Dim>& constraint, const Point<2>& origin) {
    write_shadow(constraint.neighbour, origin, directions_, neighbour_);
    const Corners corners(neighbour_, directions_);
    corners_.clear();
    for (std::size_t cone = 0; cone < directions_.size(); ++cone) corners_.push_back(corners[cone]);
    corner_margin_ = corners.margin();
    // Several cones often share a corner, and all those of a beacon do.
    const double least = tuning::kMergedCorners * width(constraint.separation);
    merged_distance_ = 0;
    distinct_corners_.clear();
    for (const Point<2>& corner : corners_) {
      const double distance = distinct_corners_.empty() ? kInfinity : norm_bound<2>(corner - distinct_corners_.back());
      if (distance <= least)
        merged_distance_ = std::max(merged_distance_, distance);
      else
        distinct_corners_.push_back(corner);
    }
  }

  /// Writes neighbour ⊕ shift ⊕ a set with the supports support_of(k).
  template <class SupportOf>
  void write_region(const Cell& cell, SupportPolygon& region, const SupportOf& support_of) const {
    const Point<2> shift = cell.shift;
    region.assign(directions_,
                  [&](std::size_t k) { return neighbour_[k] + directions_.along(k, shift) + support_of(k); });
  }

  /// The same along another normal, which is likely to be near that cone.
  [[nodiscard]] PlacedSide side_of(const Cell& cell, const Point<2>& normal, double support, std::size_t likely) const {
    const std::size_t cone = directions_.cone_of(normal, likely);
    return {{normal, (normal.dot(corners_[cone]) + corner_margin_) + normal.dot(cell.shift) + support}, cone};
  }

  void add_sector(Cell& cell, const AnnularSector& sector) {
    const double doubt = outer(0);
    const auto support_of = [&](std::size_t k) {
      return sector.support(directions_.along(k, sector.middle()), directions_.across(k, sector.middle())) + doubt;
    };
    const bool is_second = !cell.region.is_empty();
    write_region(cell, is_second ? second_region_ : cell.region, support_of);
    if (is_second) intersect_with(cell.region, directions_, second_region_, 0);
    cell.has_wide_sector |= !sector.is_narrow();
    if (!sector.is_narrow()) return;
    for (const double sense : {1.0, -1.0}) {
      const Point<2> normal = sense * perpendicular(sector.edge(sense));
      cell.sides[cell.side_count++] =
          side_of(cell, normal, sector.support(normal) + doubt, directions_.cone_of(normal));
    }
  }

  /// The antenna is at one of these distances from the neighbour.
  void narrow(SupportPolygon& slice, const Cell& cell, Interval radius, std::size_t& cone) const {
    if (cell.region.is_empty()) return slice.clear();
    // Rounding is relative to the size of a slice, so one that is larger than the region shrinks first.
    if (!(slice.width() <= cell.region.width())) intersect_with(slice, directions_, cell.region, 0);
    if (!slice.is_bounded()) return;
    const double tolerance = slicing_.cut * slice.width();
    const double overhang = slicing_.intersection * slice.width();
    for (std::size_t k = 0; k < cell.side_count && !slice.is_empty(); ++k)
      cut(slice, directions_, cell.sides[k], tolerance);
    if (slice.is_empty()) return;

    const Sight sight = sight_of(slice, cell, cone);
    cut_to_disc(slice, cell, sight, radius.upper, tolerance);
    // Between the tangents, a side can still stick out. Only the region knows a neighbour's own sides, and wide
    // sectors.
    if (distinct_corners_.size() > 1 || cell.has_wide_sector || sticks_out(slice, cell, sight, overhang))
      intersect_with(slice, directions_, cell.region, overhang);
    if (slice.is_empty() || !(radius.lower > 0)) return;
    const Hole<2> hole({distinct_corners_, cell.shift}, radius.lower);
    carve(slice, directions_, hole, directions_.opposite(sight.first), sight.count);
  }

  /// The cones in which the neighbour sees a slice. The slice's farthest corner is that of one of them, and its
  /// nearest that of an opposite one. Any other choice would only cost width.
  struct Sight {
    std::size_t first;
    std::size_t count;
  };

  /// `cone` is a guess at the middle one, which it corrects.
  [[nodiscard]] Sight sight_of(const SupportPolygon& slice, const Cell& cell, std::size_t& cone) const {
    const Point<2> way = slice.middle() - cell.shift - neighbour_.middle();
    // Half the diagonals of both boxes, over the distance, are the sine of the angle to either side.
    const double size = slice.width() + neighbour_.width();
    const auto is_within = [&](double sine) { return size * size < 2 * squared_norm(way) * sine * sine; };
    if (!is_within(tuning::kWidestSight)) return {0, directions_.size()};
    std::size_t steps = 1;
    while (!is_within(directions_.sine(steps))) ++steps;
    cone = directions_.cone_of(way, cone);
    return {directions_.back(cone, steps), 2 * steps + 1};
  }

  [[nodiscard]] bool sticks_out(const SupportPolygon& slice, const Cell& cell, Sight sight, double tolerance) const {
    for (std::size_t seen = 0, k = sight.first; seen < sight.count && !slice.is_empty();
         ++seen, k = directions_.next(k)) {
      if (slice[k] > cell.region[k] + tolerance) return true;
    }
    return false;
  }

  /// Cuts to neighbour ⊕ disc, by a tangent at the farthest corner and then by more towards both its ends.
  void cut_to_disc(SupportPolygon& slice, const Cell& cell, Sight sight, double radius, double tolerance) const {
    const Corners corners(slice, directions_);
    Point<2> farthest = Point<2>::Zero();
    std::size_t cone = sight.first;
    for (std::size_t seen = 0, k = sight.first; seen < sight.count; ++seen, k = directions_.next(k)) {
      // In the direction of the farthest corner, the two polygons have their corners in the same cone.
      const Point<2> way = corners[k] - cell.shift - corners_[k];
      if (!(squared_norm(way) > squared_norm(farthest) && directions_.along(k, way) > 0)) continue;
      farthest = way;
      cone = k;
    }
    const auto cut_off = [&](const Point<2>& way) -> std::optional<Chord> {
      if (slice.is_empty() || !(squared_norm(way) > (radius + tolerance) * (radius + tolerance))) return std::nullopt;
      return cut(slice, directions_, side_of(cell, way / norm(way), radius, cone), 0);
    };
    const std::optional<Chord> first = cut_off(farthest);
    for (std::size_t end = 0; end < 2 && first; ++end) {
      std::optional<Chord> chord = first;
      for (int k = 0; k < tuning::kTangentsPerEnd && chord; ++k) {
        const Point<2> antenna = (*chord)[end] - cell.shift;
        chord = cut_off(antenna - corners_[directions_.cone_of(antenna - corners_[cone], cone)]);
      }
    }
  }

  Directions directions_;
  tuning::Slicing slicing_;
  SupportPolygon neighbour_;                ///< Relative to the slices' origin.
  FixedVector<Point<2>> corners_;           ///< The neighbour's, one for each cone.
  FixedVector<Point<2>> distinct_corners_;  ///< Each of the others is within merged_distance_ of one of these.
  double corner_margin_ = 0;
  double merged_distance_ = 0;
  double spread_ = 0;  ///< The radius of the disc of doubt.
  double error_ = 0;   ///< The rounding of an offset.
  std::vector<Cell> cells_;
  SupportPolygon second_region_;  ///< Scratch, for a range with two bearings.
};

}  // namespace zonoloc::detail
