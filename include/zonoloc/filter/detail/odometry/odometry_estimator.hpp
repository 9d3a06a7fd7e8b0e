#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <type_traits>

#include "zonoloc/filter/detail/core/estimator.hpp"
#include "zonoloc/filter/detail/odometry/odometer.hpp"
#include "zonoloc/filter/detail/odometry/odometry_sets.hpp"
#include "zonoloc/filter/detail/odometry/sample_follower.hpp"
#include "zonoloc/filter/detail/tight/tight_filter.hpp"

namespace zonoloc::detail {

/// Follows an Odometry.
template <int Dim>
class OdometryEstimator final
    : public FilteredEstimator<Dim, TightFilter<Dim, OdometrySets<Dim>>, OdometryEstimator<Dim>> {
 public:
  OdometryEstimator(const Odometry& model, const Tight& method, double start_time)
      : FilteredEstimator<Dim, TightFilter<Dim, OdometrySets<Dim>>, OdometryEstimator>(Dim + 1, method, model,
                                                                                       start_time),
        model_(model),
        follower_(model),
        path_(model.max_speed),
        turns_(model.max_turn_rate) {
    this->filter_.allow_lead(stamp_doubt(model).position);
  }

  [[nodiscard]] double max_speed() const override { return model_.max_speed; }

  Tense predict_to(double now, double time) override {
    if (time <= now) return time < now ? Tense::past : Tense::present;
    this->filter_.predict(OdometryStep<Dim>{time, travel(model_.max_speed, now, time)});
    return Tense::future;
  }

  Status predict_by(double now, double time, const Pose<Dim>& odometry) override {
    require(is_moderate(odometry.position.data(), Dim) && is_moderate(odometry.heading),
            "the odometry's pose must be finite");
    if (follower_.is_too_old(time)) return Status::out_of_order;
    const PoseMargin reach = follower_.reach(time);
    const auto [status, motion] = follower_.follow(time, odometry);
    const double clock = std::max(now, time);
    this->filter_.predict(
        OdometryStep<Dim>{clock, travel(model_.max_speed, now, clock), time, motion, follower_.slip()});
    const bool is_followed = motion && !this->filter_.sets().has_refused_step();
    is_behind_ = this->filter_.estimate().has_coasted;
    follower_.conclude(is_followed, is_behind_);
    path_.add(time, is_followed ? up(norm_bound(motion->shift) + motion->error) : reach.position);
    turns_.add(time, is_followed ? up(std::abs(motion->turn.middle) + motion->turn.radius) : reach.heading);
    return motion && !is_followed ? Status::inconsistent : status;
  }

  void reset_odometry() override { follower_.reset(); }

  void restart_clock(double time) override {
    this->filter_.sets().restart_clock(time);
    follower_ = SampleFollower<Dim>(model_);
    path_.clear();
    turns_.clear();
    is_behind_ = false;
  }

  /// A late sample is that of a steady pose that lags. Its lag does not add up from step to step, and neither does the
  /// drift during the lag, so both are jitter. The heading's share of that drift also turns each step a little.
  void allow_sample_delay(double delay) override {
    const PoseMargin lag{up((model_.max_speed + model_.position_error.per_second) * delay, 2),
                         up((model_.max_turn_rate + model_.heading_error.per_second) * delay, 2)};
    model_.position_error.jitter = up(model_.position_error.jitter + lag.position);
    model_.heading_error.jitter = up(model_.heading_error.jitter + lag.heading);
    model_.position_error.per_metre = up(model_.position_error.per_metre + model_.heading_error.per_second * delay, 2);
    follower_.loosen(model_);
    this->filter_.predict(LooserOdometry{model_, lag});
    this->filter_.allow_lead(stamp_doubt(model_).position);
  }

  /// Between two samples the robot may have gone farther than at either, so only the top rates count.
  double change_since(double time, double now, std::vector<double>& changes) const override {
    std::fill(changes.begin(), changes.end(), travel(model_.max_speed, time, now));
    changes[Dim] = travel(model_.max_turn_rate, time, now);
    return changes[0];
  }

  /// Of the steady pose. The sets allow for the jitter of any measurement.
  double change_between(double time, double now, std::vector<double>& changes) const override {
    const PoseMargin doubt = is_behind_ ? stamp_doubt(model_) : PoseMargin{0, 0};
    std::fill(changes.begin(), changes.end(), path_.change_between(time, now, doubt.position));
    changes[Dim] = turns_.change_between(time, now, doubt.heading);
    return changes[0];
  }

  [[nodiscard]] std::optional<Interval> heading() const override {
    return this->filter_.sets().heading(this->filter_.estimate());
  }

  double locate(const Offset& offset, double max_tilt, LocalPolytope<Dim>& position) override {
    this->filter_.sets().publish(this->filter_.estimate(), position, offset, sway(offset, max_tilt));
    return up(model_.max_speed + up(model_.max_turn_rate * length_bound(offset, 2)));
  }

 private:
  Odometry model_;
  SampleFollower<Dim> follower_;
  Odometer path_;
  Odometer turns_;
  bool is_behind_ = false;  ///< The last sample came after newer measurements, whose set has not followed it.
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
  require(model.max_gap > 0, "max_gap must be positive");
  return std::make_unique<OdometryEstimator<Dim>>(model, method, start_time);
}

}  // namespace zonoloc::detail
