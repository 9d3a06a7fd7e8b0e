// What fitted paths leave of the ranges and differences, and what that can show of their errors.
#pragma once

#include <vector>

#include "paths/path_fit.hpp"
#include "paths/path_problem.hpp"
#include "paths/range_model.hpp"

/// In metres. It keeps exact data from making a weight infinite.
inline constexpr double kLeastRangeNoise = 1e-3;

/// A standard deviation that outliers do not move, or `otherwise` for fewer than `fewest` values.
double robust_sigma(std::vector<double> residuals, double otherwise, std::size_t fewest = 5);

/// Measured minus modelled, with the biases.
double range_residual(const Row& row, const Declaration& team, const Solution& solution, bool has_headings);

/// Adds errors of each sort to the distances in turn, solves again, and sees how much of them the paths leave.
ByKind<FitQuality> assess(const PathProblem& problem, const Solution& solution, Progress& progress);
