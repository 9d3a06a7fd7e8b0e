// The forms that a bound on ranges or differences can take, fitted to a sample of errors.
#pragma once

#include <string>
#include <vector>

#include "calibration/range_errors.hpp"

struct RangeShape {
  enum class Anchors {
    common,   ///< One bound for all.
    shifted,  ///< One width, around the median of each anchor, or of each pair.
    own,      ///< Each one's own ends.
  };

  Anchors anchors = Anchors::common;
  bool per_metre = false;

  [[nodiscard]] bool is_detailed() const { return per_metre || anchors != Anchors::common; }
  /// `sources` is "anchor" or the like.
  [[nodiscard]] std::string text(const std::string& sources) const;
};

/// Replaces a team's bounds on ranges, bearings and differences by those that hold for all but a share of some errors,
/// with a margin for their tail. A kind without errors keeps its bounds.
Declaration fit_shape(Declaration team, const std::vector<RangeError>& errors, RangeShape shape, double trimmed_share,
                      double margin);

/// Adds to the team's bound on a kind, and to that of every source. A difference may come either way round, so it gets
/// the larger end on both sides.
void widen_bounds(Declaration& team, DistanceKind kind, zonoloc::Interval more);

/// Leaves a kind only the team's bound.
void drop_own_bounds(Declaration& team, DistanceKind kind);
