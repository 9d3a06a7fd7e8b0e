#pragma once

#include <cmath>
#include <memory>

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
  LinearEstimator(const std::shared_ptr<const Dynamics>& dynamics, const Method& method)
      : FilteredEstimator<Dim, Filter, LinearEstimator>(dynamics->states(), method, dynamics->states(),
                                                        dynamics->axes<Dim>()),
        dynamics_(dynamics),
        drift_(dynamics->states()) {}

  Tense predict_to(double now, double time) override {
    const double steps = std::round((time - now) / dynamics_->step);
    const bool is_whole = is_on_grid(time, now, dynamics_->step);
    if (steps < 0 || (!is_whole && time < now)) return Tense::past;
    require(is_whole, "time must be a whole number of the model's steps ahead");
    check_precision(now, time);
    if (steps > 0) advance(Eigen::VectorXd(), steps);
    time_carry_ = 0;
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
    return now + step;
  }

  void set_model(const LinearModel& model) override {
    const auto& dynamics = dynamics_of(model);
    require_size("the state of the model", dynamics->A.rows(), dynamics_->A.rows());
    require(dynamics->template axes<Dim>() == dynamics_->template axes<Dim>(),
            "the model must keep the same states as its position");
    dynamics_ = dynamics;
  }

 private:
  /// Otherwise a neighbour's posterior from the step before could pass for the present one.
  void check_precision(double now, double time) const {
    require(dynamics_->step > 4 * time_precision(time, now),
            "the model's step is too short for times of this size: count time from a nearer origin");
  }

  void advance(const VectorView& input, double count) {
    dynamics_->drift(input, drift_);
    this->filter_.predict(LinearStep{dynamics_, drift_, count});
  }

  std::shared_ptr<const Dynamics> dynamics_;
  Intervals drift_;
  double time_carry_ = 0;  ///< What rounding has left out of the time.
};

template <int Dim, class Method>
std::unique_ptr<Estimator<Dim>> make_estimator(const LinearModel& model, const Method& method, double /*start_time*/) {
  return std::make_unique<LinearEstimator<Dim, FilterFor<Dim, Method, LinearSets<Dim>>>>(dynamics_of(model), method);
}

}  // namespace zonoloc::detail
