// Bounds that hold on a recording.
#pragma once

#include <string>

#include "run_folder/run.hpp"

/// The choices that a fit cannot make by itself, because only the filter's widths tell which is best.
struct Recipe {
  bool per_metre = false;    ///< Range errors grow with the distance.
  double trimmed_share = 0;  ///< Of the ranges that are left to the outliers.
  std::size_t window = 20;
  double speed_factor = 1;  ///< On top of the margin, for peaks that the truth is too coarse to show.
  double horizon = 4;       ///< Seconds of dead reckoning, over which an odometry's drift and jitter are least.

  [[nodiscard]] std::string text(const Roster& roster) const;
};

/// The run's roster with every bound fitted that the truth bears on. Ranges to `is_faulty` members are left out.
Roster fit(const Run& run, const Truth& truth, const Recipe& recipe, const std::vector<bool>& is_faulty);
