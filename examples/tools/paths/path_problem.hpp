// One robust least-squares problem over a team's paths.
#pragma once

#include <cstddef>
#include <vector>

#include "paths/own_motion.hpp"
#include "paths/path.hpp"

/// What weighs the measurements against each other, and against the smoothness of the paths.
struct Weights {
  ByKind<double> noise{1, 1};  ///< These three are standard deviations.
  double bearing = 1;
  std::vector<double> fix;  ///< By member, as a share of its declared fix_error.
  double speed_factor = 1;  ///< On the declared top speeds.
  double agility = 1;       ///< On how fast the declared bounds would let a velocity change.
  bool fits_scale = false;  ///< The ranges have an error per metre beyond the declared one.
};

struct PathProblem {
  const Run& run;
  const std::vector<OwnMotion>& motions;  ///< By member.
  std::vector<const Row*> rows = {};      ///< The fixes, ranges and differences to use.
  const Truth* truth = nullptr;           ///< Positions that the paths must keep to.
  Weights weights = {};
  bool is_convex = false;     ///< Far from the solution, large residuals must keep their pull.
  bool has_headings = false;  ///< Uses odometry, body bearings, compasses and the levers of antennas.
  bool fits_biases = false;
  int iterations = 15;
};

/// Improves a solution.
void solve(const PathProblem& problem, Solution& solution);
