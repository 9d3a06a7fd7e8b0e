#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "zonoloc/filter/detail/odometry/slices.hpp"

namespace zonoloc::detail {

/// Forms the hulls of runs of slices. Long runs overlap a lot, so they share the hulls of blocks of slices, and of
/// blocks of those blocks. A run then costs about the logarithm of its length.
class RunHulls {
 public:
  RunHulls(const Directions& directions, std::size_t capacity) {
    for (std::size_t count = capacity / kFan; count > 0; count /= kFan)
      levels_.emplace_back(count, Block{SupportPolygon(directions), false});
  }

  /// Call this before the first run of other slices, or of ones that have changed.
  void forget() {
    for (std::vector<Block>& level : levels_) {
      for (Block& block : level) block.is_formed = false;
    }
  }

  void write_hull(const Slices& slices, SlotRun run, SupportPolygon& hull) {
    hull.clear();
    unite(slices, run.begin, std::min(run.end, slices.capacity()), hull);
    if (run.end > slices.capacity()) unite(slices, 0, run.end - slices.capacity(), hull);
  }

 private:
  static constexpr std::size_t kFan = tuning::kPartsPerBlock;

  struct Block {
    SupportPolygon hull;
    bool is_formed;
  };

  /// By the largest blocks that fit.
  void unite(const Slices& slices, std::size_t begin, std::size_t end, SupportPolygon& hull) {
    for (std::size_t slot = begin; slot < end;) {
      std::size_t level = 0;
      std::size_t size = 1;
      for (; slot + size * kFan <= end && slot % (size * kFan) == 0; size *= kFan) ++level;
      hull.unite(form_block(slices, level, slot / size));
      slot += size;
    }
  }

  /// The blocks of level 0 are the slices.
  const SupportPolygon& form_block(const Slices& slices, std::size_t level, std::size_t index) {
    if (level == 0) return slices[index];
    Block& block = levels_[level - 1][index];
    if (block.is_formed) return block.hull;
    block.hull.clear();
    for (std::size_t k = 0; k < kFan; ++k) block.hull.unite(form_block(slices, level - 1, index * kFan + k));
    block.is_formed = true;
    return block.hull;
  }

  std::vector<std::vector<Block>> levels_;
};

}  // namespace zonoloc::detail
