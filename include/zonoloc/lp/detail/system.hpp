#pragma once

#include <cstddef>
#include <vector>

#include "zonoloc/numeric/interval.hpp"

namespace zonoloc::detail {

/// Linear constraints on real variables: x[j] ∈ bounds[j], and row(i)·x ∈ ranges[i]. The numbers count as exact.
/// Declare all variables before the first row.
struct System {
  std::vector<Interval> bounds;
  std::vector<Interval> ranges;
  std::vector<double> coefficients;

  [[nodiscard]] std::size_t variables() const { return bounds.size(); }
  [[nodiscard]] std::size_t rows() const { return ranges.size(); }
  [[nodiscard]] const double* row(std::size_t i) const { return coefficients.data() + i * variables(); }

  /// Appends a row of zeros and returns its coefficients, which stay valid until the next row is added.
  double* add_row(Interval range) {
    ranges.push_back(range);
    coefficients.resize(rows() * variables());
    return coefficients.data() + (rows() - 1) * variables();
  }

  void keep_rows(std::size_t count) {
    ranges.resize(count);
    coefficients.resize(count * variables());
  }
};

}  // namespace zonoloc::detail
