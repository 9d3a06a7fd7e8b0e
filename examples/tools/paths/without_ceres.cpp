// Takes the place of path_problem.cpp where Ceres is missing, so that replay can still do all that needs no fit.
#include <stdexcept>

#include "paths/path_fit.hpp"
#include "paths/path_problem.hpp"

bool can_fit_paths() { return false; }

void solve(const PathProblem& problem, Solution& /*solution*/) {
  throw std::runtime_error(problem.run.log_name +
                           ": fitting paths needs Ceres, and this replay was built without it; on Debian, install "
                           "libceres-dev and build again");
}
