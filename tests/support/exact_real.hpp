// Rational numbers for tests of rounding. Roots, sines and π are right to 200 bits, and exact where they are rational.
#pragma once

#include <gmpxx.h>
#include <mpfr.h>

#include <cmath>
#include <limits>
#include <vector>

#include "support/random.hpp"
#include "zonoloc/numeric/detail/ball.hpp"
#include "zonoloc/sets/halfspace.hpp"

namespace exact {

using Real = mpq_class;

inline Real apply(int (*function)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t), const Real& x) {
  mpfr_t value;
  mpfr_init2(value, 200);
  mpfr_set_q(value, x.get_mpq_t(), MPFR_RNDN);
  function(value, value, MPFR_RNDN);
  Real result;
  mpfr_get_q(result.get_mpq_t(), value);
  mpfr_clear(value);
  return result;
}

inline Real root(const Real& x) { return apply(mpfr_sqrt, x); }

inline const Real& pi() {
  static const Real value = apply(mpfr_acos, -1);
  return value;
}

/// The least double that is at least x.
inline double above(const Real& x) {
  const double nearby = x.get_d();
  return nearby >= x ? nearby : std::nextafter(nearby, std::numeric_limits<double>::infinity());
}

inline double below(const Real& x) { return -above(-x); }
inline zonoloc::Interval around(const Real& x) { return {below(x), above(x)}; }

/// These take infinite bounds too.
inline bool is_at_most(const Real& x, double bound) { return cmp(x, bound) <= 0; }
inline bool holds(zonoloc::Interval bounds, const Real& x) {
  return is_at_most(x, bounds.upper) && is_at_most(-x, -bounds.lower);
}

/// Modulo 2π.
inline bool holds_angle(zonoloc::detail::Ball arc, const Real& angle) {
  const Real gap = angle - arc.middle;
  return abs(gap - std::round(gap.get_d() / (2 * M_PI)) * (2 * pi())) <= arc.radius;
}

/// A point of the plane.
struct Vector {
  Vector(Real first, Real second) : x(std::move(first)), y(std::move(second)) {}
  Vector(const zonoloc::Point<2>& point) : x(point.x()), y(point.y()) {}

  [[nodiscard]] Real dot(const Vector& other) const { return x * other.x + y * other.y; }
  [[nodiscard]] Real length() const { return root(dot(*this)); }
  [[nodiscard]] bool is_within(const Real& radius) const { return dot(*this) <= radius * radius; }

  [[nodiscard]] Vector turned(const Real& angle) const {
    const Real cosine = apply(mpfr_cos, angle);
    const Real sine = apply(mpfr_sin, angle);
    return {cosine * x - sine * y, sine * x + cosine * y};
  }

  Real x, y;
};

inline Vector operator+(const Vector& a, const Vector& b) { return {a.x + b.x, a.y + b.y}; }
inline Vector operator-(const Vector& a, const Vector& b) { return {a.x - b.x, a.y - b.y}; }
inline Vector operator*(const Real& factor, const Vector& a) { return {factor * a.x, factor * a.y}; }

/// The corners of a convex polygon, in order.
using Outline = std::vector<Vector>;

inline Outline box_outline(zonoloc::Interval x, zonoloc::Interval y) {
  return {{x.lower, y.lower}, {x.upper, y.lower}, {x.upper, y.upper}, {x.lower, y.upper}};
}

inline Outline clipped(const Outline& outline, const zonoloc::Halfspace<2>& side) {
  Outline result;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Vector& from = outline[i];
    const Vector& to = outline[(i + 1) % outline.size()];
    const Real excess = from.dot(side.normal) - side.offset;
    const Real next_excess = to.dot(side.normal) - side.offset;
    if (excess <= 0) result.push_back(from);
    if (sgn(excess) * sgn(next_excess) < 0) result.push_back(from + excess / (excess - next_excess) * (to - from));
  }
  return result;
}

/// There must be a corner.
inline Real farthest(const Outline& outline, const Vector& direction) {
  Real most = outline.at(0).dot(direction);
  for (const Vector& corner : outline) most = std::max(most, corner.dot(direction));
  return most;
}

}  // namespace exact

/// Between 10 to these powers, evenly in the exponent.
inline double any_size(Random& random, double least = -3, double most = 3) {
  return std::pow(10, random.uniform(least, most));
}

inline zonoloc::Point<2> any_point(Random& random, double size) {
  return {size * random.uniform(), size * random.uniform()};
}

inline double any_sign(Random& random) { return random.chance(0.5) ? 1 : -1; }
