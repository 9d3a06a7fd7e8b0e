#pragma once

#include <array>
#include <cstddef>

#include "zonoloc/filter/detail/constraints/ring_contractor.hpp"

namespace zonoloc::detail {

/// The last ranges of an agent of bounded speed. A convex hull fills in most of a ring's hole; once later data
/// have cut the set down, the same hole, shrunk by the distance travelled since, can take off a corner after all.
template <int Dim>
class RecentRanges {
 public:
  explicit RecentRanges(const PositionSets<Dim>& sets) {
    for (Entry& entry : entries_) entry.points.reserve(Facets<Dim>::points_for(sets.most_facets()));
  }

  void clear() {
    for (Entry& entry : entries_) entry.hole = 0;
  }

  void travel(double distance) {
    for (Entry& entry : entries_) entry.hole = down(entry.hole - distance);
  }

  /// Replaces the oldest. Of a neighbour with more corners than there is room for, it keeps the box.
  void remember(const RangeConstraint<Dim>& constraint) {
    const NeighbourCorners<Dim> neighbour = NeighbourCorners<Dim>::of(constraint);
    Entry& entry = entries_[next_];
    next_ = (next_ + 1) % entries_.size();
    if (neighbour.points.size() <= entry.points.capacity())
      entry.points = neighbour.points;
    else
      write_box_corners(neighbour.points, entry.points);
    entry.origin = neighbour.origin;
    entry.shift = neighbour.shift;
    entry.slack = neighbour.slack;
    entry.hole = constraint.distances().lower;
  }

  void apply(LocalPolytope<Dim>& position, PositionSets<Dim>& sets) const {
    for (const Entry& entry : entries_) {
      if (entry.hole > 0)
        keep_away<Dim>(position, {entry.points, entry.origin, entry.shift, entry.slack}, entry.hole, sets);
    }
  }

 private:
  /// A NeighbourCorners that owns its points.
  struct Entry {
    Cloud<Dim> points;
    Point<Dim> origin = Point<Dim>::Zero();
    Point<Dim> shift = Point<Dim>::Zero();
    double slack = 0;
    double hole = 0;  ///< The agent is at least this far from some point of that neighbour.
  };

  static void write_box_corners(const Cloud<Dim>& points, Cloud<Dim>& corners) {
    Point<Dim> lowest = points.front();
    Point<Dim> highest = lowest;
    for (const Point<Dim>& point : points) extend(lowest, highest, point);
    corners.assign(1, lowest);
    for (int axis = 0; axis < Dim; ++axis) {
      for (std::size_t k = corners.size(); k-- > 0;) corners.emplace_back(corners[k])[axis] = highest[axis];
    }
  }

  std::array<Entry, tuning::kRecentRanges> entries_;
  std::size_t next_ = 0;
};

}  // namespace zonoloc::detail
