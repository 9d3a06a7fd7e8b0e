#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "zonoloc/filter/detail/core/recent_peak.hpp"
#include "zonoloc/filter/detail/linear/inertial_estimator.hpp"
#include "zonoloc/filter/detail/linear/linear_sets.hpp"
#include "zonoloc/filter/detail/paper/filter_for.hpp"
#include "zonoloc/filter/time.hpp"

namespace zonoloc::detail {

/// Follows a LinearModel, whose time moves on a grid of steps.
template <int Dim, class Filter>
class LinearEstimator final : public InertialEstimator<Dim, Filter, LinearEstimator<Dim, Filter>> {
 public:
  template <class Method>
  LinearEstimator(const std::shared_ptr<const Dynamics>& dynamics, const Method& method, double start_time)
      : InertialEstimator<Dim, Filter, LinearEstimator>(dynamics->states(), dynamics->axes<Dim>(), method,
                                                        dynamics->states(), dynamics->axes<Dim>()),
        dynamics_(dynamics),
        drift_(dynamics->states()),
        past_drifts_(dynamics->states()),
        now_(start_time),
        model_since_(start_time) {}

  Tense predict_to(double now, double time) override {
    const double steps = std::round((time - now) / dynamics_->step);
    const bool is_whole = is_on_grid(time, now, dynamics_->step);
    if (steps < 0 || (!is_whole && time < now)) return Tense::past;
    require(is_whole, "time must be a whole number of the model's steps ahead");
    check_precision(now, time);
    if (steps > 0) advance(Eigen::VectorXd(), steps, time);
    time_carry_ = 0;
    now_ = time;
    return steps > 0 ? Tense::future : Tense::present;
  }

  double predict(double now, const VectorView& input) override {
    require_size("input", input.size(), dynamics_->B.cols());
    require(is_moderate(input.data(), input.size()), "input must be finite");
    check_precision(now, now);
    advance(input, 1, now + dynamics_->step);
    // A compensated sum, so that agents that step alike keep the same time, however their models change.
    const double step = dynamics_->step + time_carry_;
    time_carry_ = sum_error(now, step) + sum_error(dynamics_->step, time_carry_);
    return now_ = now + step;
  }

  void restart_clock(double time) override {
    now_ = model_since_ = time;
    time_carry_ = 0;
    std::fill(past_drifts_.begin(), past_drifts_.end(), RecentPeak());
  }

  void set_model(const LinearModel& model) override {
    const auto& dynamics = dynamics_of(model);
    require_size("the state of the model", dynamics->A.rows(), dynamics_->A.rows());
    require(dynamics->template axes<Dim>() == dynamics_->template axes<Dim>(),
            "the model must keep the same states as its position");
    if (dynamics != dynamics_) model_since_ = now_;
    dynamics_ = dynamics;
  }

  /// Only states that keep their value, or add up the multiple of one that does, can be traced back without A⁻¹. A
  /// time between two steps counts as the earlier one, and the inputs of coming steps are unknown.
  double change_between(double time, double now, std::vector<double>& changes) const override {
    const double count = steps_since(time, now);
    if (count <= 0) {
      std::fill(changes.begin(), changes.end(), count == 0 && is_on_grid(time, now, dynamics_->step) ? 0 : kInfinity);
      return changes[0];
    }
    for (std::size_t i = 0; i < changes.size(); ++i) changes[i] = up(count * push(i, time, now));
    for (const Dynamics::Coupling& coupling : dynamics_->couplings) {
      if (changes[coupling.state] == kInfinity) continue;
      const double rate = up(present_rate(coupling, now) + changes[coupling.rate]);
      changes[coupling.state] = up(changes[coupling.state] + up(up(count * std::abs(coupling.gain)) * rate));
    }
    Point<Dim> position;
    for (std::size_t i = 0; i < Dim; ++i) position.data()[i] = changes[dynamics_->template axes<Dim>()[i]];
    return norm_bound(position);
  }

  /// The model has states only on its grid, and these times reach the steps on both sides.
  [[nodiscard]] Interval times_around(double time) const {
    return Interval::point(time) + Interval{-dynamics_->step, dynamics_->step};
  }

 private:
  [[nodiscard]] double steps_since(double time, double now) const {
    const double steps = (now - time) / dynamics_->step;
    return is_on_grid(time, now, dynamics_->step) ? std::round(steps) : std::ceil(steps);
  }

  /// The most that input and noise have added to a state in one step since a time. Infinite if that is not all that
  /// changes the state, apart from its rate.
  [[nodiscard]] double push(std::size_t state, double time, double now) const {
    if (!dynamics_->is_decoupled || dynamics_->a(state, state) != 1 || time < model_since_) return kInfinity;
    // The middle of the first step that counts is safely clear of the rounding of times.
    const double drift = past_drifts_[state].since(now - (steps_since(time, now) - 0.5) * dynamics_->step);
    return up(drift + dynamics_->noise.box[state].magnitude());
  }

  /// A bound on the size of a rate, from the set or from the mean speed of its state.
  [[nodiscard]] double present_rate(const Dynamics::Coupling& coupling, double now) const {
    const double known = this->filter_.rough_box()[coupling.rate].magnitude();
    const auto mean = this->late_start_.mean_speed(coupling.state);
    if (!mean) return known;
    const double per_step = up(up(mean->speed * dynamics_->step) + push(coupling.state, mean->since, now));
    const double change = up(steps_since(mean->since, now) * push(coupling.rate, mean->since, now));
    return std::min(known, up(up(per_step / std::abs(coupling.gain)) + change));
  }

  /// Otherwise a neighbour's posterior from the step before could pass for the present one.
  void check_precision(double now, double time) const {
    require(dynamics_->step > 4 * time_precision(time, now),
            "the model's step is too short for times of this size: count time from a nearer origin");
  }

  void advance(const VectorView& input, double count, double until) {
    dynamics_->drift(input, drift_);
    for (std::size_t i = 0; i < drift_.size(); ++i) past_drifts_[i].add(until, drift_[i].magnitude());
    this->filter_.predict(LinearStep{dynamics_, drift_, count});
  }

  std::shared_ptr<const Dynamics> dynamics_;
  Intervals drift_;
  std::vector<RecentPeak> past_drifts_;
  double now_;
  double model_since_;
  double time_carry_ = 0;  ///< What rounding has left out of the time.
};

template <int Dim, class Method>
std::unique_ptr<Estimator<Dim>> make_estimator(const LinearModel& model, const Method& method, double start_time) {
  return std::make_unique<LinearEstimator<Dim, FilterFor<Dim, Method, LinearSets<Dim>>>>(dynamics_of(model), method,
                                                                                         start_time);
}

}  // namespace zonoloc::detail
