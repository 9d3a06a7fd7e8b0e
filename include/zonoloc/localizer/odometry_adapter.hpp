#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <variant>

#include "zonoloc/filter/detail/odometry/sample_follower.hpp"
#include "zonoloc/localizer/declaration.hpp"

namespace zonoloc {

/// Turns one member's odometry, as its driver gives it, into the samples that Agent::predict_by() takes. No sample
/// depends on a later reading. A Localizer does this by itself, so it is for programs that study a log.
class OdometryAdapter {
 public:
  /// A pose with y to the left and z up, after the declared scales.
  struct Sample {
    double time;    ///< In seconds.
    Pose<3> pose;   ///< In the odometry's own frame.
    bool is_reset;  ///< The step from the sample before says nothing, as after Agent::reset_odometry().
    bool is_lost;   ///< The pose has jumped to zero, which trackers write when they know nothing.
  };

  /// Throws std::invalid_argument unless the member has Odometry.
  explicit OdometryAdapter(const Declaration::Member& member)
      : model_(odometry_of(member)), conventions_(member.conventions), tracker_(model_) {}

  /// Calls `take` with the Sample for a pose. There is none for a pose that is not finite, or is older than the last.
  template <class Take>
  void follow(double time, const OdometryReading& reading, const Take& take) {
    Pose<3> written{Point<3>(reading.position.data()), reading.heading};
    const bool is_finite = detail::is_moderate(written.position.data(), 3) && detail::is_moderate(written.heading);
    if (!admit(time, reading.reset_count, is_finite, Form::pose)) return;
    if (conventions_.is_ned) {  // Subtracting keeps a zero positive.
      written = {Point<3>(written.position.x(), 0 - written.position.y(), 0 - written.position.z()),
                 0 - written.heading};
    }
    // The zero must be seen before a scale hides it.
    const bool was_lost = tracker_.is_lost();
    if (is_reset_) tracker_.reset();
    tracker_.follow(time, written);

    const bool is_scaled = conventions_.distance_scale != 1 || conventions_.turn_scale != 1;
    pose_ = is_scaled && form_ == Form::pose ? scaled_step_to(written) : written;
    written_ = written;
    take(conclude(time, Form::pose, was_lost || tracker_.is_lost(), tracker_.is_lost()));
  }

  /// Calls `take` with Samples along the arc that the speeds before have driven, of which the last is at `time`. That
  /// arc is not trusted after a reading that was not finite, or was older than the last.
  template <class Take>
  void follow(double time, const SpeedReading& reading, const Take& take) {
    const bool is_finite = detail::is_moderate(reading.speed) && detail::is_moderate(reading.turn_rate);
    if (!admit(time, reading.reset_count, is_finite, Form::speeds)) return;
    bool is_broken = false;
    if (form_ == Form::speeds) {
      const double duration = time - time_;
      const double steps = std::ceil(duration * std::max(1 / kLongestStep, std::abs(turn_rate_) / kWidestTurn) - 1e-6);
      is_broken = !(steps <= kMostSteps) || duration > model_.max_gap + kRoundingOfStamps;
      for (int k = 1; k < steps && !is_broken && !is_reset_; ++k) {
        const double between = time_ + duration * k / steps;
        take(Sample{between, driven(between - time_), false, false});
      }
      const Pose<3> reached = driven(duration);
      is_broken |= !detail::is_moderate(reached.position.data(), 3) || !detail::is_moderate(reached.heading);
      if (!is_broken) pose_ = reached;
    }
    speed_ = conventions_.distance_scale * reading.speed;
    turn_rate_ = conventions_.turn_scale * (conventions_.is_ned ? -reading.turn_rate : reading.turn_rate);
    take(conclude(time, Form::speeds, is_broken, false));
  }

 private:
  enum class Form { none, pose, speeds };

  // An odometry's errors are declared for nearly straight steps, so an arc is cut into such.
  static constexpr double kLongestStep = 0.1;  ///< In seconds.
  static constexpr double kWidestTurn = 0.05;  ///< In radians.
  static constexpr double kMostSteps = 1e4;
  static constexpr double kRoundingOfStamps = 1e-6;

  static const Odometry& odometry_of(const Declaration::Member& member) {
    const Odometry* model = std::get_if<Odometry>(&member.motion);
    detail::require(model != nullptr, "member must have Odometry");
    return *model;
  }

  /// Notes what a reading says of resets, and returns whether it gives a sample.
  bool admit(double time, std::optional<std::uint64_t> reset_count, bool is_finite, Form form) {
    if (is_finite && (!detail::is_moderate(time) || (form_ != Form::none && time < time_))) {
      is_reset_ |= form_ == Form::speeds;
      return false;
    }
    if (reset_count) {
      is_reset_ |= reset_count_ && *reset_count_ != *reset_count;
      reset_count_ = reset_count;
    }
    is_reset_ |= is_finite ? form_ != Form::none && form_ != form : form_ == Form::speeds;
    return is_finite;
  }

  Sample conclude(double time, Form form, bool is_broken, bool is_lost) {
    time_ = time;
    form_ = form;
    return {time, pose_, std::exchange(is_reset_, false) || is_broken, is_lost};
  }

  /// Scales the step in the body frame of its start.
  [[nodiscard]] Pose<3> scaled_step_to(const Pose<3>& written) const {
    const Point<3> step = written.position - written_.position;
    const double twist = pose_.heading - written_.heading;  // What the scale of the turns has added up to.
    const Point<3> turned(std::cos(twist) * step.x() - std::sin(twist) * step.y(),
                          std::sin(twist) * step.x() + std::cos(twist) * step.y(), step.z());
    const double turn = std::remainder(written.heading - written_.heading, 2 * detail::kPi);
    return {pose_.position + conventions_.distance_scale * turned, pose_.heading + conventions_.turn_scale * turn};
  }

  /// The chord of an arc points along the heading at its middle.
  [[nodiscard]] Pose<3> driven(double duration) const {
    const double half_turn = turn_rate_ * duration / 2;
    const double chord = speed_ * duration * (half_turn == 0 ? 1 : std::sin(half_turn) / half_turn);
    const double middle = pose_.heading + half_turn;
    return {pose_.position + chord * Point<3>(std::cos(middle), std::sin(middle), 0), pose_.heading + 2 * half_turn};
  }

  Odometry model_;
  Declaration::Conventions conventions_;
  detail::SampleFollower<3> tracker_;
  std::optional<std::uint64_t> reset_count_;
  bool is_reset_ = false;   ///< Since the last sample.
  Form form_ = Form::none;  ///< From here on, of the last sample.
  double time_ = 0;
  Pose<3> pose_{Point<3>::Zero(), 0};
  Pose<3> written_{Point<3>::Zero(), 0};  ///< Before the scales.
  double speed_ = 0;
  double turn_rate_ = 0;
};

}  // namespace zonoloc
