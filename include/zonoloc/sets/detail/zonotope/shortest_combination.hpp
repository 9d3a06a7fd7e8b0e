#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/lp/program.hpp"
#include "zonoloc/sets/detail/tuning.hpp"
#include "zonoloc/sets/detail/zonotope/plain_algebra.hpp"

namespace zonoloc::detail {

/// About the weights w with Σ wⱼ·columnⱼ = target that have the least Σ |wⱼ|·‖columnⱼ‖. It is only a proposal.
///
/// The program sees the target and the columns at length 1. Its variables are the positive and the negative part of
/// each weight.
template <class Matrix>
std::vector<double> shortest_combination(const Matrix& columns, const double* target, Program& program) {
  const auto count = static_cast<std::size_t>(columns.cols());
  std::vector<double> weights(count);
  const double length = std::sqrt(dot(target, target, column_size(columns)));
  if (!(length > kTiny && length < kInfinity)) return weights;
  std::vector<double> scales;
  for (Eigen::Index j = 0; j < columns.cols(); ++j) scales.push_back(1 / (column_norm(columns, j) + kTiny));

  System system;
  system.bounds.resize(2 * count, {0, tuning::kMostGeneratorShare});
  for (Eigen::Index i = 0; i < columns.rows(); ++i) {
    double* const row = system.add_row(Interval::point(target[i] / length));
    for (std::size_t j = 0; j < count; ++j) {
      row[2 * j] = scales[j] * columns(i, static_cast<Eigen::Index>(j));
      row[2 * j + 1] = -row[2 * j];
    }
  }
  program.load(system);
  program.maximum(std::vector<double>(2 * count, -1).data());
  const std::vector<double> parts = program.point();
  for (std::size_t j = 0; j < count; ++j) weights[j] = (parts[2 * j] - parts[2 * j + 1]) * scales[j] * length;
  return weights;
}

}  // namespace zonoloc::detail
