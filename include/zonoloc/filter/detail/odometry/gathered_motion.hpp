#pragma once

#include <algorithm>
#include <cstddef>

#include "zonoloc/filter/detail/odometry/slices.hpp"

namespace zonoloc::detail {

/// The position moves by `shift` in the body frame and by up to `error` more, and then the heading turns.
template <int Dim>
struct PoseStep {
  Point<Dim> shift;
  double error;
  Ball turn;
};

/// Short planar steps as one, so that the many slices of a set need not follow each. Meanwhile a few groups of slices
/// stand in for them: a group's hull, moved along all its headings, holds what its slices would become.
class GatheredMotion {
 public:
  explicit GatheredMotion(const Directions& directions)
      : groups_(directions, tuning::kMostGroups), arcs_(tuning::kMostGroups), hull_(directions) {}

  [[nodiscard]] bool empty() const { return arcs_.empty(); }
  /// No motion if it is empty.
  [[nodiscard]] const PoseStep<2>& total() const { return total_; }
  [[nodiscard]] const Slices& groups() const { return groups_; }
  /// The headings of a group, before the motion.
  [[nodiscard]] Ball arc(std::size_t group) const { return arcs_[group]; }

  void clear() {
    groups_.clear();
    arcs_.clear();
    total_ = {Point<2>::Zero(), 0, {}};
    lost_ = 0;
  }

  /// Starts from a set that is not empty.
  void start(const Slices& slices, const HeadingGrid& grid) {
    const double widest = tuning::kShareOfGroup * 2 * grid.half_width() * static_cast<double>(grid.size());
    double first = 0;
    double longest = 0;
    for (std::size_t slot = 0; slot < grid.size(); ++slot) {
      if (!slices.is_alive(slot)) continue;
      const double heading = grid.arc(slot).middle;
      if (empty() || (heading - first > widest && arcs_.size() < tuning::kMostGroups)) {
        arcs_.push_back({});
        first = heading;
      }
      groups_[arcs_.size() - 1].unite(slices[slot]);
      arcs_.back() = to_ball(Interval{first, heading}) + Ball{0, grid.half_width()};
      longest = std::max(longest, heading - first);
    }
    // A group's headings reach up to half of `longest` beyond a slice's, and a shift sweeps that much wider.
    groups_.write_hull(hull_);
    harmless_shift_ = empty() ? 0 : tuning::kMostGatheringExcess * hull_.thickness() / (longest / 2 + kTiny);
  }

  /// The doubt about the turns so far becomes a disc, where the slices would sweep only sideways. A step fits while
  /// that adds little to the odometry's own errors.
  [[nodiscard]] bool fits(const PoseStep<2>& step) const {
    return lost_ + loss(step) <= tuning::kMostGatheringLoss * (total_.error + step.error);
  }

  void add(const PoseStep<2>& step) {
    const Disc shift = rotated(step.shift, total_.turn.middle);
    lost_ += loss(step);
    total_.shift += shift.center;
    const double error = total_.error + step.error + loss(step) + shift.radius;
    // The sum of the shifts has 1 rounding, and that of the errors 3 after the 1 in loss().
    total_.error = error + rounding_error(4, error + norm1(total_.shift));
    total_.turn = wrapped(total_.turn + step.turn);
  }

  /// Whether the groups have gone so far that they are wider than the slices would be.
  [[nodiscard]] bool is_due() const { return !(norm(total_.shift) <= harmless_shift_); }

 private:
  /// A chord is shorter than its arc, and than the diameter.
  [[nodiscard]] double loss(const PoseStep<2>& step) const {
    return norm_bound(step.shift) * std::min(total_.turn.radius, 2.0);
  }

  PoseStep<2> total_{Point<2>::Zero(), 0, {}};
  double lost_ = 0;
  double harmless_shift_ = 0;
  Slices groups_;
  FixedVector<Ball> arcs_;  ///< One for each group.
  SupportPolygon hull_;     ///< Scratch of start().
};

}  // namespace zonoloc::detail
