#include "mix_ups/mix_ups.hpp"

#include <algorithm>

#include "calibration/evidence.hpp"

namespace {

/// The paths that fit a run without the sensors in doubt, which would drag them along.
FittedPaths paths_without(Run run, bool keeps_odometry, Progress& progress) {
  std::vector<Row> kept;
  for (Row row : run.rows) {
    if (auto* fix = row.as<FixReading>()) fix->heading.reset();
    if (auto* range = row.as<RangeReading>(); range != nullptr && !keeps_odometry) range->body_bearing.reset();
    if (!row.is_odometry() || keeps_odometry) kept.push_back(row);
  }
  if (kept.empty()) return {{std::vector<std::vector<State>>(run.team.members.size())}, {}};
  run.rows = std::move(kept);
  return fit_paths(run, progress);
}

bool breaks_odometry(const Recording& recording, std::size_t index) {
  const MotionBounds declared = motion_of(recording.run.team.members[index]);
  const auto [position, heading] =
      least_jitters(OdometryErrors(recording.run, recording.reference, index), recording, index);
  return position > declared.position_error.jitter || heading > declared.heading_error.jitter;
}

bool has_compass(const Run& run, std::size_t member) {
  return std::any_of(run.rows.begin(), run.rows.end(), [&](const Row& row) {
    const auto* const fix = row.as<FixReading>();
    return fix != nullptr && fix->agent == member && fix->heading;
  });
}

/// The members whose odometry breaks its bounds, or may have bent the fitted paths away from the ranges.
std::vector<std::size_t> suspects(const Recording& recording) {
  const Declaration& team = recording.run.team;
  constexpr double kUsualNoise = 0.4;  // As a share of a bound that holds.
  const bool fits_badly =
      recording.fit && std::any_of(kDistanceKinds.begin(), kDistanceKinds.end(), [&](DistanceKind kind) {
        return (*recording.fit)[kind].range_noise > kUsualNoise * declared_radius(team, kind);
      });
  std::vector<std::size_t> members;
  for (std::size_t i = 0; i < team.members.size(); ++i) {
    if (takes_odometry(team.members[i]) && (fits_badly || breaks_odometry(recording, i))) members.push_back(i);
  }
  return members;
}

std::string find_odometry_shapes(const Recording& recording, Progress& progress) {
  const std::vector<std::size_t> members = suspects(recording);
  std::optional<FittedPaths> fitted;
  if (recording.fit && !members.empty()) fitted = paths_without(recording.run, false, progress);
  // If the ranges fit far better without the odometry, that is evidence already. The figures need then tell only which
  // mix-up it is, and they carry the noise of the paths.
  const bool bends_paths = fitted && noise_of(*recording.fit) > 2 * noise_of(fitted->quality);
  const double times_better = bends_paths ? kFarBetter / 2 : kFarBetter;
  std::string findings;
  for (const std::size_t i : members) {
    // Ranges alone may have put the paths at a mirror image. That is so if the odometry fits the ranges just as well.
    if (fitted && !bends_paths && !breaks_odometry(recording, i)) continue;
    findings += find_odometry_shape(recording.run, i, fitted ? fitted->paths : recording.reference,
                                    !recording.has_fitted_heading[i], times_better);
  }
  return findings;
}

std::string find_compasses(const Recording& recording, Progress& progress) {
  const Run& run = recording.run;
  std::optional<Truth> fitted;
  std::string findings;
  for (std::size_t i = 0; i < run.team.members.size(); ++i) {
    if (!has_compass(run, i)) continue;
    if (recording.has_fitted_heading[i] && !fitted) fitted = paths_without(run, true, progress).paths;
    findings += find_compass(run, i, recording.has_fitted_heading[i] ? *fitted : recording.reference);
  }
  return findings;
}

}  // namespace

std::string find_mix_ups(const Recording& recording, Progress& progress) {
  Truth known = recording.reference;
  for (std::size_t i = 0; i < known.tracks.size(); ++i) {
    for (State& state : known.tracks[i]) {
      if (recording.has_fitted_heading[i]) state.heading.reset();
    }
  }
  const Truth* const truth = recording.has_truth() ? &known : nullptr;
  std::string findings = truth != nullptr ? find_truth_frame(recording.run, *truth) : "";
  if (findings.empty()) findings = find_angle_units(recording.run, truth);
  if (findings.empty()) findings = find_odometry_shapes(recording, progress);
  if (findings.empty()) findings = find_compasses(recording, progress);
  return findings;
}
