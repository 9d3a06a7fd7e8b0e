#pragma once

#include <algorithm>
#include <cstddef>

#include "zonoloc/filter/detail/tuning.hpp"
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
/// It works on the estimates of any motion model, which its owner keeps in one array.
class OutlierLadders {
 public:
  explicit OutlierLadders(Outliers outliers)
      : height_(static_cast<std::size_t>(outliers.at_most) + 1), block_(static_cast<std::size_t>(outliers.in_any)) {}

  /// The number of estimates that the ladders need; 0 without outliers.
  [[nodiscard]] std::size_t rungs() const { return height_ > 1 ? kLadders * height_ : 0; }

  [[nodiscard]] bool starts_block() const { return count_ == 0 || count_ == block_ / kLadders; }

  /// Every range that the agent takes counts towards the blocks, whether or not it can be used. A new block starts
  /// from an estimate that holds.
  template <class Estimate>
  void count(Estimate* rungs, const Estimate& estimate) {
    for (std::size_t ladder = 0; ladder < kLadders; ++ladder) {
      if (count_ == ladder * block_ / kLadders) std::fill_n(rungs + ladder * height_, height_, estimate);
    }
    count_ = (count_ + 1) % block_;
  }

  /// Uses the range that was counted last. False if it misses a top rung, which proves it wrong.
  template <class Estimate, class Measurement, class Sets>
  bool update(Estimate* rungs, const Measurement& measurement, Sets& sets, Estimate& inliers) const {
    bool is_plausible = true;
    for (std::size_t index = kLadders * height_; index-- > 0;) {
      if (!matters(index)) continue;
      Estimate& rung = rungs[index];
      if (index % height_ == 0 || rungs[index - 1].is_empty()) {
        sets.narrow(rung, measurement);
        continue;
      }
      inliers = rung;
      sets.narrow(inliers, measurement);
      if (inliers.is_empty()) {
        rung = rungs[index - 1];
        is_plausible &= index % height_ != height_ - 1;
      } else {
        sets.unite(rung, inliers, rungs[index - 1]);
      }
    }
    return is_plausible;
  }

  /// Intersects an estimate with the top rungs.
  template <class Estimate, class Sets>
  void conclude(Estimate* rungs, Estimate& estimate, Sets& sets) const {
    for (std::size_t ladder = 1; ladder <= kLadders; ++ladder) sets.intersect(estimate, rungs[ladder * height_ - 1]);
  }

 private:
  static constexpr std::size_t kLadders = tuning::kLadders;

  /// Whether the range that was counted last can reach the top through a rung. Early in a block, the high rungs can
  /// still call every range wrong. Late in it, too few ranges are left to climb from the low ones.
  [[nodiscard]] bool matters(std::size_t index) const {
    const std::size_t earlier = (count_ + 2 * block_ - 1 - index / height_ * block_ / kLadders) % block_;
    const std::size_t level = index % height_;
    // Some top rung must test every measurement.
    if (level + 1 == height_ && level > block_ / kLadders) return true;
    return level <= earlier && level + (block_ - earlier) >= height_;
  }

  std::size_t height_;
  std::size_t block_;
  std::size_t count_ = 0;
};

}  // namespace zonoloc::detail
