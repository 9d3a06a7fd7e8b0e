#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "zonoloc/sets/detail/polytope/facets.hpp"

namespace zonoloc::detail {

/// The points that are nearer than a radius to every corner of a neighbour, and so to all of it. The hole is convex.
template <int Dim>
class Hole {
 public:
  /// The corner that last showed a point to be outside. It is tried first, as it often does so again.
  struct Hint {
    std::size_t corner = 0;
  };

  /// The radius must be positive, and allow for the rounding of the corners' shift.
  Hole(const ShiftedCloud<Dim>& corners, double radius)
      // The radius's square has 1 rounding. A squared distance has 1 in each of two factors, and Dim after that.
      : corners_(corners), squared_(down(radius * radius, 3 + Dim)) {}

  /// True only with proof.
  bool contains(const Point<Dim>& x, Hint& hint) const {
    const Point<Dim> local = x - corners_.shift;
    if (!(squared_distance(local, corners_.points[hint.corner]) < squared_)) return false;
    if (corners_.points.size() == 1) return true;
    for (std::size_t i = 0; i < corners_.points.size(); ++i) {
      if (squared_distance(local, corners_.points[i]) < squared_) continue;
      hint.corner = i;
      return false;
    }
    return true;
  }

  /// Where the edge from a point in the hole leaves it. The root is only a proposal: a point is returned only if
  /// it tests as inside, and then the hole's convexity puts the whole stretch before it inside too.
  [[nodiscard]] Point<Dim> exit_point(const Point<Dim>& inside, const Point<Dim>& outside) const {
    const Point<Dim> edge = outside - inside;
    const Point<Dim> start = inside - corners_.shift;
    const double length_squared = squared_norm(edge) + kTiny;
    double share = 1;
    for (const Point<Dim>& corner : corners_.points) {
      const Point<Dim> from = start - corner;
      if (squared_norm(stepped(from, share, edge)) < squared_) continue;
      const double half_slope = from.dot(edge);
      const double room = std::max(0.0, squared_ * kAim - squared_norm(from));
      share =
          std::min(share, (std::sqrt(half_slope * half_slope + length_squared * room) - half_slope) / length_squared);
    }
    const Point<Dim> exit = stepped(inside, std::max(share, 0.0), edge);
    Hint hint;
    return contains(exit, hint) ? exit : inside;
  }

 private:
  /// The proposal aims at this share of the squared radius, so that it passes the test despite its rounding.
  static constexpr double kAim = 1 - 1e-12;

  ShiftedCloud<Dim> corners_;
  double squared_;
};

}  // namespace zonoloc::detail
