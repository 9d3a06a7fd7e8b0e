// Simple explanations for data that break their bounds: a unit, a sign, a scale, or a truth in another frame.
//
// Each function gives a line of advice for each finding, or nothing. It finds something only where the data are far off
// as declared, and fit several times better as explained.
#pragma once

#include <string>

#include "calibration/recording.hpp"

/// How many times better an explanation must fit.
inline constexpr double kFarBetter = 3;

/// Tries all that follow, each only once those that it relies on have found nothing.
std::string find_mix_ups(const Recording& recording, Progress& progress);

/// A truth that is shifted in time, or shifted, turned or mirrored in space.
std::string find_truth_frame(const Run& run, const Truth& truth);

/// Headings of the odometry, of a truth, or bearings, that are in degrees or are a part of a quaternion. `truth` may be
/// null.
std::string find_angle_units(const Run& run, const Truth* truth);

/// A member's odometry that is mirrored, or has a wrong scale, if that fits `times_better`.
std::string find_odometry_shape(const Run& run, std::size_t member, const Truth& reference, bool has_true_headings,
                                double times_better);

/// A member's compass that counts from north or in degrees, or is a part of a quaternion.
std::string find_compass(const Run& run, std::size_t member, const Truth& reference);
