#pragma once

#include <string_view>

namespace zonoloc {

/// What became of a measurement or a prediction. The agent stays usable, and its set is never empty.
enum class Status {
  ok,            ///< Used.
  skipped,       ///< Absent, or not usable, as when the neighbour does not know where it is. This is normal.
  outlier,       ///< Proven wrong, within the declared number of outliers. The guarantee holds.
  inconsistent,  ///< Contradicts the declared bounds. The agent keeps its set from before.
  restarted,     ///< One contradiction too many. The agent has dropped its set, and this measurement with it.
  /// A prediction went into the past, or Agent::update_at() named a time that is still to come. After such a
  /// prediction, measurements that give no time of their own are refused too, until one reaches the present or later.
  out_of_order,
};

/// The status of each measurement of one update.
struct UpdateStatus {
  Status fix = Status::skipped;    ///< It is skipped if there was none.
  Status range = Status::skipped;  ///< It is skipped if there was none.
};

/// Whether the data broke the declared bounds or their own order.
inline bool is_fault(Status status) {
  return status == Status::inconsistent || status == Status::restarted || status == Status::out_of_order;
}

/// Whether either measurement was a fault.
inline bool is_fault(UpdateStatus status) { return is_fault(status.fix) || is_fault(status.range); }

/// The name of a status, as it is written here.
inline std::string_view to_string(Status status) {
  constexpr std::string_view kNames[] = {"ok", "skipped", "outlier", "inconsistent", "restarted", "out_of_order"};
  return kNames[static_cast<int>(status)];
}

}  // namespace zonoloc
