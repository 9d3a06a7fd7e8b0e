// Numbers in the findings about a recording, and the bounds that are proposed from them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <string>
#include <vector>

#include "run_folder/csv_output.hpp"
#include "run_folder/statistics.hpp"
#include "zonoloc/numeric/interval.hpp"

inline constexpr double kMargin = 0.2;
/// Files give only so many digits, so a bound counts as broken only beyond this.
inline constexpr double kFilePrecision = 1e-5;

inline std::string list_of(const std::vector<double>& values) {
  std::string text;
  for (const double value : values) text += (text.empty() ? "" : ", ") + figure(value);
  return values.size() == 1 ? text : '[' + text + ']';
}

inline std::string list_of(zonoloc::Interval x) { return list_of(std::vector<double>{x.lower, x.upper}); }

/// Upward to three digits.
inline double round_up(double x) {
  const double unit = x == 0 ? 1 : std::pow(10, std::floor(std::log10(std::abs(x))) - 2);
  return std::strtod(figure(std::ceil(x / unit) * unit).c_str(), nullptr);
}

inline double with_margin(double seen) { return round_up((1 + kMargin) * std::max(seen, kFilePrecision)); }

inline zonoloc::Interval with_margin(zonoloc::Interval seen) {
  const double margin = std::max(kMargin * (seen.upper - seen.lower) / 2, kFilePrecision);
  return {-round_up(margin - seen.lower), round_up(seen.upper + margin)};
}

/// NaN, for a range without truth, is not outside.
inline bool is_outside(double x, zonoloc::Interval bound) {
  return x < bound.lower - kFilePrecision || x > bound.upper + kFilePrecision;
}
