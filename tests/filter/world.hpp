// Robots of bounded speed that wander at their top speed.
#pragma once

#include <vector>

#include "support/random.hpp"
#include "zonoloc/zonoloc.hpp"

template <int Dim>
struct World {
  using Point = zonoloc::Point<Dim>;

  /// Beacons come first, and lie around the robots.
  World(unsigned seed, std::size_t beacon_count, std::size_t robots, zonoloc::Tight method = {},
        zonoloc::TeamOptions options = {})
      : random(seed), team(options), beacons(beacon_count) {
    for (std::size_t i = 0; i < beacons + robots; ++i) {
      truth.emplace_back(i < beacons ? 12 * random.direction(Dim) : 4 * random.vector(Dim));
      if (i < beacons)
        team.add_beacon(truth[i]);
      else
        team.add(zonoloc::Agent<Dim>(zonoloc::BoundedSpeed{1}, {0, 0, {}, method}));
    }
  }

  void move(double duration) {
    time += duration;
    for (std::size_t i = beacons; i < truth.size(); ++i) {
      truth[i] += 0.999999 * duration * random.direction(Dim);
      team.agent(i).predict_to(time);
    }
  }

  zonoloc::Link measure(std::size_t agent, std::size_t other) {
    const double error = std::clamp(random.uniform(-0.2, 0.2), -0.0999999, 0.0999999);
    return {agent, other, {(truth[agent] - truth[other]).norm() + error, {-0.1, 0.1}}};
  }

  zonoloc::Link measure_any(std::size_t agent) {
    const auto others = static_cast<int>(truth.size()) - 1;
    return measure(agent, (agent + static_cast<std::size_t>(random.integer(1, others))) % truth.size());
  }

  [[nodiscard]] bool holds_truth() const {
    for (std::size_t i = 0; i < truth.size(); ++i) {
      if (!team.posterior(i).position.contains(truth[i])) return false;
    }
    return true;
  }

  [[nodiscard]] double width(std::size_t member) const {
    return team.posterior(member).position.interval_hull().width();
  }

  Random random;
  zonoloc::Team<Dim> team;
  std::size_t beacons;
  std::vector<Point> truth;
  double time = 0;
};
