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

/// Outward, to three digits of its width.
inline zonoloc::Interval rounded_out(zonoloc::Interval x) {
  const double per_unit = std::pow(10, 2 - std::floor(std::log10(std::max(x.upper - x.lower, 10 * kFilePrecision))));
  const double dust = 1e-6;  // Of a unit, so that what is round stays as it is.
  return {std::floor(x.lower * per_unit + dust) / per_unit, std::ceil(x.upper * per_unit - dust) / per_unit};
}

inline double with_margin(double seen, double margin) {
  return round_up((1 + margin) * std::max(seen, kFilePrecision));
}

inline zonoloc::Interval with_margin(zonoloc::Interval seen, double margin) {
  const double more = std::max(margin * (seen.upper - seen.lower) / 2, kFilePrecision);
  return {-round_up(more - seen.lower), round_up(seen.upper + more)};
}

inline std::string percent(double share) { return figure(std::round(1000 * share) / 10) + '%'; }

/// NaN, for a range without truth, is not outside.
inline bool is_outside(double x, zonoloc::Interval bound) {
  return x < bound.lower - kFilePrecision || x > bound.upper + kFilePrecision;
}
