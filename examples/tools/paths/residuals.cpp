#include "paths/residuals.hpp"

#include <algorithm>

#include "run_folder/statistics.hpp"

double robust_sigma(std::vector<double> residuals, double otherwise) {
  constexpr double kSigmaOfMedian = 1.4826;  // Of the size of normal noise.
  for (double& residual : residuals) residual = std::abs(residual);
  return residuals.size() < 5 ? otherwise : kSigmaOfMedian * quantile(residuals, 0.5);
}

double range_residual(const Row& row, const Declaration& team, const Solution& solution, bool has_headings) {
  const RangeReading& range = row.range();
  Knot bias{};
  for (std::size_t i = 0; i < bias.size() && !range.error; ++i)
    bias[i] = solution.team_bias[i] + solution.biases[ranged_member(range, team)][i];
  return RangeModel(range, team, has_headings)
      .residual(solution.paths[row.agent()].at(measuring_time(row, team)),
                solution.paths[row.other()].at(measuring_time(row, team)), bias);
}

namespace {

std::vector<double> residuals_of(const PathProblem& problem, const Solution& solution) {
  std::vector<double> result;
  for (const Row& row : problem.run.rows) {
    if (row.as<RangeReading>() != nullptr)
      result.push_back(range_residual(row, problem.run.team, solution, problem.has_headings));
  }
  return result;
}

/// By member: the biases of the beacons that look most like a shift of all paths along an axis.
std::vector<double> biases_like_shift(const Run& run, const Solution& solution, std::size_t axis) {
  std::vector<double> biases(solution.paths.size());
  std::vector<double> counts(biases.size());
  for (const Row& row : run.rows) {
    if (row.as<RangeReading>() == nullptr) continue;
    const std::size_t beacon = ranged_member(row.range(), run.team);
    if (run.team.members[beacon].moves()) continue;
    const auto sight = RangeModel(row.range(), run.team, false)
                           .sight()
                           .between(solution.paths[row.agent()].at(row.time), solution.paths[row.other()].at(row.time));
    const double along = sight[axis] / (std::hypot(sight[0], sight[1], sight[2]) + kLeastRangeNoise);
    biases[beacon] += ((beacon == row.other() ? along : -along) - biases[beacon]) / ++counts[beacon];
  }
  return biases;
}

/// `error` gives what to add to a range, from its row and its number. `plain` has the residuals without that.
///
/// Least squares leaves the projection P·e of an error e, so |P·e|² = e·P·e. That product is not disturbed if the paths
/// also move for other reasons.
template <class Error>
double visible_share(const PathProblem& solved, Solution solution, const std::vector<double>& plain,
                     const Error& error) {
  constexpr int kIterations = 5;
  constexpr double kOutlier = 3;  // Standard deviations. Such a range moves no path.
  Run changed = solved.run;
  PathProblem problem{changed, solved.motions,      {},    nullptr,    solved.weights,
                      false,   solved.has_headings, false, kIterations};
  std::vector<double> added;
  for (Row& row : changed.rows) {
    problem.rows.push_back(&row);
    if (auto* range = row.as<RangeReading>()) range->distance += added.emplace_back(error(row, added.size()));
  }
  solve(problem, solution);
  const std::vector<double> left = residuals_of(problem, solution);
  double shown = 0;
  double total = 0;
  for (std::size_t k = 0; k < added.size(); ++k) {
    if (std::abs(plain[k]) > kOutlier * solved.weights.range) continue;
    shown += (left[k] - plain[k]) * added[k];
    total += added[k] * added[k];
  }
  return total > 0 ? std::sqrt(std::clamp(shown / total, 0.0, 1.0)) : 1;
}

}  // namespace

FitQuality assess(const PathProblem& problem, const Solution& solution, Progress& progress) {
  const std::vector<double> plain = residuals_of(problem, solution);
  if (plain.empty()) return {};
  const auto share_of = [&](const auto& error) {
    progress.show("fitting the paths: what the geometry hides");
    return visible_share(problem, solution, plain, error);
  };
  const double size = robust_sigma(plain, problem.weights.range) + kLeastRangeNoise;
  FitQuality quality{robust_sigma(plain, 0)};
  quality.common_bias = share_of([&](const Row&, std::size_t) { return size; });
  quality.noise = share_of([&](const Row&, std::size_t k) {
    return std::clamp(plain[(k + plain.size() / 2) % plain.size()] / 2, -size, size);
  });
  for (std::size_t axis = 0; axis < problem.run.team.dimensions; ++axis) {
    const std::vector<double> biases = biases_like_shift(problem.run, solution, axis);
    const auto error = [&](const Row& row, std::size_t) {
      return size * biases[ranged_member(row.range(), problem.run.team)];
    };
    quality.anchor_bias = std::min(quality.anchor_bias, share_of(error));
  }
  return quality;
}
