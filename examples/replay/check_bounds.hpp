#pragma once

#include <string>

#include "run_folder/run.hpp"

/// Text that compares the declared bounds with the errors that the data had, and proposes bounds that hold.
std::string check_bounds(const Run& run, const Truth& truth);
