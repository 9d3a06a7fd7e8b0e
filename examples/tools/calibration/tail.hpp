// How far beyond a recording's worst error the next one may go.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <vector>

inline constexpr double kDefaultMargin = 0.2;

/// What to add to the largest of some values, at the least `margin` × `size`.
///
/// The largest values of most noise thin out exponentially, and their mean excess over the next one is the scale β of
/// that. A recording as long as this one then passes this one's largest by x·β about once in eˣ times. The default
/// margin takes x = 2. Noise with a hard limit has a tiny β, and gets only the share of its size.
inline double allowance(std::vector<double> values, double size, double margin) {
  constexpr double kScalesPerMargin = 2 / kDefaultMargin;
  constexpr std::size_t kFewestForTail = 20;
  if (values.size() < kFewestForTail) return margin * size;
  const std::size_t top = std::clamp<std::size_t>(values.size() / 100, 5, 30);
  std::nth_element(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(top), values.end(), std::greater<>());
  double scale = 0;
  for (std::size_t k = 0; k < top; ++k) scale += (values[k] - values[top]) / static_cast<double>(top);
  return margin * std::max(size, kScalesPerMargin * scale);
}
