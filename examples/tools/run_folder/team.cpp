#include "run_folder/team.hpp"

#include "run_folder/input_error.hpp"
#include "zonoloc/io/team_file.hpp"

Declaration parse_team(const TextFile& file, std::vector<std::string>* notes) {
  return zonoloc::parse_team(file.text, file.name, notes);
}

Declaration load_team(const std::filesystem::path& path, std::vector<std::string>* notes) {
  return parse_team(read_text(path, limits::kTeamBytes), notes);
}

MotionBounds motion_of(const Member& member) {
  MotionBounds bounds;
  if (const auto* speed = std::get_if<zonoloc::BoundedSpeed>(&member.motion)) {
    bounds.max_speed = speed->max_speed;
  } else if (const auto* acceleration = std::get_if<zonoloc::BoundedAcceleration>(&member.motion)) {
    bounds.max_speed = acceleration->max_speed;
    bounds.max_acceleration = acceleration->max_acceleration;
  } else if (const auto* integrator = std::get_if<Declaration::DoubleIntegrator>(&member.motion)) {
    bounds.step = integrator->step;
    bounds.noise = integrator->noise;
  } else if (const auto* odometry = std::get_if<zonoloc::Odometry>(&member.motion)) {
    const auto& [max_speed, max_turn_rate, position, heading, max_gap] = *odometry;
    bounds.max_speed = max_speed;
    bounds.max_turn_rate = max_turn_rate;
    bounds.position_error = {position.per_metre, position.per_second, position.jitter};
    bounds.heading_error = {heading.per_radian, heading.per_second, heading.jitter};
  }
  return bounds;
}

void set_motion(Member& member, const MotionBounds& bounds) {
  if (auto* speed = std::get_if<zonoloc::BoundedSpeed>(&member.motion)) {
    speed->max_speed = bounds.max_speed;
  } else if (auto* acceleration = std::get_if<zonoloc::BoundedAcceleration>(&member.motion)) {
    *acceleration = {bounds.max_acceleration, bounds.max_speed};
  } else if (auto* integrator = std::get_if<Declaration::DoubleIntegrator>(&member.motion)) {
    *integrator = {bounds.step, bounds.noise};
  } else if (auto* odometry = std::get_if<zonoloc::Odometry>(&member.motion)) {
    const Drift& position = bounds.position_error;
    const Drift& heading = bounds.heading_error;
    *odometry = {bounds.max_speed,
                 bounds.max_turn_rate,
                 {position.per_unit, position.per_second, position.jitter},
                 {heading.per_unit, heading.per_second, heading.jitter},
                 odometry->max_gap};
  }
}
