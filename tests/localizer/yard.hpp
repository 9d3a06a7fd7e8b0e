// A robot that circles among beacons at its top speed, and whose sensors' errors are mostly at their bounds.
#pragma once

#include <cmath>
#include <vector>

#include "support/catch.hpp"
#include "support/random.hpp"
#include "zonoloc/zonoloc.hpp"

using namespace zonoloc;

enum class Model { speed, acceleration, integrator, odometry };

inline Declaration::Motion motion_of(Model model) {
  if (model == Model::acceleration) return BoundedAcceleration{0.25};
  if (model == Model::odometry) return Odometry{1, 0.25, {0.01, 0.001, 0}, {0.01, 0.001, 0}};
  return BoundedSpeed{1};
}

template <int Dim>
bool is_same_box(const Posterior<Dim>& a, const Posterior<Dim>& b) {
  const Box<double, Dim>& first = a.position.interval_hull();
  return first.lower() == b.position.interval_hull().lower() && first.upper() == b.position.interval_hull().upper();
}

template <int Dim>
double width_of(const Answer<Dim>& answer) {
  return answer.posterior.position.interval_hull().width();
}

/// The robot is member 0, and the beacons follow.
template <int Dim>
struct Yard {
  static constexpr std::size_t kBeacons = Dim == 2 ? 5 : 6;
  static constexpr double kRadius = 4;
  static constexpr double kTurnRate = 0.24999;  ///< So it drives at almost 1 m/s.

  explicit Yard(Model model = Model::speed, std::optional<double> max_delay = {}, unsigned seed = 1) : random(seed) {
    team.dimensions = Dim;
    team.range_error = {-0.1, 0.1};
    team.tdoa_error = team.range_error;
    team.max_delay = max_delay;
    team.members.push_back({"robot", motion_of(model)});
    if (model == Model::integrator) {
      std::vector<double> noise(Dim, 0.25 * 0.05 * 0.05 / 2);
      noise.resize(std::size_t{2} * Dim, 0.25 * 0.05);
      team.members[0].motion = Declaration::DoubleIntegrator{0.05, noise};
    }
    team.members[0].fix_error.assign(Dim, 0.3);
    for (std::size_t k = 0; k < kBeacons; ++k) {
      const double angle = 4 * M_PI * static_cast<double>(k) / 5;
      const std::array<double, 3> place{9 * std::cos(angle), 9 * std::sin(angle), k % 2 == 0 ? 7.0 : -7.0};
      team.members.push_back({"beacon" + std::to_string(k), Declaration::Beacon{place}});
      beacons.emplace_back(place.data());
    }
    team.fences = {{"west", {{-8, -8}, {0, -8}, {0, 8}, {-8, 8}}}};
  }

  [[nodiscard]] double heading(double time) const { return kTurnRate * time + carried + M_PI / 2; }
  [[nodiscard]] Point<Dim> truth(double time) const {
    const double angle = kTurnRate * time + carried;
    return Point<3>(kRadius * std::cos(angle), kRadius * std::sin(angle), 0).head<Dim>();
  }

  double error(double bound) { return bound * std::clamp(random.uniform(-3, 3), -0.99999, 0.99999); }

  /// To each beacon in turn.
  RangeReading range(double time) {
    const std::size_t beacon = ranges++ % kBeacons;
    return {0, 1 + beacon, (truth(time) - beacons[beacon]).norm() + error(0.1)};
  }

  /// Of each beacon in turn, less the one before.
  DifferenceReading difference(double time) {
    const std::size_t reference = ranges++ % kBeacons;
    const std::size_t other = ranges % kBeacons;
    return {0, 1 + other, 1 + reference,
            (truth(time) - beacons[other]).norm() - (truth(time) - beacons[reference]).norm() + error(0.1)};
  }

  FixReading fix(double time) {
    FixReading reading;
    for (std::size_t i = 0; i < Dim; ++i) reading.position[i] = truth(time).data()[i] + error(0.3);
    return reading;
  }

  [[nodiscard]] OdometryReading odometry(double time) const {
    return {0, {truth(time).x() + 50, truth(time).y(), 0}, heading(time)};
  }

  /// Gives ranges at 20 Hz on a clock that is `offset` ahead, and returns the answer at the end.
  const Answer<Dim>& drive(Localizer<Dim>& localizer, double from, double to, double offset = 0) {
    for (int k = 1; from + k / 20.0 <= to; ++k) localizer.take({from + k / 20.0 + offset}, range(from + k / 20.0));
    return localizer.ask(to + offset, 0);
  }

  Random random;
  Declaration team;
  std::vector<Point<Dim>> beacons;
  std::size_t ranges = 0;
  double carried = 0;  ///< Along its circle, in radians.
};
