#pragma once

#include <string>
#include <vector>

#include "calibration/recording.hpp"
#include "filtering/method_choice.hpp"
#include "filtering/summary.hpp"

/// What the filter makes of some recordings with one set of bounds. Only a real truth can be missed.
class Trial {
 public:
  Trial() = default;
  Trial(const std::vector<Recording>& recordings, const Declaration& bounds, const MethodChoice& method,
        const std::string& title, Progress& progress);

  /// Filters a run, and compares it with a recording's truth.
  void add(const Run& run, const Recording& recording, const MethodChoice& method, const std::string& title,
           Progress& progress);

  [[nodiscard]] const Tally& tally() const { return tally_; }
  [[nodiscard]] std::size_t faults() const { return tally_.misses + tally_.inconsistent; }

  /// Its width over another's, on the rows that both bound. Infinite if it leaves many more rows unbounded.
  [[nodiscard]] double width_over(const Trial& other) const;

  /// The mean width, and the faults if there are any.
  [[nodiscard]] std::string text() const;

 private:
  Tally tally_;
  std::vector<double> widths_;
};
