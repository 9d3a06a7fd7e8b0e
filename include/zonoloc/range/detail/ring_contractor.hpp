#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "zonoloc/range/ring_sector.hpp"
#include "zonoloc/sets/detail/polytope/outer_approximator.hpp"

namespace zonoloc::detail {

/// A range together with where its other end may be.
template <int Dim>
struct RangeConstraint {
  const Range& range;
  const LocalPolytope<Dim>& neighbour;  ///< Has facets.
  double drift;                         ///< The neighbour is within this distance of its polytope.

  /// The true position is at one of these distances from some point of the polytope.
  [[nodiscard]] Interval distances() const { return widened(true_distances(range), drift); }
};

/// The convex hull of P ∩ (Q ⊕ ring), for the own polytope P and the neighbour's polytope Q.
///
/// That set is P ∩ (Q ⊕ outer ball) less the hole: the points that are nearer than the inner radius to all of Q,
/// and so to each corner of Q. The hole is convex, so the hull of the rest is spanned by what survives of P's edges.
template <int Dim>
class RingContractor {
 public:
  explicit RingContractor(std::size_t facets) {
    neighbour_.reserve(Facets<Dim>::points_for(facets));
    survivors_.reserve(4 * Facets<Dim>::points_for(facets));
  }

  void narrow(LocalPolytope<Dim>& own, const RangeConstraint<Dim>& constraint, OuterApproximator<Dim>& approximator) {
    const Interval distances = constraint.distances();
    if (distances.is_empty()) return own.reset(Box<double, Dim>::empty());
    if (!own.has_facets() || own.box().width() > 2 * distances.upper + constraint.neighbour.box().width()) {
      Box<double, Dim> reachable = constraint.neighbour.box();
      for (int i = 0; i < Dim; ++i) reachable.set(i, reachable[i] + Interval{-distances.upper, distances.upper});
      approximator.clip(own, reachable);
      if (!own.has_facets()) return;
    }
    if constexpr (Dim == 2) {
      if (constraint.range.bearing) cut_to_bearing(own, constraint, approximator);
    }
    neighbour_.clear();
    const double error = constraint.neighbour.append_points(own.origin(), neighbour_);
    approximator.confine(own, neighbour_, up(distances.upper + error), [](const Point<Dim>&) { return true; });
    carve(own, down(distances.lower - error), approximator);
  }

  /// Only the hole.
  void keep_away(LocalPolytope<Dim>& own, const LocalPolytope<Dim>& neighbour, double distance,
                 OuterApproximator<Dim>& approximator) {
    neighbour_.clear();
    carve(own, down(distance - neighbour.append_points(own.origin(), neighbour_)), approximator);
  }

 private:
  void carve(LocalPolytope<Dim>& own, double radius, OuterApproximator<Dim>& approximator) {
    // What survives of the patches stands for the true edges if the hole shrinks by the patches' slack.
    const double hole = down(radius - 2 * own.facets().slack());
    const double squared = hole * hole * (1 - 16 * kEpsilon);
    const auto is_lost = [&](const Point<Dim>& corner) { return is_in_hole(corner, squared); };
    if (!(hole > 0) || std::none_of(own.facets().points().begin(), own.facets().points().end(), is_lost)) return;
    find_survivors(own.facets(), squared);
    approximator.confine(own, survivors_, 2 * own.facets().slack(), is_lost);
  }

  /// The support of Q ⊕ sector, along the sides of both.
  static void cut_to_bearing(LocalPolytope<2>& own, const RangeConstraint<2>& constraint,
                             OuterApproximator<2>& approximator) {
    const AnnularSector sector(true_distances(constraint.range), true_angles(*constraint.range.bearing));
    const auto cut_along = [&](const Halfspace<2>& side) {
      const double reach = up(sector.support(side.normal) + constraint.drift * (1 + 8 * kEpsilon));
      approximator.cut(own, {side.normal, up(reach + constraint.neighbour.support(side.normal, own.origin()))}, 0);
    };
    sector.for_each_side(cut_along);
    for (const Halfspace<2>& facet : constraint.neighbour.facets().list()) cut_along(facet);
    own.fit_box();
  }

  /// Whether x is in the hole. A corner that shows it is not moves to the front, as it often does so for the next x.
  bool is_in_hole(const Point<Dim>& x, double radius_squared) {
    for (Point<Dim>& corner : neighbour_) {
      if ((x - corner).squaredNorm() < radius_squared) continue;
      corner.swap(neighbour_.front());
      return false;
    }
    return true;
  }

  /// Where the edge from a point in the hole leaves it. The root is only a proposal: a point is returned only if
  /// it tests as inside, and then the hole's convexity puts the whole stretch before it inside too.
  Point<Dim> exit_point(const Point<Dim>& inside, const Point<Dim>& outside, double radius_squared) {
    const Point<Dim> edge = outside - inside;
    const double length_squared = edge.squaredNorm() + kTiny;
    double share = 1;
    for (const Point<Dim>& corner : neighbour_) {
      const Point<Dim> from = inside - corner;
      if ((from + share * edge).squaredNorm() < radius_squared) continue;
      const double half_slope = from.dot(edge);
      const double room = std::max(0.0, radius_squared * (1 - 1e-12) - from.squaredNorm());
      share =
          std::min(share, (std::sqrt(half_slope * half_slope + length_squared * room) - half_slope) / length_squared);
    }
    const Point<Dim> exit = inside + std::max(share, 0.0) * edge;
    return is_in_hole(exit, radius_squared) ? exit : inside;
  }

  void find_survivors(const Facets<Dim>& facets, double radius_squared) {
    survivors_.clear();
    const Point<Dim>* ring = facets.points().data();
    for (const auto& facet : facets.list()) {
      const Point<Dim>* previous = ring + facet.size - 1;
      bool was_inside = is_in_hole(*previous, radius_squared);
      for (std::size_t i = 0; i < facet.size; ++i, previous = ring++) {
        const bool inside = is_in_hole(*ring, radius_squared);
        const bool is_new_edge = Dim == 3 || i == 1;
        if (inside != was_inside && is_new_edge) {
          survivors_.push_back(inside ? exit_point(*ring, *previous, radius_squared)
                                      : exit_point(*previous, *ring, radius_squared));
        }
        if (!inside) survivors_.push_back(*ring);
        was_inside = inside;
      }
    }
  }

  Cloud<Dim> neighbour_;
  Cloud<Dim> survivors_;
};

}  // namespace zonoloc::detail
