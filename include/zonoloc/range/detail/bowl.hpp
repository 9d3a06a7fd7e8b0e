#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "zonoloc/numeric/detail/points.hpp"
#include "zonoloc/sets/halfspace.hpp"

namespace zonoloc::detail {

/// An anchor. In the plane, the points that it is measured from lie `depth` below it.
template <int Dim>
struct Focus {
  Point<Dim> center;
  double depth = 0;

  /// Each square has 3 roundings, and their sum Dim more. The root halves those, and adds 1.
  static constexpr double kRoundings = 4;

  [[nodiscard]] double distance(const Point<Dim>& x) const {
    return std::sqrt(squared_distance(x, center) + depth * depth);
  }

  /// At least the distance to another. The difference of the depths is one more square.
  [[nodiscard]] double baseline_to(const Focus& other) const {
    return up(Focus{center, depth - other.depth}.distance(other.center), kRoundings);
  }
};

/// The inside of one sheet of a hyperboloid: the points that are nearer to one focus than to another by at least a
/// lead k ≥ 0.
///
/// With the distances r to the inner focus n and R to the outer one f, R − r ≥ k is R² − r² − k² ≥ 2k·r. The left side
/// is linear in the point and the right side convex, so the bowl is convex.
template <int Dim>
class Bowl {
 public:
  /// A test needs none.
  struct Hint {};

  Bowl(const Focus<Dim>& inner, const Focus<Dim>& outer, double lead) : inner_(inner), outer_(outer), lead_(lead) {}

  /// True only with proof, by the triangle inequality.
  [[nodiscard]] bool is_empty() const { return lead_ > inner_.baseline_to(outer_); }

  /// True only with proof that x is inside, and not on the sheet.
  bool contains(const Point<Dim>& x, Hint& /*hint*/) const {
    const double to_inner = inner_.distance(x);
    const double to_outer = outer_.distance(x);
    return to_outer - to_inner - rounding_error(Focus<Dim>::kRoundings + 1, to_outer + to_inner) > lead_;
  }

  /// A halfspace with a normal of length 1 that holds all points of the bowl within `reach` of the origin. It touches
  /// the sheet as seen from the inner focus in the direction of x, and so cuts x off. There is none if x seems to be
  /// inside, or where the bowl is only a ray.
  ///
  /// For any unit vector u, r ≥ u·(point − n). That makes the inequality above linear.
  [[nodiscard]] std::optional<Halfspace<Dim>> tangent_towards(const Point<Dim>& x, double reach) const {
    const double distance = inner_.distance(x);
    if (outer_.distance(x) - distance >= lead_) return std::nullopt;
    const double scale = lead_ / (distance + kTiny);
    const Point<Dim> pull = (x - inner_.center) * scale;  // k·u
    const Point<Dim> axis = outer_.center - inner_.center;
    const double drop = outer_.depth - inner_.depth;
    const Point<Dim> normal = axis + pull;
    const double offset =
        (axis.dot(outer_.center + inner_.center) + drop * (outer_.depth + inner_.depth) - lead_ * lead_) / 2 +
        pull.dot(inner_.center) - scale * inner_.depth * inner_.depth;
    // k·u may be too long by the distance's roundings, a sum, a quotient, a difference and a product. A term of the
    // offset has 3 roundings of its own, Dim − 1 in its sum over the axes, and 4 in the other sums. The normal has
    // fewer.
    constexpr double kRoundings = (Focus<Dim>::kRoundings + 4) + (3 + Dim - 1 + 4);
    const double span = norm1(axis) + std::abs(drop) + 2 * lead_;
    const double size = reach + extent_of(inner_) + extent_of(outer_) + lead_;
    const double length = norm(normal);
    if (!(length > kTiny)) return std::nullopt;
    // A side that is farther than this misses those points either way.
    const double limit = 4 * reach;
    const double side = std::clamp((offset + rounding_error(kRoundings, span * size)) / length, -limit, limit);
    return Halfspace<Dim>{normal / length, side + rounding_error(1, reach + std::abs(side))};  // Of the divisions.
  }

  /// For way > 0, a bowl whose points are at least so far inside this one. For way < 0, one that holds all points
  /// within −way of this one. There is none for a bowl that hardly opens.
  ///
  /// The bowl goes on for ever in each direction within an angle α of its axis, where cos α is the lead over the level
  /// baseline. That cone holds a ball of radius |way| at |way| / sin α along the axis, so the bowl moves by as much.
  [[nodiscard]] std::optional<Bowl> inset(double way) const {
    const Point<Dim> axis = inner_.center - outer_.center;
    const double baseline = norm(axis);
    const double cosine = lead_ / (baseline + kTiny);
    // The cosine has a difference, 3 in the length, a sum and a quotient. Its square and 1 less that add 2.
    const double squared_sine = 1 - cosine * cosine - rounding_error(2 * 6 + 2, 1);
    if (!(squared_sine > 0 && baseline > kTiny)) return std::nullopt;
    const double length = up(std::abs(way) / std::sqrt(squared_sine), 2);
    const Point<Dim> shift = axis * std::copysign(length / baseline, way);
    // Each focus is off by the axis's difference, 4 in the baseline, a quotient, a product and its own sum.
    const double error = rounding_error(8, 2 * norm1(shift) + norm1(inner_.center) + norm1(outer_.center));
    const double lead = way > 0 ? up(lead_ + error) : down(lead_ - error);
    if (!(lead >= 0)) return std::nullopt;
    return Bowl({inner_.center + shift, inner_.depth}, {outer_.center + shift, outer_.depth}, lead);
  }

  /// Where the edge from a point in the bowl leaves it. The root is only a proposal: a point is returned only if it
  /// tests as inside, and then convexity puts the whole stretch before it inside too.
  [[nodiscard]] Point<Dim> exit_point(const Point<Dim>& inside, const Point<Dim>& outside) const {
    const Point<Dim> edge = outside - inside;
    const double to_inner = inner_.distance(inside);
    const double to_outer = outer_.distance(inside);
    const double lead = lead_ + kAim * (to_inner + to_outer + norm1(edge));
    // At the share t of the edge, R² − r² − k² = α + β·t, and r² = ρ + 2σ·t + τ·t².
    const double alpha = (to_outer - to_inner) * (to_outer + to_inner) - lead * lead;
    const double beta = 2 * edge.dot(inner_.center - outer_.center);
    const double rho = to_inner * to_inner;
    const double sigma = edge.dot(inside - inner_.center);
    const double tau = squared_norm(edge);
    // The first root of (α + β·t)² = w·r², in forms that do not cancel for a small lead.
    const double w = 4 * lead * lead;
    const double discriminant =
        w * (beta * beta * rho - 2 * alpha * beta * sigma + alpha * alpha * tau + w * (sigma * sigma - tau * rho));
    const double share =
        (alpha * alpha - w * rho) / (std::sqrt(std::max(discriminant, 0.0)) - alpha * beta + w * sigma);
    if (!(share > 0)) return inside;
    const Point<Dim> exit = stepped(inside, std::min(share, 1.0), edge);
    Hint hint;
    return contains(exit, hint) ? exit : inside;
  }

 private:
  /// The proposal aims at a lead that is greater by this share of the distances, to pass the test despite its rounding.
  static constexpr double kAim = 1e-10;

  static double extent_of(const Focus<Dim>& focus) { return norm1(focus.center) + std::abs(focus.depth); }

  Focus<Dim> inner_;
  Focus<Dim> outer_;
  double lead_;
};

}  // namespace zonoloc::detail
