#pragma once

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace zonoloc::detail {

/// The tags of the measurements that Agent::proven_outliers() is about, so that each outlier is reported once, even if
/// its proof comes later.
class OutlierTags {
 public:
  static constexpr std::size_t kRemembered = 64;

  explicit OutlierTags(bool has_outliers) : tags_(has_outliers ? kRemembered : 0) {}

  /// One more measurement was counted. It `is_settled` if it is reported anyway, or is only an empty place.
  void add(std::uint64_t tag, bool is_settled) {
    if (tags_.empty()) return;
    latest_ = (latest_ + 1) % kRemembered;
    tags_[latest_] = tag;
    settled_ <<= 1U;
    settled_[0] = is_settled;
  }

  /// Calls `report` with the tag of each that is newly proven, the latest first.
  template <class Report>
  void review(std::bitset<64> proven, const Report& report) {
    proven &= ~settled_;
    settled_ |= proven;
    for (std::size_t age = 0; proven.any(); ++age, proven >>= 1U) {
      if (proven[0]) report(tags_[(latest_ + kRemembered - age) % kRemembered]);
    }
  }

 private:
  std::vector<std::uint64_t> tags_;
  std::size_t latest_ = 0;
  std::bitset<kRemembered> settled_;
};

}  // namespace zonoloc::detail
