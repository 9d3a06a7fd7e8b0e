#pragma once

#include <cstddef>
#include <variant>

#include "zonoloc/filter/detail/core/state_system.hpp"
#include "zonoloc/filter/detail/core/steps.hpp"
#include "zonoloc/filter/detail/linear/estimate_export.hpp"
#include "zonoloc/filter/detail/linear/propagator.hpp"
#include "zonoloc/filter/detail/tight/position_sets.hpp"
#include "zonoloc/filter/methods.hpp"

namespace zonoloc::detail {

/// The tight filter's sets for a linear model.
template <int Dim>
class LinearSets {
 public:
  using Estimate = detail::Estimate<Dim>;

  LinearSets(const Tight& options, std::size_t states, const Axes<Dim>& axes)
      : axes_(axes),
        most_rows_(8 * states + static_cast<std::size_t>(options.resolution)),
        positions_(options.resolution),
        propagator_(make_propagator(states)),
        predicted_(states) {}

  [[nodiscard]] std::size_t most_facets() const { return positions_.most_facets(); }

  [[nodiscard]] Estimate blank() const {
    Estimate estimate{
        positions_.blank(),
        {Intervals(predicted_.size(), Interval::whole()), std::vector<double>(predicted_.size()), {}, {}}};
    estimate.state.rows.reserve(most_rows_ * estimate.state.stride());
    return estimate;
  }

  void predict(std::vector<Estimate>& all, const LinearStep& step) {
    for (Estimate& estimate : all) predict(estimate, *step.dynamics, step.drift);
  }

  template <class Measurement>
  static void prepare(std::vector<Estimate>& /*all*/, const Measurement& /*measurement*/) {}
  static void settle(Estimate& /*estimate*/) {}
  static void forget() {}

  void narrow(Estimate& estimate, const RangeConstraint<Dim>& constraint) {
    positions_.narrow(estimate.position, constraint);
  }
  void unite(Estimate& estimate, const Estimate& part, const Estimate& other) {
    positions_.unite(estimate.position, part.position, other.position);
  }
  void intersect(Estimate& estimate, const Estimate& other) {
    positions_.approximator().intersect(estimate.position, other.position);
  }

  static void publish(const Estimate& estimate, LocalPolytope<Dim>& position) { position = estimate.position; }
  [[nodiscard]] Intervals state_box(const Estimate& estimate) const {
    return to_intervals(state_hull(estimate, axes_));
  }
  [[nodiscard]] StateSystem state_set(const Estimate& estimate) const { return StateSystem(state_box(estimate)); }

  void reset(Estimate& estimate, const Intervals& box) const {
    estimate.position.reset(position_of<Dim>(box, axes_));
    estimate.state.box = box;
    estimate.state.rows.clear();
    estimate.state.history.reset();
  }

  void predict(Estimate& estimate, const Dynamics& dynamics, const Intervals& drift) {
    if (estimate.position.is_empty()) return;
    StatePolytope& state = estimate.state;
    set_position<Dim>(state.box, axes_, estimate.position.box());
    if (state.history && state.history->is_narrowed_by(state.box)) {
      predicted_ = state.box;
      if (state.history->tighten(predicted_, kHistorySolver))
        state.box = predicted_;
      else
        state.history.reset();
    }
    if (keep_history(state)) {
      dynamics.advance(state.box, drift, predicted_);
      state.history->advance(dynamics, drift, predicted_);
    }
    std::visit([&](auto& propagator) { propagator.predict(estimate, dynamics, drift); }, propagator_);
  }

  void narrow(Estimate& estimate, const Fix& fix) {
    if (estimate.position.is_empty()) return;
    StatePolytope& state = estimate.state;
    set_position<Dim>(state.box, axes_, estimate.position.box());
    bool fits = select(state.box, fix);
    if (fits && !state.is_bounded() && (state.history || observation_of(fix).selected.empty())) {
      keep_history(state);
      state.history->observe(fix);
      fits = state.history->tighten(state.box, kHistorySolver);
    }
    positions_.approximator().clip(estimate.position,
                                   fits ? position_of<Dim>(state.box, axes_) : Box<double, Dim>::empty());
    if (estimate.position.is_empty()) return;
    std::visit([&](auto& propagator) { propagator.observe(estimate, fix, positions_.approximator()); }, propagator_);
  }

 private:
  /// The history only has to find some finite bound, and a second try by GLPK can take seconds.
  static constexpr LpSolver kHistorySolver = LpSolver::dense;

  /// Position and velocity are so common that they get loops of fixed length.
  using AnyPropagator = std::variant<Propagator<Dim, 2 * std::size_t{Dim}>, Propagator<Dim, kAnyLength>>;

  [[nodiscard]] AnyPropagator make_propagator(std::size_t states) const {
    if (states == 2 * std::size_t{Dim}) return AnyPropagator(std::in_place_index<0>, states, axes_, most_rows_);
    return AnyPropagator(std::in_place_index<1>, states, axes_, most_rows_);
  }

  /// Starts, restarts or ends the history, and says whether there is one.
  static bool keep_history(StatePolytope& state) {
    if (state.is_bounded())
      state.history.reset();
    else if (!state.history || state.history->is_full())
      state.history.emplace(state.box);
    return state.history.has_value();
  }

  Axes<Dim> axes_;
  std::size_t most_rows_;
  PositionSets<Dim> positions_;
  AnyPropagator propagator_;
  Intervals predicted_;
};

}  // namespace zonoloc::detail
