#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include "run_folder/state.hpp"
#include "run_folder/team.hpp"

/// x, y, z and a heading, as doubles or as Ceres's numbers with derivatives.
template <class T>
using BodyPose = std::array<T, 4>;
inline constexpr std::size_t kHeading = 3;

inline BodyPose<double> pose_of(const State& state) {
  return {state.position[0], state.position[1], state.position[2], state.heading.value_or(0)};
}

/// The way from one antenna of a range to the other, for given poses of their bodies. The filter goes the other way,
/// from a range to the poses that fit it.
class LineOfSight {
 public:
  /// An antenna on a body whose heading is not known counts as above its centre.
  LineOfSight(const zonoloc::Range& range, std::size_t dimensions, bool has_own_heading, bool has_other_heading)
      : own_(lever(range.antenna, has_own_heading)),
        other_(lever(range.other_antenna, has_other_heading)),
        rise_(middle_of(range.height_difference)),
        depth_(dimensions == 3 ? 1 : 0) {}

  /// From the other antenna to the own. Declared heights count with their middles.
  template <class T>
  [[nodiscard]] std::array<T, 3> between(const BodyPose<T>& own, const BodyPose<T>& other) const {
    const std::array<T, 2> to = place(own, own_);
    const std::array<T, 2> from = place(other, other_);
    return {to[0] - from[0], to[1] - from[1], depth_ * (own[2] - other[2]) + own_.z - other_.z + rise_};
  }

 private:
  static zonoloc::Offset lever(const zonoloc::Offset& antenna, bool has_heading) {
    return has_heading ? antenna : zonoloc::Offset{0, 0, antenna.z};
  }

  template <class T>
  static std::array<T, 2> place(const BodyPose<T>& pose, const zonoloc::Offset& offset) {
    using std::cos, std::sin;
    if (offset.x == 0 && offset.y == 0) return {pose[0], pose[1]};
    const T cosine = cos(pose[kHeading]);
    const T sine = sin(pose[kHeading]);
    return {pose[0] + cosine * offset.x - sine * offset.y, pose[1] + sine * offset.x + cosine * offset.y};
  }

  zonoloc::Offset own_, other_;
  double rise_;
  double depth_;  ///< 1 in space, and 0 in the plane.
};
