#pragma once

#include <array>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "filtering/filter.hpp"
#include "filtering/summary.hpp"
#include "filtering/track_check.hpp"

/// Collects a run's results for one self-contained HTML page. Long runs are thinned to keep it under 5 MB; the
/// counts and means always cover every row.
class Report {
 public:
  /// `truth` may be null. This filters the run once without ranges, for comparison.
  Report(const Run& run, const Truth* truth);

  void add(const Bounds& bounds, const Step& step, const SetView& set);
  /// Another estimator's, once every set has been added.
  void add_track(const TrackCheck& check);
  /// Measures the ranges and differences against a truth, or against fitted paths.
  void add_range_errors(const Truth& reference);
  [[nodiscard]] std::string html(const std::string& title, const std::string& method) const;

 private:
  struct Sums {
    double rows = 0, width = 0, baseline = 0;
  };

  struct Track {
    Tally tally;
    Sums common;  ///< Over the rows that are bounded with ranges and without.
    std::vector<double> baseline_widths;
    nlohmann::json frames = nlohmann::json::array();
    nlohmann::json estimates = nlohmann::json::array();  ///< [time, x, y, worst error, whether provably wrong]
    nlohmann::json misses = nlohmann::json::array();     ///< [first time, last time] of each stretch of rows.
    bool has_just_missed = false;
    nlohmann::json errors = nlohmann::json::array();  ///< Of the ranges to it: [time, error, declared ends, is broken].
    std::array<std::size_t, 2> error_counts{};        ///< All, and those that break their bound.
  };

  void add_miss(const Bounds& bounds);
  [[nodiscard]] nlohmann::json frame(const Bounds& bounds, const Step& step, const SetView& set) const;

  const Run& run_;
  const Truth* truth_;
  std::vector<Track> tracks_;
  std::size_t stride_ = 1;
  nlohmann::json pairs_ = nlohmann::json::array();  ///< The errors of each pair's differences, as in a Track.
  std::string track_summary_;
  nlohmann::json events_ = nlohmann::json::array();
  std::size_t stretches_ = 0;  ///< Of rows that miss the truth.
  std::size_t event_bytes_ = 0;
  std::size_t event_count_ = 0;
};
