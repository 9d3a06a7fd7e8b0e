// Where members were: by truth.csv, by a fitted path, or by another estimator.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "run_folder/team.hpp"

/// In the plane, z is 0.
using Vector3 = std::array<double, 3>;

struct State {
  double time = 0;
  std::size_t agent = 0;
  Vector3 position{};
  std::optional<double> heading = {};
  std::optional<Vector3> velocity = {};
  std::size_t line = 0;  ///< In its file, if it stands in one.
  bool is_interpolated = false;
  double tilt = 0;  ///< If a quaternion gave one.
};

double distance_between(const State& a, const State& b, std::size_t dimensions);
State interpolated(const State& before, const State& after, double time);

/// Moves a state of truth.csv to the clock and the frame of the log.
void align(State& state, const TruthFrame& frame);

inline double wrapped_angle(double angle) { return std::remainder(angle, 2 * M_PI); }

/// Anticlockwise about the z axis.
inline Vector3 turned(const Vector3& v, double angle) {
  return {std::cos(angle) * v[0] - std::sin(angle) * v[1], std::sin(angle) * v[0] + std::cos(angle) * v[1], v[2]};
}

/// The true states of each member, by time.
struct Truth {
  static constexpr double kLongestGap = 1;  ///< Seconds. Across more, samples say too little about the motion.

  std::vector<std::vector<State>> tracks;

  /// Between samples at most kLongestGap apart, it interpolates. A beacon is where it is declared.
  [[nodiscard]] std::optional<State> at(const Declaration& team, std::size_t member, double time) const;
};
