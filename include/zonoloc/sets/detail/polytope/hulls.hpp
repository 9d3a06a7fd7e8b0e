// The convex sets that a polytope can be confined to. Each is relative to that polytope's origin, and offers
//
//   foremost(direction)   a point that is about the farthest that way, as a proposal
//   support(normal)       a certified bound, for a normal of length 1
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "zonoloc/sets/detail/polytope/local_polytope.hpp"

namespace zonoloc::detail {

/// Another polytope with facets, `lift` further along the last axis.
template <int Dim>
class PolytopeHull {
 public:
  PolytopeHull(const LocalPolytope<Dim>& polytope, const Point<Dim>& origin, double lift = 0)
      : facets_(polytope.facets()),
        shift_(polytope.corners(origin, lift).shift),
        error_(polytope.corner_error(origin) +
               rounding_error(16, facets_.reach() + shift_.template lpNorm<1>() + std::abs(lift))) {}

  /// It climbs from the last answer for a similar direction: one with the same signs and the same order of sizes.
  Point<Dim> foremost(const Point<Dim>& direction) {
    std::size_t cell = 0;
    for (int i = 0; i < Dim; ++i) {
      cell = 4 * cell + (direction[i] > 0 ? 2U : 0U) +
             (std::abs(direction[i]) > std::abs(direction[(i + 1) % Dim]) ? 1U : 0U);
    }
    const std::size_t corner = facets_.climb(starts_[cell], direction);
    starts_[cell] = static_cast<std::uint32_t>(corner);
    return facets_.points()[corner] + shift_;
  }

  [[nodiscard]] double support(const Point<Dim>& normal) const {
    return extent(facets_.points(), normal) + normal.dot(shift_) + error_;
  }

 private:
  const Facets<Dim>& facets_;
  Point<Dim> shift_;
  double error_;
  std::array<std::uint32_t, std::size_t{1} << (2 * Dim)> starts_{};
};

/// The hull of two polytopes.
template <int Dim>
struct JointHull {
  Point<Dim> foremost(const Point<Dim>& direction) {
    const Point<Dim> a = first.foremost(direction);
    const Point<Dim> b = second.foremost(direction);
    return direction.dot(a - b) > 0 ? a : b;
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
  [[nodiscard]] Point<Dim> foremost(const Point<Dim>& direction) const { return foremost_point(rim, direction); }
  [[nodiscard]] double support(const Point<Dim>& normal) const { return extent(cloud, normal) + error; }

  const Cloud<Dim>& cloud;
  const Cloud<Dim>& rim;  ///< Those that can be nearest to a corner outside the hull.
  double error;
};

}  // namespace zonoloc::detail
