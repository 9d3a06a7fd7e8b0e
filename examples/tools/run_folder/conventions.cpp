#include "run_folder/conventions.hpp"

#include <cmath>

#include "run_folder/input_error.hpp"

namespace {

void mirror(Row& row) {
  if (row.is_held) {
    row.values[Row::kTurnRate] *= -1;
    return;
  }
  // Subtracting keeps a zero positive.
  for (const std::size_t axis : {1U, 2U}) row.values[axis] = 0 - row.values[axis];
  row.heading = 0 - *row.heading;
}

void integrate(const Samples& samples, const Member& member) {
  for (std::size_t k = 0; k < samples.size(); ++k) {
    Row& row = *samples[k];
    row.values[Row::kSpeed] *= member.distance_scale;
    row.values[Row::kTurnRate] *= member.turn_scale;
    const Row reached = k == 0 ? row : held_until(*samples[k - 1], row.time);
    row.values[0] = reached.values[0];
    row.values[1] = reached.values[1];
    row.heading = reached.heading.value_or(0);
  }
}

/// Scales each step in the body frame of its start, and puts the poses together again.
void rescale(const Samples& samples, const Member& member) {
  Row written = *samples.front();
  for (std::size_t k = 1; k < samples.size(); ++k) {
    const Row& before = *samples[k - 1];
    Row& row = *samples[k];
    const std::array<double, 3> step = turned(
        {row.values[0] - written.values[0], row.values[1] - written.values[1], row.values[2] - written.values[2]},
        *before.heading - *written.heading);
    const double turn = wrapped_angle(*row.heading - *written.heading);
    written = row;
    for (std::size_t i = 0; i < step.size(); ++i) row.values[i] = before.values[i] + member.distance_scale * step[i];
    row.heading = *before.heading + member.turn_scale * turn;
  }
}

}  // namespace

Row held_until(Row row, double time) {
  // The chord of an arc points along the heading at its middle.
  const double half_turn = row.values[Row::kTurnRate] * (time - row.time) / 2;
  const double chord =
      row.values[Row::kSpeed] * (time - row.time) * (half_turn == 0 ? 1 : std::sin(half_turn) / half_turn);
  row.values[0] += chord * std::cos(*row.heading + half_turn);
  row.values[1] += chord * std::sin(*row.heading + half_turn);
  row.heading = *row.heading + 2 * half_turn;
  row.time = time;
  return row;
}

void convert_odometry(Run& run, std::vector<ResetCell> cells) {
  std::vector<Samples> by_member(run.roster.members.size());
  for (Row& row : run.rows) {
    if (row.kind != Kind::odometry) continue;
    Samples& samples = by_member[row.agent];
    if (!samples.empty() && samples.front()->is_held != row.is_held) {
      throw InputError(run.log_name, row.line,
                       "and line " + std::to_string(samples.front()->line) + " give the odometry of " +
                           in_quotes(run.roster.members[row.agent].name) +
                           " once as a pose and once as speeds; keep one");
    }
    if (run.roster.members[row.agent].is_ned) mirror(row);
    samples.push_back(&row);
  }
  for (const Samples& samples : by_member) {
    if (!samples.empty() && samples.front()->is_held) integrate(samples, run.roster.members[samples.front()->agent]);
  }
  find_odometry_breaks(run, by_member, std::move(cells));
  for (const Samples& samples : by_member) {
    if (samples.empty()) continue;
    const Member& member = run.roster.members[samples.front()->agent];
    if (!samples.front()->is_held && (member.distance_scale != 1 || member.turn_scale != 1)) rescale(samples, member);
    for (std::size_t k = 0; k < samples.size() && samples[k]->is_held; ++k) {
      const bool holds = k + 1 < samples.size() && continues(*samples[k], *samples[k + 1], member);
      samples[k]->values[Row::kHeldUntil] = samples[holds ? k + 1 : k]->time;
    }
  }
}

void align(Row& state, const TruthFrame& frame) {
  state.time += frame.time_offset;
  if (frame.turn == 0 && frame.shift == std::array<double, 3>{}) return;
  const std::size_t axes = state.count % 3 == 0 ? 3 : 2;
  for (std::size_t first = 0; first < state.count; first += axes) {  // The position, and perhaps the velocity.
    const std::array<double, 3> level = turned({state.values[first], state.values[first + 1], 0}, frame.turn);
    state.values[first] = level[0];
    state.values[first + 1] = level[1];
  }
  for (std::size_t i = 0; i < axes; ++i) state.values[i] += frame.shift[i];
  if (state.heading) state.heading = *state.heading + frame.turn;
}
