#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "zonoloc/numeric/detail/rounding.hpp"

namespace zonoloc::detail {

/// Bounds the largest value that a signal has had since any earlier time, in fixed memory.
///
/// It keeps the values that no later one has reached, which form a staircase that falls towards the present. When
/// that has too many stairs, one is drawn out over the next. That only overstates the signal. The stair is chosen
/// so that it gains the least beside its age, and so an old spike never reaches a recent time.
class RecentPeak {
 public:
  /// The signal was at most `value` from the call before until `time`.
  void add(double time, double value) {
    while (size_ > 0 && stairs_[size_ - 1].value <= value) --size_;
    if (size_ == stairs_.size()) merge_two(time);
    stairs_[size_++] = {value, time, time};
  }

  [[nodiscard]] double since(double time) const {
    double peak = 0;
    for (std::size_t k = size_; k-- > 0 && stairs_[k].until > time;) peak = stairs_[k].value;
    return peak;
  }

 private:
  struct Stair {
    double value;
    double reached;  ///< The signal last had that value at this time,
    double until;    ///< and is taken to have had it until this one.
  };

  void merge_two(double now) {
    const auto share_of_age = [&](std::size_t k) {
      return (stairs_[k + 1].until - stairs_[k].reached) / (now - stairs_[k].reached + kTiny);
    };
    std::size_t best = 0;
    for (std::size_t k = 1; k + 1 < size_; ++k) best = share_of_age(k) < share_of_age(best) ? k : best;
    stairs_[best].until = stairs_[best + 1].until;
    std::copy(stairs_.data() + best + 2, stairs_.data() + size_, stairs_.data() + best + 1);
    --size_;
  }

  std::size_t size_ = 0;
  std::array<Stair, 16> stairs_{};
};

}  // namespace zonoloc::detail
