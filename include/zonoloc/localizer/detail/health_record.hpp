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

  /// The measurement was taken at `time` or later, and is used at `now`. `locates` says whether one that agrees speaks
  /// for the position. A height or a heading does not.
  void note(Status status, double time, double now, bool locates) {
    if (status == Status::restarted) *this = {};
    if (status == Status::inconsistent) doubt(now);
    if (status != Status::ok) return;
    last_measured_ = std::max(last_measured_, time);
    if (locates && is_doubtful()) --agreements_due_;
  }

  /// The set now rests on a neighbour's, so it shares the doubt about that. It does so once for each contradiction, or
  /// two neighbours would keep each other doubtful for ever.
  void rest_on(const HealthRecord& neighbour) {
    if (neighbour.is_doubtful() && neighbour.contradicted_ > contradicted_) doubt(neighbour.contradicted_);
  }

 private:
  /// As long as the Watchdog remembers a contradiction, at one measurement in each step.
  static constexpr int kAgreementsToRecover = 32;

  void doubt(double contradicted) {
    agreements_due_ = kAgreementsToRecover;
    contradicted_ = std::max(contradicted_, contradicted);
  }

  int agreements_due_ = 0;
  double contradicted_ = -kInfinity;  ///< The time of the latest contradiction, here or at a neighbour.
  double last_measured_ = -kInfinity;
};

}  // namespace zonoloc::detail
