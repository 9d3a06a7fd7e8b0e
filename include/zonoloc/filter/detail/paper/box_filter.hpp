#pragma once

#include <bitset>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "zonoloc/filter/detail/constraints/constraint.hpp"
#include "zonoloc/filter/detail/core/fix_strips.hpp"
#include "zonoloc/filter/detail/core/state_system.hpp"
#include "zonoloc/filter/detail/core/steps.hpp"
#include "zonoloc/filter/detail/paper/trajectory.hpp"
#include "zonoloc/filter/methods.hpp"
#include "zonoloc/filter/status.hpp"

namespace zonoloc::detail {

/// The paper's filter without ranges. The prior is the zonotope A·S ⊕ Bu ⊕ W, and the posterior S is the interval
/// hull of what the step's measurements leave of it.
///
/// For a decoupled model the prior is a product of hexagons, each a box and the strip state − gain·rate ∈ interval,
/// and one pass of interval propagation gives the exact hull. Other models and sensors take linear programs.
template <int Dim>
class BoxFilter {
 public:
  BoxFilter(Absolute /*options*/, std::size_t states, const Axes<Dim>& axes, LpSolver solver = LpSolver::automatic)
      : axes_(axes), solver_(solver), box_(states), trial_(states), previous_(states), drift_(states) {
    strips_.resize(states / 2);
  }

  void reset(const Intervals& box) {
    previous_ = box_ = box;
    begin_step(nullptr);
  }

  void predict(const LinearStep& steps) {
    if (steps.count > kLongestCoast) {
      std::fill(box_.begin(), box_.end(), Interval::whole());
      return reset(box_);
    }
    for (int k = 0; k < steps.count; ++k) predict(steps.dynamics, steps.drift);
  }

  void predict(const std::shared_ptr<const Dynamics>& dynamics, const Intervals& drift) {
    previous_.swap(box_);
    drift_ = drift;
    dynamics->advance(previous_, drift, box_);
    begin_step(dynamics);
    for (std::size_t k = 0; is_decoupled_ && k < dynamics->couplings.size(); ++k) {
      const auto [state, rate, gain] = dynamics->couplings[k];
      IntervalSum strip(drift[state]);
      strip.add(1, dynamics->noise.box[state]).add(-gain, drift[rate]).add(-gain, dynamics->noise.box[rate]);
      if (dynamics->a(state, state) != 0) strip.add(dynamics->a(state, state), previous_[state]);
      strips_[k] = strip.result();
    }
  }

  void predict(const BallStep& step) {
    for (Interval& axis : box_) axis = tamed(axis + Interval{-step.radius, step.radius});
    reset(box_);
  }

  Status update(const Fix& fix) {
    trial_ = box_;
    if (!observation_of(fix).selected.empty()) return select(trial_, fix) ? settle() : Status::inconsistent;
    Trajectory trajectory = this_step();
    trajectory.observe(fix);
    const Status status = settle(trajectory);
    if (status == Status::ok && !trajectory.is_full()) observed_ = std::move(trajectory);
    return status;
  }

  Status update(const Constraint<Dim>& /*constraint*/, bool /*is_own*/) { return Status::skipped; }

  // The paper's method knows no region and no outliers.
  static void set_region(const Box<double, Dim>& /*region*/) {}
  static void count(Counted /*kind*/) {}
  [[nodiscard]] static bool has_outliers() { return false; }
  [[nodiscard]] static std::bitset<64> proven_outliers() { return {}; }

  [[nodiscard]] static std::size_t most_facets() { return std::size_t{2} * Dim; }
  [[nodiscard]] const Intervals& rough_box() const { return box_; }
  void publish(LocalPolytope<Dim>& position) const { position.reset(position_of<Dim>(box_, axes_)); }
  [[nodiscard]] Intervals state_box() const { return box_; }
  [[nodiscard]] StateSystem state_set() const { return StateSystem(box_); }

 protected:
  /// Whether geometry describes this step. If so, the prior's positions are exactly prior_position_.
  [[nodiscard]] bool is_plain() const { return is_decoupled_ && !observed_; }

  [[nodiscard]] Trajectory this_step() const {
    if (observed_) return *observed_;
    Trajectory trajectory(previous_);
    if (dynamics_) trajectory.advance(*dynamics_, drift_, box_);
    return trajectory;
  }

  /// Takes the hull of prior ∩ trial_ as the posterior, unless it is empty.
  Status settle() {
    if (!is_plain()) {
      Trajectory trajectory = this_step();
      return settle(trajectory);
    }
    for (std::size_t k = 0; dynamics_ && k < dynamics_->couplings.size(); ++k) {
      const auto [state, rate, gain] = dynamics_->couplings[k];
      trial_[state] = intersect(trial_[state], tamed(IntervalSum(strips_[k]).add(gain, trial_[rate]).result()));
      if (trial_[state].is_empty()) return Status::inconsistent;
      trial_[rate] = intersect(trial_[rate], tamed((trial_[state] - strips_[k]) / gain));
      if (trial_[rate].is_empty()) return Status::inconsistent;
    }
    box_.swap(trial_);
    return Status::ok;
  }

  Status settle(Trajectory& trajectory) {
    if (!trajectory.tighten(trial_, solver_)) return Status::inconsistent;
    box_.swap(trial_);
    return Status::ok;
  }

  Axes<Dim> axes_;
  LpSolver solver_;
  bool is_decoupled_ = false;
  Box<double, Dim> prior_position_ = Box<double, Dim>::whole();
  Intervals box_;
  Intervals trial_;
  Intervals previous_;
  Intervals drift_;
  std::shared_ptr<const Dynamics> dynamics_;  ///< Of this step; none if the prior is the box previous_.

 private:
  /// The paper's method takes a hull at every step. After more without data, it forgets its set instead.
  static constexpr double kLongestCoast = 10'000;

  void begin_step(const std::shared_ptr<const Dynamics>& dynamics) {
    if (dynamics_ != dynamics) dynamics_ = dynamics;
    observed_.reset();
    prior_position_ = position_of<Dim>(box_, axes_);
    is_decoupled_ = solver_ != LpSolver::glpk && (!dynamics || dynamics->is_decoupled);
    for (std::size_t k = 0; dynamics && k < dynamics->couplings.size(); ++k) {
      const auto is_position = [&](std::size_t state) { return std::count(axes_.begin(), axes_.end(), state) > 0; };
      is_decoupled_ &= !(is_position(dynamics->couplings[k].state) && is_position(dynamics->couplings[k].rate));
    }
  }

  Intervals strips_;
  std::optional<Trajectory> observed_;  ///< This step with its fixes, if one of them was no box.
};

}  // namespace zonoloc::detail
