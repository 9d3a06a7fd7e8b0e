// The convex sets that a polytope can be confined to. Each is relative to that polytope's origin, and offers
//
//   seek(direction)       searches for a point that is about the farthest that way, as a proposal
//   support(normal)       a certified bound, for a normal of length 1
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "zonoloc/sets/detail/polytope/local_polytope.hpp"
#include "zonoloc/sets/detail/polytope/nearest_simplex.hpp"

namespace zonoloc::detail {

/// Another polytope with facets, moved by `shift`.
template <int Dim>
class PolytopeHull {
 public:
  PolytopeHull(const LocalPolytope<Dim>& polytope, const Point<Dim>& origin,
               const Point<Dim>& shift = Point<Dim>::Zero())
      : facets_(polytope.facets()),
        shift_(polytope.corners(origin, shift).shift),
        // The sum that makes the shift, Dim in its product with a normal, and the 2 sums of support().
        error_(polytope.corner_error(origin) + rounding_error(Dim + 3, facets_.reach() + norm1(shift_))) {}

  /// It climbs from the last answer for a similar direction: one with the same signs and the same order of sizes.
  Point<Dim> seek(const Point<Dim>& direction) {
    std::size_t kind = 0;
    for (int i = 0; i < Dim; ++i) {
      const bool is_larger = std::abs(direction[i]) > std::abs(direction[(i + 1) % Dim]);
      kind = kKindsPerAxis * kind + (direction[i] > 0 ? 2U : 0U) + (is_larger ? 1U : 0U);
    }
    const std::size_t corner = facets_.climb(starts_[kind], direction);
    starts_[kind] = static_cast<std::uint32_t>(corner);
    return facets_.points()[corner] + shift_;
  }

  [[nodiscard]] double support(const Point<Dim>& normal) const {
    return extent(facets_.points(), normal) + normal.dot(shift_) + error_;
  }

 private:
  static constexpr std::size_t kKindsPerAxis = 4;
  static constexpr std::size_t kKinds = kKindsPerAxis * kKindsPerAxis * (Dim == 3 ? kKindsPerAxis : 1);

  const Facets<Dim>& facets_;
  Point<Dim> shift_;
  double error_;
  std::array<std::uint32_t, kKinds> starts_{};  ///< The last answer for each kind of direction.
};

/// The hull of two polytopes.
template <int Dim>
struct JointHull {
  Point<Dim> seek(const Point<Dim>& direction) {
    const Point<Dim> a = first.seek(direction);
    const Point<Dim> b = second.seek(direction);
    return direction.dot(a) > direction.dot(b) ? a : b;
  }

  [[nodiscard]] double support(const Point<Dim>& normal) const {
    return std::max(first.support(normal), second.support(normal));
  }

  PolytopeHull<Dim> first;
  PolytopeHull<Dim> second;
};

/// The hull of at least one point. `error` covers their rounding, and that of their products with a normal.
template <int Dim>
struct CloudHull {
  [[nodiscard]] Point<Dim> seek(const Point<Dim>& direction) const { return foremost_point(cloud, direction, rim); }
  [[nodiscard]] double support(const Point<Dim>& normal) const { return extent(cloud, normal) + error; }

  const Cloud<Dim>& cloud;
  std::size_t rim;  ///< Only the points from this one on can be nearest to a corner outside the hull.
  double error;
};

/// A unit direction in which a vertex lies more than `distance` beyond a hull, close to the best such direction. It is
/// only a proposal: callers compute the offset of their cut themselves. It leaves `anchor`, a point of the hull, near
/// the vertex, where it often settles the next question at once.
template <int Dim, class Hull>
std::optional<Point<Dim>> separating_direction(Hull& hull, const Vertex<Dim>& vertex, double distance,
                                               Point<Dim>& anchor) {
  // Only the vertex's own directions count: in any other, another vertex sticks out further.
  Point<Dim> direction = vertex.normal_sum();
  const double sum_length = norm(direction) + kTiny;
  const auto is_near = [&](const Point<Dim>& to_hull) {
    return squared_norm(to_hull) <= distance * distance + kTiny ||
           vertex.least_along(to_hull) >= -distance * sum_length / Dim;
  };
  if (is_near(anchor - vertex.point)) return std::nullopt;

  direction = direction * (1 / sum_length);
  NearestSimplex<Dim> simplex(hull.seek(direction) - vertex.point);
  double best_gap = std::max(distance, -direction.dot(simplex.nearest()));
  std::optional<Point<Dim>> best;
  if (best_gap > distance) best = direction;
  for (int iteration = 0; iteration < tuning::kSeparationSteps * Dim && (best || !is_near(simplex.nearest()));
       ++iteration) {
    const double length = norm(simplex.nearest());
    direction = simplex.nearest() * (-1 / length);
    const Point<Dim> foremost = hull.seek(direction) - vertex.point;
    // The true distance lies between `gap` and `length`.
    const double gap = -direction.dot(foremost);
    if (gap > best_gap) {
      best = direction;
      best_gap = gap;
    }
    if (length - gap <= tuning::kSeparationPrecision * (length - distance) || !simplex.add(foremost)) break;
  }
  anchor = vertex.point + simplex.nearest();
  return best;
}

}  // namespace zonoloc::detail
