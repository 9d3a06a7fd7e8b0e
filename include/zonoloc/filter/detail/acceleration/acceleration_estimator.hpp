#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <type_traits>

#include "zonoloc/filter/detail/acceleration/acceleration_step.hpp"
#include "zonoloc/filter/detail/core/recent_peak.hpp"
#include "zonoloc/filter/detail/linear/inertial_estimator.hpp"
#include "zonoloc/filter/detail/linear/window_sets.hpp"
#include "zonoloc/filter/detail/tight/tight_filter.hpp"
#include "zonoloc/filter/time.hpp"

namespace zonoloc::detail {

/// Follows a BoundedAcceleration: a double integrator whose steps may have any length.
template <int Dim>
class AccelerationEstimator final
    : public InertialEstimator<Dim, TightFilter<Dim, WindowSets<Dim>>, AccelerationEstimator<Dim>> {
  static constexpr std::size_t kStates = 2 * std::size_t{Dim};

 public:
  AccelerationEstimator(const BoundedAcceleration& model, const Tight& method, double start_time)
      : InertialEstimator<Dim, TightFilter<Dim, WindowSets<Dim>>, AccelerationEstimator>(
            kStates, first_axes<Dim>(), method, first_axes<Dim>(), limits(model)),
        model_(model),
        start_time_(start_time),
        step_(kStates, 1) {
    step_.add();
  }

  [[nodiscard]] double max_speed() const override { return model_.max_speed; }

  void set_input(const VectorView& input) override {
    require_size("input", input.size(), Dim);
    require(is_moderate(input.data(), Dim), "input must be finite");
    std::copy_n(input.data(), Dim, input_.begin());
  }

  void restart_clock(double time) override {
    start_time_ = time;
    past_inputs_ = {};
  }

  Tense predict_to(double now, double time) override {
    if (time <= now) return time < now ? Tense::past : Tense::present;
    for (std::size_t i = 0; i < Dim; ++i) past_inputs_[i].add(time, std::abs(input_[i]));
    describe_acceleration(time - now, time_precision(now, time), input_.data(), model_.max_acceleration, step_[0]);
    const double distance = model_.max_speed < kInfinity ? travel(model_.max_speed, now, time) : kInfinity;
    this->filter_.predict(TransitionStep{step_[0], distance});
    return Tense::future;
  }

  double change_between(double time, double now, std::vector<double>& changes) const override {
    if (time > now && !is_same_time(time, now)) {  // The coming inputs are unknown.
      std::fill(changes.begin(), changes.end(), kInfinity);
      return travel(model_.max_speed, time, now);
    }
    for (std::size_t p = 0, v = Dim; p < Dim; ++p, ++v) {
      double speed = this->filter_.rough_box()[v].magnitude();
      if (const auto mean = this->late_start_.mean_speed(p))
        speed = std::min(speed, up(mean->speed + velocity_change(p, mean->since, now)));
      changes[v] = velocity_change(p, time, now);
      changes[p] = travel(std::min(model_.max_speed, up(speed + changes[v])), time, now);
    }
    return std::min(norm_bound(Point<Dim>(changes.data())), travel(model_.max_speed, time, now));
  }

  [[nodiscard]] static Interval times_around(double time) {
    return Interval::point(time) + Interval{-time_precision(time, 0), time_precision(time, 0)};
  }

 private:
  [[nodiscard]] double velocity_change(std::size_t axis, double time, double now) const {
    if (time < start_time_ && !is_same_time(time, start_time_)) return kInfinity;  // Nobody told it the inputs then.
    const double input = time < now ? past_inputs_[axis].since(time) : std::abs(input_[axis]);
    return travel(up(model_.max_acceleration + input), time, now);
  }

  static Intervals limits(const BoundedAcceleration& model) {
    Intervals box(kStates, {-model.max_speed, model.max_speed});
    std::fill_n(box.begin(), Dim, Interval::whole());
    return box;
  }

  BoundedAcceleration model_;
  double start_time_;
  std::array<double, static_cast<std::size_t>(Dim)> input_{};
  std::array<RecentPeak, static_cast<std::size_t>(Dim)> past_inputs_;
  Transitions step_;
};

template <int Dim, class Method>
std::unique_ptr<Estimator<Dim>> make_estimator(const BoundedAcceleration& model, const Method& method,
                                               double start_time) {
  static_assert(std::is_same_v<Method, Tight>, "BoundedAcceleration needs the Tight method");
  require(model.max_acceleration >= 0 && is_moderate(model.max_acceleration),
          "max_acceleration must be finite and not negative");
  require(model.max_speed >= 0, "max_speed must not be negative or NaN");
  return std::make_unique<AccelerationEstimator<Dim>>(model, method, start_time);
}

}  // namespace zonoloc::detail
