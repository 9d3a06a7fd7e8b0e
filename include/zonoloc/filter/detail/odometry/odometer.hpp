#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "zonoloc/filter/detail/tuning.hpp"
#include "zonoloc/filter/time.hpp"

namespace zonoloc::detail {

/// Bounds how far the position, or the heading, has changed since an earlier time: by the latest steps of the
/// odometry, and where they do not reach, by a top rate.
class Odometer {
 public:
  explicit Odometer(double rate) : rate_(rate) {}

  void clear() { count_ = 0; }

  /// A sample, and a bound on the change since the one before. That of the first is not used.
  void add(double time, double change) { samples_[count_++ % samples_.size()] = {time, change}; }

  /// A bound that rests on the samples grows by `doubt`.
  [[nodiscard]] double change_between(double time, double now, double doubt) const {
    double least = travel(rate_, time, now);
    if (count_ == 0 || time >= latest(0).time) return least;
    // The change from each sample to the present, and then from that sample to `time`, on either side of it.
    double change = up(travel(rate_, latest(0).time, now) + doubt);
    for (std::size_t age = 0; age < std::min(count_, samples_.size()); ++age) {
      least = std::min(least, up(change + travel(rate_, time, latest(age).time)));
      if (latest(age).time <= time) break;
      change = up(change + latest(age).change);
    }
    return least;
  }

 private:
  struct Sample {
    double time;
    double change;
  };

  [[nodiscard]] const Sample& latest(std::size_t age) const { return samples_[(count_ - 1 - age) % samples_.size()]; }

  double rate_;
  std::size_t count_ = 0;
  std::array<Sample, tuning::kRememberedSamples> samples_{};
};

}  // namespace zonoloc::detail
