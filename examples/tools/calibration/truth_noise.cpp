#include "calibration/truth_noise.hpp"

#include <algorithm>

#include "calibration/figures.hpp"

std::vector<double> wobbles(const std::vector<State>& track, std::size_t dimensions) {
  constexpr double kReach = 0.1;
  std::vector<double> distances(track.size());
  for (std::size_t k = 0, before = 0, after = 0; k < track.size(); ++k) {
    while (before + 1 < k && track[before + 1].time <= track[k].time - kReach) ++before;
    while (after + 1 < track.size() && track[after].time < track[k].time + kReach) ++after;
    const double span = track[after].time - track[before].time;
    if (span < kReach || span > 5 * kReach) continue;
    const State expected = interpolated(track[before], track[after], track[k].time);
    distances[k] = distance_between(track[k], expected, dimensions);
  }
  return distances;
}

void remove_spikes(Truth& truth, Run& run) {
  std::size_t removed = 0;
  for (std::size_t member = 0; member < truth.tracks.size(); ++member) {
    std::vector<State>& track = truth.tracks[member];
    if (track.empty() || is_double_integrator(run.team.members[member])) continue;
    const std::vector<double> wobble = wobbles(track, run.team.dimensions);
    const double most = 0.05 + 8 * quantile(wobble, 0.9);
    std::size_t kept = 0;
    for (std::size_t k = 0; k < track.size(); ++k) {
      if (wobble[k] <= most) track[kept++] = track[k];
    }
    removed += track.size() - kept;
    track.resize(kept);
  }
  if (removed > 0)
    run.notes.push_back("truth.csv: left out " + std::to_string(removed) +
                        " samples that stand far out of their track");
}
