#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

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
  explicit GatheredMotion(std::size_t directions) : groups_(directions, kMostGroups), hull_(directions) {}

  [[nodiscard]] bool empty() const { return groups_.size() == 0; }
  /// No motion if it is empty.
  [[nodiscard]] const PoseStep<2>& total() const { return total_; }
  [[nodiscard]] const Slices& groups() const { return groups_; }
  /// The headings of a group, before the motion.
  [[nodiscard]] Ball arc(std::size_t group) const { return arcs_[group]; }

  void clear() {
    groups_.reset(0);
    total_ = {Point<2>::Zero(), 0, {}};
    lost_ = 0;
  }

  /// Starts from a set that is not empty.
  void start(const Directions& directions, const Slices& slices, const HeadingGrid& grid) {
    const double widest = grid.half_width() * static_cast<double>(grid.size()) / 4;
    double first = 0;
    for (std::size_t slot = 0; slot < slices.size(); ++slot) {
      if (!slices.is_alive(slot)) continue;
      const double heading = grid.arc(slot).middle;
      if (empty() || (heading - first > widest && groups_.size() < kMostGroups)) {
        groups_.append();
        first = heading;
      }
      const std::size_t last = groups_.size() - 1;
      directions.unite(groups_[last], slices[slot]);
      arcs_[last] = to_ball(Interval{first, heading}) + Ball{0, grid.half_width()};
    }
    harmless_shift_ = kInfinity;
    groups_.hull(directions, hull_.data());
    const double thickness = directions.thickness(hull_.data());
    for (std::size_t k = 0; k < groups_.size(); ++k)
      harmless_shift_ =
          std::min(harmless_shift_, kMostExcess * thickness / (arcs_[k].radius - grid.half_width() + kTiny));
  }

  /// The doubt about the turns so far becomes a disc, where the slices would sweep only sideways. A step fits while
  /// that adds little to the odometry's own errors.
  [[nodiscard]] bool fits(const PoseStep<2>& step) const {
    return lost_ + loss(step) <= kMostLoss * (total_.error + step.error);
  }

  void add(const PoseStep<2>& step) {
    lost_ += loss(step);
    total_.shift += rotated(step.shift, total_.turn.middle);
    const double rounding = rounding_error(64, norm1(step.shift)) + rounding_error(1, norm1(total_.shift));
    total_.error = up(up(total_.error + step.error) + up(loss(step) + rounding));
    total_.turn = wrapped(total_.turn + step.turn);
  }

  /// Whether the groups have gone so far that they are wider than the slices would be.
  [[nodiscard]] bool is_due() const { return !(norm(total_.shift) <= harmless_shift_); }

 private:
  static constexpr std::size_t kMostGroups = 16;
  static constexpr double kMostLoss = 0.02;    ///< Of the errors.
  static constexpr double kMostExcess = 0.01;  ///< Of the set's least width.

  [[nodiscard]] double loss(const PoseStep<2>& step) const {
    return up(norm_bound(step.shift) * std::min(total_.turn.radius, 2.0));
  }

  PoseStep<2> total_{Point<2>::Zero(), 0, {}};
  double lost_ = 0;
  double harmless_shift_ = 0;
  Slices groups_;
  std::vector<double> hull_;
  std::array<Ball, kMostGroups> arcs_;
};

}  // namespace zonoloc::detail
