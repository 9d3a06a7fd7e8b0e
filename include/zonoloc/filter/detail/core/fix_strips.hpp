// What a fix says about the state, as strips.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "zonoloc/filter/sensor.hpp"

namespace zonoloc::detail {

/// The values of (C·x)[row] that fit the fix.
inline Interval fitting(const Fix& fix, std::size_t row) {
  return reading(fix, static_cast<Eigen::Index>(row)) - observation_of(fix).noise.box[row];
}

/// One gauge of a fix as the strip normal·x ∈ result, for the states x in `box`. Writes one entry per state.
inline Interval gauge_strip(const Fix& fix, std::size_t index, const Intervals& box, double* normal) {
  const Observation& sensor = observation_of(fix);
  Interval range = -sensor.gauges[index].noise;
  std::fill_n(normal, box.size(), 0.0);
  for (const auto& [row, sign] : sensor.gauges[index].rows) {
    range = range + sign * reading(fix, row);
    for (Eigen::Index j = 0; j < sensor.C.cols(); ++j) {
      const double error = sum_error(normal[j], sign * sensor.C(row, j));
      normal[j] += sign * sensor.C(row, j);
      if (error != 0) range = range - error * box.data()[j];
    }
  }
  return range;
}

/// Intersects a box with a fix whose rows select states. False if that leaves nothing.
inline bool select(Intervals& box, const Fix& fix) {
  const std::vector<std::size_t>& selected = observation_of(fix).selected;
  bool is_empty = false;
  for (std::size_t row = 0; row < selected.size(); ++row) {
    box[selected[row]] = intersect(box[selected[row]], fitting(fix, row));
    is_empty |= box[selected[row]].is_empty();
  }
  return !is_empty;
}

}  // namespace zonoloc::detail
