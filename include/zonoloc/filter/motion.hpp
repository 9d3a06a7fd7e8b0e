// How an agent moves.
#pragma once

#include <memory>
#include <variant>
#include <vector>

#include "zonoloc/filter/detail/core/dynamics.hpp"

namespace zonoloc {

/// The state is the position, which moves by at most max_speed·Δt in the 2-norm.
struct BoundedSpeed {
  double max_speed = 0;  ///< The default claims a robot that stands still. In metres per second.
};

/// The state is the position and then the velocity, at any times. On each axis, the acceleration differs by at most
/// max_acceleration from the agent's input, which is 0 until it is set. For the Tight method.
struct BoundedAcceleration {
  double max_acceleration = 0;  ///< The default claims a perfect input. In m/s², on each axis.
  /// In metres per second and the 2-norm. With a bound, the agent's posterior also serves its neighbours at other
  /// times.
  double max_speed = detail::kInfinity;
};

/// Where a robot is and which way it faces, in the world's frame or in that of its odometry.
template <int Dim>
struct Pose {
  Point<Dim> position;  ///< In metres.
  double heading = 0;   ///< In radians, anticlockwise from the frame's x axis to the body's.
};

/// The state is the position and then the heading, and the agent follows samples of its odometry. For the Tight method.
///
/// **Errors that are left at 0 claim a perfect odometry.** Only an agent that has antennas and gets no sample needs
/// none.
///
/// Two samples give a step d in the body frame of the first, a turn δ within ±π, and Δt. The bounds claim that there is
/// a steady pose (p, θ) with
///
///     |p⁺ − p − R(θ)·d| ≤ per_metre·|d| + per_second·Δt
///     |θ⁺ − θ − δ|      ≤ per_radian·|δ| + per_second·Δt,
///
/// and that the true position and heading are always within their jitter of it. Drift adds up, and jitter does not.
/// Jitter also covers stamps that are off, as when samples come in bursts.
struct Odometry {
  /// Bounds on the error of the position, in the 2-norm.
  struct PositionError {
    double per_metre = 0;   ///< Drift, in metres per metre driven.
    double per_second = 0;  ///< Drift, in metres per second.
    double jitter = 0;      ///< The error that does not add up, in metres.
  };
  /// Bounds on the error of the heading.
  struct HeadingError {
    double per_radian = 0;  ///< Drift, in radians per radian turned.
    double per_second = 0;  ///< Drift, in radians per second.
    double jitter = 0;      ///< The error that does not add up, in radians.
  };

  /// Of the steady pose, in metres per second. With max_turn_rate, it covers the time since the last sample.
  double max_speed = 0;
  double max_turn_rate = 0;           ///< In radians per second.
  PositionError position_error = {};  ///< The default claims perfect steps.
  HeadingError heading_error = {};    ///< The default claims perfect turns.
  /// The longest Δt for which the errors hold, in seconds. Between samples that are farther apart, the robot may have
  /// driven a curve that d and δ do not show, so only max_speed and max_turn_rate are trusted.
  double max_gap = detail::kInfinity;
};

class LinearModel;
namespace detail {
const std::shared_ptr<const Dynamics>& dynamics_of(const LinearModel& model);
}

/// x(k+1) = A·x(k) + B·u(k) + w(k), with w(k) in `noise`, once every `step` seconds. Copies are cheap.
class LinearModel {
 public:
  /// `position` lists the states that ranges measure; by default they are the first ones. B may be empty. Throws
  /// std::invalid_argument for sizes that do not agree, numbers that are not finite, noise that is empty or unbounded,
  /// or a step that is not positive.
  LinearModel(const Eigen::MatrixXd& A, const Eigen::MatrixXd& B, const ConstrainedZonotope<double>& noise, double step,
              const std::vector<int>& position = {})
      : dynamics_(std::make_shared<const detail::Dynamics>(A, B, noise, step, position)) {}

  /// The paper's model. The state is position, then velocity, the input is acceleration, and `noise` holds the
  /// half-widths per step: four in the plane, six in space. Those are in metres for the position and in metres per
  /// second for the velocity. Throws std::invalid_argument for another number of them, a negative one, or a step that
  /// is not positive. Give it to an agent of the same dimension, since an Agent<Dim> takes the first Dim states for the
  /// position, whatever they are.
  static LinearModel double_integrator(double step, const VectorView& noise) {
    detail::require(noise.size() == 4 || noise.size() == 6, "noise must have 4 or 6 half-widths");
    detail::require(detail::none_negative(noise), "noise must not be negative or NaN");
    detail::require(step > 0 && detail::is_moderate(step), "step must be positive and finite");
    const Eigen::Index axes = noise.size() / 2;
    Eigen::MatrixXd A = Eigen::MatrixXd::Identity(2 * axes, 2 * axes);
    Eigen::MatrixXd B = Eigen::MatrixXd::Zero(2 * axes, axes);
    for (Eigen::Index i = 0; i < axes; ++i) {
      A(i, axes + i) = B(axes + i, i) = step;
      B(i, i) = step * step / 2;
    }
    return {A, B, Box<>::symmetric(noise), step};
  }

  /// The matrix of the state.
  [[nodiscard]] const Eigen::MatrixXd& A() const { return dynamics_->A; }
  /// The matrix of the input.
  [[nodiscard]] const Eigen::MatrixXd& B() const { return dynamics_->B; }
  /// The length of a step, in seconds.
  [[nodiscard]] double step() const { return dynamics_->step; }

 private:
  friend const std::shared_ptr<const detail::Dynamics>& detail::dynamics_of(const LinearModel& model);

  std::shared_ptr<const detail::Dynamics> dynamics_;
};

/// The models that every method can follow.
using MotionModel = std::variant<BoundedSpeed, LinearModel>;

inline const std::shared_ptr<const detail::Dynamics>& detail::dynamics_of(const LinearModel& model) {
  return model.dynamics_;
}

}  // namespace zonoloc
