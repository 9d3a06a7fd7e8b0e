// The "fences" of team.json.
#pragma once

#include <algorithm>
#include <cstddef>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

#include "zonoloc/io/detail/read_member.hpp"
#include "zonoloc/sets/fence.hpp"

namespace zonoloc::detail {

/// In metres, such a fence would fit under a cup, somewhere away from the origin.
inline bool looks_like_degrees(const std::vector<Point<2>>& corners) {
  constexpr double kLargestExtent = 0.1;
  constexpr double kLeastDistance = 2;
  Point<2> lower = corners[0];
  Point<2> upper = corners[0];
  for (const Point<2>& corner : corners) {
    lower = lower.cwiseMin(corner);
    upper = upper.cwiseMax(corner);
  }
  const Point<2> reach = upper.cwiseMax(-lower);
  return (upper - lower).maxCoeff() < kLargestExtent && reach.minCoeff() <= 90 && reach.maxCoeff() <= 180 &&
         corners[0].norm() > kLeastDistance;
}

inline Declaration::NamedFence read_fence(const JsonValue& value, const std::string& name) {
  constexpr std::size_t kMostCorners = 10'000;
  value.allow_keys({"corners", "height"});
  Declaration::NamedFence fence{name};
  const JsonValue corners = value.at("corners");
  for (const JsonValue& corner : corners.elements(3, kMostCorners)) {
    const std::vector<double> point = corner.numbers(2);
    fence.corners.emplace_back(point[0], point[1]);
  }
  try {
    (void)Fence(fence.corners);
  } catch (const std::invalid_argument& error) {
    corners.fail(std::string("make no fence (") + error.what() + ')');
  }
  if (looks_like_degrees(fence.corners)) {
    corners.fail(
        "look like latitude and longitude, but must be metres in the frame of the anchors; project them to east and "
        "north of a local origin (ENU), or to UTM");
  }
  if (const auto height = value.find("height")) {
    const std::vector<JsonValue> ends = height->elements(2, 2);
    const double low = ends[0].is_null() ? -kInfinity : ends[0].number();
    fence.height = ordered(*height, low, ends[1].is_null() ? kInfinity : ends[1].number());
  }
  return fence;
}

/// `keys` are those of the list, in the order of the file. Each fence gets a column of its name beside the bounds.
inline std::vector<Declaration::NamedFence> read_fences(const JsonValue& list, const std::vector<std::string>& keys) {
  constexpr std::size_t kMostFences = 100;
  if (list.keys().size() > kMostFences) list.fail("must name at most 100 fences");
  std::set<std::string> columns{"time",        "agent", "status", "health", "events",     "age",
                                "worst_error", "x",     "y",      "z",      "x_lo",       "x_hi",
                                "y_lo",        "y_hi",  "z_lo",   "z_hi",   "heading_lo", "heading_hi"};
  std::vector<Declaration::NamedFence> fences;
  for (const std::string& key : keys) {
    const std::string name = without_padding(key);
    if (const char* const flaw = flaw_of_name(name)) list.fail("the name " + in_quotes(name) + ' ' + flaw);
    if (!columns.insert(in_lower_case(name)).second)
      list.fail("the name " + in_quotes(name) + " is that of another column of the output; choose a different one");
    if (!list.find(key)) list.fail("the fence " + in_quotes(name) + " is null; give its corners, or remove it");
    fences.push_back(read_fence(list.at(key), name));
  }
  return fences;
}

}  // namespace zonoloc::detail
