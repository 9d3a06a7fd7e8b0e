#pragma once

#include "run_folder/run.hpp"

/// Reads a log without `kind`, which has a column of ranges for each member that was ranged. False, with the run as it
/// was, if the file is no such log. Throws InputError.
bool read_wide_log(const TextFile& file, Run& run);
