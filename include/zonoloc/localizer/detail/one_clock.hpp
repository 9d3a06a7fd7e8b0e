#pragma once

#include <algorithm>
#include <optional>

#include "zonoloc/filter/time.hpp"
#include "zonoloc/localizer/readings.hpp"
#include "zonoloc/numeric/detail/magnitudes.hpp"

namespace zonoloc::detail {

/// The one clock of a localizer, which is that of the arrivals. It says when a measurement was taken, and when time has
/// run back so far that nothing is known of how much has passed.
class OneClock {
 public:
  explicit OneClock(std::optional<double> max_delay) : max_delay_(max_delay) {}

  /// The latest arrival.
  [[nodiscard]] double now() const { return now_; }

  /// The times at which a measurement may have been taken, or none if its arrival cannot be right.
  [[nodiscard]] std::optional<Interval> times_of(const Arrival& arrival) const {
    if (!is_moderate(arrival.time)) return std::nullopt;
    if (!max_delay_) {
      const double time = arrival.stamp.value_or(arrival.time);
      return is_moderate(time) && time <= arrival.time ? std::optional(Interval::point(time)) : std::nullopt;
    }
    const Interval possible{*max_delay_ > 0 ? down(arrival.time - *max_delay_) : arrival.time, arrival.time};
    return arrival.stamp && possible.contains(*arrival.stamp) ? Interval::point(*arrival.stamp) : possible;
  }

  /// Whether a time is earlier than a delay explains.
  [[nodiscard]] bool runs_back(double time) const {
    return time < now_ - max_delay_.value_or(0) && !is_same_time(time + max_delay_.value_or(0), now_);
  }

  /// Whether a time is on another clock than the latest arrival.
  [[nodiscard]] bool is_new(double time) const { return has_ticked_in_the_past_ || runs_back(time); }

  void advance(double time) {
    now_ = is_new(time) ? time : std::max(now_, time);
    past_question_ = kInfinity;
    has_ticked_in_the_past_ = false;
  }

  /// A clock that starts again while the sensors are silent shows only in the questions, and may have caught up by the
  /// next arrival. One stray question proves nothing, but two in a row that move on in the past are a running clock.
  void note_question(double time) {
    has_ticked_in_the_past_ |= runs_back(time) && time > past_question_;
    past_question_ = runs_back(time) ? time : kInfinity;
  }

 private:
  std::optional<double> max_delay_;
  double now_ = -kInfinity;
  double past_question_ = kInfinity;  ///< The latest question, if it ran back.
  bool has_ticked_in_the_past_ = false;
};

}  // namespace zonoloc::detail
