#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "zonoloc/filter/detail/core/steps.hpp"
#include "zonoloc/filter/detail/linear/polytope/propagator.hpp"
#include "zonoloc/filter/detail/linear/window_sets.hpp"

namespace zonoloc::detail {

/// The tight filter's sets for a LinearModel: windows, with a fast path for the paper's setting.
///
/// If position and velocity are fixed at almost every step, and a step's noise is a good part of the set, then the
/// past matters for a few steps only. One polytope of states then does as well as a window, in a fraction of its time.
template <int Dim>
class LinearSets : public WindowSets<Dim> {
  using Base = WindowSets<Dim>;
  using Base::axes_, Base::n_, Base::positions_;

 public:
  using Estimate = LinearEstimate<Dim>;

  LinearSets(const Tight& options, std::size_t states, const Axes<Dim>& axes)
      : Base(options, axes, Intervals(states, Interval::whole())),
        most_rows_(states == kStates ? tuning::kCouplings.of(states, static_cast<std::size_t>(options.resolution)) : 0),
        propagator_(axes, most_rows_),
        step_(states, 1) {
    step_.add();
  }

  [[nodiscard]] Estimate blank() const {
    Estimate estimate = Base::blank();
    estimate.couplings.origin.resize(n_);
    estimate.couplings.rows.reserve(most_rows_ * estimate.couplings.stride());
    return estimate;
  }

  void reset(Estimate& estimate, const Intervals& box) {
    Base::reset(estimate, box);
    estimate.couplings.rows.clear();
    is_fast_ = false;
    fixed_steps_ = tuning::kStepsToReturn;
    is_fixed_ = false;
  }

  void predict(std::vector<Estimate>& all, const LinearStep& step) {
    choose_path(all, wants_fast_path(all.front(), step));
    if (is_fast_) {
      for (Estimate& estimate : all) {
        if (!estimate.is_empty()) this->take_position(estimate);
        if (!estimate.is_empty()) propagator_.predict(estimate, *step.dynamics, step.drift);
      }
      return;
    }
    this->composer().describe(*step.dynamics, step.drift, step_[0]);
    this->composer().repeat(step_[0], step.count);
    Base::predict(all, {step_[0]});
  }

  void prepare(std::vector<Estimate>& all, const Fix& fix) {
    const std::size_t selected = observation_of(fix).selected.size();
    is_fixed_ |= selected >= n_ && !this->doubts_fixes_;
    if (selected == 0) choose_path(all, false);
    if (!is_fast_) Base::prepare(all, fix);
  }

  void prepare(std::vector<Estimate>& all, const Constraint<Dim>& constraint) {
    if (!is_fast_) Base::prepare(all, constraint);
  }

  using Base::narrow;

  void narrow(Estimate& estimate, const Fix& fix) {
    Base::narrow(estimate, fix);
    if (is_fast_ && !estimate.is_empty()) propagator_.narrow_position(estimate, positions_.approximator());
  }

  void settle(Estimate& estimate) {
    if (!is_fast_) Base::settle(estimate);
  }

  [[nodiscard]] Intervals state_box(const Estimate& estimate) const {
    return is_fast_ ? Base::state_box(with_window(estimate)) : Base::state_box(estimate);
  }

  [[nodiscard]] StateSystem state_set(const Estimate& estimate) const {
    return is_fast_ ? Base::state_set(with_window(estimate)) : Base::state_set(estimate);
  }

 private:
  static constexpr std::size_t kStates = 2 * std::size_t{Dim};

  bool wants_fast_path(const Estimate& estimate, const LinearStep& step) {
    const bool is_fixed = std::exchange(is_fixed_, false);
    fixed_steps_ = is_fixed ? std::clamp(fixed_steps_ + 1, 1, tuning::kStepsToReturn)
                            : std::clamp(fixed_steps_ - 1, -tuning::kStepsToReturn, -1);
    if (n_ != kStates || step.count != 1 || step.dynamics->inverse.empty() || step.dynamics->noise.shape ||
        fixed_steps_ < (is_fast_ ? -tuning::kMostStepsUnfixed : tuning::kStepsToReturn)) {
      return false;
    }
    for (std::size_t i = 0; i < n_; ++i) {
      const Interval noise = step.dynamics->noise.box[i];
      const double most =
          (is_fast_ ? tuning::kMostStepsOfNoise : tuning::kMostStepsOfNoise / 2) * (noise.upper - noise.lower);
      if (!(estimate.box[i].upper - estimate.box[i].lower <= most)) return false;
    }
    return true;
  }

  void choose_path(std::vector<Estimate>& all, bool is_fast) {
    if (std::exchange(is_fast_, is_fast) == is_fast) return;
    if (!is_fast) fixed_steps_ = 0;
    for (Estimate& estimate : all) {
      if (estimate.is_empty()) continue;
      if (!is_fast) open_window(estimate);
      if (!is_fast) continue;
      this->restart(estimate);
      estimate.window.clear();
      estimate.recorded.reset(Box<double, Dim>::whole());
    }
  }

  /// The couplings become the strips of the first knot.
  void open_window(Estimate& estimate) {
    this->restart(estimate);
    Couplings& couplings = estimate.couplings;
    for (std::size_t i = 0; i < couplings.size(); ++i) {
      const double* const row = &couplings.rows[i * couplings.stride()];
      IntervalSum offset(Interval::point(row[n_]));
      for (std::size_t j = 0; j < n_; ++j) offset.add(row[j], Interval::point(couplings.origin[j]));
      estimate.window.add_strip(row, {-kInfinity, offset.result().upper});
    }
    couplings.rows.clear();
    estimate.is_solved = false;
  }

  [[nodiscard]] Estimate with_window(Estimate estimate) const {
    LinearSets(*this).open_window(estimate);
    return estimate;
  }

  std::size_t most_rows_;
  Propagator<Dim> propagator_;
  Transitions step_;
  bool is_fast_ = false;
  bool is_fixed_ = false;  ///< This step has had a fix of the whole state.
  int fixed_steps_ = 0;    ///< How many steps in a row had one, or if negative, had none.
};

}  // namespace zonoloc::detail
