// The seam between a measurement and the sets of a motion model.
#pragma once

#include <array>

#include "zonoloc/range/detail/range_constraint.hpp"
#include "zonoloc/sets/detail/polygon/support_polygon.hpp"

namespace zonoloc::detail {

template <int Dim>
class PositionSets;

/// What is kept of a constraint, so that later sets can still prove it wrong. Only its test knows what the numbers
/// mean.
template <int Dim>
struct Trace {
  /// Whether no point within `travel` of the position fits the constraint. True only with proof.
  bool (*test)(const Trace& trace, const LocalPolytope<Dim>& position, double travel) = nullptr;
  Interval values = {};
  std::array<Point<Dim>, 2> points = {Point<Dim>::Zero(), Point<Dim>::Zero()};
  std::array<double, 2> heights = {};

  [[nodiscard]] bool misses(const LocalPolytope<Dim>& position, double travel = 0) const {
    return test(*this, position, travel);
  }
};

/// Where a measurement says that an antenna of the agent can be now. This is all that the models, the ladders, the
/// proofs of outliers and the policy on faults know of it.
///
/// A measurement's *contractor* derives from it. Whatever that leaves at its default narrows nothing, which is sound.
template <int Dim>
class Constraint {
 public:
  /// On the agent, as seen from above. A contractor allows for the antenna's height by itself.
  [[nodiscard]] virtual Offset antenna() const = 0;
  /// How far the agent may have turned since it measured.
  [[nodiscard]] virtual double turn() const = 0;

  /// Holds every position that fits. It may be empty.
  [[nodiscard]] virtual Box<double, Dim> enclosure() const = 0;
  /// About the direction in which it narrows a set near x, with any length.
  [[nodiscard]] virtual Point<Dim> gradient(const Point<Dim>& x) const = 0;
  [[nodiscard]] virtual Trace<Dim> trace() const = 0;

  /// Narrows a polytope that is not empty. The antenna is at the centre of `lever` from each of its points, to within
  /// that radius in any direction.
  virtual void narrow(LocalPolytope<Dim>& position, const Disc& lever, PositionSets<Dim>& sets) const = 0;

  /// In the plane, the same for a bounded slice of odometry, which is relative to `origin`. A corner may stick out by
  /// `tolerance`.
  virtual void narrow_slice(SupportPolygon& /*slice*/, const Directions& /*directions*/, const Point<2>& /*origin*/,
                            const Disc& /*lever*/, double /*tolerance*/) const {}

  /// Null for anything else. The paper's filter takes only ranges, and two models have more uses for one.
  [[nodiscard]] virtual const RangeConstraint<Dim>* as_range() const { return nullptr; }

 protected:
  ~Constraint() = default;
};

/// From the centre of a body whose heading is not known to an antenna.
inline Disc lever_at_any_heading(const Offset& antenna) { return {Point<2>::Zero(), length_bound(antenna, 2)}; }

}  // namespace zonoloc::detail
