#include "calibration/evidence.hpp"

#include <algorithm>
#include <map>

#include "calibration/figures.hpp"
#include "calibration/truth_noise.hpp"
#include "paths/path.hpp"
#include "run_folder/input_error.hpp"

zonoloc::Interval Spread::values() const {
  if (empty()) return {HUGE_VAL, -HUGE_VAL};
  const auto [least, greatest] = std::minmax_element(all_.begin(), all_.end());
  return {*least, *greatest};
}

std::vector<double> Spread::sizes() const {
  std::vector<double> result = all_;
  for (double& value : result) value = std::abs(value);
  return result;
}

void Spread::limit(double size) {
  for (double& value : all_) value = std::clamp(value, -size, size);
}

namespace {

using Inputs = std::map<double, Vector3>;

/// Measured minus true, for one state in the order of the member's model.
std::optional<double> error_of(const FixReading& fix, const State& state, std::size_t index, const Declaration& team) {
  if (index == team.dimensions && fix.heading && state.heading)
    return wrapped_angle(*heading_of(fix, team) - *state.heading);
  const std::optional<double> read =
      index < team.dimensions ? fix.position[index] : fix.velocity[index - team.dimensions];
  const std::optional<double> known = value_of(state, index, team.dimensions);
  return read && known ? std::optional(*read - *known) : std::nullopt;
}

void add_fix(const FixReading& fix, const State& state, const Declaration& team, Evidence& evidence) {
  for (std::size_t i = 0; i < 2 * team.dimensions; ++i) {
    const std::optional<double> error = error_of(fix, state, i, team);
    if (!error) continue;
    const std::optional<double>& own_error = i < 2 ? fix.level_error : fix.height_error;
    if (doubts_fixes(team) && std::abs(*error) > team.fix_error_of(fix, i).value() + kFilePrecision)
      evidence.ranges.back().is_wrong_fix = true;
    else if (own_error && i < team.dimensions)
      evidence.own_fix_errors.add(std::max(0.0, std::abs(*error) - kFilePrecision) / *own_error);
    else
      evidence.fix_errors[i].add(*error);
  }
}

void add_measurement(const Row& row, const Declaration& team, const Truth& truth, Evidence& evidence) {
  const std::optional<State> own = truth.at(team, row.agent(), measuring_time(row, team));
  const std::optional<State> other = truth.at(team, row.other(), measuring_time(row, team));
  if (has_distances(row)) evidence.ranges.push_back(range_error(row, Distances(row).other(), team, truth));
  const auto* const fix = row.as<FixReading>();
  if (fix != nullptr && doubts_fixes(team)) evidence.ranges.push_back({&row});
  if (!own || !other) {
    ++evidence.unchecked;
    return;
  }
  evidence.interpolated += own->is_interpolated || other->is_interpolated ? 1 : 0;
  if (fix != nullptr) add_fix(*fix, *own, team, evidence);
}

/// Of the steady pose, from which each sample may be off by the jitter and by its own wobble. Over a short time, the
/// truth's noise would pass for speed.
void add_speeds(const std::vector<State>& track, const MotionBounds& motion, std::size_t dimensions,
                Evidence& evidence) {
  const std::vector<double> wobble = wobbles(track, dimensions);
  for (const double shortest : {0.25, 0.5}) {
    for (std::size_t k = 0, later = 0; k < track.size(); ++k) {
      while (later < track.size() && track[later].time < track[k].time + shortest) ++later;
      if (later == track.size() || track[later].time - track[k].time > Truth::kLongestGap) continue;
      const double duration = track[later].time - track[k].time;
      const double doubt = 2 * motion.position_error.jitter + wobble[k] + wobble[later];
      evidence.speeds.add(std::max(0.0, distance_between(track[later], track[k], dimensions) - doubt) / duration);
      if (!track[later].heading || !track[k].heading) continue;
      const double turn = std::abs(wrapped_angle(*track[later].heading - *track[k].heading));
      evidence.turn_rates.add(std::max(0.0, turn - 2 * motion.heading_error.jitter) / duration);
    }
  }
}

/// Looks at the truth one and two steps after each of its samples.
void add_noise(const std::vector<State>& track, const Inputs& inputs, double step, std::size_t dimensions,
               Evidence& evidence) {
  const auto sample = [&](double time) -> const State* {
    const auto found = std::partition_point(track.begin(), track.end(),
                                            [&](const State& state) { return state.time < time - 1e-4 * step; });
    return found != track.end() && found->time <= time + 1e-4 * step ? &*found : nullptr;
  };
  const auto input = [&](double time, std::size_t axis) {
    const auto found = inputs.lower_bound(time - step / 2);
    return found != inputs.end() && found->first < time + step / 2 ? found->second[axis] : 0;
  };
  for (const State& now : track) {
    const double steps = evidence.start ? (now.time - evidence.start->time) / step : 0;
    const State* const next = sample(now.time + step);
    if (next == nullptr || steps < -0.5 || std::abs(steps - std::round(steps)) > 1e-4) continue;
    const State* const after = sample(now.time + 2 * step);
    for (std::size_t i = 0; i < dimensions; ++i) {
      const std::size_t v = dimensions + i;
      const double push = input(now.time, i) * step;
      if (now.velocity && next->velocity) {
        evidence.noise[i].add(next->position[i] - now.position[i] - step * ((*now.velocity)[i] + push / 2));
        evidence.noise[v].add((*next->velocity)[i] - (*now.velocity)[i] - push);
      } else if (after != nullptr) {
        const double pushes = push + input(next->time, i) * step;
        evidence.jerks[i].add(after->position[i] - 2 * next->position[i] + now.position[i] - step * pushes / 2);
      }
    }
  }
}

/// The integral of the held input along one axis, weighted by a function that is linear between two times.
double weighted_input(const Inputs& inputs, std::size_t axis, double from, double to, double first, double last) {
  auto next = inputs.upper_bound(from);
  double input = next == inputs.begin() ? 0 : std::prev(next)->second[axis];
  double sum = 0;
  for (double time = from; time < to; ++next) {
    const double end = next == inputs.end() ? to : std::min(next->first, to);
    sum += input * (end - time) * (first + (last - first) * ((time + end) / 2 - from) / (to - from));
    if (next == inputs.end()) break;
    time = end;
    input = next->second[axis];
  }
  return sum;
}

/// The change of the mean velocity between two neighbouring intervals is a weighted mean of the acceleration.
void add_accelerations(const std::vector<State>& track, const Inputs& inputs, std::size_t dimensions,
                       Evidence& evidence) {
  constexpr double kShortest = 0.2;  // Seconds. Over less, the last digits of the truth would decide.
  // Real accelerations bend the track too, so only what wobbles at the next sample's distance counts as noise.
  std::vector<double> noise{0};
  for (std::size_t k = 2; k < track.size(); ++k) {
    const double span = track[k].time - track[k - 2].time;
    if (span > 0 && span < kShortest / 4)
      noise.push_back(
          distance_between(track[k - 1], interpolated(track[k - 2], track[k], track[k - 1].time), dimensions));
  }
  const double usual_noise = quantile(noise, 0.99);
  const auto wobble = [&](const State& from, const State& to) { return 2 * usual_noise / (to.time - from.time); };
  const auto later = [&](auto state) {
    return state == track.end() ? state : std::partition_point(state, track.end(), [&](const State& other) {
      return other.time < state->time + kShortest;
    });
  };
  for (auto a = track.begin(); later(later(a)) != track.end(); ++a) {
    const State& b = *later(a);
    const State& c = *later(later(a));
    if (std::max(b.time - a->time, c.time - b.time) > Truth::kLongestGap) continue;
    for (std::size_t i = 0; i < dimensions; ++i) {
      const double change =
          (c.position[i] - b.position[i]) / (c.time - b.time) - (b.position[i] - a->position[i]) / (b.time - a->time);
      const double doubt = wobble(*a, b) + wobble(b, c);
      const double pushed =
          weighted_input(inputs, i, a->time, b.time, 0, 1) + weighted_input(inputs, i, b.time, c.time, 1, 0);
      evidence.accelerations.add(2 * std::max(0.0, std::abs(change - pushed) - doubt) / (c.time - a->time));
    }
  }
}

/// A fitted path is far off now and then. So against it, a bound on a rate or a fix counts as broken only if a tenth of
/// the values are clearly past it, or a fix is wild.
void forgive_fit(const Member& member, const Recording& recording, std::size_t index, Evidence& evidence) {
  constexpr double kClearRate = 1.1, kClearFix = 1.25, kWildFix = 4;
  const auto forgive = [](Spread& values, double bound, double clearly) {
    if (!values.empty() && quantile(values.sizes(), 0.9) <= clearly * bound) values.limit(bound);
  };
  if (recording.has_fitted_heading[index]) forgive(evidence.turn_rates, motion_of(member).max_turn_rate, kClearRate);
  if (!recording.has_truth()) {
    forgive(evidence.speeds, motion_of(member).max_speed, kClearRate);
    evidence.start.reset();
    const double factor = recording.run.team.fix_error_factor;
    if (evidence.own_fix_errors.magnitude() <= kWildFix * factor) forgive(evidence.own_fix_errors, factor, kClearFix);
  }
  for (std::size_t i = 0; i < member.fix_error.size(); ++i) {
    const bool is_heading = i == recording.run.team.dimensions && member.has_heading();
    const bool is_fitted = is_heading ? recording.has_fitted_heading[index] : !recording.has_truth();
    if (is_fitted && evidence.fix_errors[i].magnitude() <= kWildFix * member.fix_error[i])
      forgive(evidence.fix_errors[i], member.fix_error[i], kClearFix);
  }
}

}  // namespace

std::array<double, 2> least_jitters(const OdometryErrors& errors, const Recording& recording, std::size_t member) {
  const MotionBounds declared = motion_of(recording.run.team.members[member]);
  const double turn = recording.heading_doubt(member);
  return {std::max(0.0, errors.position_jitter(declared.position_error, declared.heading_error.jitter + turn) -
                            recording.position_doubt()),
          std::max(0.0, errors.heading_jitter(declared.heading_error) - turn)};
}

void require_overlap(const Recording& recording, const std::string& what) {
  const Run& run = recording.run;
  const auto has_truth = [&](const Row& row) {
    return row.reading() != nullptr && recording.reference.at(run.team, row.agent(), row.time) &&
           recording.reference.at(run.team, row.other(), row.time);
  };
  if (std::none_of(run.rows.begin(), run.rows.end(), has_truth)) {
    throw InputError(
        "truth.csv",
        "has no times near those of " + run.log_name + " for the same members, so nothing can be " + what +
            "; mend its clock, check that it has both ends of a range, or remove it to work from the log alone");
  }
}

std::optional<double> value_of(const State& state, std::size_t index, std::size_t dimensions) {
  if (index < dimensions) return state.position[index];
  return state.velocity ? std::optional((*state.velocity)[index - dimensions]) : std::nullopt;
}

bool holds_start(const Member& member, const State& start, std::size_t dimensions) {
  for (std::size_t i = 0; i < initial_size(member); ++i) {
    const zonoloc::Interval axis = initial_axis(member, i);
    const bool is_heading = i == dimensions && member.has_heading();
    const std::optional<double> value = is_heading ? start.heading : value_of(start, i, dimensions);
    if (value && is_outside(is_heading ? middle_of(axis) + wrapped_angle(*value - middle_of(axis)) : *value, axis))
      return false;
  }
  return true;
}

std::string escape_from_region(const Recording& recording, std::size_t member) {
  const Run& run = recording.run;
  double farthest = kFilePrecision;
  std::string text;
  for (const State& state : recording.reference.tracks[member]) {
    if (state.time < run.rows.front().time || state.time > run.rows.back().time) continue;
    for (std::size_t axis = 0; axis < run.team.dimensions; ++axis) {
      const double value = state.position[axis];
      const double beyond = std::abs(value - nearest_in_region(run.team.members[member], axis, value));
      if (beyond <= farthest) continue;
      farthest = beyond;
      text = "the truth is up to " + figure(beyond) + " m outside, with " + "xyz"[axis] + " = " + number_text(value) +
             " at time " + run.times.text(state.time);
    }
  }
  return text;
}

std::vector<Evidence> gather_evidence(const Run& run, const Recording& recording) {
  const Declaration& team = run.team;
  const Truth& truth = recording.reference;
  std::vector<Evidence> all(team.members.size());
  std::vector<Inputs> inputs(all.size());
  std::vector<bool> has_started(all.size());
  for (const Row& row : run.rows) {
    if (row.reading() == nullptr) continue;
    for (const std::size_t member : {row.agent(), row.other()}) {
      if (!has_started[member]) all[member].start = truth.at(team, member, row.time);
      has_started[member] = true;
    }
    if (row.attitude) all[row.agent()].tilt = std::max(all[row.agent()].tilt, row.attitude->tilt);
    if (const auto* input = row.as<InputReading>())
      inputs[row.agent()][row.time] = input->acceleration;
    else if (!row.is_odometry())
      add_measurement(row, team, truth, all[row.agent()]);
  }
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Member& member = team.members[i];
    for (std::size_t k = 0; k < truth.tracks[i].size() && !member.moves(); ++k) {
      all[i].displacements.add(distance_between(truth.tracks[i][k], *truth.at(team, i, 0), team.dimensions));
    }
    for (const State& state : truth.tracks[i]) all[i].tilt = std::max(all[i].tilt, state.tilt);
    if (has_max_speed(member)) add_speeds(truth.tracks[i], motion_of(member), team.dimensions, all[i]);
    if (member.has_heading()) all[i].odometry = OdometryErrors(run, truth, i);
    forgive_fit(member, recording, i, all[i]);
    if (!recording.has_truth()) continue;  // A path that was made smooth says nothing about accelerations.
    if (has_model<zonoloc::BoundedAcceleration>(member))
      add_accelerations(truth.tracks[i], inputs[i], team.dimensions, all[i]);
    if (is_double_integrator(member))
      add_noise(truth.tracks[i], inputs[i], motion_of(member).step, team.dimensions, all[i]);
  }
  return all;
}
