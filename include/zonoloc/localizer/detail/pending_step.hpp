#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <tuple>
#include <utility>
#include <variant>

#include "zonoloc/filter/methods.hpp"
#include "zonoloc/localizer/readings.hpp"
#include "zonoloc/numeric/detail/reserved_vector.hpp"

namespace zonoloc::detail {

/// Whether a reading has a place among the consecutive measurements of which some may be outliers.
inline bool is_counted(const Reading& reading, const Outliers& outliers) {
  return outliers.at_most > 0 &&
         (std::holds_alternative<RangeReading>(reading) || std::holds_alternative<DifferenceReading>(reading) ||
          (outliers.includes_fixes && std::holds_alternative<FixReading>(reading)));
}

/// Any reading but odometry that waits for the end of its step.
struct PendingReading {
  Reading reading;
  Interval times;  ///< It was taken at some time among these.
  std::uint64_t tag;
  std::uint64_t empty_places;  ///< Among the outliers, for what was passed over just before it.
  std::size_t number;          ///< In the order of arrival.
};

// What orders two readings of one kind and one agent.

inline auto sort_key(const FixReading& fix) {
  return std::tie(fix.position, fix.velocity, fix.heading, fix.level_error, fix.height_error);
}

inline auto sort_key(const RangeReading& range) {
  const Interval error = range.error.value_or(Interval{1, 0});
  return std::tuple(range.other, range.bearing.has_value(), range.distance, range.bearing, range.body_bearing,
                    range.antenna, range.other_antenna, error.lower, error.upper);
}

inline auto sort_key(const DifferenceReading& measured) {
  const Interval error = measured.error.value_or(Interval{1, 0});
  return std::tuple(measured.other, measured.reference, measured.difference, measured.antenna, error.lower,
                    error.upper);
}

/// Negative if `a` goes first, and 0 if they are equal or of another kind.
template <class Kind>
int compare_as(const Reading& a, const Reading& b) {
  const Kind* first = std::get_if<Kind>(&a);
  const Kind* second = std::get_if<Kind>(&b);
  if (first == nullptr || second == nullptr) return 0;
  return sort_key(*first) < sort_key(*second) ? -1 : sort_key(*second) < sort_key(*first) ? 1 : 0;
}

/// Puts the fixes first, then the differences, the ranges and the inputs, each by their agents. Beyond that the order
/// goes by the values, so that no set depends on which of two sensors was quicker. But what may be an outlier keeps the
/// order of its arrival, which says what is consecutive. So do inputs, of which the last one holds.
inline void sort_step(FixedVector<PendingReading>& step, const Outliers& outliers) {
  std::sort(step.begin(), step.end(), [&](const PendingReading& a, const PendingReading& b) {
    const auto group = [](const Reading& reading) { return std::pair(reading.index(), agent_of(reading)); };
    if (group(a.reading) != group(b.reading)) return group(a.reading) < group(b.reading);
    if (is_counted(a.reading, outliers) || std::holds_alternative<InputReading>(a.reading)) return a.number < b.number;
    const int order = compare_as<FixReading>(a.reading, b.reading) +
                      compare_as<DifferenceReading>(a.reading, b.reading) +
                      compare_as<RangeReading>(a.reading, b.reading);
    if (order != 0) return order < 0;
    return std::tie(a.times.lower, a.times.upper, a.number) < std::tie(b.times.lower, b.times.upper, b.number);
  });
}

}  // namespace zonoloc::detail
