#include "replay/evidence.hpp"

#include <algorithm>
#include <map>

void Spread::add(double value) {
  values = {std::min(values.lower, value), std::max(values.upper, value)};
  ++count;
}

namespace {

using Inputs = std::map<double, const Row*>;

double distance_between(const Row& a, const Row& b, std::size_t dimensions) {
  return std::hypot(a.values[0] - b.values[0], a.values[1] - b.values[1],
                    dimensions == 3 ? a.values[2] - b.values[2] : 0);
}

/// Where an antenna truly is, to within `doubt`, which grows if the truth has no heading.
std::array<double, 3> antenna_place(const Row& state, const Antenna& antenna, const Roster& roster, double& doubt) {
  std::array<double, 3> place =
      state.heading ? turned(antenna.offset, *state.heading) : std::array<double, 3>{0, 0, antenna.offset[2]};
  if (!state.heading) doubt += std::hypot(antenna.offset[0], antenna.offset[1]);
  for (std::size_t i = 0; i < roster.dimensions; ++i) place[i] += state.values[i];
  return place;
}

RangeError range_error(const Row& row, const Row& own, const Row& other, const Roster& roster) {
  double doubt = 0;
  const auto from = antenna_place(other, roster.members[row.other].antennas[row.other_antenna], roster, doubt);
  const auto to = antenna_place(own, roster.members[row.agent].antennas[row.antenna], roster, doubt);
  const double error = row.values[0] - std::hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
  const zonoloc::Interval per_metre = roster.range_error_per_metre;
  RangeError result{
      error + doubt - per_metre.lower * row.values[0], error - doubt - per_metre.upper * row.values[0], {}};
  if (doubt > 0) return result;
  const double angle = std::atan2(to[1] - from[1], to[0] - from[0]);
  if (row.count == 2) result.bearing = wrapped_angle(row.values[1] - angle);
  if (row.heading && own.heading) {
    const double body = wrapped_angle(*row.heading + *own.heading - M_PI - angle);
    if (std::abs(body) >= std::abs(result.bearing.value_or(0))) result.bearing = body;
  }
  return result;
}

void add_measurement(const Row& row, const Roster& roster, const Truth& truth, Evidence& evidence) {
  const std::optional<Row> own = truth.at(roster, row.agent, row.time);
  const std::optional<Row> other = truth.at(roster, row.other, row.time);
  if (row.kind == Kind::range) evidence.ranges.emplace_back();
  if (!own || !other) {
    ++evidence.unchecked;
    return;
  }
  evidence.interpolated += own->line == 0 || other->line == 0 ? 1 : 0;
  if (row.kind == Kind::fix) {
    for (std::size_t i = 0; i < std::min(row.count, own->count); ++i)
      evidence.fix_errors[i].add(row.values[i] - own->values[i]);
    if (row.heading && own->heading)
      evidence.fix_errors[roster.dimensions].add(wrapped_angle(*row.heading - *own->heading));
    return;
  }
  evidence.ranges.back() = range_error(row, *own, *other, roster);
}

/// Of the steady pose, from which each sample of the truth may be off by the jitter.
void add_speeds(const std::vector<Row>& track, const Member& member, std::size_t dimensions, Evidence& evidence) {
  for (std::size_t k = 0; k < track.size(); ++k) {
    for (std::size_t ahead = 1; k + ahead < track.size(); ahead *= 2) {
      const Row& later = track[k + ahead];
      const double duration = later.time - track[k].time;
      if (duration > Truth::kLongestGap) break;
      if (duration == 0) continue;
      evidence.speeds.add(
          std::max(0.0, distance_between(later, track[k], dimensions) - 2 * member.position_error.jitter) / duration);
      if (!later.heading || !track[k].heading) continue;
      evidence.turn_rates.add(
          std::max(0.0, std::abs(wrapped_angle(*later.heading - *track[k].heading)) - 2 * member.heading_error.jitter) /
          duration);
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
      const double pushed =
          weighted_input(inputs, i, a->time, b.time, 0, 1) + weighted_input(inputs, i, b.time, c.time, 1, 0);
      evidence.accelerations.add(2 * (change - pushed) / (c.time - a->time));
    }
  }
}

}  // namespace

std::vector<Evidence> gather_evidence(const Run& run, const Truth& truth) {
  const Roster& roster = run.roster;
  std::vector<Evidence> all(roster.members.size());
  std::vector<Inputs> inputs(all.size());
  std::vector<bool> has_started(all.size());
  for (const Row& row : run.rows) {
    for (const std::size_t member : {row.agent, row.other}) {
      if (!has_started[member]) all[member].start = truth.at(roster, member, row.time);
      has_started[member] = true;
    }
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
    if (member.has_max_speed()) add_speeds(truth.tracks[i], member, roster.dimensions, all[i]);
    if (member.has_heading()) all[i].odometry = OdometryErrors(run, truth, i);
    if (!all[i].odometry.empty()) {
      all[i].speeds.add(all[i].odometry.speed(member.position_error));
      all[i].turn_rates.add(all[i].odometry.turn_rate(member.heading_error));
    }
    if (member.motion == Motion::bounded_acceleration)
      add_accelerations(truth.tracks[i], inputs[i], roster.dimensions, all[i]);
    if (member.motion == Motion::double_integrator)
      add_noise(truth.tracks[i], inputs[i], member.step, roster.dimensions, all[i]);
  }
  return all;
}
