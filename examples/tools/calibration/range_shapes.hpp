// The forms that a bound on ranges can take, fitted to a sample of errors.
#pragma once

#include <string>
#include <vector>

#include "calibration/range_errors.hpp"

struct RangeShape {
  enum class Anchors {
    common,   ///< One bound for all.
    shifted,  ///< One width, around each anchor's median.
    own,      ///< Each anchor's own ends.
  };

  Anchors anchors = Anchors::common;
  bool per_metre = false;

  [[nodiscard]] bool is_detailed() const { return per_metre || anchors != Anchors::common; }
  [[nodiscard]] std::string text() const;
};

/// Replaces a team's bounds on ranges and bearings by those that hold for all but a share of some errors, with a
/// margin for their tail. There must be some.
Declaration fit_shape(const Declaration& team, std::vector<RangeError> errors, RangeShape shape, double trimmed_share,
                      double margin);

/// Adds to the team's range_error, and to every member's own.
void widen_ranges(Declaration& team, zonoloc::Interval more);
