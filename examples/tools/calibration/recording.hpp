// A run together with what its errors are measured against: its truth, or paths that are fitted to its log.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "paths/path_fit.hpp"

struct Recording {
  /// Without a truth, it fits the paths. Headings that a truth lacks are fitted too.
  Recording(Run recorded, std::optional<Truth> known, Progress& progress);

  [[nodiscard]] bool has_truth() const { return !fit; }

  /// Whether the paths could take up nearly all of some bias, so that the log says nothing about it.
  [[nodiscard]] bool hides_bias(DistanceKind kind) const;

  /// Whether the paths can take up most of an error that lasts, so that only its peaks show.
  [[nodiscard]] bool hides_slow_errors() const;

  /// How much farther than the residuals the errors may reach, on each side of residuals with this half-width. A
  /// bound that differs by anchor or distance rests on more of the fit than one that covers them all.
  [[nodiscard]] double range_doubt(DistanceKind kind, double radius, bool is_detailed) const;

  /// How far the reference may be off over a short time, in metres and radians. A truth counts as exact.
  [[nodiscard]] double position_doubt() const;
  [[nodiscard]] double heading_doubt(std::size_t member) const;

  /// Sentences on what the reference is, and what it cannot show.
  [[nodiscard]] std::string caveats() const;

  Run run;  ///< Jumps of its odometry are marked as resets.
  Truth reference;
  std::optional<ByKind<FitQuality>> fit;
  std::vector<bool> has_fitted_heading;  ///< By member.
  std::string jumps;                     ///< A line for each member whose odometry jumps.
};

/// Gives a run the bounds of another team with the same members. Its site and its files' formats stay.
Run with_bounds(Run run, const Declaration& bounds);
