#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "zonoloc/sets/detail/polytope/facets.hpp"

namespace zonoloc::detail {

/// The points that are nearer than a radius to every corner of a neighbour, and so to all of it. The hole is convex,
/// so the hull of a polytope less the hole is spanned by what survives of the polytope's edges.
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

  /// Writes the ends of what is left of a polytope's edges: its corners outside the hole, and then the exits from the
  /// hole. It returns how many are corners.
  std::size_t find_survivors(const Facets<Dim>& polytope, ReservedVector<char>& is_lost, Cloud<Dim>& survivors) const {
    Hint hint;
    const Cloud<Dim>& points = polytope.points();
    is_lost.resize(points.size());
    survivors.clear();
    for (std::size_t i = 0; i < points.size(); ++i) {
      is_lost[i] = contains(points[i], hint);
      if (is_lost[i] == 0) survivors.push_back(points[i]);
    }
    const std::size_t corners = survivors.size();
    if (corners == points.size()) return corners;
    polytope.for_each_edge([&](std::size_t i, std::size_t j) {
      if (is_lost[i] == is_lost[j]) return;
      survivors.push_back(is_lost[i] != 0 ? exit_point(points[i], points[j]) : exit_point(points[j], points[i]));
    });
    return corners;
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
