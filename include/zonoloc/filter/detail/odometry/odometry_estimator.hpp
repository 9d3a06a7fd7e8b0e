#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <type_traits>

#include "zonoloc/filter/detail/core/estimator.hpp"
#include "zonoloc/filter/detail/odometry/odometer.hpp"
#include "zonoloc/filter/detail/odometry/odometry_sets.hpp"
#include "zonoloc/filter/detail/tight/tight_filter.hpp"

namespace zonoloc::detail {

/// Follows an Odometry: turns its samples into steps with their errors.
template <int Dim>
class OdometryEstimator final
    : public FilteredEstimator<Dim, TightFilter<Dim, OdometrySets<Dim>>, OdometryEstimator<Dim>> {
 public:
  OdometryEstimator(const Odometry& model, const Tight& method, double start_time)
      : FilteredEstimator<Dim, TightFilter<Dim, OdometrySets<Dim>>, OdometryEstimator>(Dim + 1, method, model,
                                                                                       start_time),
        model_(model),
        path_(model.max_speed),
        turns_(model.max_turn_rate) {}

  [[nodiscard]] double max_speed() const override { return model_.max_speed; }

  Tense predict_to(double now, double time) override {
    if (time <= now) return time < now ? Tense::past : Tense::present;
    this->filter_.predict(OdometryStep<Dim>{time, travel(model_.max_speed, now, time)});
    return Tense::future;
  }

  Status predict_by(double now, double time, const Pose<Dim>& odometry) override {
    require(is_moderate(odometry.position.data(), Dim) && is_moderate(odometry.heading),
            "the odometry's pose must be finite");
    if (last_ && time < last_time_) return Status::out_of_order;
    OdometryStep<Dim> step{std::max(now, time), travel(model_.max_speed, now, std::max(now, time)), time};
    if (last_) step.motion = motion_to(time, odometry);
    this->filter_.predict(step);
    const bool is_followed = step.motion && !this->filter_.sets().has_refused_step();
    path_.add(time, is_followed ? up(norm_bound(step.motion->shift) + step.motion->error)
                                : travel(model_.max_speed, last_time_, time));
    turns_.add(time, is_followed ? up(std::abs(step.motion->turn.middle) + step.motion->turn.radius)
                                 : travel(model_.max_turn_rate, last_time_, time));
    const bool is_first = !last_;
    last_ = odometry;
    last_time_ = time;
    return is_first || is_followed ? Status::ok : Status::inconsistent;
  }

  /// Of the steady pose. The sets allow for the jitter of any measurement.
  double change_between(double time, double now, std::vector<double>& changes) const override {
    std::fill(changes.begin(), changes.end(), path_.change_since(time, now));
    changes[Dim] = turns_.change_since(time, now);
    return changes[0];
  }

  [[nodiscard]] std::optional<Interval> heading() const override {
    return this->filter_.sets().heading(this->filter_.estimate());
  }

  double locate(const Offset& offset, LocalPolytope<Dim>& position) override {
    this->filter_.sets().publish(this->filter_.estimate(), position, offset);
    return up(model_.max_speed + up(model_.max_turn_rate * length_bound(offset, 2)));
  }

 private:
  /// None if no motion within the bounds on speed and turn rate fits the two samples.
  [[nodiscard]] std::optional<PoseStep<Dim>> motion_to(double time, const Pose<Dim>& odometry) const {
    const Ball from = wrapped({last_->heading, 0});
    Point<Dim> shift = odometry.position - last_->position;
    shift.template head<2>() = rotated(shift.template head<2>(), -from.middle);
    const double length = norm(shift);
    const double rounding = rounding_error(64, length) + length * from.radius;
    const double error = up(model_.position_error.per_metre * (length + rounding) * (1 + 4 * kEpsilon) +
                            travel(model_.position_error.per_second, last_time_, time)) +
                         2 * rounding;

    Ball turn = wrapped(Ball{odometry.heading, 0} + Ball{-last_->heading, 0});
    const double size = std::abs(turn.middle) + turn.radius;
    turn = turn + Ball{0, up(model_.heading_error.per_radian * size) +
                              travel(model_.heading_error.per_second, last_time_, time)};
    turn.radius = up(turn.radius);

    const double farthest = travel(model_.max_speed, last_time_, time);
    const double widest = travel(model_.max_turn_rate, last_time_, time);
    if (down(length - error) > farthest || down(turn.clearance()) > widest) return std::nullopt;
    // Odometry can say less than the bounds on speed and turn rate do.
    return PoseStep<Dim>{error < farthest ? shift : Point<Dim>::Zero(), std::min(up(error), farthest),
                         turn.radius < widest ? turn : Ball{0, widest}};
  }

  Odometry model_;
  Odometer path_;
  Odometer turns_;
  std::optional<Pose<Dim>> last_;
  double last_time_ = 0;
};

template <int Dim, class Method>
std::unique_ptr<Estimator<Dim>> make_estimator(const Odometry& model, const Method& method, double start_time) {
  static_assert(std::is_same_v<Method, Tight>, "Odometry needs the Tight method");
  const auto check = [](const char* name, std::initializer_list<double> bounds) {
    for (const double bound : bounds) {
      if (!(bound >= 0 && is_moderate(bound))) reject(name, " must be finite and not negative");
    }
  };
  check("max_speed", {model.max_speed});
  check("max_turn_rate", {model.max_turn_rate});
  check("position_error",
        {model.position_error.per_metre, model.position_error.per_second, model.position_error.jitter});
  check("heading_error", {model.heading_error.per_radian, model.heading_error.per_second, model.heading_error.jitter});
  return std::make_unique<OdometryEstimator<Dim>>(model, method, start_time);
}

}  // namespace zonoloc::detail
