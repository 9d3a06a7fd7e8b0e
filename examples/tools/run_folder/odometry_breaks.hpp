// Where a log's odometry does not go on from the sample before: resets, a lost tracker, and gaps.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "run_folder/run.hpp"

/// The rows of one member's odometry, in order.
using Samples = std::vector<Row*>;

/// The cell of the column that counts resets, in one row of odometry. That row may have no pose. Where
/// odometry comes as speeds, a row without them ends their hold, which counts as a change of its own.
struct ResetCell {
  double time;
  std::size_t line;
  std::size_t agent;
  std::string text;
  bool is_break = false;
};

/// Sets Row::is_reset in each member's samples, and adds notes on lost trackers and long gaps.
void find_odometry_breaks(Run& run, const std::vector<Samples>& samples, std::vector<ResetCell> cells);
