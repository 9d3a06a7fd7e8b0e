// A log's odometry as the filter gets it, for what checks and fits its errors.
#pragma once

#include <cstddef>
#include <set>
#include <vector>

#include "run_folder/run.hpp"

/// The pose in the odometry's own frame, with y to the left and z up, after its declared scales.
struct OdometrySample : State {
  bool is_reset = false;   ///< The step from the sample before says nothing.
  bool is_lost = false;    ///< It has jumped to a zero pose.
  bool continues = false;  ///< The odometry's errors hold for that step: it is no reset, and within max_gap.
};

/// One for each row of a member's odometry, in order.
std::vector<OdometrySample> odometry_samples(const Run& run, std::size_t member);

/// Makes resets of a member's rows of odometry on some lines.
void mark_resets(Run& run, std::size_t member, const std::set<std::size_t>& lines);

/// Adds notes on lost trackers and long gaps. Throws InputError for odometry that comes both as poses and as speeds.
void check_odometry(Run& run);
