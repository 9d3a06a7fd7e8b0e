#pragma once

#include <array>
#include <cstddef>

#include "zonoloc/filter/detail/tight/position_sets.hpp"

namespace zonoloc::detail {

/// The last ranges of an agent of bounded speed. A convex hull fills in most of a ring's hole; once later data
/// have cut the set down, the same hole, shrunk by the distance travelled since, can take off a corner after all.
template <int Dim>
class RecentRanges {
 public:
  explicit RecentRanges(const PositionSets<Dim>& sets)
      : entries_{{{sets.blank(), 0}, {sets.blank(), 0}}}, most_facets_(sets.most_facets()) {}

  void clear() {
    for (Entry& entry : entries_) entry.hole = 0;
  }

  void travel(double distance) {
    for (Entry& entry : entries_) entry.hole = down(entry.hole - distance);
  }

  /// Replaces the oldest. Of a neighbour with more facets than there is room for, it keeps the box.
  void remember(const RangeConstraint<Dim>& constraint) {
    if (constraint.neighbour.facets().list().size() <= most_facets_)
      entries_[next_].neighbour = constraint.neighbour;
    else
      entries_[next_].neighbour.reset(constraint.neighbour.box());
    entries_[next_].shift = constraint.shift;
    entries_[next_].hole = constraint.distances().lower;
    next_ = (next_ + 1) % entries_.size();
  }

  void apply(LocalPolytope<Dim>& position, PositionSets<Dim>& sets) const {
    for (const Entry& entry : entries_) {
      if (entry.hole > 0) sets.keep_away(position, entry.neighbour, entry.shift, entry.hole);
    }
  }

 private:
  struct Entry {
    LocalPolytope<Dim> neighbour;
    double hole;  ///< The agent is at least this far from some point of that polytope.
    Point<Dim> shift = Point<Dim>::Zero();
  };

  std::array<Entry, 2> entries_;  ///< More gain almost nothing.
  std::size_t next_ = 0;
  std::size_t most_facets_;
};

}  // namespace zonoloc::detail
