#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "zonoloc/filter/detail/core/estimator.hpp"
#include "zonoloc/filter/detail/linear/linear_sets.hpp"
#include "zonoloc/filter/detail/paper/filter_for.hpp"
#include "zonoloc/filter/time.hpp"

namespace zonoloc::detail {

/// Follows a LinearModel, whose time moves on a grid of steps.
template <int Dim, class Filter>
class LinearEstimator final : public FilteredEstimator<Dim, Filter, LinearEstimator<Dim, Filter>> {
 public:
  template <class Method>
  LinearEstimator(const std::shared_ptr<const Dynamics>& dynamics, const Method& method, double start_time)
      : FilteredEstimator<Dim, Filter, LinearEstimator>(dynamics->states(), method, dynamics->states(),
                                                        dynamics->axes<Dim>()),
        dynamics_(dynamics),
        drift_(dynamics->states()),
        largest_drift_(dynamics->states()),
        now_(start_time),
        model_since_(start_time) {}

  Tense predict_to(double now, double time) override {
    const double steps = std::round((time - now) / dynamics_->step);
    const bool is_whole = is_on_grid(time, now, dynamics_->step);
    if (steps < 0 || (!is_whole && time < now)) return Tense::past;
    require(is_whole, "time must be a whole number of the model's steps ahead");
    check_precision(now, time);
    if (steps > 0) advance(Eigen::VectorXd(), steps);
    time_carry_ = 0;
    now_ = time;
    return steps > 0 ? Tense::future : Tense::present;
  }

  double predict(double now, const VectorView& input) override {
    require_size("input", input.size(), dynamics_->B.cols());
    require(is_moderate(input.data(), input.size()), "input must be finite");
    check_precision(now, now);
    advance(input, 1);
    // A compensated sum, so that agents that step alike keep the same time, however their models change.
    const double step = dynamics_->step + time_carry_;
    time_carry_ = sum_error(now, step) + sum_error(dynamics_->step, time_carry_);
    return now_ = now + step;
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
    const bool is_whole = is_on_grid(time, now, dynamics_->step);
    const double count = std::round((now - time) / dynamics_->step + (is_whole ? 0 : 0.5));
    if (is_whole ? count <= 0 : time > now) {
      std::fill(changes.begin(), changes.end(), is_whole && count == 0 ? 0 : kInfinity);
      return changes[0];
    }
    for (std::size_t i = 0; i < changes.size(); ++i) {
      const bool is_traceable = dynamics_->is_decoupled && dynamics_->a(i, i) == 1 && time >= model_since_;
      changes[i] = is_traceable ? up(count * up(largest_drift_[i] + dynamics_->noise.box[i].magnitude())) : kInfinity;
    }
    for (const auto& [state, rate, gain] : dynamics_->couplings) {
      if (changes[state] < kInfinity)
        changes[state] +=
            up(up(count * std::abs(gain)) * up(this->filter_.rough_box()[rate].magnitude() + changes[rate]));
      changes[state] = up(changes[state]);
    }
    Point<Dim> position;
    for (std::size_t i = 0; i < Dim; ++i) position.data()[i] = changes[dynamics_->template axes<Dim>()[i]];
    return norm_bound(position);
  }

 private:
  /// Otherwise a neighbour's posterior from the step before could pass for the present one.
  void check_precision(double now, double time) const {
    require(dynamics_->step > 4 * time_precision(time, now),
            "the model's step is too short for times of this size: count time from a nearer origin");
  }

  void advance(const VectorView& input, double count) {
    dynamics_->drift(input, drift_);
    for (std::size_t i = 0; i < drift_.size(); ++i)
      largest_drift_[i] = std::max(largest_drift_[i], drift_[i].magnitude());
    this->filter_.predict(LinearStep{dynamics_, drift_, count});
  }

  std::shared_ptr<const Dynamics> dynamics_;
  Intervals drift_;
  std::vector<double> largest_drift_;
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
