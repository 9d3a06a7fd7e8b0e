#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "zonoloc/filter/detail/linear/stepper.hpp"
#include "zonoloc/filter/methods.hpp"

namespace zonoloc::detail {

/// Relaxed intersection of an agent's ranges, of which at most q in any m are wrong.
///
/// A ladder covers a block of up to m consecutive ranges. Its rung j contains the true state if at most j of the
/// block's ranges so far were wrong. A new range is either right or one more outlier, so
///
///   rung j ← hull((rung j ∩ range) ∪ rung j−1),
///
/// and rung q always holds. A ladder that starts a block allows q outliers afresh, so two run with staggered blocks,
/// and the agent's set is the intersection of their top rungs. The cost per range is linear in q.
template <int Dim>
class OutlierLadders {
 public:
  OutlierLadders(Outliers outliers, Stepper<Dim>& stepper)
      : height_(static_cast<std::size_t>(outliers.at_most) + 1),
        block_(static_cast<std::size_t>(outliers.in_any)),
        rungs_(kLadders * height_, stepper.blank()),
        inliers_(stepper.blank().position) {
    cloud_.reserve(2 * Facets<Dim>::points_for(stepper.approximator().capacity()));
  }

  /// Motion and fixes hold on every rung.
  std::vector<Estimate<Dim>>& rungs() { return rungs_; }

  /// Starts every ladder from a set that holds.
  void restart(const Estimate<Dim>& estimate) { std::fill(rungs_.begin(), rungs_.end(), estimate); }

  /// Every range that the agent takes counts towards the blocks, whether or not it can be used.
  void count_range(const Estimate<Dim>& estimate) {
    for (std::size_t ladder = 0; ladder < kLadders; ++ladder) {
      if (count_ == ladder * block_ / kLadders) std::fill_n(&rungs_[ladder * height_], height_, estimate);
    }
    count_ = (count_ + 1) % block_;
  }

  /// Uses the range that was counted last. False if it misses a top rung, which proves it wrong.
  bool update(const RangeConstraint<Dim>& constraint, Stepper<Dim>& stepper) {
    bool is_plausible = true;
    for (std::size_t index = rungs_.size(); index-- > 0;) {
      Estimate<Dim>& rung = rungs_[index];
      if (index % height_ == 0 || rungs_[index - 1].position.is_empty()) {
        stepper.narrow(rung.position, constraint);
        continue;
      }
      inliers_ = rung.position;
      stepper.narrow(inliers_, constraint);
      if (inliers_.is_empty()) {
        rung = rungs_[index - 1];
        is_plausible &= index % height_ != height_ - 1;
      } else {
        confine_to_union(rung.position, rungs_[index - 1].position, stepper.approximator());
      }
    }
    return is_plausible;
  }

  /// Intersects a position with the top rungs.
  void conclude(LocalPolytope<Dim>& position, OuterApproximator<Dim>& approximator) const {
    for (std::size_t top = height_ - 1; top < rungs_.size(); top += height_) {
      approximator.intersect(position, rungs_[top].position);
    }
  }

 private:
  /// More ladders narrow the sets very little.
  static constexpr std::size_t kLadders = 2;

  /// position ← position ∩ hull(inliers_ ∪ other)
  void confine_to_union(LocalPolytope<Dim>& position, const LocalPolytope<Dim>& other,
                        OuterApproximator<Dim>& approximator) {
    const auto are_bounded = [&] { return position.has_facets() && other.has_facets() && inliers_.has_facets(); };
    if (!are_bounded()) {
      approximator.clip(position, {other.box().lower().cwiseMin(inliers_.box().lower()),
                                   other.box().upper().cwiseMax(inliers_.box().upper())});
      if (!are_bounded()) return;
    }
    cloud_.clear();
    const double error = inliers_.append_points(position.origin(), cloud_);
    const Point<Dim> shift = position.origin() - inliers_.origin();
    const double allowed = approximator.tolerance(position);
    const auto& sides = inliers_.facets().list();
    const auto is_cut_off = [&](const Point<Dim>& corner) {
      // The facets that the range has added come last.
      return std::any_of(sides.rbegin(), sides.rend(), [&](const Halfspace<Dim>& side) {
        return side.normal.dot(corner + shift) > side.offset + allowed;
      });
    };
    approximator.confine(position, cloud_, std::max(error, other.append_points(position.origin(), cloud_)), is_cut_off);
  }

  std::size_t height_;
  std::size_t block_;
  std::vector<Estimate<Dim>> rungs_;
  LocalPolytope<Dim> inliers_;
  Cloud<Dim> cloud_;
  std::size_t count_ = 0;
};

}  // namespace zonoloc::detail
