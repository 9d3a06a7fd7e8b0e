#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "zonoloc/range/ring_sector.hpp"
#include "zonoloc/sets/sculptor.hpp"

namespace zonoloc::detail {

/// A range together with where its other end may be.
template <int Dim>
struct Sighting {
  const Range& range;
  const Shape<Dim>& neighbour;  ///< Has facets.
  double drift;                 ///< The neighbour is within this distance of its shape.

  /// The true position is at one of these distances from some point of the shape.
  [[nodiscard]] Interval distances() const { return widened(true_distances(range), drift); }
};

/// The convex hull of P ∩ (Q ⊕ ring), for the own shape P and the neighbour's shape Q.
///
/// That set is P ∩ (Q ⊕ outer ball) less the hole: the points that are nearer than the inner radius to all of Q,
/// and so to each corner of Q. The hole is convex, so the hull of the rest is spanned by what survives of P's edges.
template <int Dim>
class Ranger {
 public:
  explicit Ranger(std::size_t facets) {
    neighbour_.reserve(Facets<Dim>::points_for(facets));
    survivors_.reserve(4 * Facets<Dim>::points_for(facets));
  }

  void narrow(Shape<Dim>& own, const Sighting<Dim>& sighting, Sculptor<Dim>& sculptor) {
    const Interval distances = sighting.distances();
    if (distances.is_empty()) return own.reset(Box<double, Dim>::empty());
    if (!own.has_facets() || own.box().width() > 2 * distances.upper + sighting.neighbour.box().width()) {
      Box<double, Dim> reachable = sighting.neighbour.box();
      for (int i = 0; i < Dim; ++i) reachable.set(i, reachable[i] + Interval{-distances.upper, distances.upper});
      sculptor.clip(own, reachable);
      if (!own.has_facets()) return;
    }
    if constexpr (Dim == 2) {
      if (sighting.range.bearing) cut_to_bearing(own, sighting, sculptor);
    }
    neighbour_.clear();
    const double error = sighting.neighbour.append_points(own.origin(), neighbour_);
    sculptor.confine(own, neighbour_, up(distances.upper + error), [](const Point<Dim>&) { return true; });
    carve(own, down(distances.lower - error), sculptor);
  }

  /// Only the hole.
  void keep_away(Shape<Dim>& own, const Shape<Dim>& neighbour, double distance, Sculptor<Dim>& sculptor) {
    neighbour_.clear();
    carve(own, down(distance - neighbour.append_points(own.origin(), neighbour_)), sculptor);
  }

 private:
  void carve(Shape<Dim>& own, double radius, Sculptor<Dim>& sculptor) {
    // What survives of the patches stands for the true edges if the hole shrinks by the patches' slack.
    const double hole = down(radius - 2 * own.facets().slack());
    const double squared = hole * hole * (1 - 16 * kEpsilon);
    const auto is_lost = [&](const Point<Dim>& corner) { return is_in_hole(corner, squared); };
    if (!(hole > 0) || std::none_of(own.facets().points().begin(), own.facets().points().end(), is_lost)) return;
    find_survivors(own.facets(), squared);
    sculptor.confine(own, survivors_, 2 * own.facets().slack(), is_lost);
  }

  /// The support of Q ⊕ sector, along the sides of both.
  static void cut_to_bearing(Shape<2>& own, const Sighting<2>& sighting, Sculptor<2>& sculptor) {
    const Fan fan(true_distances(sighting.range), true_angles(*sighting.range.bearing));
    const auto cut_along = [&](const Halfspace<2>& side) {
      const double reach = up(fan.support(side.normal) + sighting.drift * (1 + 8 * kEpsilon));
      sculptor.cut(own, {side.normal, up(reach + sighting.neighbour.support(side.normal, own.origin()))}, 0);
    };
    fan.for_each_side(cut_along);
    for (const Halfspace<2>& facet : sighting.neighbour.facets().list()) cut_along(facet);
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
