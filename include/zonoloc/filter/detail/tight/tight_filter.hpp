#pragma once

#include <algorithm>
#include <bitset>
#include <cstddef>
#include <optional>
#include <vector>

#include "zonoloc/filter/detail/core/state_system.hpp"
#include "zonoloc/filter/detail/core/steps.hpp"
#include "zonoloc/filter/detail/outliers/outlier_ladders.hpp"
#include "zonoloc/filter/detail/outliers/outlier_proofs.hpp"
#include "zonoloc/filter/detail/tight/position_sets.hpp"
#include "zonoloc/filter/sensor.hpp"
#include "zonoloc/filter/status.hpp"

namespace zonoloc::detail {

/// The tight method: one estimate that every measurement narrows, unless it would leave nothing.
///
/// `Sets` is how one motion model stores a set of states. It owns the scratch memory, and offers:
///
///   Estimate                     a set of states, with is_empty(); an empty one stays empty
///   blank(), reset(e, box)       make one, and start it over
///   predict(all, step)           move every estimate; the first is the agent's, and contains the state
///   align(all)                   bring them to one time, if predict() lets some lag
///   prepare(all, measurement)    work that all estimates share, before any is narrowed
///   narrow(e, measurement)       intersect with a Fix or a Constraint
///   clip(e, box)                 intersect with a box of positions
///   unite(e, part, other)        e ∩ hull(part ∪ other), where part is what narrow() has left of a copy of e
///   intersect(e, rung)           intersect the agent's estimate with another
///   settle(e)                    finish an update of the agent's estimate
///   forget()                     drop what it remembers of measurements outside the estimates
///
/// and the queries publish(e, position), state_box(e), state_set(e) and most_facets().
template <int Dim, class Sets>
class TightFilter {
  using Estimate = typename Sets::Estimate;

 public:
  template <class... Arguments>
  ZONOLOC_COLD explicit TightFilter(const Tight& options, const Arguments&... arguments)
      : sets_(checked(options), arguments...),
        ladders_(options.outliers),
        doubts_fixes_(options.outliers.includes_fixes && has_outliers()),
        estimates_(blanks(1 + ladders_.rungs())),
        spare_(blanks(has_outliers() ? 2 : 1)) {
    if (has_outliers()) proofs_.emplace(sets_.most_facets());
  }

  [[nodiscard]] bool has_outliers() const { return ladders_.rungs() > 0; }
  [[nodiscard]] std::bitset<64> proven_outliers() const { return has_outliers() ? proofs_->wrong() : 0; }
  [[nodiscard]] std::size_t most_facets() const { return sets_.most_facets(); }

  /// For a model whose set can get this far ahead of the distances of its steps.
  void allow_lead(double distance) {
    if (has_outliers()) proofs_->allow_lead(distance);
  }

  // For what only one model's sets can tell.
  Sets& sets() { return sets_; }
  [[nodiscard]] const Sets& sets() const { return sets_; }
  Estimate& estimate() { return estimates_.front(); }
  [[nodiscard]] const Estimate& estimate() const { return estimates_.front(); }

  void reset(const Intervals& box) {
    sets_.reset(estimate(), box);
    forget_measurements();
  }

  /// It narrows the estimates with each measurement. In between, the sets stay as cheap to move as they are without.
  void set_region(const Box<double, Dim>& region) { region_ = region; }

  template <class Step>
  void predict(const Step& step) {
    sets_.predict(estimates_, step);
    if (has_outliers()) proofs_->travel(step.distance());
  }

  Status update(const Fix& fix) {
    if (doubts_fixes_) return update_in_doubt(fix);
    begin(fix);
    for (Estimate& each : estimates_) sets_.narrow(each, fix);
    return conclude();
  }

  /// With outliers, only the first use of an own range counts: a second use would need a second outlier.
  Status update(const Constraint<Dim>& constraint, bool is_own) {
    if (has_outliers()) return is_own ? update_in_doubt(constraint) : Status::skipped;
    begin(constraint);
    sets_.narrow(estimate(), constraint);
    return conclude();
  }

  void count(Counted kind) {
    if (!(kind == Counted::fix ? doubts_fixes_ : has_outliers())) return;
    if (ladders_.starts_block()) sets_.align(estimates_);
    ladders_.count(&estimates_[1], estimate());
    proofs_->count();
  }

  /// Without solving anything, for the sets that keep such a box.
  [[nodiscard]] const Intervals& rough_box() const { return estimate().box; }
  void publish(LocalPolytope<Dim>& position) { sets_.publish(estimate(), position); }
  [[nodiscard]] Intervals state_box() const { return sets_.state_box(estimates_.front()); }
  [[nodiscard]] StateSystem state_set() const { return sets_.state_set(estimates_.front()); }

 private:
  static const Tight& checked(const Tight& options) {
    require(options.resolution >= kLeastResolution && options.resolution <= kMostResolution,
            "resolution must be between 8 and 256");
    require(options.outliers.at_most >= 0 && options.outliers.at_most <= 100,
            "outliers.at_most must be between 0 and 100");
    require(options.outliers.at_most < options.outliers.in_any, "outliers.in_any must be more than outliers.at_most");
    return options;
  }

  /// Copies of one blank would leave a hole of its size in a small heap.
  [[nodiscard]] ZONOLOC_COLD std::vector<Estimate> blanks(std::size_t count) const {
    std::vector<Estimate> estimates;
    estimates.reserve(count);
    while (estimates.size() < count) estimates.push_back(sets_.blank());
    return estimates;
  }

  template <class Measurement>
  void begin(const Measurement& measurement) {
    sets_.prepare(estimates_, measurement);
    spare_[0] = estimate();
    for (Estimate& each : estimates_) {
      if (region_ && !each.is_empty()) sets_.clip(each, *region_);
    }
  }

  template <class Measurement>
  Status update_in_doubt(const Measurement& measurement) {
    begin(measurement);
    const bool is_plausible = ladders_.update(&estimates_[1], measurement, sets_, spare_[1]);
    if (conclude() != Status::ok) return Status::inconsistent;
    proofs_->note(measurement, !is_plausible);
    publish(proofs_->position());
    proofs_->review();
    return proofs_->wrong()[0] ? Status::outlier : Status::ok;
  }

  /// Accepts the update, or undoes it.
  Status conclude() {
    if (has_outliers()) ladders_.conclude(&estimates_[1], estimate(), sets_);
    if (!estimate().is_empty()) sets_.settle(estimate());
    if (!estimate().is_empty()) return Status::ok;
    estimate() = spare_[0];
    forget_measurements();
    return Status::inconsistent;
  }

  /// Leaves the estimate as the only thing known.
  void forget_measurements() {
    sets_.forget();
    if (has_outliers()) proofs_->close_cases();
    std::fill(estimates_.begin() + 1, estimates_.end(), estimate());
  }

  Sets sets_;
  OutlierLadders ladders_;
  bool doubts_fixes_;
  std::optional<Box<double, Dim>> region_;
  std::vector<Estimate> estimates_;  ///< The agent's, and then the ladders' rungs.
  std::vector<Estimate> spare_;      ///< The agent's before the update, and with outliers a rung's inliers.
  std::optional<OutlierProofs<Dim>> proofs_;
};

}  // namespace zonoloc::detail
