#pragma once

#include "run_folder/roster.hpp"
#include "zonoloc/filter/motion.hpp"

/// The library's model for a member with a heading.
inline zonoloc::Odometry odometry_of(const Member& member) {
  const auto [per_metre, position_per_second, position_jitter] = member.position_error;
  const auto [per_radian, heading_per_second, heading_jitter] = member.heading_error;
  return {member.max_speed,
          member.max_turn_rate,
          {per_metre, position_per_second, position_jitter},
          {per_radian, heading_per_second, heading_jitter},
          member.max_gap};
}
