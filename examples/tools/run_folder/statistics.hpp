#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

/// The value that a share of the others is below. There must be one.
inline double quantile(std::vector<double> values, double share) {
  const auto nth = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), nth, values.end());
  return *nth;
}
