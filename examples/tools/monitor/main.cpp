// monitor: runs a Kalman filter beside the agents of a recorded run, and compares both with the truth.
#include <algorithm>
#include <cstdio>
#include <stdexcept>
#include <string_view>
#include <tuple>

#include "filtering/filter.hpp"
#include "filtering/summary.hpp"
#include "monitor/kalman.hpp"
#include "run_folder/output_file.hpp"
#include "zonoloc/version.hpp"

namespace {

using Eigen::Vector3d;

std::optional<Vector3d> true_position(const Run& run, const Truth& truth, std::size_t agent, double time) {
  const std::optional<State> state = truth.at(run.team, agent, time);
  if (!state) return std::nullopt;
  return Vector3d(state->position.data());
}

/// How unlikely the filter finds the truth, which punishes both a large error and false confidence.
double surprise(const Run& run, const Truth& truth, const Tuning& tuning) {
  KalmanTeam kalman(run.team, truth, tuning);
  std::vector<std::size_t> agents;
  double total = 0;
  for (const Step& step : run.steps()) {
    kalman.update(step);
    run.named_agents(step, agents);
    for (const std::size_t i : agents) {
      const auto position = true_position(run, truth, i, step.time());
      if (!position) continue;
      const Vector3d error = kalman.position(i) - *position;
      total += error.dot(kalman.covariance(i).inverse() * error) + std::log(kalman.covariance(i).determinant());
    }
  }
  return total;
}

/// Starts from the best of a coarse grid, and changes one setting at a time by ever smaller steps.
Tuning tuned(const Run& run, const Truth& truth) {
  Tuning best;
  double least = HUGE_VAL;
  const auto offer = [&](const Tuning& trial) {
    const double cost = surprise(run, truth, trial);
    if (cost < least) std::tie(best, least) = std::pair(trial, cost);
  };
  for (const double acceleration : {0.03, 0.1, 0.3, 1.0, 3.0}) {
    for (const double sigma : {0.03, 0.06, 0.12, 0.25, 0.5, 1.0}) {
      for (const double gate : {3.0, 5.0}) offer({acceleration, sigma, gate});
    }
  }
  for (int round = 0; round < 60; ++round) {
    const double step = std::ldexp(round % 2 == 0 ? 2.0 : -2.0, -round / 12);
    for (std::size_t setting = 0; setting < 5; ++setting) {
      Tuning trial = best;
      if (setting == 0) trial.acceleration *= std::exp(step);
      if (setting == 1) trial.range_sigma *= std::exp(step);
      if (setting == 2) trial.gate = std::clamp(trial.gate + step, 2.0, 6.0);
      if (setting == 3) trial.range_bias += 0.1 * step;
      if (setting == 4) trial.range_scale += 0.02 * step;
      offer(trial);
    }
  }
  return best;
}

struct Sums {
  double rows = 0, filter = 0, moved = 0, center = 0, worst_error = 0, outside_ellipse = 0, outside_set = 0;
};

void monitor(const char* folder) {
  Run run = read_run(folder);
  const Truth truth = read_truth(folder, run);
  for (std::size_t i = 0; i < truth.tracks.size(); ++i) {
    if (run.team.members[i].moves() && truth.tracks[i].empty())
      throw std::runtime_error("truth.csv has no row for " + run.team.members[i].name);
  }
  const Tuning tuning = tuned(run, truth);
  KalmanTeam kalman(run.team, truth, tuning);
  const double ellipse = run.team.dimensions == 2 ? 9.210 : 11.345;  // 99% of χ².
  const Row* done = nullptr;
  Sums sums;
  filter_run(run, {}, [&](const Bounds& bounds, const Step& step, const SetView& set) {
    if (std::exchange(done, step.first) != step.first) kalman.update(step);
    const auto position = true_position(run, truth, bounds.agent, bounds.time);
    if (!position || std::isinf(counted_width(bounds, run.team))) return;
    const Vector3d estimate = kalman.position(bounds.agent);
    const std::array<double, 3> x{estimate.x(), estimate.y(), estimate.z()};
    const Vector3d error = estimate - *position;
    sums.rows += 1;
    sums.filter += error.squaredNorm();
    sums.moved += (Vector3d(set.nearest(x).data()) - *position).squaredNorm();
    sums.center += (Vector3d(set.center().data()) - *position).squaredNorm();
    sums.worst_error += set.error_of(x).upper;
    sums.outside_ellipse += error.dot(kalman.covariance(bounds.agent).inverse() * error) > ellipse ? 1 : 0;
    sums.outside_set += set.error_of({position->x(), position->y(), position->z()}).lower > 0 ? 1 : 0;
  });
  if (sums.rows == 0) throw std::runtime_error("no step has both a truth and a bounded set");

  std::printf("Kalman filter: acceleration %.3g, range sigma %.3g m, bias %.3g m + %.3g per m, gate %.3g\n",
              tuning.acceleration, tuning.range_sigma, tuning.range_bias, tuning.range_scale, tuning.gate);
  std::printf("RMS error of the filter          %8.3f m\n", std::sqrt(sums.filter / sums.rows));
  std::printf("  moved by nearest()             %8.3f m\n", std::sqrt(sums.moved / sums.rows));
  std::printf("RMS error of center()            %8.3f m\n", std::sqrt(sums.center / sums.rows));
  std::printf("Mean worst_error() of the filter %8.3f m\n", sums.worst_error / sums.rows);
  std::printf("Truth outside the 99%% ellipse    %8.2f %%\n", 100 * sums.outside_ellipse / sums.rows);
  std::printf("Truth outside the set            %8.2f %%\n", 100 * sums.outside_set / sums.rows);
}

}  // namespace

int main(int argc, char** argv) try {
  guard_standard_output("monitor");
  if (argc != 2)
    throw std::runtime_error("usage: monitor RUN_FOLDER, for a run with a truth.csv, or monitor --version");
  if (std::string_view(argv[1]) == "--version")
    std::puts("zonoloc " ZONOLOC_VERSION);
  else
    monitor(argv[1]);
} catch (const std::exception& error) {
  std::fprintf(stderr, "monitor: %s\n", error.what());
  return 1;
}
