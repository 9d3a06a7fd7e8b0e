// What a recording's odometry got wrong, measured against its truth.
#pragma once

#include <array>
#include <vector>

#include "run_folder/run.hpp"

/// The errors of each step between two samples that both have a true pose.
class OdometryErrors {
 public:
  OdometryErrors() = default;
  OdometryErrors(const Run& run, const Truth& truth, std::size_t member);

  [[nodiscard]] bool empty() const { return steps_.empty(); }
  void append(const OdometryErrors& other);
  [[nodiscard]] OdometryErrors half(bool is_first) const;

  /// The least jitter that goes with a drift: half of the most by which the errors of consecutive steps add up to
  /// more than their drift. With a `heading_jitter`, each step may also have pointed that much elsewhere.
  [[nodiscard]] double position_jitter(const Drift& drift, double heading_jitter) const;
  [[nodiscard]] double heading_jitter(const Drift& drift) const;

  [[nodiscard]] double mean_speed() const;
  [[nodiscard]] double mean_turn_rate() const;

  /// The least bounds under which no step is a jump. Bursts may run ahead of them by twice the jitter.
  [[nodiscard]] double speed(const Drift& position) const;
  [[nodiscard]] double turn_rate(const Drift& heading) const;

 private:
  struct StepError {
    double duration, length, turn;
    std::array<double, 3> position;
    double heading;
    bool follows_gap;
  };

  [[nodiscard]] double total(double StepError::*part) const;
  [[nodiscard]] double top_rate(double StepError::*part, const Drift& drift) const;
  template <class Excess>
  double worst_stretch(const Excess& excess) const;

  std::vector<StepError> steps_;
  bool is_planar_ = true;
};
