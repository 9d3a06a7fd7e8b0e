#pragma once

#include <string>

#include "zonoloc/filter/methods.hpp"

struct MethodChoice {
  std::string name = "tight";
  int resolution = zonoloc::Tight{}.resolution;
  int sweeps = zonoloc::TeamOptions{}.sweeps;
};
