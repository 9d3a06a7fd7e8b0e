#include "paths/residuals.hpp"

#include <algorithm>
#include <map>
#include <random>

#include "run_folder/statistics.hpp"

double robust_sigma(std::vector<double> residuals, double otherwise, std::size_t fewest) {
  constexpr double kSigmaOfMedian = 1.4826;  // Of the size of normal noise.
  for (double& residual : residuals) residual = std::abs(residual);
  return residuals.size() < fewest ? otherwise : kSigmaOfMedian * quantile(residuals, 0.5);
}

double range_residual(const Row& row, const Declaration& team, const Solution& solution, bool has_headings) {
  const Distances distances(row);
  Knot bias{};
  if (!distances.own_error()) {
    if (distances.kind() == kRanges) bias = solution.team_bias;
    const auto own = solution.biases.find(distances.source(team));
    for (std::size_t i = 0; i < bias.size() && own != solution.biases.end(); ++i)
      bias[i] += distances.sign() * own->second[i];
  }
  return RangeModel(distances, team, has_headings)
      .residual(solution.paths[row.agent()].at(measuring_time(row, team)),
                solution.paths[distances.other()].at(measuring_time(row, team)), bias);
}

namespace {

std::vector<double> residuals_of(const PathProblem& problem, const Solution& solution, DistanceKind kind) {
  std::vector<double> result;
  for (const Row& row : problem.run.rows) {
    if (is_of(kind, row)) result.push_back(range_residual(row, problem.run.team, solution, problem.has_headings));
  }
  return result;
}

/// The biases of the beacons, and of their pairs, that look most like a shift of all paths along an axis.
std::map<Source, double> biases_like_shift(const Run& run, const Solution& solution, std::size_t axis) {
  std::map<Source, double> biases;
  std::map<Source, double> counts;
  for (const Row& row : run.rows) {
    if (!has_distances(row)) continue;
    const Distances distances(row);
    const Source source = distances.source(run.team);
    double& bias = biases[source];
    if (run.team.members[source.member].moves()) continue;
    const double along = RangeModel(distances, run.team, false)
                             .slope(solution.paths[row.agent()].at(row.time),
                                    solution.paths[distances.other()].at(row.time), axis, kLeastRangeNoise);
    bias += ((source.member == distances.other() ? along : -along) - bias) / ++counts[source];
  }
  return biases;
}

/// Errors of ±1 that stay with each pair of anchors for some seconds.
class LastingErrors {
 public:
  double of(const Row& row, const Declaration& team) {
    constexpr double kSeconds = 3;
    const Distances distances(row);
    const auto [entry, is_new] = signs_.try_emplace({distances.source(team), std::floor(row.time / kSeconds)});
    if (is_new) entry->second = random_() % 2 == 0 ? 1 : -1;
    return distances.sign() * entry->second;
  }

 private:
  std::mt19937 random_{1};  // NOLINT(cert-msc51-cpp): the same log gives the same fit.
  std::map<std::pair<Source, double>, double> signs_;
};

/// `error` gives what to add to each of a kind, from its row and its number. `plain` has the residuals without that.
///
/// Least squares leaves the projection P·e of an error e, so |P·e|² = e·P·e. That product is not disturbed if the paths
/// also move for other reasons.
template <class Error>
double visible_share(const PathProblem& solved, Solution solution, DistanceKind kind, const std::vector<double>& plain,
                     const Error& error) {
  constexpr int kIterations = 5;
  constexpr double kOutlier = 3;  // Standard deviations. Such a range moves no path.
  Run changed = solved.run;
  PathProblem problem{changed, solved.motions,      {},    nullptr,    solved.weights,
                      false,   solved.has_headings, false, kIterations};
  std::vector<double> added;
  for (Row& row : changed.rows) {
    problem.rows.push_back(&row);
    if (is_of(kind, row)) add_to_measured(row, added.emplace_back(error(row, added.size())));
  }
  solve(problem, solution);
  const std::vector<double> left = residuals_of(problem, solution, kind);
  double shown = 0;
  double total = 0;
  for (std::size_t k = 0; k < added.size(); ++k) {
    if (std::abs(plain[k]) > kOutlier * solved.weights.noise[kind]) continue;
    shown += (left[k] - plain[k]) * added[k];
    total += added[k] * added[k];
  }
  return total > 0 ? std::sqrt(std::clamp(shown / total, 0.0, 1.0)) : 1;
}

FitQuality assess_kind(const PathProblem& problem, const Solution& solution, DistanceKind kind, Progress& progress) {
  const std::vector<double> plain = residuals_of(problem, solution, kind);
  if (plain.empty()) return {};
  const auto share_of = [&](const auto& error) {
    progress.show("fitting the paths: what the geometry hides");
    return visible_share(problem, solution, kind, plain, error);
  };
  const double size = robust_sigma(plain, problem.weights.noise[kind]) + kLeastRangeNoise;
  FitQuality quality{robust_sigma(plain, 0)};
  LastingErrors lasting;
  quality.lasting = share_of(
      [&](const Row& row, std::size_t) { return kind == kRanges ? size : size * lasting.of(row, problem.run.team); });
  quality.noise = share_of([&](const Row&, std::size_t k) {
    return std::clamp(plain[(k + plain.size() / 2) % plain.size()] / 2, -size, size);
  });
  for (std::size_t axis = 0; axis < problem.run.team.dimensions; ++axis) {
    const std::map<Source, double> biases = biases_like_shift(problem.run, solution, axis);
    const auto error = [&](const Row& row, std::size_t) {
      return size * Distances(row).sign() * biases.at(Distances(row).source(problem.run.team));
    };
    quality.anchor_bias = std::min(quality.anchor_bias, share_of(error));
  }
  return quality;
}

}  // namespace

ByKind<FitQuality> assess(const PathProblem& problem, const Solution& solution, Progress& progress) {
  return {assess_kind(problem, solution, kRanges, progress), assess_kind(problem, solution, kDifferences, progress)};
}
