#pragma once

#include <chrono>
#include <cstddef>
#include <string>

#include "run_folder/bounds.hpp"

/// Counts over rows of bounds.
struct Tally {
  void add(const Bounds& bounds);
  /// Over the bounded rows, and NaN if there are none.
  [[nodiscard]] double mean_width() const { return total_width / static_cast<double>(rows - unbounded); }

  std::size_t rows = 0;
  std::size_t unbounded = 0;
  std::size_t inconsistent = 0;
  std::size_t outliers = 0;
  std::size_t restarts = 0;
  double total_width = 0;
};

/// Talks on standard error: progress if that is a terminal and the run is long, and a summary at the end.
class Summary {
 public:
  explicit Summary(const Run& run) : run_(run) {}
  void add(const Bounds& bounds, const Step& step);
  void print(const std::string& method) const;

 private:
  using Clock = std::chrono::steady_clock;

  const Run& run_;
  Tally tally_;
  const Row* first_fault_ = nullptr;
  Clock::time_point start_ = Clock::now();
  Clock::time_point last_shown_ = start_;
};
