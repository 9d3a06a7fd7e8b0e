// Where a log's odometry does not go on from the sample before: resets, a lost tracker, and gaps.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "run_folder/run.hpp"

/// The cell of the column that counts resets, in one row of odometry. That row may have no pose.
struct ResetCell {
  double time;
  std::size_t line;
  std::size_t agent;
  std::string text;
};

/// Sets Row::is_reset in a sorted run, and adds notes on lost trackers and long gaps.
void find_odometry_breaks(Run& run, std::vector<ResetCell> cells);
