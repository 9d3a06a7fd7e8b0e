// What the fit of a team's paths solves for.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <vector>

#include "run_folder/distances.hpp"
#include "run_folder/line_of_sight.hpp"

/// x, y, z and a heading that is not wrapped. A bias has the same type: an offset, and an error per metre.
using Knot = BodyPose<double>;

/// Straight from knot to knot, and still beyond its ends. A beacon has one knot.
struct Path {
  /// Between the knot `index` and the next.
  struct Place {
    std::size_t index;
    double share;
  };

  [[nodiscard]] Place place(double time) const {
    const auto next = static_cast<std::size_t>(std::upper_bound(times.begin(), times.end(), time) - times.begin());
    if (next == 0 || next == times.size()) return {next == 0 ? 0 : next - 1, 0};
    return {next - 1, (time - times[next - 1]) / (times[next] - times[next - 1])};
  }

  [[nodiscard]] Knot at(double time) const {
    const auto [index, share] = place(time);
    Knot knot = knots[index];
    for (std::size_t i = 0; i < knot.size() && share > 0; ++i) knot[i] += share * (knots[index + 1][i] - knot[i]);
    return knot;
  }

  std::vector<double> times;
  std::vector<Knot> knots;
};

/// One coordinate of the nearest point that a member's region allows.
inline double nearest_in_region(const Member& member, std::size_t axis, double value) {
  if (!member.region || static_cast<Eigen::Index>(axis) >= member.region->dimension()) return value;
  const zonoloc::Interval side = (*member.region)[static_cast<Eigen::Index>(axis)];
  return std::clamp(value, side.lower, side.upper);
}

struct Solution {
  std::vector<Path> paths;          ///< By member.
  Knot team_bias{};                 ///< Of all ranges, beyond the middle of their declared errors.
  std::map<Source, Knot> biases{};  ///< The same for each source. What all anchors share cancels in a difference.
};
