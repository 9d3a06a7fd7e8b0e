// From the conventions of ROS, PX4 and compasses to those of zonoloc.
//
// These are those of REP 103. The world is ENU: x east, y north and z up. A body has x ahead, y left and z up. A
// heading is the angle from the world's x axis to the body's, anticlockwise from above, in radians.
#pragma once

#include <cmath>

#include "zonoloc/filter/motion.hpp"
#include "zonoloc/range/range.hpp"

namespace zonoloc {

/// The heading, within ±π, of a compass that counts clockwise from north in radians. North is the world's y axis, so
/// add the declination to a magnetic reading first. Throws std::invalid_argument unless the angle is finite.
inline double heading_from_compass(double angle) {
  detail::require(detail::is_moderate(angle), "angle must be finite");
  return std::remainder(detail::kPi / 2 - angle, 2 * detail::kPi);
}

/// The pose with the yaw of a quaternion, in the order of a ROS message: the scalar w comes last, where PX4 and Eigen's
/// constructor have it first. Throws std::invalid_argument unless its length is within 1% of 1.
template <int Dim>
Pose<Dim> pose_from_quaternion(const Point<Dim>& position, double x, double y, double z, double w) {
  detail::require(std::abs(std::sqrt(x * x + y * y + z * z + w * w) - 1) <= 0.01, "the quaternion must have length 1");
  // The first column of the rotation matrix, which holds for any length, is where the body's x axis points.
  return {position, std::atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)};
}

/// A pose of PX4 as ours: its position is north, east and down, and its heading counts clockwise from north. Throws
/// std::invalid_argument unless the heading is finite.
template <int Dim>
Pose<Dim> pose_from_ned(const Pose<Dim>& ned) {
  Pose<Dim> pose{-ned.position, heading_from_compass(ned.heading)};
  pose.position[0] = ned.position[1];
  pose.position[1] = ned.position[0];
  return pose;
}

}  // namespace zonoloc
