// Bounds on motion, odometry and fixes that hold on some recordings.
#pragma once

#include <vector>

#include "calibration/recording.hpp"

struct MotionRecipe {
  /// Seconds of dead reckoning, over which an odometry's drift and jitter are least. With 0, the drift stays.
  double horizon = 0;
  bool lowers_speeds = false;  ///< To what the recordings reached.
};

/// The first recording's team, with each of those bounds raised where a recording breaks it. Only a truth can narrow
/// one, and no top rate is lowered unless the recipe says so.
Declaration fit_motion(const std::vector<Recording>& recordings, const MotionRecipe& recipe, double margin);

/// Whether some member's odometry was measured well enough to fit its drift, or breaks its bounds.
bool can_fit_drift(const std::vector<Recording>& recordings);

/// Multiplies every bound on motion, odometry and fixes.
void widen_motion(Declaration& team, double factor);
