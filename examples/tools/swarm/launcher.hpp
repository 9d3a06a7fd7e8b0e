#pragma once

#include <optional>

#include "run_folder/output_file.hpp"
#include "swarm/robot.hpp"

struct LaunchSettings {
  RobotSettings robot;
  bool uses_curve = false;
  std::optional<std::size_t> victim;  ///< The one agent that obeys robot.dies_at.
};

/// Runs each moving agent in a process of its own on 127.0.0.1, restarts any that is killed, and writes their bounds
/// in the order of replay.
void launch_team(const Run& run, const LaunchSettings& settings, OutputFile& output);
