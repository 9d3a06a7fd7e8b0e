#pragma once

#include <bitset>
#include <cstddef>
#include <memory>
#include <optional>

#include "zonoloc/filter/detail/linear/estimate_export.hpp"
#include "zonoloc/filter/detail/outliers/outlier_ladders.hpp"
#include "zonoloc/filter/detail/outliers/outlier_proofs.hpp"
#include "zonoloc/filter/detail/speed/recent_ranges.hpp"
#include "zonoloc/filter/status.hpp"

namespace zonoloc::detail {

/// The tight method: one estimate that every measurement narrows, unless it would leave nothing.
template <int Dim>
class TightFilter {
 public:
  TightFilter(Tight options, std::size_t states, const Axes<Dim>& axes)
      : layout_{checked(options).resolution, states, axes}, estimate_(stepper().blank()), recent_(estimate_.position) {
    if (options.outliers.at_most > 0) ladders_.emplace(options.outliers, stepper());
  }

  [[nodiscard]] bool has_outliers() const { return ladders_.has_value(); }
  [[nodiscard]] std::bitset<64> proven_outliers() const { return proofs_.wrong(); }
  [[nodiscard]] LocalPolytope<Dim> blank_position() const { return stepper().blank().position; }

  void reset(const Intervals& box) {
    stepper().reset(estimate_, box);
    forget_ranges();
  }

  void predict(const std::shared_ptr<const Dynamics>& dynamics, const Intervals& drift) {
    for_each([&](Estimate<Dim>& estimate) { stepper().predict(estimate, *dynamics, drift); });
    proofs_.close_cases();
  }

  void grow(double radius) {
    for_each([&](Estimate<Dim>& estimate) { stepper().grow(estimate, radius); });
    if (ladders_)
      proofs_.travel(radius);
    else
      recent_.travel(radius);
  }

  Status update(const Fix& fix) {
    stepper().backup() = estimate_;
    for_each([&](Estimate<Dim>& estimate) { stepper().observe(estimate, fix); });
    if (ladders_) ladders_->conclude(estimate_.position, stepper().approximator());
    if (!estimate_.position.is_empty()) return Status::ok;
    estimate_.state = stepper().backup().state;
    return roll_back();
  }

  /// With outliers, only the first use of an own range counts: a second use would need a second outlier.
  Status update(const RangeConstraint<Dim>& constraint, bool is_own) {
    stepper().backup().position = estimate_.position;
    if (ladders_) return is_own ? update_in_doubt(constraint) : Status::skipped;
    stepper().narrow(estimate_.position, constraint);
    recent_.apply(estimate_.position, stepper());
    if (estimate_.position.is_empty()) return roll_back();
    recent_.remember(constraint);
    return Status::ok;
  }

  /// Counts an own range towards the bound on outliers.
  void count_range() {
    if (!ladders_) return;
    ladders_->count_range(estimate_);
    proofs_.count_range();
  }

  void publish(LocalPolytope<Dim>& position) const { position = estimate_.position; }
  [[nodiscard]] Box<> state_box() const { return state_hull(estimate_, layout_.axes); }
  [[nodiscard]] ConstrainedZonotope<double> state_set() const { return to_zonotope(estimate_, layout_.axes); }

 private:
  static const Tight& checked(const Tight& options) {
    require(options.resolution >= 8 && options.resolution <= 256, "resolution must be between 8 and 256");
    require(options.outliers.at_most >= 0 && options.outliers.at_most <= 100,
            "outliers.at_most must be between 0 and 100");
    require(options.outliers.at_most < options.outliers.in_any, "outliers.in_any must be more than outliers.at_most");
    return options;
  }

  [[nodiscard]] Stepper<Dim>& stepper() const { return Stepper<Dim>::of_this_thread(layout_); }

  template <class Apply>
  void for_each(const Apply& apply) {
    apply(estimate_);
    if (!ladders_) return;
    for (Estimate<Dim>& rung : ladders_->rungs()) apply(rung);
  }

  Status update_in_doubt(const RangeConstraint<Dim>& constraint) {
    const bool is_plausible = ladders_->update(constraint, stepper());
    ladders_->conclude(estimate_.position, stepper().approximator());
    if (estimate_.position.is_empty()) return roll_back();
    proofs_.note(constraint, !is_plausible);
    proofs_.review(estimate_.position);
    return proofs_.wrong()[0] ? Status::outlier : Status::ok;
  }

  Status roll_back() {
    estimate_.position = stepper().backup().position;
    forget_ranges();
    return Status::inconsistent;
  }

  /// Leaves the estimate as the only thing known.
  void forget_ranges() {
    recent_.clear();
    proofs_.close_cases();
    if (ladders_) ladders_->restart(estimate_);
  }

  Layout<Dim> layout_;
  Estimate<Dim> estimate_;
  RecentRanges<Dim> recent_;
  std::optional<OutlierLadders<Dim>> ladders_;
  OutlierProofs<Dim> proofs_;
};

}  // namespace zonoloc::detail
