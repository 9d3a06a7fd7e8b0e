#pragma once

#include <string>
#include <vector>

#include "calibration/recording.hpp"
#include "filtering/method_choice.hpp"

struct Calibrated {
  Declaration team;  ///< With the site and the formats of the first recording.
  std::string text;  ///< The verdict, and then how it came about.
};

/// Fits bounds to recordings of one team. Of those that hold on parts that they were not fitted to, it takes the ones
/// that give the narrowest sets. It throws if even widened bounds have a fault. `file` is only for the advice.
Calibrated calibrate(std::vector<Recording> recordings, const MethodChoice& method, double margin,
                     const std::string& file, Progress& progress);
