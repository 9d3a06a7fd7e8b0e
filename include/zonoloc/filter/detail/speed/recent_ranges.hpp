#pragma once

#include <array>
#include <cstddef>

#include "zonoloc/filter/detail/linear/stepper.hpp"

namespace zonoloc::detail {

/// The last ranges of an agent of bounded speed. A convex hull fills in most of a ring's hole; once later data
/// have cut the set down, the same hole, shrunk by the distance travelled since, can take off a corner after all.
template <int Dim>
class RecentRanges {
 public:
  explicit RecentRanges(const LocalPolytope<Dim>& blank) : entries_{{{blank, 0}, {blank, 0}}} {}

  void clear() {
    for (Entry& entry : entries_) entry.hole = 0;
  }

  void travel(double distance) {
    has_bounded_speed_ = true;
    for (Entry& entry : entries_) entry.hole = down(entry.hole - distance);
  }

  /// Replaces the oldest.
  void remember(const RangeConstraint<Dim>& constraint) {
    if (!has_bounded_speed_) return;
    entries_[next_].neighbour = constraint.neighbour;
    entries_[next_].hole = constraint.distances().lower;
    next_ = (next_ + 1) % entries_.size();
  }

  void apply(LocalPolytope<Dim>& position, Stepper<Dim>& stepper) const {
    for (const Entry& entry : entries_) {
      if (entry.hole > 0) stepper.keep_away(position, entry.neighbour, entry.hole);
    }
  }

 private:
  struct Entry {
    LocalPolytope<Dim> neighbour;
    double hole;  ///< The agent is at least this far from some point of that polytope.
  };

  std::array<Entry, 2> entries_;  ///< More gain almost nothing.
  std::size_t next_ = 0;
  bool has_bounded_speed_ = false;
};

}  // namespace zonoloc::detail
