// Arithmetic on points in the plane and in space. Each form of Eigen expression costs a user's compiler some seventy
// functions, so the library keeps to sums, multiples and dot(), and has plain loops for the rest.
#pragma once

#include <algorithm>
#include <cmath>

#include "zonoloc/numeric/detail/rounding.hpp"
#include "zonoloc/numeric/eigen.hpp"

namespace zonoloc::detail {

struct Disc {
  Point<2> center;
  double radius;
};

/// A point that is 0 but on one axis.
template <int Dim>
inline Point<Dim> on_axis(int axis, double value) {
  Point<Dim> x;
  for (int i = 0; i < Dim; ++i) x.data()[i] = i == axis ? value : 0;
  return x;
}

/// |a|·|b|
template <int Dim>
inline double abs_dot(const Point<Dim>& a, const Point<Dim>& b) {
  double sum = 0;
  for (int i = 0; i < Dim; ++i) sum += std::abs(a.data()[i] * b.data()[i]);
  return sum;
}

template <int Dim>
inline double norm1(const Point<Dim>& x) {
  const double level = std::abs(x.data()[0]) + std::abs(x.data()[1]);
  return Dim == 2 ? level : level + std::abs(x.data()[Dim - 1]);
}

template <int Dim>
inline double max_norm(const Point<Dim>& x) {
  return std::max({std::abs(x.data()[0]), std::abs(x.data()[1]), std::abs(x.data()[Dim - 1])});
}

template <int Dim>
inline double squared_norm(const Point<Dim>& x) {
  return x.dot(x);
}

template <int Dim>
inline double squared_distance(const Point<Dim>& a, const Point<Dim>& b) {
  return squared_norm<Dim>(a - b);
}

template <int Dim>
inline double norm(const Point<Dim>& x) {
  return std::sqrt(squared_norm(x));
}

/// At least the 2-norm.
template <int Dim>
inline double norm_bound(const Point<Dim>& x) {
  return up(norm(x), 3);  // The root halves the 3 roundings of the squares, and adds 1.
}

/// The support of a ball around the origin, along any normal of length 1.
inline double ball_support(double radius) { return up(radius, kUnitRoundings); }

/// from + share·way
template <int Dim>
inline Point<Dim> stepped(const Point<Dim>& from, double share, const Point<Dim>& way) {
  return from + way * share;
}

/// Extends the corners of a box to hold a point.
template <int Dim>
inline void extend(Point<Dim>& lowest, Point<Dim>& highest, const Point<Dim>& x) {
  for (int i = 0; i < Dim; ++i) {
    lowest.data()[i] = std::min(lowest.data()[i], x.data()[i]);
    highest.data()[i] = std::max(highest.data()[i], x.data()[i]);
  }
}

inline double cross(const Point<2>& a, const Point<2>& b) { return a.x() * b.y() - a.y() * b.x(); }

/// A template, so that a planar program never compiles a point in space.
template <int Dim, class = std::enable_if_t<Dim == 3>>
inline Point<Dim> cross(const Point<Dim>& a, const Point<Dim>& b) {
  return {a.y() * b.z() - a.z() * b.y(), a.z() * b.x() - a.x() * b.z(), a.x() * b.y() - a.y() * b.x()};
}

inline Point<2> unit_vector(double angle) { return {std::cos(angle), std::sin(angle)}; }

/// A quarter turn anticlockwise.
inline Point<2> perpendicular(const Point<2>& a) { return {-a.y(), a.x()}; }

}  // namespace zonoloc::detail
