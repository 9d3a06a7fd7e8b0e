// The flags that replay and swarm share.
#pragma once

#include <CLI/CLI.hpp>

#include "filtering/method_choice.hpp"

inline void add_method_options(CLI::App& app, MethodChoice& choice) {
  app.add_option("--method", choice.name, "The filter")
      ->check(CLI::IsMember({"tight", "sector", "sector-lp", "absolute"}))
      ->capture_default_str();
  app.add_option("--resolution", choice.resolution, "For tight: about the number of sides that a circle gets")
      ->check(CLI::Range(8, 256))
      ->capture_default_str();
  app.add_option("--sweeps", choice.sweeps, "For tight: passes over the ranges of a step, each there and back")
      ->check(CLI::Range(1, 16))
      ->capture_default_str();
}
