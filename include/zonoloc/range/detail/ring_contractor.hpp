#pragma once

#include <algorithm>
#include <cstddef>

#include "zonoloc/range/detail/hole.hpp"
#include "zonoloc/range/detail/range_constraint.hpp"
#include "zonoloc/range/ring_sector.hpp"
#include "zonoloc/sets/detail/polytope/outer_approximator.hpp"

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

/// The convex hull of P ∩ (Q ⊕ ring), for the own polytope P and the neighbour's polytope Q.
///
/// That set is P ∩ (Q ⊕ outer ball) less the hole of the inner radius.
template <int Dim>
class RingContractor {
 public:
  explicit RingContractor(std::size_t facets) {
    // Each exit has an edge of its own, and each corner in the hole gives way to at most Dim exits.
    const std::size_t edges = Dim * Facets<Dim>::points_for(facets) / 2;
    survivors_.reserve(Facets<Dim>::points_for(facets) + (Dim - 1) * edges / Dim);
    is_lost_.reserve(Facets<Dim>::points_for(facets));
  }

  /// Corners may stick out by `coarseness` tolerances, but never past the box of the ring.
  void narrow(LocalPolytope<Dim>& own, const RangeConstraint<Dim>& constraint, OuterApproximator<Dim>& approximator,
              double coarseness = 1) {
    const Interval distances = constraint.distances();
    if (distances.is_empty()) return own.reset(Box<double, Dim>::empty());
    approximator.clip(own, grown(constraint.neighbour_box(), distances.upper));
    if (!own.has_facets()) return;
    if constexpr (Dim == 2) {
      if (constraint.range.bearing) cut_to_bearing(own, constraint, approximator);
    }
    approximator.confine(own, PolytopeHull<Dim>(constraint.neighbour, own.origin(), constraint.shift), distances.upper,
                         coarseness * approximator.tolerance(own), [](const Point<Dim>&) { return true; });
    keep_away(own, NeighbourCorners<Dim>::of(constraint), distances.lower, approximator, coarseness);
  }

  /// Only the hole.
  void keep_away(LocalPolytope<Dim>& own, const NeighbourCorners<Dim>& neighbour, double distance,
                 OuterApproximator<Dim>& approximator, double coarseness) {
    // The slack covers the rounding of the points where edges leave the hole.
    const double slack = 2 * own.facets().slack();
    const Point<Dim> way = neighbour.origin - own.origin();
    // The way, its sum with the shift, and the step from there to a point of the own polytope.
    const double error = rounding_error(3, norm1(way) + norm1(neighbour.shift) + own.facets().reach());
    const double radius = down(distance - up(neighbour.slack + slack + error, 2));  // Two sums.
    if (!(radius > 0)) return;
    const Hole<Dim> hole({neighbour.points, way + neighbour.shift}, radius);
    typename Hole<Dim>::Hint hint;
    const auto is_lost = [&](const Point<Dim>& corner) { return hole.contains(corner, hint); };
    const std::size_t corners = hole.find_survivors(own.facets(), is_lost_, survivors_);
    if (corners == own.facets().points().size()) return;
    if (survivors_.empty()) return own.reset(Box<double, Dim>::empty());
    approximator.confine(own, CloudHull<Dim>{survivors_, corners < survivors_.size() ? corners : 0, slack}, 0,
                         coarseness * approximator.tolerance(own), is_lost);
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

  Cloud<Dim> survivors_;
  ReservedVector<char> is_lost_;
};

}  // namespace zonoloc::detail
