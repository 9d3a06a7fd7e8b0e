#pragma once

#include <chrono>
#include <cmath>
#include <cstddef>
#include <map>
#include <string>

#include "filtering/bounds.hpp"
#include "filtering/progress.hpp"
#include "run_folder/distances.hpp"

/// A row's width for a mean. The first differences leave a set that only RangeDifference::kReach bounds, so in a team
/// that takes them, a set counts as unbounded while it is ten times as wide as the site of the beacons.
inline double counted_width(const Bounds& bounds, const Declaration& team) {
  constexpr double kMostSites = 10;
  return team.tdoa_error && bounds.width() > kMostSites * site_size(team) ? HUGE_VAL : bounds.width();
}

/// Counts over rows of bounds.
struct Tally {
  /// `truth` may be null.
  void add(const Bounds& bounds, const Declaration& team, const Truth* truth);
  /// Over the bounded rows, and NaN if there are none.
  [[nodiscard]] double mean_width() const { return total_width / static_cast<double>(rows - unbounded); }

  std::size_t rows = 0;
  std::size_t unbounded = 0;
  std::size_t inconsistent = 0;
  std::size_t outliers = 0;
  std::size_t restarts = 0;
  std::size_t compared = 0;             ///< With the truth.
  std::size_t misses = 0;               ///< Of the truth.
  std::size_t interpolated_misses = 0;  ///< Among those.
  double total_width = 0;
};

/// As "40%".
std::string percent_done(const Run& run, const Step& step);

/// Talks on standard error: progress if the run is long, and a summary at the end.
class Summary {
 public:
  Summary(const Run& run, const Truth* truth) : run_(run), truth_(truth) {}
  void add(const Bounds& bounds, const Step& step);
  void print(const std::string& method);

 private:
  using Clock = std::chrono::steady_clock;

  /// What the log has, in words.
  [[nodiscard]] const char* measurements() const;
  void print_sources() const;

  const Run& run_;
  const Truth* truth_;
  std::map<std::pair<std::size_t, std::size_t>, double> faulty_since_;  ///< By agent and source.
  std::map<Source, std::size_t> contradictions_;                        ///< Of ranges and differences.
  Tally tally_;
  const Row* first_fault_ = nullptr;
  Clock::time_point start_ = Clock::now();
  Progress progress_;
};
