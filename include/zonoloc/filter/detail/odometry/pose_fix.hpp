#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "zonoloc/filter/detail/core/fix_strips.hpp"
#include "zonoloc/filter/detail/odometry/slices.hpp"

namespace zonoloc::detail {

/// Says what a fix of the true pose means for the steady one: of_position(normal, range, is_oblique) for each strip of
/// positions, and of_heading(arc) for each reading of the heading. `anywhere` is the box of all poses.
///
/// A heading counts modulo 2π. So neither a sum of two has a meaning, nor a row that mixes one with the position.
template <int Dim, class OfPosition, class OfHeading>
void read_pose_fix(const Fix& fix, const PoseMargin& margin, const Intervals& anywhere, const OfPosition& of_position,
                   const OfHeading& of_heading) {
  for (std::size_t k = 0; k < observation_of(fix).gauges.size(); ++k) {
    std::array<double, std::size_t{Dim} + 1> row{};
    const Interval range = gauge_strip(fix, k, anywhere, row.data());
    if (!range.is_bounded()) continue;
    const Point<Dim> normal(row.data());
    const auto axes = Dim - std::count(row.begin(), row.end() - 1, 0.0);
    const double spread = up(margin.position * norm_bound(normal));
    if (row[Dim] == 0) of_position(normal, range + Interval{-spread, spread}, axes > 1);
    if (row[Dim] != 0 && axes == 0 && observation_of(fix).gauges[k].rows.size() == 1)
      of_heading(to_ball(range / row[Dim]) + Ball{0, margin.heading});
  }
}

}  // namespace zonoloc::detail
