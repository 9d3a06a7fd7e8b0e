#include "run_folder/state.hpp"

#include <algorithm>

double distance_between(const State& a, const State& b, std::size_t dimensions) {
  return std::hypot(a.position[0] - b.position[0], a.position[1] - b.position[1],
                    dimensions == 3 ? a.position[2] - b.position[2] : 0);
}

State interpolated(const State& before, const State& after, double time) {
  const double share = (time - before.time) / (after.time - before.time);
  const auto between = [&](Vector3 from, const Vector3& to) {
    for (std::size_t i = 0; i < from.size(); ++i) from[i] += share * (to[i] - from[i]);
    return from;
  };
  State state{time, before.agent, between(before.position, after.position)};
  state.is_interpolated = true;
  if (before.velocity && after.velocity) state.velocity = between(*before.velocity, *after.velocity);
  if (before.heading && after.heading)
    state.heading = *before.heading + share * wrapped_angle(*after.heading - *before.heading);
  return state;
}

void align(State& state, const TruthFrame& frame) {
  state.time += frame.time_offset;
  state.position = turned(state.position, frame.turn);
  for (std::size_t i = 0; i < state.position.size(); ++i) state.position[i] += frame.shift[i];
  if (state.velocity) state.velocity = turned(*state.velocity, frame.turn);
  if (state.heading) state.heading = *state.heading + frame.turn;
}

std::optional<State> Truth::at(const Declaration& team, std::size_t member, double time) const {
  if (!team.members[member].moves()) return State{time, member, beacon_of(team.members[member]).position};
  const std::vector<State>& track = tracks[member];
  const auto after =
      std::partition_point(track.begin(), track.end(), [&](const State& state) { return state.time < time; });
  if (after != track.end() && after->time == time) return *after;
  if (after == track.begin() || after == track.end() || after->time - after[-1].time > kLongestGap) return std::nullopt;
  return interpolated(after[-1], *after, time);
}
