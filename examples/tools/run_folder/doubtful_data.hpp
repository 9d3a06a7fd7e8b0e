// Notes on data that can be read, but that are probably not what team.json says.
#pragma once

#include "run_folder/run.hpp"

/// For beacons and fixes whose positions look like latitude and longitude.
void note_geographic_positions(Run& run);
void note_geographic_positions(const Truth& truth, const std::string& file, Run& run);

/// For the members whose quaternions tilt more than their max_tilt.
void note_tilts(Run& run);
void note_tilts(const Truth& truth, const std::string& file, Run& run);

/// In radians: how far a tilt may pass max_tilt unremarked. It matters only to a member with antennas off its centre.
double tilt_tolerance(const Member& member);
