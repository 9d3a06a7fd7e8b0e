#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "zonoloc/filter/detail/core/estimator.hpp"
#include "zonoloc/filter/detail/paper/filter_for.hpp"
#include "zonoloc/filter/detail/speed/speed_sets.hpp"
#include "zonoloc/filter/time.hpp"

namespace zonoloc::detail {

/// Follows a BoundedSpeed.
template <int Dim, class Filter>
class SpeedEstimator final : public FilteredEstimator<Dim, Filter, SpeedEstimator<Dim, Filter>> {
 public:
  template <class Method>
  SpeedEstimator(double max_speed, const Method& method)
      : FilteredEstimator<Dim, Filter, SpeedEstimator>(Dim, method, std::size_t{Dim}, first_axes<Dim>()),
        max_speed_(max_speed) {}

  [[nodiscard]] double max_speed() const override { return max_speed_; }

  Tense predict_to(double now, double time) override {
    if (time <= now) return time < now ? Tense::past : Tense::present;
    this->filter_.predict(BallStep{travel(max_speed_, now, time)});
    return Tense::future;
  }

  double change_between(double time, double now, std::vector<double>& changes) const override {
    std::fill(changes.begin(), changes.end(), travel(max_speed_, time, now));
    return changes[0];
  }

 private:
  double max_speed_;
};

template <int Dim, class Method>
std::unique_ptr<Estimator<Dim>> make_estimator(const BoundedSpeed& model, const Method& method, double /*start_time*/) {
  require(model.max_speed >= 0 && is_moderate(model.max_speed), "max_speed must be finite and not negative");
  return std::make_unique<SpeedEstimator<Dim, FilterFor<Dim, Method, SpeedSets<Dim>>>>(model.max_speed, method);
}

}  // namespace zonoloc::detail
