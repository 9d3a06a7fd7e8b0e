#pragma once

#include <cstddef>
#include <vector>

#include "zonoloc/filter/detail/core/fix_strips.hpp"
#include "zonoloc/filter/detail/core/state_system.hpp"
#include "zonoloc/filter/detail/core/steps.hpp"
#include "zonoloc/filter/detail/speed/recent_ranges.hpp"
#include "zonoloc/filter/detail/tight/oblique_strips.hpp"
#include "zonoloc/filter/methods.hpp"

namespace zonoloc::detail {

/// The tight filter's sets for a bounded speed: the state is the position, and its set is one polytope.
template <int Dim>
class SpeedSets {
 public:
  struct Estimate {
    LocalPolytope<Dim> position;
    ObliqueStrips<Dim> strips;

    [[nodiscard]] bool is_empty() const { return position.is_empty(); }
  };

  SpeedSets(const Tight& options, std::size_t /*states*/, const Axes<Dim>& /*axes*/)
      : positions_(options), recent_(positions_), trusts_ranges_(options.outliers.at_most == 0), box_(Dim) {}

  [[nodiscard]] std::size_t most_facets() const { return positions_.most_facets(); }
  [[nodiscard]] Estimate blank() const { return {positions_.blank(), {}}; }

  static void reset(Estimate& estimate, const Intervals& box) {
    estimate.position.reset(position_of<Dim>(box, first_axes<Dim>()));
    estimate.strips.clear();
  }

  void align(std::vector<Estimate>& all) {
    for (std::size_t i = 1; i < all.size() && lag_ > 0; ++i) {
      positions_.approximator().grow_roughly(all[i].position, lag_);
      all[i].strips.travel(lag_);
    }
    lag_ = 0;
  }

  /// Only the agent's estimate grows at once. The rungs wait until a measurement needs them.
  void predict(std::vector<Estimate>& all, const BallStep& step) {
    positions_.approximator().grow(all.front().position, step.radius);
    all.front().strips.travel(step.radius);
    if (all.size() > 1) lag_ = up(lag_ + step.radius);
    recent_.travel(step.radius);
  }

  template <class Measurement>
  void prepare(std::vector<Estimate>& all, const Measurement& /*measurement*/) {
    align(all);
  }

  void narrow(Estimate& estimate, const Fix& fix) {
    if (estimate.is_empty()) return;
    set_position<Dim>(box_, first_axes<Dim>(), estimate.position.box());
    select(box_, fix);
    positions_.approximator().clip(estimate.position, position_of<Dim>(box_, first_axes<Dim>()));
    const Observation& sensor = observation_of(fix);
    for (std::size_t k = 0; k < sensor.gauges.size() && sensor.selected.empty(); ++k) {
      Point<Dim> normal;
      const Interval range = gauge_strip(fix, k, box_, normal.data());
      estimate.strips.narrow(estimate.position, normal, range, positions_.approximator());
    }
  }

  void narrow(Estimate& estimate, const Constraint<Dim>& constraint) {
    positions_.narrow(estimate.position, constraint);
    if (!trusts_ranges_) return;
    recent_.apply(estimate.position, positions_);
    if (const auto* range = constraint.as_range()) recent_.remember(*range);
  }

  void clip(Estimate& estimate, const Box<double, Dim>& box) { positions_.approximator().clip(estimate.position, box); }

  void unite(Estimate& estimate, const Estimate& part, const Estimate& other) {
    positions_.unite(estimate.position, part.position, other.position);
  }

  void intersect(Estimate& estimate, const Estimate& other) {
    positions_.approximator().intersect(estimate.position, other.position);
  }

  void settle(Estimate& estimate) { estimate.strips.apply(estimate.position, positions_.approximator()); }
  void forget() {
    recent_.clear();
    lag_ = 0;
  }

  static void publish(const Estimate& estimate, LocalPolytope<Dim>& position) { position = estimate.position; }

  [[nodiscard]] static Intervals state_box(const Estimate& estimate) {
    Intervals box(Dim);
    set_position<Dim>(box, first_axes<Dim>(), estimate.position.box());
    return box;
  }

  [[nodiscard]] static StateSystem state_set(const Estimate& estimate) {
    StateSystem set(state_box(estimate));
    set.add_facets<Dim>(estimate.position, first_axes<Dim>());
    return set;
  }

 private:
  PositionSets<Dim> positions_;
  RecentRanges<Dim> recent_;
  bool trusts_ranges_;
  Intervals box_;
  double lag_ = 0;  ///< The rungs hold the position as it was before the last so many metres of travel.
};

}  // namespace zonoloc::detail
