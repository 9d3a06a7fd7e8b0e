#pragma once

#include <algorithm>
#include <cmath>

#include "zonoloc/numeric/detail/ball.hpp"
#include "zonoloc/range/ring.hpp"
#include "zonoloc/sets/constrained_zonotope.hpp"

namespace zonoloc {

/// The part of a ring whose angle, seen from the centre, lies in `angle` modulo 2π.
struct RingSector {
  Ring ring;       ///< The whole ring.
  Interval angle;  ///< In radians, anticlockwise from the world's x axis.
};

/// Lemma 2: the positions that fit a range with a bearing to a neighbour at a known point. It throws as ring() does,
/// and for a range without a bearing.
inline RingSector ring_sector(const Range& range, const Point<2>& neighbour) {
  detail::require(range.bearing.has_value(), "range.bearing is needed for a sector");
  return {ring(range, neighbour), detail::true_angles(*range.bearing)};
}

namespace detail {

/// A sector relative to its centre, as a middle direction and a half-angle. Every enclosure takes its offsets from
/// support(), so its normals may be rounded in any way.
class AnnularSector {
 public:
  AnnularSector(Interval radius, const Point<2>& middle, const Point<2>& half_turn)
      : radius_(radius), middle_(middle), half_turn_(half_turn) {}

  AnnularSector(Interval radius, Interval angle)
      : AnnularSector(of_arc(radius, angle.magnitude() <= kLargestAngle ? to_ball(angle) : wrapped(to_ball(angle)))) {}

  /// Spans at most 2π/3. Beyond that the trapezoid's outer corners are more than twice as far out as the ring.
  [[nodiscard]] bool is_narrow() const { return half_turn_.x() >= kNarrowCosine; }
  [[nodiscard]] const Point<2>& middle() const { return middle_; }
  [[nodiscard]] double half_cosine() const { return half_turn_.x(); }

  /// Of support(). Its two products with the middle are each off by kUnitRoundings + 2, and the half-angle's cosine and
  /// sine by kTrigRoundings, which makes 54 in the cosine. Choosing the wrong case, or a normal that is too long, costs
  /// no more than the error of what is compared: 2·kUnitRoundings + kTrigRoundings + 2. The rest takes 4.
  [[nodiscard]] double error() const { return rounding_error(54 + 66 + 4, radius_.upper); }

  /// The direction of the anticlockwise (+1) or clockwise (−1) edge.
  [[nodiscard]] Point<2> edge(double side) const {
    return stepped<2>(middle_ * half_turn_.x(), side * half_turn_.y(), perpendicular(middle_));
  }

  /// An upper bound on normal·x over the sector, for a normal of length 1.
  [[nodiscard]] double support(const Point<2>& normal) const {
    return support(normal.dot(middle_), cross(normal, middle_));
  }

  /// The same for a normal that has these components along the middle and across it.
  [[nodiscard]] double support(double along, double across) const {
    const double to_edge = along * half_turn_.x() + std::abs(across) * half_turn_.y();
    const double cosine = along >= half_turn_.x() ? 1 : to_edge;
    return std::max(cosine * radius_.upper, cosine * radius_.lower) + error();
  }

  /// Visits the four sides of the trapezoid of Lemma 2, and for a wide sector those of a 16-gon as well.
  template <class Visit>
  void for_each_side(const Visit& visit) const {
    const auto side = [&](const Point<2>& normal) { visit(Halfspace<2>{normal, support(normal)}); };
    side(middle_);
    side(-middle_);
    side(perpendicular(edge(1)));
    side(-perpendicular(edge(-1)));
    for (int i = 0; i < 16 && !is_narrow(); ++i) side(unit_vector(kPi * i / 8));
  }

  static constexpr std::size_t kMostSides = 20;

 private:
  static constexpr double kNarrowCosine = 0.5 - 1e-9;  ///< Of π/3, whichever way that has been rounded.

  static AnnularSector of_arc(Interval radius, Ball angles) {
    return {radius, unit_vector(angles.middle), unit_vector(std::min(angles.radius, kPi))};
  }

  Interval radius_;
  Point<2> middle_;
  Point<2> half_turn_;  ///< The cosine and sine of the half-angle.
};

inline void check(const Ring& ring) {
  require(detail::all_finite(ring.center), "ring.center must be finite");
  require(ring.radius.lower >= 0 && !std::isnan(ring.radius.upper), "ring.radius must not be negative or NaN");
}

}  // namespace detail
}  // namespace zonoloc
