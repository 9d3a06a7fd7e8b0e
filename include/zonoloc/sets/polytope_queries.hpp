// Certified questions about two sets of positions. None of them allocates.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "zonoloc/sets/detail/polytope/nearest_simplex.hpp"
#include "zonoloc/sets/polytope.hpp"

namespace zonoloc {
namespace detail {

/// The least and the greatest distance between two boxes that are not empty.
template <int Dim>
Interval box_distances(const Box<double, Dim>& a, const Box<double, Dim>& b) {
  Point<Dim> least;
  Point<Dim> most;
  for (int i = 0; i < Dim; ++i) {
    const Interval difference = a[i] - b[i];
    least[i] = std::max({difference.lower, -difference.upper, 0.0});
    most[i] = difference.magnitude();
  }
  return {std::max(0.0, down(norm(least), 3)), norm_bound(most)};  // The count is that of norm_bound().
}

/// A lower bound on the distance between a polytope with facets and another set. The search only proposes a
/// direction, and the two supports along it decide.
template <int Dim>
double least_distance(const LocalPolytope<Dim>& a, const LocalPolytope<Dim>& b) {
  // Of an unbounded box, only the part that faces the polytope's box matters.
  Box<double, Dim> facing = b.box();
  for (int i = 0; i < Dim; ++i) {
    facing.set(i, {std::clamp(a.box()[i].lower, b.box()[i].lower, b.box()[i].upper),
                   std::clamp(a.box()[i].upper, b.box()[i].lower, b.box()[i].upper)});
  }
  const auto foremost_of_b = [&](const Point<Dim>& direction) -> Point<Dim> {
    if (b.has_facets()) return foremost_point(b.facets().points(), direction) + (b.origin() - a.origin());
    Point<Dim> corner;
    for (int i = 0; i < Dim; ++i) corner[i] = (direction[i] > 0 ? facing[i].upper : facing[i].lower) - a.origin()[i];
    return corner;
  };
  const Point<Dim> gap = nearest_to_origin<Dim>([&](const Point<Dim>& direction) -> Point<Dim> {
    return foremost_of_b(direction) - foremost_point<Dim>(a.facets().points(), -direction);
  });
  if (!(gap.norm() > kTiny)) return 0;
  const Point<Dim> towards = gap / up(norm_bound(gap));  // No longer than 1, even after the division's rounding.
  Interval reach_of_b{0, 0};
  for (int i = 0; i < Dim; ++i) reach_of_b = reach_of_b - towards[i] * (facing[i] - Interval::point(a.origin()[i]));
  return down(-a.support(towards, a.origin()) - (b.has_facets() ? b.support(-towards, a.origin()) : reach_of_b.upper));
}

}  // namespace detail

/// Every point of one set is at one of these distances from every point of the other. The lower end is the
/// clearance between two robots. If either set is empty, so is the result.
template <int Dim>
Interval distances(const Polytope<Dim>& a, const Polytope<Dim>& b) {
  if (a.is_empty() || b.is_empty()) return {detail::kInfinity, -detail::kInfinity};
  const detail::LocalPolytope<Dim>& first = detail::local_of(a);
  const detail::LocalPolytope<Dim>& second = detail::local_of(b);
  Interval result = detail::box_distances(first.box(), second.box());
  if (first.has_facets() || second.has_facets()) {
    result.lower = std::max(result.lower, first.has_facets() ? detail::least_distance(first, second)
                                                             : detail::least_distance(second, first));
  }
  if (!first.has_facets() || !second.has_facets()) return result;
  const Point<Dim> shift = first.origin() - second.origin();
  double most = 0;
  for (const Point<Dim>& corner : first.facets().points()) {
    const Point<Dim> x = corner + shift;
    most = std::max(most, detail::norm_bound<Dim>(detail::farthest_point(second.facets().points(), x) - x));
  }
  // The corners were chosen by rounded squares, which may hide 4 roundings. The difference has 1, and the sums 2.
  result.upper =
      std::min(result.upper, detail::up(most + first.corner_error(second.origin()) + 2 * second.facets().slack(), 7));
  return result;
}

/// Whether a set lies within every one of some halfspaces, such as a convex geofence. True only with proof. Throws
/// std::invalid_argument for a normal that is not finite, or an offset that is NaN.
template <int Dim>
bool is_inside(const Polytope<Dim>& polytope, const std::vector<Halfspace<Dim>>& fence) {
  for (const Halfspace<Dim>& side : fence) detail::require(!std::isnan(side.offset), "offset must not be NaN");
  return std::all_of(fence.begin(), fence.end(),
                     [&](const Halfspace<Dim>& side) { return polytope.support(side.normal) <= side.offset; });
}

/// Whether a set lies in a box. True only with proof.
template <int Dim>
bool is_inside(const Polytope<Dim>& polytope, const Box<double, Dim>& box) {
  const Box<double, Dim>& hull = polytope.interval_hull();
  return polytope.is_empty() ||
         ((box.lower().array() <= hull.lower().array()).all() && (hull.upper().array() <= box.upper().array()).all());
}

/// Whether a set lies in another: in its box, and within each of its cuts as that was given. True only with proof.
template <int Dim>
bool is_inside(const Polytope<Dim>& polytope, const Polytope<Dim>& fence) {
  const detail::LocalPolytope<Dim>& inner = detail::local_of(polytope);
  const detail::LocalPolytope<Dim>& outer = detail::local_of(fence);
  const auto holds = [&](const Halfspace<Dim>& side) {
    return inner.support(side.normal, outer.origin()) <= side.offset;
  };
  // Facets that come from cuts are only their outward rounding. Those that a filter has written are the set itself.
  const auto& facets = outer.facets().list();
  return polytope.is_empty() || (is_inside(polytope, outer.box()) && is_inside(polytope, fence.cuts_) &&
                                 (!fence.is_written_ || std::all_of(facets.begin(), facets.end(), holds)));
}

}  // namespace zonoloc
