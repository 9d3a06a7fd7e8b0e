#include "calibration/recording.hpp"

#include <algorithm>

#include "calibration/figures.hpp"
#include "calibration/truth_noise.hpp"
#include "run_folder/odometry.hpp"

namespace {

/// Below this visibility, a bias counts as hidden. It must be seven times the noise before it shows as much as that.
constexpr double kLeastVisibility = 0.14;
/// The share of the noise that may be systematic, and so pass for a bias.
constexpr double kSystematicShare = 0.5;
/// In standard deviations of the ranges, and in radians.
constexpr double kPositionDoubt = 3;
constexpr double kHeadingDoubt = 0.1;

double least_visibility(const FitQuality& quality) { return std::min(quality.lasting, quality.anchor_bias); }

/// A jump is far longer than the odometry's usual steps, than the robot's real motion, and than the bounds allow.
std::string mark_jumps(Run& run, std::size_t index, const Truth& reference) {
  constexpr double kUnusual = 10;
  const Member& member = run.team.members[index];
  const std::vector<OdometrySample> samples = odometry_samples(run, index);
  const auto length = [&](const State& a, const State& b) { return distance_between(a, b, run.team.dimensions); };
  const auto turn = [](const State& a, const State& b) {
    return a.heading && b.heading ? std::abs(wrapped_angle(*b.heading - *a.heading)) : 0;
  };
  std::set<std::size_t> lines;
  const auto find = [&](const auto& size, double top_rate, const Drift& drift) {
    std::vector<double> sizes{0};
    for (std::size_t k = 1; k < samples.size(); ++k) sizes.push_back(size(samples[k - 1], samples[k]));
    const double usual = quantile(sizes, 0.9);
    for (std::size_t k = 1; k < samples.size(); ++k) {
      const double allowed = top_rate * (samples[k].time - samples[k - 1].time) + 2 * drift.jitter;
      if (sizes[k] <= std::max(kUnusual * usual, allowed) || !samples[k].continues) continue;
      const std::optional<State> before = reference.at(run.team, index, samples[k - 1].time);
      const std::optional<State> after = reference.at(run.team, index, samples[k].time);
      if (before && after && sizes[k] <= 2 * size(*before, *after) + 2 * drift.jitter) continue;
      lines.insert(samples[k].line);
    }
  };
  const MotionBounds motion = motion_of(member);
  find(length, motion.max_speed, motion.position_error);
  find(turn, motion.max_turn_rate, motion.heading_error);
  if (lines.empty()) return {};
  mark_resets(run, index, lines);
  return "  The odometry of " + member.name + " jumps " +
         (lines.size() == 1 ? "once," : std::to_string(lines.size()) + " times, first") + " on line " +
         std::to_string(*lines.begin()) + " of " + run.log_name +
         R"(. That is no motion of the robot: mark each reset, with "columns": {"reset": "NAME"}.)" + '\n';
}

}  // namespace

Recording::Recording(Run recorded, std::optional<Truth> known, Progress& progress)
    : run(std::move(recorded)), has_fitted_heading(run.team.members.size()) {
  if (known) {
    reference = std::move(*known);
    remove_spikes(reference, run);
  } else {
    FittedPaths fitted = fit_paths(run, progress);
    reference = std::move(fitted.paths);
    fit = fitted.quality;
  }
  for (std::size_t i = 0; i < has_fitted_heading.size(); ++i) {
    const std::vector<State>& track = reference.tracks[i];
    const bool lacks_heading =
        !track.empty() && std::none_of(track.begin(), track.end(), [](const State& state) { return state.heading; });
    has_fitted_heading[i] = run.team.members[i].has_heading() && (fit || (lacks_heading && can_fit_paths()));
  }
  if (!fit && std::count(has_fitted_heading.begin(), has_fitted_heading.end(), true) > 0)
    fit_headings(run, has_fitted_heading, reference, progress);
  for (std::size_t i = 0; i < has_fitted_heading.size(); ++i) {
    if (takes_odometry(run.team.members[i])) jumps += mark_jumps(run, i, reference);
  }
}

bool Recording::hides_bias(DistanceKind kind) const { return fit && least_visibility((*fit)[kind]) < kLeastVisibility; }

bool Recording::hides_slow_errors() const {
  return fit && std::min((*fit)[kRanges].lasting, (*fit)[kDifferences].lasting) < 0.5;
}

double Recording::range_doubt(DistanceKind kind, double radius, bool is_detailed) const {
  if (!fit) return 0;
  const FitQuality& shown = (*fit)[kind];
  // Where only a share s of an error shows, the error is 1/s times its residual.
  const auto unseen = [](double visibility) { return 1 / std::max(visibility, kLeastVisibility) - 1; };
  const double bias = std::max(unseen(shown.lasting), is_detailed ? unseen(shown.anchor_bias) / 2 : 0);
  // Any part of the noise of a difference may be of the lasting sort.
  const double noise = kind == kRanges ? shown.noise : std::min(shown.noise, shown.lasting);
  return radius * unseen(noise) + kSystematicShare * shown.range_noise * bias;
}

double Recording::position_doubt() const { return fit ? kPositionDoubt * noise_of(*fit) : 0; }

double Recording::heading_doubt(std::size_t member) const { return has_fitted_heading[member] ? kHeadingDoubt : 0; }

std::string Recording::caveats() const {
  std::string text;
  if (fit) {
    text += run.log_name + " has no truth, so its errors are measured against paths that are fitted to it.\n";
    for (const DistanceKind kind : kDistanceKinds) {
      if (!hides_bias(kind)) continue;
      text += std::string("Its geometry hides a bias of the ") + kPluralOf[kind] + ": only " +
              std::to_string(std::lround(100 * least_visibility((*fit)[kind]))) + "% of one would show. So " +
              kBoundKeyOf[kind] +
              " is not narrowed, and\nrests on what you declared. Record a drive "
              "around and between anchors that are far apart, or measure a known distance.\n";
    }
    if (has_member(run.team, [](const Member& member) { return member.region.has_value(); }))
      text += "The paths are kept to the declared region, so that is not checked.\n";
  }
  for (std::size_t i = 0; i < has_fitted_heading.size() && !fit; ++i) {
    if (has_fitted_heading[i])
      text += "The truth has no heading for " + run.team.members[i].name +
              ", so one is fitted to its positions and the log.\n";
  }
  return text;
}

Run with_bounds(Run run, const Declaration& bounds) {
  Declaration& team = run.team;
  for (const DistanceKind kind : kDistanceKinds) {
    if (common_bound(bounds, kind).is_bounded()) set_common_bound(team, kind, common_bound(bounds, kind));
  }
  team.tdoa_pairs = bounds.tdoa_pairs;
  team.range_error_per_metre = bounds.range_error_per_metre;
  team.outliers = bounds.outliers;
  team.fix_error_factor = bounds.fix_error_factor;
  if (bounds.bearing_error) team.bearing_error = bounds.bearing_error;
  for (std::size_t i = 0; i < team.members.size(); ++i) {
    Member member = bounds.members[i];
    const Member& own = team.members[i];
    if (!own.moves()) member.motion = own.motion;
    member.height = own.height;
    member.region = own.region;
    member.antennas = own.antennas;
    member.conventions = own.conventions;
    if (member.initial) member.initial = own.initial;
    team.members[i] = std::move(member);
  }
  return run;
}
