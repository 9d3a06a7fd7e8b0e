#pragma once

#include <cstddef>
#include <forward_list>
#include <variant>

#include "zonoloc/filter/detail/linear/propagator.hpp"
#include "zonoloc/range/detail/ring_contractor.hpp"

namespace zonoloc::detail {

/// What sets the sizes of a tight filter's memory.
template <int Dim>
struct Layout {
  int resolution;
  std::size_t states;
  Axes<Dim> axes;

  bool operator==(const Layout& other) const {
    return resolution == other.resolution && states == other.states && axes == other.axes;
  }
};

/// Applies motion and measurements to an estimate of the tight filter. An empty estimate stays empty.
template <int Dim>
class Stepper {
 public:
  explicit Stepper(const Layout<Dim>& layout)
      : layout_(layout),
        most_rows_(8 * layout.states + static_cast<std::size_t>(layout.resolution)),
        approximator_(layout.resolution),
        contractor_(approximator_.capacity()),
        propagator_(make_propagator(layout.states)),
        predicted_(layout.states),
        backup_(blank()) {}

  /// A stepper holds only scratch memory, which means nothing between calls. So the agents that run on one thread
  /// share one, which then stays in the cache. The first call on a thread allocates it.
  static Stepper& of_this_thread(const Layout<Dim>& layout) {
    thread_local std::forward_list<Stepper> steppers;
    for (Stepper& stepper : steppers) {
      if (stepper.layout_ == layout) return stepper;
    }
    return steppers.emplace_front(layout);
  }

  /// For the caller to undo an update.
  Estimate<Dim>& backup() { return backup_; }
  OuterApproximator<Dim>& approximator() { return approximator_; }

  /// The whole space, with all the memory that it will ever need.
  [[nodiscard]] Estimate<Dim> blank() const {
    Estimate<Dim> estimate{
        {}, {Intervals(predicted_.size(), Interval::whole()), std::vector<double>(predicted_.size()), {}, {}}};
    estimate.position.reserve(approximator_.capacity());
    estimate.state.rows.reserve(most_rows_ * estimate.state.stride());
    return estimate;
  }

  void reset(Estimate<Dim>& estimate, const Intervals& box) const {
    estimate.position.reset(position_of<Dim>(box, layout_.axes));
    estimate.state.box = box;
    estimate.state.rows.clear();
    estimate.state.history.reset();
  }

  /// For bounded speed.
  void grow(Estimate<Dim>& estimate, double radius) {
    if (estimate.position.is_empty()) return;
    approximator_.grow(estimate.position, radius);
    estimate.state.rows.clear();
    estimate.state.history.reset();
  }

  void predict(Estimate<Dim>& estimate, const Dynamics& dynamics, const Intervals& drift) {
    if (estimate.position.is_empty()) return;
    StatePolytope& state = estimate.state;
    set_position<Dim>(state.box, layout_.axes, estimate.position.box());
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

  void observe(Estimate<Dim>& estimate, const Fix& fix) {
    if (estimate.position.is_empty()) return;
    StatePolytope& state = estimate.state;
    set_position<Dim>(state.box, layout_.axes, estimate.position.box());
    bool fits = select(state.box, fix);
    if (fits && !state.is_bounded() && (state.history || observation_of(fix).selected.empty())) {
      keep_history(state);
      state.history->observe(fix);
      fits = state.history->tighten(state.box, kHistorySolver);
    }
    approximator_.clip(estimate.position, fits ? position_of<Dim>(state.box, layout_.axes) : Box<double, Dim>::empty());
    if (estimate.position.is_empty()) return;
    std::visit([&](auto& propagator) { propagator.observe(estimate, fix, approximator_); }, propagator_);
  }

  void narrow(LocalPolytope<Dim>& position, const RangeConstraint<Dim>& constraint) {
    if (!position.is_empty()) contractor_.narrow(position, constraint, approximator_);
  }

  void keep_away(LocalPolytope<Dim>& position, const LocalPolytope<Dim>& neighbour, double distance) {
    contractor_.keep_away(position, neighbour, distance, approximator_);
  }

 private:
  /// The history only has to find some finite bound, and a second try by GLPK can take seconds.
  static constexpr LpSolver kHistorySolver = LpSolver::dense;

  /// Position and velocity are so common that they get loops of fixed length.
  using AnyPropagator = std::variant<Propagator<Dim, 2 * std::size_t{Dim}>, Propagator<Dim, kAnyLength>>;

  [[nodiscard]] AnyPropagator make_propagator(std::size_t states) const {
    if (states == 2 * std::size_t{Dim}) return AnyPropagator(std::in_place_index<0>, states, layout_.axes, most_rows_);
    return AnyPropagator(std::in_place_index<1>, states, layout_.axes, most_rows_);
  }

  /// Starts, restarts or ends the history, and says whether there is one.
  static bool keep_history(StatePolytope& state) {
    if (state.is_bounded())
      state.history.reset();
    else if (!state.history || state.history->is_full())
      state.history.emplace(state.box);
    return state.history.has_value();
  }

  Layout<Dim> layout_;
  std::size_t most_rows_;
  OuterApproximator<Dim> approximator_;
  RingContractor<Dim> contractor_;
  AnyPropagator propagator_;
  Intervals predicted_;
  Estimate<Dim> backup_;
};

}  // namespace zonoloc::detail
