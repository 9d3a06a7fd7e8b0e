// The paths that fit a whole log best. They stand in for a truth, and are not guaranteed.
#pragma once

#include <algorithm>

#include "filtering/progress.hpp"
#include "run_folder/distances.hpp"
#include "run_folder/run.hpp"

/// Of the ranges, or of the differences.
struct FitQuality {
  double range_noise = 0;  ///< The standard deviation of the residuals, without outliers.
  /// The share of each kind of error in the ranges that shows in their residuals. The paths bend to take up the rest.
  double lasting = 1;      ///< A bias of all ranges, or errors that stay with each pair of anchors for seconds.
  double anchor_bias = 1;  ///< The biases that look most like a shift of the paths.
  double noise = 1;        ///< Errors like the residuals themselves.
};

struct FittedPaths {
  Truth paths;  ///< At each time that the log has for a member.
  ByKind<FitQuality> quality;
};

/// Of the noisier kind.
inline double noise_of(const ByKind<FitQuality>& quality) {
  return std::max(quality[kRanges].range_noise, quality[kDifferences].range_noise);
}

/// Whether this program was built with the solver. The three below throw if not.
bool can_fit_paths();

/// Fits positions, headings and the biases of the distances. It needs no declared bound to be right but a region.
FittedPaths fit_paths(const Run& run, Progress& progress);

/// The same, without the time that their quality takes.
Truth best_paths(const Run& run, Progress& progress);

/// Gives the truth of some members the headings that its positions and the log suggest.
void fit_headings(const Run& run, const std::vector<bool>& members, Truth& truth, Progress& progress);
