// Reads team.json, which docs/run-folders.md describes. This header alone needs nlohmann-json and exceptions, so
// zonoloc.hpp does not include it.
#pragma once

// <windows.h> defines these unless NOMINMAX is set.
#pragma push_macro("min")
#pragma push_macro("max")
#undef min
#undef max

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <set>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "zonoloc/io/detail/json_file.hpp"
#include "zonoloc/io/detail/read_fences.hpp"
#include "zonoloc/io/detail/read_log_format.hpp"
#include "zonoloc/io/detail/read_member.hpp"
#include "zonoloc/localizer/declaration.hpp"

namespace zonoloc {

namespace detail {

inline Outliers read_outliers(const JsonValue& value) {
  constexpr int kMostOutliers = 100;
  constexpr int kLongestWindow = 1'000'000'000;
  value.allow_keys({"at_most", "in_any", "includes_fixes"});
  Outliers outliers;
  if (const auto fixes = value.find("includes_fixes")) outliers.includes_fixes = fixes->flag();
  outliers.at_most = value.at("at_most").integer(0, kMostOutliers);
  outliers.in_any = value.at("in_any").integer(outliers.at_most + 1, kLongestWindow);
  return outliers;
}

inline void read_error_bounds(const JsonValue& root, Declaration& team) {
  if (const auto factor = root.find("fix_error_factor")) {
    if (team.log_format.fix_error_columns.empty())
      factor->fail(R"(multiplies the columns that "columns": {"fix_error": ...} names, and there are none)");
    team.fix_error_factor = factor->number(kSmallestFactor);
  }
  if (const auto error = root.find("tdoa_error")) team.tdoa_error = read_interval(*error);
  const bool has_only_differences = team.tdoa_error && !root.find("range_error");
  team.range_error = has_only_differences ? Interval::whole() : read_interval(root.at("range_error"));
  if (const auto error = root.find("range_error_per_metre")) team.range_error_per_metre = read_interval(*error);
  if (const auto error = root.find("bearing_error")) team.bearing_error = read_interval(*error);
  if (const auto outliers = root.find("outliers")) team.outliers = read_outliers(*outliers);
  if (const auto delay = root.find("max_delay")) team.max_delay = delay->number(0);
}

inline void read_members(const JsonValue& agents, Declaration& team) {
  constexpr std::size_t kMostMembers = 10'000;
  std::set<std::string> names;
  for (const JsonValue& agent : agents.elements(1, kMostMembers)) {
    const std::string& name = team.members.emplace_back(read_member(agent, team)).name;
    if (!names.insert(name).second) agent.at("name").fail("is " + in_quotes(name) + ", which an earlier agent has too");
  }
}

inline void read_pairs(const JsonValue& pairs, Declaration& team) {
  constexpr std::size_t kMostPairs = 10'000;
  if (!team.tdoa_error) pairs.fail(R"(needs a "tdoa_error" for all other pairs)");
  const auto beacon = [&](const JsonValue& value) {
    const std::string name = read_name(value);
    const std::size_t member = team.find(name);
    if (member == Declaration::kUnknown || team.members[member].moves())
      value.fail("is " + in_quotes(name) + ", which is no agent with the model fixed");
    return member;
  };
  std::set<std::pair<std::size_t, std::size_t>> seen;
  for (const JsonValue& pair : pairs.elements(0, kMostPairs)) {
    pair.allow_keys({"other", "reference", "error"});
    const std::size_t other = beacon(pair.at("other"));
    const std::size_t reference = beacon(pair.at("reference"));
    if (other == reference) pair.fail("names one anchor twice");
    if (!seen.insert(std::minmax(other, reference)).second)
      pair.fail("names the same two anchors as an earlier pair; one serves both ways round");
    team.tdoa_pairs.push_back({other, reference, read_interval(pair.at("error"))});
  }
}

}  // namespace detail

/// The declaration in the bytes of a `team.json`, which may have comments, in UTF-8, UTF-16, UTF-32 or Windows-1252.
/// What was passed over is added to `notes`. Throws std::invalid_argument as "file_name: key: cause" or
/// "file_name:line: cause".
inline Declaration parse_team(std::string_view text, const std::string& file_name = "team.json",
                              std::vector<std::string>* notes = nullptr) {
  const detail::JsonFile file(text, file_name);
  if (notes != nullptr && file.has_comments()) notes->push_back(file_name + ": passed over its comments");
  const detail::JsonValue root = file.root();
  root.allow_keys({"dimensions", "range_error", "range_error_per_metre", "bearing_error", "outliers", "max_delay",
                   "tdoa_error", "tdoa_pairs", "units", "columns", "fix_error_factor", "truth", "fences", "agents"});
  Declaration team;
  team.dimensions = static_cast<std::size_t>(root.at("dimensions").integer(2, 3));
  team.log_format = detail::read_log_format(root, team.dimensions);
  detail::read_error_bounds(root, team);
  detail::read_members(root.at("agents"), team);
  if (const auto pairs = root.find("tdoa_pairs")) detail::read_pairs(*pairs, team);
  if (const auto fences = root.find("fences")) team.fences = detail::read_fences(*fences, file.keys_under("fences"));
  for (const Declaration::NamedFence& fence : team.fences) {
    const bool has_height = fence.height.lower > -detail::kInfinity || fence.height.upper < detail::kInfinity;
    if (notes != nullptr && has_height && team.dimensions == 2)
      notes->push_back(file_name + ": fences." + fence.name +
                       ": passed over its height, since the team is in the plane");
  }
  return team;
}

/// The same for a file. It also throws for one that cannot be read or is larger than 16 MiB.
inline Declaration read_team(const std::filesystem::path& path, std::vector<std::string>* notes = nullptr) {
  constexpr std::size_t kMostBytes = std::size_t{16} << 20U;
  const std::string name = path.string();
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) detail::refuse(name, "is a folder; name the team.json in it");
  std::ifstream in(path, std::ios::binary);
  if (!in) detail::refuse(name, "cannot be opened: " + std::generic_category().message(errno));
  std::string text;
  for (std::array<char, 4096> buffer{}; in;) {
    in.read(buffer.data(), static_cast<std::streamsize>(buffer.size()));
    text.append(buffer.data(), static_cast<std::size_t>(in.gcount()));
    if (text.size() > kMostBytes) detail::refuse(name, "is larger than the limit of 16 MiB");
  }
  if (in.bad()) detail::refuse(name, "cannot be read: " + std::generic_category().message(errno));
  return parse_team(text, name, notes);
}

}  // namespace zonoloc

#pragma pop_macro("max")
#pragma pop_macro("min")
