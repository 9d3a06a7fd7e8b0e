#pragma once

#include <optional>
#include <string>
#include <vector>

#include "zonoloc/range/range.hpp"
#include "zonoloc/sets/constrained_zonotope.hpp"

namespace zonoloc::detail {

/// A box whose dimension is that of a model's state.
using Intervals = std::vector<Interval>;

inline Intervals to_intervals(const Box<>& box) {
  Intervals axes(static_cast<std::size_t>(box.dimension()));
  for (Eigen::Index i = 0; i < box.dimension(); ++i) axes.data()[i] = tamed(box[i]);
  return axes;
}

inline Box<> to_box(const Intervals& axes) {
  Box<> box = Box<>::whole(static_cast<Eigen::Index>(axes.size()));
  for (Eigen::Index i = 0; i < box.dimension(); ++i) box.set(i, axes.data()[i]);
  return box;
}

/// A bounded noise set, and whether its box says all about it.
struct Noise {
  /// This way needs no linear program, which spares a program with only such noise the time to compile one.
  Noise(const Box<>& set, const char* name) : box(to_intervals(set)) {
    for (const Interval& axis : box) {
      if (!is_moderate(axis)) reject(name, " must be bounded and not empty");
    }
  }

  Noise(const ConstrainedZonotope<double>& set, const char* name) : Noise(set.interval_hull(), name) {
    bool is_box = set.constraint_count() == 0;
    for (Eigen::Index j = 0; j < set.generator_count(); ++j) {
      int entries = 0;
      for (Eigen::Index i = 0; i < set.dimension(); ++i) entries += set.G()(i, j) != 0 ? 1 : 0;
      is_box &= entries <= 1;
    }
    if (!is_box) shape = set;
  }

  /// There must be a shape.
  [[nodiscard]] double support(const double* direction) const {
    return SupportOracle<double, Eigen::Dynamic>(*shape).support(direction);
  }

  Intervals box;
  std::optional<ConstrainedZonotope<double>> shape;  ///< Only if it is no box.
};

}  // namespace zonoloc::detail
