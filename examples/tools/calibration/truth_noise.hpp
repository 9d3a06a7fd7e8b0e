// A recorded truth has errors of its own, in its positions and in its time stamps. They must not pass for the robot's.
#pragma once

#include <vector>

#include "run_folder/run.hpp"

/// How far each sample is from the line between the samples a tenth of a second before and after it; 0 without those.
std::vector<double> wobbles(const std::vector<State>& track, std::size_t dimensions);

/// Removes the samples that stand far out of their track, and adds a note.
void remove_spikes(Truth& truth, Run& run);
