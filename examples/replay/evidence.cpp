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

void add_measurement(const Row& row, const Roster& roster, const Truth& truth, Evidence& evidence) {
  const std::optional<Row> own = truth.at(roster, row.agent, row.time);
  const std::optional<Row> other = truth.at(roster, row.other, row.time);
  if (row.kind == Kind::range) evidence.ranges.push_back({NAN, {}});
  if (!own || !other) {
    ++evidence.unchecked;
    return;
  }
  evidence.interpolated += own->line == 0 || other->line == 0 ? 1 : 0;
  if (row.kind == Kind::fix) {
    for (std::size_t i = 0; i < std::min(row.count, own->count); ++i)
      evidence.fix_errors[i].add(row.values[i] - own->values[i]);
    return;
  }
  evidence.ranges.back().distance = row.values[0] - distance_between(*own, *other, roster.dimensions);
  if (row.count < 2) return;
  const double angle = std::atan2(own->values[1] - other->values[1], own->values[0] - other->values[0]);
  evidence.ranges.back().bearing = std::remainder(row.values[1] - angle, 2 * M_PI);
}

void add_speeds(const std::vector<Row>& track, std::size_t dimensions, Evidence& evidence) {
  for (std::size_t k = 1; k < track.size(); ++k) {
    const double duration = track[k].time - track[k - 1].time;
    if (duration > 0 && duration <= Truth::kLongestGap)
      evidence.speeds.add(distance_between(track[k], track[k - 1], dimensions) / duration);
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
    else
      add_measurement(row, roster, truth, all[row.agent]);
  }
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Member& member = roster.members[i];
    for (std::size_t k = 0; k < truth.tracks[i].size() && !member.moves(); ++k) {
      all[i].displacements.add(distance_between(truth.tracks[i][k], *truth.at(roster, i, 0), roster.dimensions));
    }
    if (member.has_max_speed()) add_speeds(truth.tracks[i], roster.dimensions, all[i]);
    if (member.motion == Motion::bounded_acceleration)
      add_accelerations(truth.tracks[i], inputs[i], roster.dimensions, all[i]);
    if (member.motion == Motion::double_integrator)
      add_noise(truth.tracks[i], inputs[i], member.step, roster.dimensions, all[i]);
  }
  return all;
}
