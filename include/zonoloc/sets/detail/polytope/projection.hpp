#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "zonoloc/sets/detail/polytope/local_polytope.hpp"

namespace zonoloc::detail {

/// Finds nearest points in a polytope with facets, in its local coordinates, from its halfspaces and not its corners.
///
/// If the nearest point within some halfspaces violates one more, the new nearest point lies on that one's plane. So
/// it solves the same problem in that plane, with one dimension less. After Seidel, "Small-dimensional linear
/// programming and convex hulls made easy" (1991).
template <int Dim>
class Projection {
 public:
  /// Each facet moves in by what an error of `inset` on each axis can amount to along its normal, and out by `outset`.
  Projection(const LocalPolytope<Dim>& polytope, const Point<Dim>& inset, double outset)
      : polytope_(polytope), inset_(inset), outset_(outset) {}

  /// The nearest point, to within rounding, if the halfspaces have a point in common.
  [[nodiscard]] Point<Dim> of(const Point<Dim>& x) {
    return in_flat(x, 0, kBoxSides + polytope_.facets().list().size());
  }

 private:
  static constexpr std::size_t kAxes = Dim;
  static constexpr std::size_t kBoxSides = 2 * kAxes;

  /// The sides of the box, which can be tighter than any facet, and then the facets.
  [[nodiscard]] Halfspace<Dim> side(std::size_t index) const {
    if (index >= kBoxSides) {
      const Halfspace<Dim>& facet = polytope_.facets().list()[index - kBoxSides];
      return {facet.normal, facet.offset - abs_dot(facet.normal, inset_) + outset_};
    }
    const auto axis = static_cast<int>(index / 2);
    const Interval ends = polytope_.box()[axis];
    if (index % 2 == 0) return {on_axis<Dim>(axis, 1), ends.upper - polytope_.origin()[axis] + outset_};
    return {on_axis<Dim>(axis, -1), polytope_.origin()[axis] - ends.lower + outset_};
  }

  /// The point nearest to `start` within the first `count` sides, on the flat through it with the first `rank` normals.
  [[nodiscard]] Point<Dim> in_flat(const Point<Dim>& start, std::size_t rank, std::size_t count) {
    Point<Dim> point = start;
    for (std::size_t i = 0; i < count && rank < kAxes; ++i) {
      const Halfspace<Dim> next = side(i);
      // An excess within the Dim roundings of the product is none, and could lead far along a nearly parallel plane.
      if (next.normal.dot(point) - next.offset <= rounding_error(Dim, abs_dot(next.normal, point))) continue;
      Point<Dim> across = next.normal;
      // The second pass removes what the first has left by cancellation.
      for (std::size_t k = 0; k < 2 * rank; ++k)
        across = stepped(across, -across.dot(normals_[k % rank]), normals_[k % rank]);
      const double length = norm(across);
      // A smaller angle between a plane and a flat may be all rounding: up to 3 for each normal removed.
      if (length <= rounding_error(3 * (Dim - 1), 1)) continue;
      normals_[rank] = across * (1 / length);
      point = in_flat(stepped(start, (next.offset - next.normal.dot(start)) / length, normals_[rank]), rank + 1, i);
    }
    return point;
  }

  const LocalPolytope<Dim>& polytope_;
  Point<Dim> inset_;
  double outset_;
  std::array<Point<Dim>, kAxes> normals_;  ///< Of the current flat: orthogonal, and of length 1.
};

/// The point of a box that is nearest to x.
template <int Dim>
Point<Dim> clamped_to(const Box<double, Dim>& box, Point<Dim> x) {
  for (int i = 0; i < Dim; ++i) x[i] = std::min(std::max(box[i].lower, x[i]), box[i].upper);
  return x;
}

/// The point of a polytope with facets that is nearest to x, to within rounding. Unless the polytope is thinner than
/// that, it is one that `contains` accepts.
template <int Dim, class Contains>
Point<Dim> nearest_point(const LocalPolytope<Dim>& polytope, const Point<Dim>& x, const Contains& contains) {
  const auto in_world = [&](const Point<Dim>& local) {
    return clamped_to<Dim>(polytope.box(), polytope.origin() + local);
  };
  const Point<Dim> none = on_axis<Dim>(0, 0);
  const Point<Dim> from = x - polytope.origin();
  const Point<Dim> closest = Projection<Dim>(polytope, none, 0).of(from);
  // A second projection removes the rounding of the first, which grows with the distance of x. Its result is rounded
  // once more on the way back to the world, so it has further tries further in.
  for (const double share : tuning::kInsetTries) {
    Point<Dim> inset;
    for (int i = 0; i < Dim; ++i) {
      const double error = share * rounding_error(1, std::abs(polytope.origin()[i]) + norm1(closest));
      inset[i] = std::min(error, (polytope.box()[i].upper - polytope.box()[i].lower) / 2);
    }
    Point<Dim> candidate = in_world(Projection<Dim>(polytope, inset, 0).of(closest));
    if (contains(candidate)) return candidate;
  }
  // The mesh lies within twice its margin of the facets, so that much leaves the halfspaces a common point.
  return in_world(Projection<Dim>(polytope, none, 2 * polytope.facets().slack()).of(from));
}

}  // namespace zonoloc::detail
