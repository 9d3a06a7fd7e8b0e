#pragma once

#include <functional>
#include <vector>

#include "run_folder/bounds.hpp"
#include "run_folder/method_choice.hpp"

/// The corners of a polygon around an agent's set as seen from above, computed only when asked for.
using Outline = std::function<std::vector<std::array<double, 2>>()>;

using Listener = std::function<void(const Bounds&, const Step&, const Outline&)>;

/// Filters a whole run in one process, and tells the listener each agent's bounds at each step.
void filter_run(const Run& run, const MethodChoice& choice, const Listener& listener);
