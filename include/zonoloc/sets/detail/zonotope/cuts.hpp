// Intersection with strips and halfspaces. The slack factor of each row takes up its rounding, so the result always
// contains the exact one.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "zonoloc/numeric/detail/vector_loops.hpp"
#include "zonoloc/sets/detail/zonotope/joined_factors.hpp"

namespace zonoloc::detail {

/// The strip row·ξ ∈ range in the factors of a set.
struct FactorStrip {
  std::vector<double> row;
  Interval range;
};

/// normal·(x − origin) ∈ range, for a set whose unbounded generators lie along the axes.
template <class Scalar, int Dim>
FactorStrip in_factors(const ConstrainedZonotope<Scalar, Dim>& z, const double* normal, const double* origin,
                       Interval range) {
  FactorStrip strip{{}, range};
  for (Eigen::Index i = 0; i < z.dimension(); ++i) {
    strip.range = strip.range - normal[i] * (Ball{z.c()[i], 0} + Ball{-origin[i], 0}).interval();
  }
  for (Eigen::Index j = 0; j < z.generator_count(); ++j) {
    Ball exact;
    for (Eigen::Index i = 0; i < z.dimension(); ++i) exact = exact + Ball{normal[i], 0} * Ball{z.G()(i, j), 0};
    strip.row.push_back(static_cast<Scalar>(exact.middle));
    strip.range =
        strip.range + (exact + Ball{-strip.row.back(), 0}).interval().magnitude() * Interval{-z.h()[j], z.h()[j]};
  }
  return strip;
}

/// Adds a strip to a set. Factors are symmetric, so a side that is open needs a bound from the set itself. Where there
/// is none, this returns false and leaves the set as it is.
template <class Scalar, int Dim>
bool add_strip(ConstrainedZonotope<Scalar, Dim>& z, FactorStrip strip) {
  const Eigen::Index factors = z.generator_count();
  const Eigen::Index rows = z.constraint_count();
  strip.row.resize(static_cast<std::size_t>(factors));
  Interval values{0, 0};
  for (Eigen::Index j = 0; j < factors; ++j) values = values + strip.row.data()[j] * Interval{-z.h()[j], z.h()[j]};
  if (!values.is_bounded() && !strip.range.is_bounded()) {
    Program program(factor_system(z), LpSolver::automatic);
    std::vector<double> opposite = strip.row;
    for (double& coefficient : opposite) coefficient = -coefficient;
    values = {-program.maximum(opposite.data()), program.maximum(strip.row.data())};
  }
  const Interval range = intersect(strip.range, values);
  if (range.is_empty()) z = ConstrainedZonotope<Scalar, Dim>::empty(z.dimension());
  if (range.is_empty() || (range.lower == values.lower && range.upper == values.upper)) return true;
  if (!range.is_bounded()) return false;

  MatrixX<Scalar> G = MatrixX<Scalar>::Zero(z.dimension(), factors + 1);
  MatrixX<Scalar> A = MatrixX<Scalar>::Zero(rows + 1, factors + 1);
  VectorX<Scalar> b(rows + 1);
  VectorX<Scalar> h(factors + 1);
  for (Eigen::Index j = 0; j < factors; ++j) {
    for (Eigen::Index i = 0; i < z.dimension(); ++i) G(i, j) = z.G()(i, j);
    for (Eigen::Index i = 0; i < rows; ++i) A(i, j) = z.A()(i, j);
    A(rows, j) = static_cast<Scalar>(strip.row.data()[j]);
    h[j] = z.h()[j];
  }
  std::copy_n(z.b().data(), rows, b.data());
  A(rows, factors) = 1;
  b[rows] = static_cast<Scalar>(to_ball(range).middle);
  h[factors] = cast_up<Scalar>((range - Interval::point(b[rows])).magnitude());
  z = {G, z.c(), A, b, h};
  return true;
}

/// set ∩ {x : normal·(x − origin) ∈ range}, or the set itself if that is unbounded where the range is.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> cut(const ConstrainedZonotope<Scalar, Dim>& set, const VectorView& normal,
                                     const VectorView& origin, Interval range) {
  ConstrainedZonotope<Scalar, Dim> z = with_unbounded_axes(set);
  add_strip(z, in_factors(z, normal.data(), origin.data(), range));
  return z;
}

/// Finds the far sides of halfspaces that together are bounded, and drops the others.
///
/// Each halfspace is row·ξ ± s = end with a slack s ≥ 0. With every right-hand side relaxed to reach 0, the solutions
/// form a convex set that contains 0. So if none has a slack as large as some limit, that limit excludes none, and the
/// bounds that were found under it hold without it.
inline void close_open_sides(System factors, std::vector<FactorStrip>& strips) {
  const auto to_zero = [](double x) { return Interval{std::min(x, 0.0), std::max(x, 0.0)}; };
  const auto is_upper = [](const FactorStrip& strip) { return strip.range.upper < kInfinity; };
  const auto end_of = [&](const FactorStrip& strip) { return is_upper(strip) ? strip.range.upper : strip.range.lower; };
  double size = 1;
  for (const Interval& bound : factors.bounds) size = std::max(size, bound.is_bounded() ? bound.magnitude() : 0);
  for (const FactorStrip& strip : strips)
    size = std::max(size, std::abs(end_of(strip)) / (norm1(strip.row.data(), strip.row.size()) + kTiny));
  const std::size_t first = factors.variables();
  while (!strips.empty()) {
    System system;
    system.bounds = factors.bounds;
    for (const FactorStrip& strip : strips)
      system.bounds.push_back({0, 1e9 * size * norm1(strip.row.data(), strip.row.size())});
    for (std::size_t i = 0; i < factors.rows(); ++i)
      std::copy_n(factors.row(i), first, system.add_row(to_zero(factors.ranges[i].lower)));
    for (std::size_t k = 0; k < strips.size(); ++k) {
      double* const row = system.add_row(to_zero(end_of(strips[k])));
      std::copy(strips[k].row.begin(), strips[k].row.end(), row);
      row[first + k] = is_upper(strips[k]) ? 1 : -1;
    }
    Program program(system, LpSolver::automatic);
    std::vector<FactorStrip> bounded;
    std::vector<double> slacks;
    for (std::size_t k = 0; k < strips.size(); ++k) {
      slacks.push_back(std::max(0.0, program.range_of(first + k).upper));
      if (slacks.back() < 1e-3 * system.bounds[first + k].upper) bounded.push_back(strips[k]);
    }
    if (bounded.size() == strips.size()) {
      for (std::size_t k = 0; k < strips.size(); ++k)
        strips[k].range =
            intersect(strips[k].range, Interval::point(end_of(strips[k])) + Interval{-slacks[k], slacks[k]});
      return;
    }
    strips = std::move(bounded);
  }
}

/// {x ∈ set : lower ≤ Hx ≤ upper}, as far as that can be represented.
template <class Scalar, int Dim>
ConstrainedZonotope<Scalar, Dim> cut_to_strips(const ConstrainedZonotope<Scalar, Dim>& set, const MatrixX<Scalar>& H,
                                               const Box<Scalar>& ranges) {
  if (ranges.is_empty()) return ConstrainedZonotope<Scalar, Dim>::empty(set.dimension());
  ConstrainedZonotope<Scalar, Dim> z = with_unbounded_axes(set);
  const std::vector<double> origin(static_cast<std::size_t>(z.dimension()));
  std::vector<double> normal = origin;
  std::vector<FactorStrip> open;
  for (Eigen::Index i = 0; i < H.rows(); ++i) {
    for (Eigen::Index j = 0; j < H.cols(); ++j) normal.data()[j] = H(i, j);
    const FactorStrip strip = in_factors(z, normal.data(), origin.data(), ranges[i]);
    if (!add_strip(z, strip)) open.push_back(strip);
  }
  if (open.empty() || z.generator_count() == 0) return z;
  close_open_sides(factor_system(z), open);
  for (const FactorStrip& strip : open) {
    if (z.generator_count() > 0) add_strip(z, strip);
  }
  return z;
}

/// Whether a box has an axis that a constrained zonotope cannot hold by itself.
template <class Scalar, int Dim>
bool has_open_side(const Box<Scalar, Dim>& box) {
  for (Eigen::Index i = 0; i < box.dimension(); ++i) {
    if (std::isinf(box[i].lower) != std::isinf(box[i].upper)) return true;
  }
  return false;
}

}  // namespace zonoloc::detail
