// Bounds on ranges, bearings and differences that hold on some recordings, and on each half when fitted to the other.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "calibration/evidence.hpp"
#include "calibration/range_shapes.hpp"
#include "calibration/recording.hpp"

/// The choices that only the filter's widths can make.
struct RangeRecipe {
  double trimmed_share = 0;  ///< Of the ranges, that are left to the outliers.
  std::size_t window = 20;   ///< The in_any of those.
};

struct RangeFit {
  Declaration team;
  std::string shape;             ///< In words.
  OutlierCount outliers;         ///< Those that the recordings had.
  double mean_width = HUGE_VAL;  ///< Of the bound of a range.
  double widening = 0;           ///< What the halves that were held out added to that.
  ByKind<double> widths{};       ///< The mean width for each kind.
};

/// Each agent's measurements in each recording, in order. All count towards the outliers.
using Streams = std::vector<std::vector<RangeError>>;

class RangeFitter {
 public:
  /// The recordings must outlive it.
  RangeFitter(const std::vector<Recording>& recordings, double margin);

  /// Of the bounds that are common to the team or per anchor, with or without an error per metre, the one that is
  /// narrowest once it has been widened to hold on the half that it was not fitted to.
  [[nodiscard]] RangeFit fit(const Declaration& declared, const RangeRecipe& recipe) const;

 private:
  void offer(RangeShape shape, const Declaration& declared, const RangeRecipe& recipe, RangeFit& best) const;

  const std::vector<Recording>& recordings_;
  double margin_;
  std::vector<DistanceKind> kinds_;   ///< Those that a bound is fitted to.
  std::vector<DistanceKind> hidden_;  ///< Those of them whose bias no recording can show.
  Streams streams_;
  std::vector<RangeError> all_;  ///< The ranges that a bound is fitted to, by recording and time.
  std::array<std::vector<RangeError>, 2> halves_;
};
