// What a range with its bearings, or a difference, would read between two poses.
#pragma once

#include <array>
#include <cmath>
#include <optional>

#include "paths/path.hpp"
#include "run_folder/run.hpp"

/// The functions take doubles, or Ceres's numbers with derivatives.
class RangeModel {
 public:
  /// Without headings, an antenna counts as above its robot's centre.
  RangeModel(const Distances& distances, const Declaration& team, bool has_headings)
      : sight_(sight_along(distances.leg(), team, has_headings)),
        measured_(distances.measured()),
        declared_(middle_of(distances.bound(team)) + distances.length() * middle_of(team.range_error_per_metre)) {
    if (const std::optional<RangeReading> leg = distances.reference_leg()) {
      const auto [x, y, z] = beacon_of(team.members[leg->other]).position;
      reference_ = {sight_along(*leg, team, has_headings), {x, y, z, 0}};
    }
  }

  /// Measured minus modelled. `other` is at the far end of the first leg.
  template <class T>
  [[nodiscard]] T residual(const BodyPose<T>& own, const BodyPose<T>& other, const BodyPose<T>& bias) const {
    const T distance = length_of(sight_.between(own, other));
    if (!reference_) return measured_ - declared_ - bias[0] - bias[1] * distance - distance;
    const Knot& at = reference_->pose;
    return measured_ - declared_ - bias[0] - distance +
           length_of(reference_->sight.between(own, BodyPose<T>{T(at[0]), T(at[1]), T(at[2]), T(0)}));
  }

  /// How the modelled value grows as the agent moves along an axis. `blur` is added to each leg's length.
  [[nodiscard]] double slope(const Knot& own, const Knot& other, std::size_t axis, double blur) const {
    const auto along = [&](const std::array<double, 3>& line) {
      return line[axis] / (std::hypot(line[0], line[1], line[2]) + blur);
    };
    return along(sight_.between(own, other)) -
           (reference_ ? along(reference_->sight.between(own, reference_->pose)) : 0);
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

  struct Reference {
    LineOfSight sight;
    Knot pose;
  };

  static LineOfSight sight_along(const RangeReading& leg, const Declaration& team, bool has_headings) {
    return {team.range_of(leg), team.dimensions, has_headings && team.members[leg.agent].has_heading(),
            has_headings && team.members[leg.other].has_heading()};
  }

  template <class T>
  static T length_of(const std::array<T, 3>& line) {
    using std::sqrt;
    return sqrt(line[0] * line[0] + line[1] * line[1] + line[2] * line[2] + kSmoothing);
  }

  LineOfSight sight_;
  std::optional<Reference> reference_;
  double measured_;
  double declared_;  ///< The middle of its declared error.
};
