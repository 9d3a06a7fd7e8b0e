// What a range and its bearings would read between two poses.
#pragma once

#include <array>
#include <cmath>

#include "paths/path.hpp"
#include "run_folder/run.hpp"

/// The functions take doubles, or Ceres's numbers with derivatives.
class RangeModel {
 public:
  /// Without headings, an antenna counts as above its robot's centre.
  RangeModel(const RangeReading& reading, const Declaration& team, bool has_headings)
      : sight_(team.range_of(reading), team.dimensions, has_headings && team.members[reading.agent].has_heading(),
               has_headings && team.members[reading.other].has_heading()),
        measured_(reading.distance),
        declared_(middle_of(team.range_of(reading).error) + measured_ * middle_of(team.range_error_per_metre)) {}

  [[nodiscard]] const LineOfSight& sight() const { return sight_; }

  /// Measured minus modelled.
  template <class T>
  [[nodiscard]] T residual(const BodyPose<T>& own, const BodyPose<T>& other, const BodyPose<T>& bias) const {
    using std::sqrt;
    const auto [x, y, z] = sight_.between(own, other);
    const T distance = sqrt(x * x + y * y + z * z + kSmoothing);
    return measured_ - declared_ - bias[0] - bias[1] * distance - distance;
  }

  /// A measured angle of the line of sight less the modelled one, within ±π.
  template <class T>
  [[nodiscard]] T angle_residual(const BodyPose<T>& own, const BodyPose<T>& other, const T& angle) const {
    using std::atan2, std::cos, std::sin;
    const std::array<T, 3> line = sight_.between(own, other);
    return atan2(sin(angle) * line[0] - cos(angle) * line[1], cos(angle) * line[0] + sin(angle) * line[1] + kSmoothing);
  }

 private:
  /// Keeps the derivatives finite where two antennas meet.
  static constexpr double kSmoothing = 1e-12;

  LineOfSight sight_;
  double measured_;
  double declared_;  ///< The middle of its declared error.
};
