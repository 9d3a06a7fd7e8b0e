#pragma once

#include <string>

#include "calibration/recording.hpp"
#include "filtering/summary.hpp"

/// Text that compares the declared bounds with the errors that the data had, and proposes bounds that hold. `filtered`
/// is what the filter made of the recording with those bounds.
std::string check_bounds(const Recording& recording, const Tally& filtered, double margin);
