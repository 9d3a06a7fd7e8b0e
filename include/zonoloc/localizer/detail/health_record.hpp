#pragma once

#include <algorithm>

#include "zonoloc/filter/status.hpp"
#include "zonoloc/numeric/detail/rounding.hpp"

namespace zonoloc::detail {

/// How an agent's measurements have fared since it last started.
class HealthRecord {
 public:
  [[nodiscard]] bool is_doubtful() const { return agreements_due_ > 0; }
  /// When the latest measurement that was used was taken, at the earliest.
  [[nodiscard]] double last_measured() const { return last_measured_; }

  /// `locates` says whether a measurement that agrees speaks for the position. A height or a heading does not.
  void note(Status status, double time, bool locates) {
    if (status == Status::restarted) *this = {};
    if (status == Status::inconsistent) agreements_due_ = kAgreementsToRecover;
    if (status != Status::ok) return;
    last_measured_ = std::max(last_measured_, time);
    if (locates && is_doubtful()) --agreements_due_;
  }

 private:
  /// As long as the Watchdog remembers a contradiction, at one measurement in each step.
  static constexpr int kAgreementsToRecover = 32;

  int agreements_due_ = 0;
  double last_measured_ = -kInfinity;
};

}  // namespace zonoloc::detail
