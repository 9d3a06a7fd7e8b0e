// Sets and statuses as text. Numbers get enough digits to read back unchanged, so no bound is rounded inward.
#pragma once

#include <array>
#include <charconv>
#include <ostream>
#include <string>

#include "zonoloc/filter/status.hpp"
#include "zonoloc/sets/constrained_zonotope.hpp"
#include "zonoloc/sets/polytope.hpp"

namespace zonoloc {
namespace detail {

/// The shortest text that reads back as x, in any locale.
template <class Scalar>
std::string to_text(Scalar x) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), x).ptr};
}

/// As [a, b; c, d].
template <class Matrix>
std::string matrix_text(const Matrix& matrix) {
  std::string text = "[";
  for (Eigen::Index i = 0; i < matrix.size(); ++i) {
    if (i > 0) text += i % matrix.cols() == 0 ? "; " : ", ";
    text += to_text(matrix(i / matrix.cols(), i % matrix.cols()));
  }
  return text + "]";
}

}  // namespace detail

/// Writes the name of a status.
inline std::ostream& operator<<(std::ostream& out, Status status) { return out << to_string(status); }

/// Writes `[lower, upper]`, with enough digits to read back unchanged.
inline std::ostream& operator<<(std::ostream& out, Interval x) {
  return out << '[' << detail::to_text(x.lower) << ", " << detail::to_text(x.upper) << ']';
}

/// Writes the interval of each axis with an `x` between them, or `empty`.
template <class Scalar, int Dim>
std::ostream& operator<<(std::ostream& out, const Box<Scalar, Dim>& box) {
  if (box.is_empty()) return out << "empty";
  for (Eigen::Index i = 0; i < box.dimension(); ++i) out << (i > 0 ? " x " : "") << box[i];
  return out;
}

/// Writes its box, and then a line for each halfspace.
template <int Dim>
std::ostream& operator<<(std::ostream& out, const Polytope<Dim>& polytope) {
  out << polytope.interval_hull();
  for (const Halfspace<Dim>& side : polytope.halfspaces()) {
    out << "\n  " << detail::matrix_text(side.normal.transpose()) << " x <= " << detail::to_text(side.offset);
  }
  return out;
}

/// Writes G, c, A, b and h on one line.
template <class Scalar, int Dim>
std::ostream& operator<<(std::ostream& out, const ConstrainedZonotope<Scalar, Dim>& z) {
  return out << "G = " << detail::matrix_text(z.G()) << ", c = " << detail::matrix_text(z.c())
             << ", A = " << detail::matrix_text(z.A()) << ", b = " << detail::matrix_text(z.b())
             << ", h = " << detail::matrix_text(z.h());
}

}  // namespace zonoloc
