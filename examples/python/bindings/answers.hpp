#pragma once

#include <string>
#include <utility>
#include <vector>

#include "one_of.hpp"

namespace bindings {

/// The library's Answer in either dimension, with the names of its fences.
struct AnyAnswer {
  AnyPosterior posterior;
  Interval heading;
  double age;
  zonoloc::Health health;
  std::vector<std::pair<std::string, zonoloc::Verdict>> fences;
};

}  // namespace bindings
