#pragma once

#include <bitset>
#include <cstdint>

namespace zonoloc::detail {

/// Tells a lasting contradiction from a lone one, for one kind of measurement. The steps need not be consecutive,
/// because a robot that was carried away still fits some of its ranges.
class Watchdog {
 public:
  /// Notes a measurement, and returns how many of the last 32 steps with this kind had a contradiction.
  int note(std::uint64_t step, bool is_contradiction) {
    if (step != step_) history_ <<= 1U;
    step_ = step;
    if (!is_contradiction) return 0;
    history_.set(0);
    return static_cast<int>(history_.count());
  }

 private:
  std::uint64_t step_ = 0;
  std::bitset<32> history_;
};

}  // namespace zonoloc::detail
