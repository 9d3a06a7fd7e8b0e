// What a range and its bearings would read between two poses.
#pragma once

#include <array>
#include <cmath>

#include "paths/path.hpp"
#include "run_folder/run.hpp"

/// The functions take doubles, or Ceres's numbers with derivatives.
class RangeModel {
 public:
  template <class T>
  using Pose = std::array<T, 4>;

  /// Without headings, an antenna counts as above its robot's centre.
  RangeModel(const Row& row, const Roster& roster, bool has_headings)
      : own_(lever(roster.members[row.agent], row.antenna, has_headings)),
        other_(lever(roster.members[row.other], row.other_antenna, has_headings)),
        rise_(middle_of(height_difference(roster.members[row.agent], roster.members[row.other]))),
        depth_(roster.dimensions == 3 ? 1 : 0),
        measured_(row.values[0]),
        declared_(middle_of(range_error_of(row, roster)) + measured_ * middle_of(roster.range_error_per_metre)) {}

  /// From the other antenna to the own.
  template <class T>
  [[nodiscard]] std::array<T, 3> sight(const Pose<T>& own, const Pose<T>& other) const {
    const std::array<T, 2> to = place(own, own_);
    const std::array<T, 2> from = place(other, other_);
    return {to[0] - from[0], to[1] - from[1], depth_ * (own[2] - other[2]) + own_[2] - other_[2] + rise_};
  }

  /// Measured minus modelled.
  template <class T>
  [[nodiscard]] T residual(const Pose<T>& own, const Pose<T>& other, const Pose<T>& bias) const {
    using std::sqrt;
    const auto [x, y, z] = sight(own, other);
    const T distance = sqrt(x * x + y * y + z * z + kSmoothing);
    return measured_ - declared_ - bias[0] - bias[1] * distance - distance;
  }

  /// A measured angle of the line of sight less the modelled one, within ±π.
  template <class T>
  [[nodiscard]] T angle_residual(const Pose<T>& own, const Pose<T>& other, const T& angle) const {
    using std::atan2, std::cos, std::sin;
    const std::array<T, 3> line = sight(own, other);
    return atan2(sin(angle) * line[0] - cos(angle) * line[1], cos(angle) * line[0] + sin(angle) * line[1] + kSmoothing);
  }

 private:
  /// Keeps the derivatives finite where two antennas meet.
  static constexpr double kSmoothing = 1e-12;

  static std::array<double, 3> lever(const Member& member, std::size_t antenna, bool has_headings) {
    const std::array<double, 3>& offset = member.antennas[antenna].offset;
    return has_headings && member.has_heading() ? offset : std::array<double, 3>{0, 0, offset[2]};
  }

  template <class T>
  static std::array<T, 2> place(const Pose<T>& pose, const std::array<double, 3>& offset) {
    using std::cos, std::sin;
    if (offset[0] == 0 && offset[1] == 0) return {pose[0], pose[1]};
    const T cosine = cos(pose[kHeading]);
    const T sine = sin(pose[kHeading]);
    return {pose[0] + cosine * offset[0] - sine * offset[1], pose[1] + sine * offset[0] + cosine * offset[1]};
  }

  std::array<double, 3> own_, other_;
  double rise_;
  double depth_;  ///< 1 in space, and 0 in the plane.
  double measured_;
  double declared_;  ///< The middle of its declared error.
};
