// A robot whose every error is at its bound, to a millionth.
#pragma once

#include "support/random.hpp"
#include "zonoloc/zonoloc.hpp"

inline bool holds(zonoloc::Interval arc, double heading) {
  return std::abs(std::remainder(heading - (arc.lower + arc.upper) / 2, 2 * M_PI)) <= (arc.upper - arc.lower) / 2;
}

/// A point of a body that has rolled about x, and then pitched about y.
inline zonoloc::Point<3> tilted(const zonoloc::Point<3>& v, double pitch, double roll) {
  const double z = std::sin(roll) * v.y() + std::cos(roll) * v.z();
  return {std::cos(pitch) * v.x() + std::sin(pitch) * z, std::cos(roll) * v.y() - std::sin(roll) * v.z(),
          std::cos(pitch) * z - std::sin(pitch) * v.x()};
}

template <int Dim>
struct Cart {
  using Point = zonoloc::Point<Dim>;
  static constexpr double kShare = 0.999999;

  Cart(unsigned seed, const zonoloc::Odometry& bounds, const Point& start)
      : random(seed),
        model(bounds),
        steady{start, random.uniform(-4, 4)},
        odometry{100 * random.vector(Dim), random.uniform(-4, 4)},
        truth(steady) {}

  static Point turned(Point v, double angle) {
    v.template head<2>() = zonoloc::Point<2>(std::cos(angle) * v.x() - std::sin(angle) * v.y(),
                                             std::sin(angle) * v.x() + std::cos(angle) * v.y());
    return v;
  }

  /// The drift keeps its direction for a while, as only then does it add up.
  void drive(double duration, const Point& velocity, double turn_rate) {
    if (random.chance(duration / 3)) {
      drift = random.direction(Dim);
      drift_sign = -drift_sign;
    }
    const Point step = duration * velocity;
    const double turn = duration * turn_rate;
    const auto& [per_metre, per_second, jitter] = model.position_error;
    steady.position +=
        turned(step, steady.heading) + kShare * (per_metre * step.norm() + per_second * duration) * drift;
    steady.heading +=
        turn + kShare * drift_sign *
                   (model.heading_error.per_radian * std::abs(turn) + model.heading_error.per_second * duration);
    odometry.position += turned(step, odometry.heading);
    odometry.heading = std::remainder(odometry.heading + turn, 2 * M_PI);
    truth = {steady.position + kShare * jitter * random.direction(Dim),
             steady.heading + at_bound(model.heading_error.jitter)};
    time += duration;
  }

  double at_bound(double bound) { return (random.chance(0.5) ? kShare : -kShare) * bound; }

  [[nodiscard]] Point place(const zonoloc::Offset& offset) const {
    return truth.position + turned(zonoloc::Point<3>(offset.x, offset.y, offset.z).head<Dim>(), truth.heading);
  }

  zonoloc::Range range_to(const Point& other, const zonoloc::Offset& antenna = {}, bool has_bearing = false) {
    const Point sight = other - place(antenna);
    zonoloc::Range range{(sight.norm() + at_bound(0.05)) / (1 - 0.01 * random.uniform(0, kShare)), {-0.05, 0.05}};
    range.error_per_metre = {0, 0.01};
    range.antenna = antenna;
    if (has_bearing)
      range.body_bearing = {std::atan2(sight.y(), sight.x()) - truth.heading + at_bound(0.05), {-0.05, 0.05}};
    return range;
  }

  [[nodiscard]] bool is_held_by(const zonoloc::Agent<Dim>& agent) const {
    return agent.posterior().position.contains(truth.position) && holds(agent.heading(), truth.heading);
  }

  Random random;
  zonoloc::Odometry model;
  zonoloc::Pose<Dim> steady, odometry, truth;
  Point drift = Point::UnitX();
  double drift_sign = 1;
  double time = 0;
};

inline const zonoloc::Odometry kCartBounds{1.2, 1.2, {0.03, 0.002, 0.02}, {0.02, 0.003, 0.01}};

template <int Dim>
zonoloc::Point<Dim> mast(int index) {
  return zonoloc::Point<3>(12 * std::cos(1.7 * (index % 4)), 12 * std::sin(1.7 * (index % 4)), index % 2 * 9)
      .head<Dim>();
}
