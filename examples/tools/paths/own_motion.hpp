// What a member's odometry and inputs say about its motion between any two times.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "run_folder/run.hpp"

class OwnMotion {
 public:
  struct Step {
    std::array<double, 3> shift;  ///< In the body frame at its start.
    double turn;
    double length;   ///< Of the way, and not of the chord.
    double turning;  ///< The turns both ways added up.
  };

  OwnMotion(const Run& run, std::size_t member);

  /// None unless the odometry goes on without a break from one time to the other.
  [[nodiscard]] std::optional<Step> odometry(double from, double to) const;

  /// How much the inputs have changed the mean velocity, from between a and b to between b and c.
  [[nodiscard]] std::array<double, 3> velocity_change(double a, double b, double c) const;

 private:
  struct Sample {
    double time;
    std::array<double, 3> position;
    double heading;  ///< Not wrapped.
    double length;   ///< These two count from the first sample.
    double turning;
    std::size_t breaks;
  };

  /// Of a body that starts at rest, and that only the inputs move.
  struct Push {
    double time;
    std::array<double, 3> position, velocity, input;

    [[nodiscard]] Push at(double later) const;
  };

  void add_input(double time, const std::array<double, 3>& input);
  [[nodiscard]] std::optional<Sample> sample_at(double time) const;
  [[nodiscard]] std::array<double, 3> pushed_to(double time) const;

  std::vector<Sample> samples_;
  std::vector<Push> pushes_;
};
