#pragma once

#include "zonoloc/filter/detail/tight/position_sets.hpp"
#include "zonoloc/range/detail/hole.hpp"
#include "zonoloc/range/detail/shell.hpp"
#include "zonoloc/range/ring_sector.hpp"

namespace zonoloc::detail {

/// All that a hole needs of a neighbour, which is within `slack` of the hull of origin + points + shift.
template <int Dim>
struct NeighbourCorners {
  const Cloud<Dim>& points;
  Point<Dim> origin;
  Point<Dim> shift;
  double slack;

  static NeighbourCorners of(const RangeConstraint<Dim>& constraint) {
    const Facets<Dim>& facets = constraint.neighbour.facets();
    return {facets.points(), constraint.neighbour.origin(), constraint.shift, facets.slack()};
  }
};

/// Takes out of a polytope what is nearer than a distance to all of a neighbour.
template <int Dim>
void keep_away(LocalPolytope<Dim>& own, const NeighbourCorners<Dim>& neighbour, double distance,
               PositionSets<Dim>& sets) {
  const Point<Dim> way = neighbour.origin - own.origin();
  // The way, its sum with the shift, and the step from there to a point of the own polytope.
  const double error = rounding_error(3, norm1(way) + norm1(neighbour.shift) + own.facets().reach());
  const double radius = down(distance - up(neighbour.slack + sets.rim_of_hole(own) + error, 2));  // Two sums.
  if (radius > 0) sets.carve(own, Hole<Dim>({neighbour.points, way + neighbour.shift}, radius));
}

/// The convex hull of P ∩ (Q ⊕ ring), for the own polytope P and the neighbour's polytope Q.
///
/// That set is P ∩ (Q ⊕ outer ball) less the hole of the inner radius.
template <int Dim>
class RingContractor final : public Constraint<Dim> {
 public:
  /// The range must outlive it.
  explicit RingContractor(const RangeConstraint<Dim>& range) : range_(range) {}

  [[nodiscard]] Offset antenna() const override { return {range_.range.antenna.x, range_.range.antenna.y}; }
  [[nodiscard]] double turn() const override { return range_.turn; }
  [[nodiscard]] const RangeConstraint<Dim>* as_range() const override { return &range_; }

  [[nodiscard]] Box<double, Dim> enclosure() const override {
    return range_.separation.is_empty() ? Box<double, Dim>::empty()
                                        : grown(range_.neighbour_box(), range_.distances().upper);
  }

  [[nodiscard]] Point<Dim> gradient(const Point<Dim>& x) const override { return x - range_.neighbour.box().center(); }

  [[nodiscard]] Trace<Dim> trace() const override {
    const Shell<Dim> shell = Shell<Dim>::around(range_);
    const auto test = [](const Trace<Dim>& trace, const LocalPolytope<Dim>& position, double travel) {
      return Shell<Dim>{trace.points[0], travel > 0 ? widened(trace.values, travel) : trace.values}.misses(position);
    };
    return {test, shell.radius, {shell.center, shell.center}};
  }

  /// Corners may stick out by the tolerance of the sets, but never past the box of the ring.
  void narrow(LocalPolytope<Dim>& own, const Disc& lever, PositionSets<Dim>& sets) const override {
    RangeConstraint<Dim> range = range_;
    for (int i = 0; i < 2; ++i) range.shift[i] = -lever.center[i];
    range.lever = lever.radius;
    const Interval distances = range.distances();
    sets.choose_tolerance(own, distances.upper, width(distances));
    if (distances.is_empty()) return own.reset(Box<double, Dim>::empty());
    OuterApproximator<Dim>& approximator = sets.approximator();
    approximator.clip(own, grown(range.neighbour_box(), distances.upper));
    if (!own.has_facets()) return;
    if constexpr (Dim == 2) {
      if (range.range.bearing) cut_to_bearing(own, range, approximator);
    }
    approximator.confine(own, PolytopeHull<Dim>(range.neighbour, own.origin(), range.shift), distances.upper,
                         sets.tolerance(own), [](const Point<Dim>&) { return true; });
    keep_away(own, NeighbourCorners<Dim>::of(range), distances.lower, sets);
  }

 private:
  /// The support of Q ⊕ sector, along the sides of both.
  static void cut_to_bearing(LocalPolytope<2>& own, const RangeConstraint<2>& constraint,
                             OuterApproximator<2>& approximator) {
    const AnnularSector sector(constraint.separation, true_angles(*constraint.range.bearing));
    const auto cut_along = [&](const Halfspace<2>& side) {
      const double reach = up(sector.support(side.normal) + ball_support(constraint.spread()));
      approximator.cut(own, {side.normal, up(reach + constraint.neighbour.support(side.normal, own.origin()))}, 0);
    };
    sector.for_each_side(cut_along);
    for (const Halfspace<2>& facet : constraint.neighbour.facets().list()) cut_along(facet);
    own.fit_box();
  }

  const RangeConstraint<Dim>& range_;
};

}  // namespace zonoloc::detail
