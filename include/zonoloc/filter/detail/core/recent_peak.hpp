#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "zonoloc/numeric/detail/rounding.hpp"

namespace zonoloc::detail {

/// Bounds the largest value that a signal has had since any earlier time, in fixed memory.
///
/// It keeps the values that no later one has reached, which form a staircase that falls towards the present. When
/// that has too many stairs, one takes the place of the next. That only overstates the signal, and the stair is chosen
/// to be short beside its age, so an old spike never reaches a recent time.
class RecentPeak {
 public:
  /// The signal was at most `value` from the call before until `time`.
  void add(double time, double value) {
    while (size_ > 0 && stairs_[size_ - 1].value <= value) --size_;
    if (size_ == stairs_.size()) merge_two(time);
    stairs_[size_++] = {time, value};
  }

  [[nodiscard]] double since(double time) const {
    double peak = 0;
    for (std::size_t k = size_; k-- > 0 && stairs_[k].until > time;) peak = stairs_[k].value;
    return peak;
  }

 private:
  struct Stair {
    double until;
    double value;
  };

  void merge_two(double now) {
    const auto share_of_age = [&](std::size_t k) {
      return (stairs_[k + 1].until - stairs_[k].until) / (now - stairs_[k].until + kTiny);
    };
    std::size_t best = 0;
    for (std::size_t k = 1; k + 1 < size_; ++k) best = share_of_age(k) < share_of_age(best) ? k : best;
    stairs_[best + 1].value = stairs_[best].value;
    std::copy(stairs_.data() + best + 1, stairs_.data() + size_, stairs_.data() + best);
    --size_;
  }

  std::size_t size_ = 0;
  std::array<Stair, 16> stairs_{};
};

}  // namespace zonoloc::detail
