#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <set>
#include <string>

#include "filtering/method_choice.hpp"
#include "run_folder/run.hpp"
#include "swarm/radio.hpp"

struct RobotSettings {
  MethodChoice method;
  RadioSettings radio;
  std::size_t budget = 0;     ///< Bytes per message; 0 is the library's default.
  std::size_t rows_done = 0;  ///< After a restart: the rows of bounds that the agent wrote before.
  double dies_at = HUGE_VAL;  ///< The time in the run at which the process kills itself.
};

/// The moving agents that share a range with this one.
std::set<std::size_t> neighbours(const Run& run, std::size_t self);

/// Runs one agent through a log, and hands each of its rows of bounds to `write`. It uses only its own rows, the
/// ranges that it is one end of, and who measures whom in each step.
void run_robot(const Run& run, std::size_t self, const RobotSettings& settings,
               const std::function<void(const std::string&)>& write);
