#pragma once

#include <functional>

#include "filtering/set_view.hpp"
#include "run_folder/bounds.hpp"
#include "run_folder/method_choice.hpp"

using Listener = std::function<void(const Bounds&, const Step&, const SetView&)>;

/// Filters a whole run in one process, and tells the listener each agent's bounds at each step.
void filter_run(const Run& run, const MethodChoice& choice, const Listener& listener);
