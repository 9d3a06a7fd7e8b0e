// Brings what drivers write to the project's frames, by what team.json declares.
#pragma once

#include <vector>

#include "run_folder/odometry_breaks.hpp"

/// Turns the odometry of a sorted run into poses in a frame with y to the left and z up, and finds its breaks.
/// Throws InputError.
void convert_odometry(Run& run, std::vector<ResetCell> cells);

/// The pose that a row of speeds leads to at a later time.
Row held_until(Row row, double time);

/// Moves a row of truth.csv to the clock and the frame of the log.
void align(Row& state, const TruthFrame& frame);
