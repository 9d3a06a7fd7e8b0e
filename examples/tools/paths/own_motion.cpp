#include "paths/own_motion.hpp"

#include <algorithm>
#include <cmath>

#include "run_folder/odometry.hpp"

OwnMotion::OwnMotion(const Run& run, std::size_t member) {
  const double step = motion_of(run.team.members[member]).step;
  for (const Row& row : run.rows) {
    const auto* const input = row.as<InputReading>();
    if (input == nullptr || input->agent != member) continue;
    add_input(row.time, input->acceleration);
    if (step > 0) add_input(row.time + step, {});
  }
  const OdometrySample* last = nullptr;
  for (const OdometrySample& pose : odometry_samples(run, member)) {
    Sample sample{pose.time, pose.position, *pose.heading, 0, 0, 0};
    if (last != nullptr) {
      const Sample& before = samples_.back();
      const double turn = wrapped_angle(*pose.heading - *last->heading);
      sample.heading = before.heading + turn;
      sample.length = before.length + distance_between(*last, pose, run.team.dimensions);
      sample.turning = before.turning + std::abs(turn);
      sample.breaks = before.breaks + (pose.continues ? 0 : 1);
    }
    samples_.push_back(sample);
    last = &pose;
  }
}

std::optional<OwnMotion::Sample> OwnMotion::sample_at(double time) const {
  const auto after =
      std::partition_point(samples_.begin(), samples_.end(), [&](const Sample& sample) { return sample.time <= time; });
  if (after == samples_.begin()) return std::nullopt;
  Sample sample = after[-1];
  if (sample.time == time) return sample;
  if (after == samples_.end() || after->breaks != sample.breaks) return std::nullopt;
  const double share = (time - sample.time) / (after->time - sample.time);
  for (std::size_t i = 0; i < 3; ++i) sample.position[i] += share * (after->position[i] - sample.position[i]);
  for (double Sample::*part : {&Sample::heading, &Sample::length, &Sample::turning})
    sample.*part += share * ((*after).*part - sample.*part);
  return sample;
}

std::optional<OwnMotion::Step> OwnMotion::odometry(double from, double to) const {
  const std::optional<Sample> a = sample_at(from);
  const std::optional<Sample> b = sample_at(to);
  if (!a || !b || a->breaks != b->breaks) return std::nullopt;
  const std::array<double, 3> shift{b->position[0] - a->position[0], b->position[1] - a->position[1],
                                    b->position[2] - a->position[2]};
  return Step{turned(shift, -a->heading), b->heading - a->heading, b->length - a->length, b->turning - a->turning};
}

OwnMotion::Push OwnMotion::Push::at(double later) const {
  Push push = *this;
  const double duration = later - time;
  push.time = later;
  for (std::size_t i = 0; i < 3; ++i) {
    push.position[i] += (velocity[i] + input[i] * duration / 2) * duration;
    push.velocity[i] += input[i] * duration;
  }
  return push;
}

void OwnMotion::add_input(double time, const std::array<double, 3>& input) {
  pushes_.push_back(pushes_.empty() ? Push{time, {}, {}, {}} : pushes_.back().at(std::max(time, pushes_.back().time)));
  pushes_.back().input = input;
}

std::array<double, 3> OwnMotion::pushed_to(double time) const {
  const auto after =
      std::partition_point(pushes_.begin(), pushes_.end(), [&](const Push& push) { return push.time <= time; });
  return after == pushes_.begin() ? std::array<double, 3>{} : after[-1].at(time).position;
}

std::array<double, 3> OwnMotion::velocity_change(double a, double b, double c) const {
  const std::array<std::array<double, 3>, 3> places{pushed_to(a), pushed_to(b), pushed_to(c)};
  std::array<double, 3> change{};
  for (std::size_t i = 0; i < 3; ++i)
    change[i] = (places[2][i] - places[1][i]) / (c - b) - (places[1][i] - places[0][i]) / (b - a);
  return change;
}
