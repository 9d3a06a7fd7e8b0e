#include "calibration/evidence.hpp"

#include <algorithm>
#include <map>

#include "calibration/figures.hpp"
#include "calibration/truth_noise.hpp"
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

using Inputs = std::map<double, const Row*>;

void add_fix(const Row& row, const Row& state, const Roster& roster, Evidence& evidence) {
  for (std::size_t i = 0; i < row.values.size(); ++i) {
    const bool is_heading = i == roster.dimensions && row.heading && state.heading;
    if (!is_heading && !(row.has(i) && state.has(i))) continue;
    const double error = is_heading ? wrapped_angle(*row.heading - *state.heading) : row.values[i] - state.values[i];
    if (roster.doubts_fixes() && std::abs(error) > fix_error_of(row, i, roster) + kFilePrecision)
      evidence.ranges.back().is_wrong_fix = true;
    else if (has_own_error(row, i, roster))
      evidence.own_fix_errors.add(std::max(0.0, std::abs(error) - kFilePrecision) / row.own_errors[i / 2]);
    else
      evidence.fix_errors[i].add(error);
  }
}

void add_measurement(const Row& row, const Roster& roster, const Truth& truth, Evidence& evidence) {
  const std::optional<Row> own = truth.at(roster, row.agent, row.measuring_time());
  const std::optional<Row> other = truth.at(roster, row.other, row.measuring_time());
  if (row.kind == Kind::range) evidence.ranges.push_back(range_error(row, row.other, roster, truth));
  if (row.kind == Kind::fix && roster.doubts_fixes()) evidence.ranges.push_back({&row});
  if (!own || !other) {
    ++evidence.unchecked;
    return;
  }
  evidence.interpolated += own->line == 0 || other->line == 0 ? 1 : 0;
  if (row.kind == Kind::fix) add_fix(row, *own, roster, evidence);
}

/// Of the steady pose, from which each sample may be off by the jitter and by its own wobble. Over a short time, the
/// truth's noise would pass for speed.
void add_speeds(const std::vector<Row>& track, const Member& member, std::size_t dimensions, Evidence& evidence) {
  const std::vector<double> wobble = wobbles(track, dimensions);
  for (const double shortest : {0.25, 0.5}) {
    for (std::size_t k = 0, later = 0; k < track.size(); ++k) {
      while (later < track.size() && track[later].time < track[k].time + shortest) ++later;
      if (later == track.size() || track[later].time - track[k].time > Truth::kLongestGap) continue;
      const double duration = track[later].time - track[k].time;
      const double doubt = 2 * member.position_error.jitter + wobble[k] + wobble[later];
      evidence.speeds.add(std::max(0.0, distance_between(track[later], track[k], dimensions) - doubt) / duration);
      if (!track[later].heading || !track[k].heading) continue;
      const double turn = std::abs(wrapped_angle(*track[later].heading - *track[k].heading));
      evidence.turn_rates.add(std::max(0.0, turn - 2 * member.heading_error.jitter) / duration);
    }
  }
}

/// Looks at the truth one and two steps after each of its samples.
void add_noise(const std::vector<Row>& track, const Inputs& inputs, double step, std::size_t dimensions,
               Evidence& evidence) {
  const auto sample = [&](double time) -> const Row* {
    const auto found =
        std::partition_point(track.begin(), track.end(), [&](const Row& row) { return row.time < time - 1e-4 * step; });
    return found != track.end() && found->time <= time + 1e-4 * step ? &*found : nullptr;
  };
  const auto input = [&](double time, std::size_t axis) {
    const auto found = inputs.lower_bound(time - step / 2);
    return found != inputs.end() && found->first < time + step / 2 ? found->second->values[axis] : 0;
  };
  for (const Row& now : track) {
    const double steps = evidence.start ? (now.time - evidence.start->time) / step : 0;
    const Row* const next = sample(now.time + step);
    if (next == nullptr || steps < -0.5 || std::abs(steps - std::round(steps)) > 1e-4) continue;
    const Row* const after = sample(now.time + 2 * step);
    for (std::size_t i = 0; i < dimensions; ++i) {
      const std::size_t v = dimensions + i;
      const double push = input(now.time, i) * step;
      if (now.count > dimensions && next->count > dimensions) {
        evidence.noise[i].add(next->values[i] - now.values[i] - step * (now.values[v] + push / 2));
        evidence.noise[v].add(next->values[v] - now.values[v] - push);
      } else if (after != nullptr) {
        const double pushes = push + input(next->time, i) * step;
        evidence.jerks[i].add(after->values[i] - 2 * next->values[i] + now.values[i] - step * pushes / 2);
      }
    }
  }
}

/// The integral of the held input along one axis, weighted by a function that is linear between two times.
double weighted_input(const Inputs& inputs, std::size_t axis, double from, double to, double first, double last) {
  auto next = inputs.upper_bound(from);
  double input = next == inputs.begin() ? 0 : std::prev(next)->second->values[axis];
  double sum = 0;
  for (double time = from; time < to; ++next) {
    const double end = next == inputs.end() ? to : std::min(next->first, to);
    sum += input * (end - time) * (first + (last - first) * ((time + end) / 2 - from) / (to - from));
    if (next == inputs.end()) break;
    time = end;
    input = next->second->values[axis];
  }
  return sum;
}

/// The change of the mean velocity between two neighbouring intervals is a weighted mean of the acceleration.
void add_accelerations(const std::vector<Row>& track, const Inputs& inputs, std::size_t dimensions,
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
  const auto wobble = [&](const Row& from, const Row& to) { return 2 * usual_noise / (to.time - from.time); };
  const auto later = [&](auto row) {
    return row == track.end() ? row : std::partition_point(row, track.end(), [&](const Row& other) {
      return other.time < row->time + kShortest;
    });
  };
  for (auto a = track.begin(); later(later(a)) != track.end(); ++a) {
    const Row& b = *later(a);
    const Row& c = *later(later(a));
    if (std::max(b.time - a->time, c.time - b.time) > Truth::kLongestGap) continue;
    for (std::size_t i = 0; i < dimensions; ++i) {
      const double change =
          (c.values[i] - b.values[i]) / (c.time - b.time) - (b.values[i] - a->values[i]) / (b.time - a->time);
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
  if (recording.has_fitted_heading[index]) forgive(evidence.turn_rates, member.max_turn_rate, kClearRate);
  if (!recording.has_truth()) {
    forgive(evidence.speeds, member.max_speed, kClearRate);
    evidence.start.reset();
    const double factor = recording.run.roster.fix_error_factor;
    if (evidence.own_fix_errors.magnitude() <= kWildFix * factor) forgive(evidence.own_fix_errors, factor, kClearFix);
  }
  for (std::size_t i = 0; i < member.fix_error.size(); ++i) {
    const bool is_heading = i == recording.run.roster.dimensions && member.has_heading();
    const bool is_fitted = is_heading ? recording.has_fitted_heading[index] : !recording.has_truth();
    if (is_fitted && evidence.fix_errors[i].magnitude() <= kWildFix * member.fix_error[i])
      forgive(evidence.fix_errors[i], member.fix_error[i], kClearFix);
  }
}

}  // namespace

std::array<double, 2> least_jitters(const OdometryErrors& errors, const Recording& recording, std::size_t member) {
  const Member& declared = recording.run.roster.members[member];
  const double turn = recording.heading_doubt(member);
  return {std::max(0.0, errors.position_jitter(declared.position_error, declared.heading_error.jitter + turn) -
                            recording.position_doubt()),
          std::max(0.0, errors.heading_jitter(declared.heading_error) - turn)};
}

void require_overlap(const Recording& recording, const std::string& what) {
  const Run& run = recording.run;
  const auto has_truth = [&](const Row& row) {
    return recording.reference.at(run.roster, row.agent, row.time) &&
           recording.reference.at(run.roster, row.other, row.time);
  };
  if (std::none_of(run.rows.begin(), run.rows.end(), has_truth)) {
    throw InputError(
        "truth.csv",
        "has no times near those of " + run.log_name + " for the same members, so nothing can be " + what +
            "; mend its clock, check that it has both ends of a range, or remove it to work from the log alone");
  }
}

bool holds_start(const Member& member, const Row& start) {
  for (std::size_t i = 0; i < member.initial_lower.size(); ++i) {
    const zonoloc::Interval axis{member.initial_lower[i], member.initial_upper[i]};
    const double middle = (axis.lower + axis.upper) / 2;
    if (start.has(i)
            ? is_outside(start.values[i], axis)
            : start.heading && axis.is_bounded() && is_outside(middle + wrapped_angle(*start.heading - middle), axis))
      return false;
  }
  return true;
}

std::vector<Evidence> gather_evidence(const Run& run, const Recording& recording) {
  const Roster& roster = run.roster;
  const Truth& truth = recording.reference;
  std::vector<Evidence> all(roster.members.size());
  std::vector<Inputs> inputs(all.size());
  std::vector<bool> has_started(all.size());
  for (const Row& row : run.rows) {
    for (const std::size_t member : {row.agent, row.other}) {
      if (!has_started[member]) all[member].start = truth.at(roster, member, row.time);
      has_started[member] = true;
    }
    all[row.agent].tilt = std::max<double>(all[row.agent].tilt, row.tilt);
    if (row.kind == Kind::input)
      inputs[row.agent][row.time] = &row;
    else if (row.kind != Kind::odometry)
      add_measurement(row, roster, truth, all[row.agent]);
  }
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Member& member = roster.members[i];
    for (std::size_t k = 0; k < truth.tracks[i].size() && !member.moves(); ++k) {
      all[i].displacements.add(distance_between(truth.tracks[i][k], *truth.at(roster, i, 0), roster.dimensions));
    }
    for (const Row& state : truth.tracks[i]) all[i].tilt = std::max<double>(all[i].tilt, state.tilt);
    if (member.has_max_speed()) add_speeds(truth.tracks[i], member, roster.dimensions, all[i]);
    if (member.has_heading()) all[i].odometry = OdometryErrors(run, truth, i);
    forgive_fit(member, recording, i, all[i]);
    if (!recording.has_truth()) continue;  // A path that was made smooth says nothing about accelerations.
    if (member.motion == Motion::bounded_acceleration)
      add_accelerations(truth.tracks[i], inputs[i], roster.dimensions, all[i]);
    if (member.motion == Motion::double_integrator)
      add_noise(truth.tracks[i], inputs[i], member.step, roster.dimensions, all[i]);
  }
  return all;
}
