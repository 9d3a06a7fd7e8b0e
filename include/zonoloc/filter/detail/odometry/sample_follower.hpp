#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

#include "zonoloc/filter/detail/odometry/gathered_motion.hpp"
#include "zonoloc/filter/motion.hpp"
#include "zonoloc/filter/status.hpp"
#include "zonoloc/filter/time.hpp"

namespace zonoloc::detail {

/// How far apart the steady poses of two samples with the same stamp can be. Each may be about another time than its
/// stamp says, as long as the jitter covers that.
inline PoseMargin stamp_doubt(const Odometry& model) {
  return {2 * model.position_error.jitter, 2 * model.heading_error.jitter};
}

/// Turns the samples of an odometry into steps with their errors, and decides which to trust. Leaving a step to the
/// bounds on speed and turn rate is always sound.
template <int Dim>
class SampleFollower {
 public:
  struct Step {
    Status status;
    std::optional<PoseStep<Dim>> motion = {};  ///< Since the sample before, if that can be trusted.
  };

  explicit SampleFollower(const Odometry& model) : model_(model) {}

  [[nodiscard]] bool is_too_old(double time) const { return state_ != State::fresh && time < last_time_; }

  [[nodiscard]] bool is_lost() const { return state_ == State::lost; }

  void loosen(const Odometry& model) { model_ = model; }

  void reset() { state_ = state_ == State::fresh ? State::fresh : State::reset; }

  Step follow(double time, const Pose<Dim>& pose) {
    const bool is_zero = is_zero_pose(pose);
    const State before = std::exchange(state_, State::tracking);
    Step step{Status::ok};
    if (before == State::reset) {
      if (is_zero) state_ = State::at_new_origin;
    } else if (is_zero && (before == State::lost || before == State::at_new_origin)) {
      state_ = State::lost;
      step.status = Status::skipped;
    } else if (before == State::tracking || before == State::at_new_origin) {
      step = step_to(time, pose);
      if (is_zero && !is_zero_pose(last_) && !(step.motion && has_come_back(time, pose))) {
        state_ = State::lost;
        step = {step.motion ? Status::skipped : step.status};
      }
    }
    if (!step.motion) lead_ = {0, 0};
    stride_ = step.motion ? stride_to(time, pose) : Stride{};
    if (state_ == State::tracking) surplus_of_zeros_ += is_zero ? 1 : -1;
    last_ = pose;
    last_time_ = time;
    return step;
  }

  /// The most that the steady pose can move from the last sample until one at `time`.
  [[nodiscard]] PoseMargin reach(double time) const {
    return {up(travel(model_.max_speed, last_time_, time) + slip_.position),
            up(travel(model_.max_turn_rate, last_time_, time) + slip_.heading)};
  }

  /// A set that has followed a step holds the steady pose of that sample. To hold that of any sample, whatever the
  /// error of its stamp, it must grow by this much, but only once.
  [[nodiscard]] const PoseMargin& slip() const { return slip_; }

  /// Says what the sets made of the latest step. One that is ahead of the sample has taken no slip yet.
  void conclude(bool is_followed, bool is_some_set_ahead) {
    const PoseMargin next = is_followed ? slip_if_followed_ : PoseMargin{0, 0};
    const PoseMargin kept = is_some_set_ahead ? slip_ : PoseMargin{0, 0};
    slip_ = {std::max(next.position, kept.position), std::max(next.heading, kept.heading)};
  }

 private:
  enum class State {
    fresh,  ///< No sample yet.
    tracking,
    reset,          ///< The next sample is in a new frame.
    at_new_origin,  ///< The first sample after a reset was zero.
    lost,           ///< The pose has jumped to zero, which trackers write when they know nothing.
  };

  /// From one sample to the next, in the odometry's frame.
  struct Stride {
    Point<Dim> shift = Point<Dim>::Zero();
    double turn = 0;
    double duration = 0;
  };

  /// Of the top speed and turn rate. A pace below this is the noise of a robot that stands still.
  static constexpr double kStillShare = 0.05;

  static bool is_zero_pose(const Pose<Dim>& pose) { return max_norm(pose.position) == 0 && pose.heading == 0; }

  [[nodiscard]] Stride stride_to(double time, const Pose<Dim>& pose) const {
    return {pose.position - last_.position, wrapped({pose.heading - last_.heading, 0}).middle, time - last_time_};
  }

  /// Whether a plausible step to zero is the robot's own. It may drive back there, going on as it did at up to twice
  /// the pace. Or it is parked there, and its odometry has only flickered.
  [[nodiscard]] bool has_come_back(double time, const Pose<Dim>& pose) const {
    const Stride next = stride_to(time, pose);
    const double still = kStillShare * stride_.duration;
    const bool was_moving =
        norm(stride_.shift) > still * model_.max_speed || std::abs(stride_.turn) > still * model_.max_turn_rate;
    const bool is_in_line = norm<Dim>(next.shift - stride_.shift) <= norm(stride_.shift) &&
                            std::abs(next.turn - stride_.turn) <= std::abs(stride_.turn);
    return (was_moving && is_in_line) || surplus_of_zeros_ > 0;
  }

  Step step_to(double time, const Pose<Dim>& pose) {
    if (time - last_time_ > model_.max_gap + time_precision(time, last_time_)) return {Status::skipped};
    PoseStep<Dim> motion = reported_motion(time, pose);

    // Samples in a burst run ahead of the top rates for a while, and the next pause makes up for it.
    const PoseMargin doubt = stamp_doubt(model_);
    lead_.position = std::max(
        0.0, lead_.position + down(norm(motion.shift) - motion.error) - travel(model_.max_speed, last_time_, time));
    lead_.heading =
        std::max(0.0, lead_.heading + down(motion.turn.clearance()) - travel(model_.max_turn_rate, last_time_, time));
    if (lead_.position > doubt.position || lead_.heading > doubt.heading) return {Status::inconsistent};

    // Odometry can say less than the bounds on speed and turn rate do.
    const PoseMargin most = reach(time);
    slip_if_followed_ = doubt;
    if (motion.error >= most.position) {
      motion = {Point<Dim>::Zero(), most.position, motion.turn};
      slip_if_followed_.position = 0;
    }
    if (motion.turn.radius >= most.heading) {
      motion.turn = {0, most.heading};
      slip_if_followed_.heading = 0;
    }
    return {Status::ok, motion};
  }

  [[nodiscard]] PoseStep<Dim> reported_motion(double time, const Pose<Dim>& pose) const {
    const Ball from = wrapped({last_.heading, 0});
    Point<Dim> shift = pose.position - last_.position;
    const double length = up(norm_bound(shift));  // The difference has 1 rounding.
    const Disc level = rotated(shift.template head<2>(), -from.middle);
    shift.template head<2>() = level.center;
    const double drift =
        model_.position_error.per_metre * length + travel(model_.position_error.per_second, last_time_, time);
    const double error = drift + level.radius + length * from.radius;

    Ball turn = wrapped(Ball{pose.heading, 0} + Ball{-last_.heading, 0});
    const double size = std::abs(turn.middle) + turn.radius;
    turn.radius += model_.heading_error.per_radian * size + travel(model_.heading_error.per_second, last_time_, time);
    // Each radius has had a product and 3 sums, and the shift the 1 rounding of its difference.
    return {shift, error + rounding_error(4, error + length), {turn.middle, up(turn.radius, 4)}};
  }

  Odometry model_;
  State state_ = State::fresh;
  Pose<Dim> last_{Point<Dim>::Zero(), 0};
  double last_time_ = 0;
  std::int64_t surplus_of_zeros_ = 0;  ///< Over the other poses, among the samples that were trusted.
  Stride stride_;                      ///< To the last sample, if it was followed.
  PoseMargin lead_{0, 0};              ///< How far the samples are ahead of what the top rates allow.
  PoseMargin slip_{0, 0};
  PoseMargin slip_if_followed_{0, 0};
};

}  // namespace zonoloc::detail
