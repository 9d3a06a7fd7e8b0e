// Exact answers in rational arithmetic, by trying every basis. For small sets only.
#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "zonoloc/sets/constrained_zonotope.hpp"

namespace exact {

using Row = std::vector<mpq_class>;

/// Stands in for an infinite h. A result beyond its square root counts as unbounded.
inline constexpr double kLarge = 0x1p400;

/// Makes `column` a unit vector with its 1 in `row`, swapping rows from below. False if there is no pivot.
inline bool pivot(std::vector<Row>& rows, std::size_t row, std::size_t column) {
  const auto begin = rows.begin() + static_cast<std::ptrdiff_t>(std::min(row, rows.size()));
  const auto found = std::find_if(begin, rows.end(), [&](const Row& r) { return r[column] != 0; });
  if (found == rows.end()) return false;
  std::swap(*found, rows[row]);
  const mpq_class scale = rows[row][column];
  for (mpq_class& entry : rows[row]) entry /= scale;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const mpq_class multiple = i == row ? 0 : rows[i][column];
    for (std::size_t j = 0; j < rows[i].size(); ++j) rows[i][j] -= multiple * rows[row][j];
  }
  return true;
}

/// Every vertex of {ξ : rows·(ξ, −1) = 0, |ξ| ≤ h}.
inline std::vector<Row> factor_vertices(std::vector<Row> rows, const Row& h) {
  const std::size_t n = h.size();
  std::size_t rank = 0;
  for (std::size_t j = 0; j < n; ++j) rank += pivot(rows, rank, j) ? 1 : 0;
  for (; rows.size() > rank; rows.pop_back()) {
    if (rows.back()[n] != 0) return {};
  }
  std::vector<Row> vertices;
  for (unsigned basis = 0; basis < 1U << n; ++basis) {
    std::vector<std::size_t> basic;
    std::vector<std::size_t> others;
    for (std::size_t j = 0; j < n; ++j) ((basis >> j & 1U) != 0 ? basic : others).push_back(j);
    bool is_basis = basic.size() == rank;
    for (std::size_t k = 0; is_basis && k < rank; ++k) is_basis = pivot(rows, k, basic[k]);
    for (unsigned signs = 0; is_basis && signs < 1U << others.size(); ++signs) {
      Row xi(n);
      for (std::size_t k = 0; k < others.size(); ++k) xi[others[k]] = h[others[k]] * ((signs >> k & 1U) != 0 ? 1 : -1);
      bool is_feasible = true;
      for (std::size_t k = 0; is_feasible && k < rank; ++k) {
        xi[basic[k]] = rows[k][n];
        for (const std::size_t j : others) xi[basic[k]] -= rows[k][j] * xi[j];
        is_feasible = abs(xi[basic[k]]) <= h[basic[k]];
      }
      if (is_feasible) vertices.push_back(xi);
    }
  }
  return vertices;
}

/// Points whose convex hull is the set.
template <class Scalar, int Dim>
std::vector<Row> points(const zonoloc::ConstrainedZonotope<Scalar, Dim>& z) {
  std::vector<Row> rows(static_cast<std::size_t>(z.constraint_count()));
  Row h;
  for (Eigen::Index j = 0; j < z.generator_count(); ++j) h.emplace_back(std::min(double{z.h()[j]}, kLarge));
  for (Eigen::Index i = 0; i < z.constraint_count(); ++i) {
    for (Eigen::Index j = 0; j < z.generator_count(); ++j) rows.data()[i].emplace_back(z.A()(i, j));
    rows.data()[i].emplace_back(z.b()[i]);
  }
  std::vector<Row> result;
  for (const Row& xi : factor_vertices(rows, h)) {
    Row& x = result.emplace_back();
    for (Eigen::Index i = 0; i < z.dimension(); ++i) {
      x.emplace_back(z.c()[i]);
      for (Eigen::Index j = 0; j < z.generator_count(); ++j) x.back() += mpq_class(z.G()(i, j)) * xi.data()[j];
    }
  }
  return result;
}

template <class Vector>
mpq_class dot(const Vector& direction, const Row& x) {
  mpq_class sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i) sum += mpq_class(direction[static_cast<Eigen::Index>(i)]) * x[i];
  return sum;
}

/// There must be a point.
template <class Vector>
mpq_class support(const std::vector<Row>& points, const Vector& direction) {
  mpq_class most = dot(direction, points.at(0));
  for (const Row& x : points) most = std::max(most, dot(direction, x));
  return most;
}

}  // namespace exact
