// Where the solver starts from.
#pragma once

#include <random>

#include "paths/own_motion.hpp"
#include "paths/path.hpp"

/// Each member that moves stands still, about `spread` from the middle of all that is known of the site.
Solution random_start(const Run& run, double spread, std::mt19937& random);

/// Moves each knot to the median of the fixes around its time, on the axes that have some.
void start_at_fixes(const Run& run, Solution& solution);

/// Gives paths that have only positions a first guess at their headings, near enough for a solver to finish.
void guess_headings(const Run& run, const std::vector<OwnMotion>& motions, Solution& solution);
