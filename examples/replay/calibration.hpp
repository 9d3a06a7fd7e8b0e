#pragma once

#include <ostream>

#include "run_folder/method_choice.hpp"

/// Fits bounds to a recording in several ways, and returns those that give the narrowest sets without a fault. It
/// tells `out` what it finds as it goes.
Roster calibrate(const Run& run, const Truth& truth, const MethodChoice& method, std::ostream& out);
