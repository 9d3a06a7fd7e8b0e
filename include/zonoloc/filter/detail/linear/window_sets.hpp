#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/filter/detail/core/fix_strips.hpp"
#include "zonoloc/filter/detail/linear/moved_position.hpp"
#include "zonoloc/filter/detail/linear/window/window_solver.hpp"
#include "zonoloc/filter/detail/tight/position_sets.hpp"
#include "zonoloc/filter/methods.hpp"

namespace zonoloc::detail {

/// The tight filter's sets for any linear motion.
///
/// Steps are gathered until a measurement comes, which adds a knot to each window. Ranges act on the polytope of
/// positions, and its new facets become strips. Between measurements, only the agent's own box and polytope move,
/// which takes no linear program.
template <int Dim>
class WindowSets {
 public:
  using Estimate = LinearEstimate<Dim>;

  /// Every state lies within `limits` at all times.
  WindowSets(const Tight& options, const Axes<Dim>& axes, const Intervals& limits)
      : n_(limits.size()),
        axes_(axes),
        limits_(limits),
        positions_(options),
        doubts_fixes_(options.outliers.includes_fixes && options.outliers.at_most > 0),
        solver_({n_, static_cast<std::size_t>(options.resolution)}),
        gathered_(n_),
        box_(n_),
        normal_(n_),
        moved_(axes, n_) {}

  [[nodiscard]] std::size_t most_facets() const { return positions_.most_facets(); }
  Composer& composer() { return solver_.composer(); }

  [[nodiscard]] Estimate blank() const {
    return {positions_.blank(), Intervals(n_), Window(solver_.limits()), positions_.blank(), {}};
  }

  void reset(Estimate& estimate, const Intervals& box) {
    for (std::size_t i = 0; i < n_; ++i) estimate.box[i] = limited(i, enclosed(box[i]));
    estimate.position.reset(position_box(estimate.box));
    restart(estimate);
  }

  void predict(std::vector<Estimate>& all, const TransitionStep& step) {
    Estimate& own = all.front();
    if (gathered_.empty()) {
      for (Estimate& estimate : all) record(estimate);
      solved_width_ = own.position.box().width();
    }
    gathered_.add(step.transition, composer());
    travel_ = up(travel_ + step.travel);
    move(own, step);
    // Boxes forget how the states depend on each other, so they may grow much faster than the set.
    if (own.position.box().width() > tuning::kMostUnsolvedGrowth * solved_width_) align(all);
  }

  void align(std::vector<Estimate>& all) {
    if (gathered_.empty()) return;
    add_knots(all);
    tighten_or_restart(all.front());
  }

  void prepare(std::vector<Estimate>& all, const Fix& /*fix*/) {
    add_knots(all);
    if (doubts_fixes_) tighten_rungs(all, nullptr);
  }

  /// The hull of two rungs is only as tight as they are along the line of sight, so that direction is solved for.
  void prepare(std::vector<Estimate>& all, const Constraint<Dim>& constraint) {
    add_knots(all);
    const Point<Dim> sight = constraint.gradient(all.front().position.box().center());
    tighten_rungs(all, norm(sight) > kTiny ? &sight : nullptr);
  }

  void narrow(Estimate& estimate, const Fix& fix) {
    if (estimate.is_empty()) return;
    const Observation& sensor = observation_of(fix);
    take_position(estimate);
    const bool fits = select(estimate.box, fix);
    positions_.approximator().clip(estimate.position, fits ? position_box(estimate.box) : Box<double, Dim>::empty());
    for (std::size_t k = 0; k < sensor.gauges.size() && sensor.selected.empty() && !estimate.is_empty(); ++k) {
      const Interval range = gauge_strip(fix, k, estimate.box, normal_.data());
      estimate.window.add_strip(normal_.data(), range);
      estimate.is_solved = false;
      cut_position(estimate.position, range);
      if (estimate.window.strips().size() > solver_.limits().strips + n_) tighten(estimate);
    }
  }

  void narrow(Estimate& estimate, const Constraint<Dim>& constraint) {
    positions_.narrow(estimate.position, constraint);
  }

  void clip(Estimate& estimate, const Box<double, Dim>& box) { positions_.approximator().clip(estimate.position, box); }

  void unite(Estimate& estimate, const Estimate& part, const Estimate& other) {
    positions_.unite(estimate.position, part.position, other.position);
    for (std::size_t i = 0; i < n_; ++i) clip(estimate, i, spanning(part.box[i], other.box[i]));
  }

  void intersect(Estimate& estimate, const Estimate& other) {
    positions_.approximator().intersect(estimate.position, other.position);
    for (std::size_t i = 0; i < n_; ++i) clip(estimate, i, other.box[i]);
  }

  void settle(Estimate& estimate) {
    record(estimate);
    if (!estimate.is_solved && !estimate.is_empty()) tighten(estimate);
  }

  static void forget() {}
  static void publish(const Estimate& estimate, LocalPolytope<Dim>& position) { position = estimate.position; }

  [[nodiscard]] Intervals state_box(const Estimate& estimate) const {
    Intervals box = solved(estimate).box;
    std::transform(box.begin(), box.end(), box.begin(), disclosed);
    return box;
  }

  [[nodiscard]] StateSystem state_set(const Estimate& estimate) const {
    const Estimate present = solved(estimate);
    StateSystem set = to_system(present.window, n_);
    set.add_facets<Dim>(present.position, axes_);
    return set;
  }

 protected:
  /// Starts the window over, from the estimate's box.
  void restart(Estimate& estimate) {
    take_position(estimate);
    estimate.window.clear();
    estimate.window.add_knot(estimate.box);
    estimate.recorded.reset(position_box(estimate.box));
    estimate.is_solved = true;
    gathered_.clear();
    travel_ = 0;
  }

  /// Narrows the box to that of the polytope.
  void take_position(Estimate& estimate) const {
    for (int i = 0; i < Dim; ++i) clip(estimate, axes_.data()[i], estimate.position.box()[i]);
  }

  static void clip(Estimate& estimate, std::size_t state, Interval range) {
    estimate.box[state] = zonoloc::intersect(estimate.box[state], range);
    if (estimate.box[state].is_empty()) estimate.position.reset(Box<double, Dim>::empty());
  }

  std::size_t n_;
  Axes<Dim> axes_;
  Intervals limits_;
  PositionSets<Dim> positions_;
  bool doubts_fixes_;

 private:
  static constexpr std::size_t kMostNewFacets = tuning::kNewFacetsPerAxis * Dim;
  static constexpr std::size_t kMostMovedFacets = tuning::kMovedFacetsPerAxis * Dim;

  [[nodiscard]] bool is_position(std::size_t state) const { return std::count(axes_.begin(), axes_.end(), state) > 0; }

  [[nodiscard]] Interval limited(std::size_t state, Interval x) const {
    const Interval common = zonoloc::intersect(x, limits_[state]);
    return common.is_empty() ? x : common;
  }

  [[nodiscard]] Box<double, Dim> position_box(const Intervals& box) const {
    Box<double, Dim> position = position_of<Dim>(box, axes_);
    for (int i = 0; i < Dim; ++i) position.set(i, disclosed(position[i]));
    return position;
  }

  /// Sets normal_ to a direction among the positions.
  void embed(const Point<Dim>& direction) {
    std::fill(normal_.begin(), normal_.end(), 0.0);
    for (std::size_t i = 0; i < Dim; ++i) normal_[axes_[i]] = direction.data()[i];
  }

  /// Intersects with normal_·x ∈ range, if that is about the position alone.
  void cut_position(LocalPolytope<Dim>& position, Interval range) {
    Point<Dim> direction;
    for (std::size_t i = 0; i < Dim; ++i) direction.data()[i] = std::exchange(normal_[axes_[i]], 0);
    if (norm1(normal_.data(), n_) == 0) positions_.approximator().cut_to_strip(position, direction, range);
  }

  /// Tells the window what measurements have done to the box and the polytope.
  void record(Estimate& estimate) {
    if (!estimate.is_empty()) take_position(estimate);
    if (estimate.is_empty()) return;
    Window& window = estimate.window;
    const std::size_t before = window.strips().size();
    const bool has_facets = estimate.recorded.has_facets();
    if (has_facets) record_facets(estimate);
    for (std::size_t i = 0; i < n_; ++i) {
      Interval& known = window.box(window.newest())[i];
      const Interval axis = estimate.box[i];
      const bool is_done = has_facets && is_position(i);
      if (!is_done && (axis.lower > known.lower || axis.upper < known.upper)) solver_.add_axis(window, i, axis);
      known = axis;
    }
    if (!has_facets) estimate.recorded.reset(estimate.position.box());
    if (!has_facets && estimate.position.has_facets()) record_facets(estimate);
    estimate.is_solved &= window.strips().size() == before;
  }

  /// The facets that cut deepest into what the window has, each with the polytope's far side as a strip.
  void record_facets(Estimate& estimate) {
    const LocalPolytope<Dim>& position = estimate.position;
    LocalPolytope<Dim>& recorded = estimate.recorded;
    const double tolerance = positions_.approximator().tolerance(position);
    for (std::size_t count = 0; count < kMostNewFacets && recorded.has_facets(); ++count) {
      const Halfspace<Dim>* deepest = nullptr;
      double most = tolerance + tuning::kLeastFacetInMargins * recorded.facets().slack();
      for (const Halfspace<Dim>& facet : position.facets().list()) {
        const double depth =
            recorded.facets().depth(LocalPolytope<Dim>::moved(facet, position.origin(), recorded.origin()));
        deepest = depth > most ? &facet : deepest;
        most = std::max(most, depth);
      }
      if (deepest == nullptr) return;
      const Point<Dim> zero = Point<Dim>::Zero();
      const Interval range{-position.support(-deepest->normal, zero), position.support(deepest->normal, zero)};
      if (estimate.window.has_strips(estimate.window.newest()) && most < tuning::kLeastFurtherStrip * width(range))
        return;
      embed(deepest->normal);
      estimate.window.keep_strip(normal_.data(), range);
      positions_.approximator().cut_to_strip(recorded, deepest->normal, range);
    }
  }

  /// Gives every window a knot at the present, and brings the rungs there.
  void add_knots(std::vector<Estimate>& all) {
    if (gathered_.empty()) return;
    const TransitionStep step{gathered_.join_all(composer()), travel_};
    for (Estimate& estimate : all) {
      if (estimate.is_empty()) continue;
      if (&estimate != &all.front()) move(estimate, step);
      solver_.advance(estimate.window, step.transition, estimate.box);
      estimate.recorded = estimate.position;
      estimate.is_solved = false;
    }
    gathered_.clear();
    travel_ = 0;
  }

  /// Empties the estimate if its window is proven empty.
  void tighten(Estimate& estimate, const Point<Dim>* direction = nullptr) {
    record(estimate);
    if (estimate.is_empty()) return;
    Window& window = estimate.window;
    Interval along = Interval::whole();
    const bool is_feasible = solver_.tighten(window, [&](WindowProgram& program) {
      if (direction == nullptr) return;
      embed(*direction);
      along = program.solve(window, window.newest(), normal_.data());
    });
    estimate.is_solved = true;
    if (!is_feasible || along.is_empty()) return estimate.position.reset(Box<double, Dim>::empty());
    std::copy_n(window.box(window.newest()), n_, estimate.box.begin());
    for (LocalPolytope<Dim>* polytope : {&estimate.position, &estimate.recorded}) {
      positions_.approximator().clip(*polytope, position_box(estimate.box));
      if (direction != nullptr) positions_.approximator().cut_to_strip(*polytope, *direction, along);
    }
  }

  void tighten_rungs(std::vector<Estimate>& all, const Point<Dim>* direction) {
    for (std::size_t k = 1; k < all.size(); ++k) {
      if (!all[k].is_empty() && !all[k].is_solved) tighten(all[k], direction);
    }
  }

  /// A prediction cannot fail. If earlier data contradicted each other unnoticed, the box is all that can be kept.
  void tighten_or_restart(Estimate& estimate) {
    box_ = estimate.box;
    tighten(estimate);
    if (estimate.is_empty()) reset(estimate, box_);
  }

  [[nodiscard]] Estimate solved(const Estimate& estimate) const {
    WindowSets scratch = *this;
    std::vector<Estimate> all(1, estimate);
    scratch.add_knots(all);
    if (!all.front().is_solved) scratch.tighten_or_restart(all.front());
    return all.front();
  }

  /// Moves the box, and the polytope's newest facets.
  void move(Estimate& estimate, const TransitionStep& step) {
    std::array<Halfspace<Dim>, kMostMovedFacets> sides;
    std::size_t count = 0;
    const auto& facets = estimate.position.facets().list();
    for (auto facet = facets.rbegin(); facet != facets.rend() && count < kMostMovedFacets; ++facet) {
      double closest = max_norm(facet->normal);
      for (std::size_t k = 0; k < count; ++k) closest = std::max(closest, sides[k].normal.dot(facet->normal));
      if (closest < tuning::kParallelCosine)
        sides[count++] = {facet->normal, moved_.support(estimate, facet->normal, step)};
    }
    step.transition.map(estimate.box.data(), box_.data());
    for (const std::size_t axis : axes_) {
      const Interval reachable =
          zonoloc::intersect(box_[axis], estimate.box[axis] + Interval{-step.travel, step.travel});
      if (!reachable.is_empty()) box_[axis] = reachable;
    }
    for (std::size_t i = 0; i < n_; ++i) estimate.box[i] = limited(i, box_[i]);
    estimate.position.reset(position_box(estimate.box));
    while (count-- > 0 && estimate.position.has_facets())
      estimate.position.cut(estimate.position.localized(sides[count]));
    if (estimate.is_empty()) estimate.position.reset(position_box(estimate.box));
  }

  WindowSolver solver_;
  GatheredSteps gathered_;
  double travel_ = 0;        ///< In the gathered steps.
  double solved_width_ = 0;  ///< Of the agent's position before them.
  Intervals box_;
  std::vector<double> normal_;
  MovedPosition<Dim> moved_;
};

}  // namespace zonoloc::detail
