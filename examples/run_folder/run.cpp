#include "run_folder/run.hpp"

#include <algorithm>

#include "run_folder/input_error.hpp"

Step Step::rows_of(Kind kind, std::size_t agent) const {
  const Row* const from = std::partition_point(
      first, last, [&](const Row& row) { return std::pair(row.kind, row.agent) < std::pair(kind, agent); });
  return {from,
          std::partition_point(from, last, [&](const Row& row) { return row.kind == kind && row.agent == agent; })};
}

std::vector<Step> Run::steps() const {
  std::vector<Step> result;
  for (const Row& row : rows) {
    if (result.empty() || result.back().time() != row.time) result.push_back({&row, &row});
    ++result.back().last;
  }
  return result;
}

void Run::named_agents(const Step& step, std::vector<std::size_t>& agents) const {
  agents.clear();
  for (const Row& row : step) {
    if (roster.members[row.agent].moves()) agents.push_back(row.agent);
    if (row.other != row.agent && roster.members[row.other].moves()) agents.push_back(row.other);
  }
  std::sort(agents.begin(), agents.end());
  agents.erase(std::unique(agents.begin(), agents.end()), agents.end());
}

std::optional<Row> Truth::at(const Roster& roster, std::size_t member, double time) const {
  Row state{time, Kind::fix, member, member, {}, roster.dimensions, 1};
  if (!roster.members[member].moves()) {
    std::copy_n(roster.members[member].position.begin(), roster.dimensions, state.values.begin());
    return state;
  }
  const std::vector<Row>& track = tracks[member];
  const auto after = std::partition_point(track.begin(), track.end(), [&](const Row& row) { return row.time < time; });
  if (after != track.end() && after->time == time) return *after;
  if (after == track.begin() || after == track.end() || after->time - after[-1].time > kLongestGap) return std::nullopt;
  const Row& before = after[-1];
  const double share = (time - before.time) / (after->time - before.time);
  state.count = std::min(before.count, after->count);
  state.line = 0;
  if (before.heading && after->heading)
    state.heading = *before.heading + share * wrapped_angle(*after->heading - *before.heading);
  for (std::size_t i = 0; i < state.count; ++i)
    state.values[i] = before.values[i] + share * (after->values[i] - before.values[i]);
  return state;
}

Run read_run(const std::filesystem::path& folder) {
  if (!std::filesystem::is_directory(folder))
    throw InputError(folder.string(), "is not a folder with team.json and log.csv");
  Roster roster = parse_team(read_text(folder / "team.json", limits::kTeamBytes));
  return parse_log(read_text(folder / "log.csv", limits::kTableBytes), std::move(roster));
}

Truth read_truth(const std::filesystem::path& folder, Run& run) {
  return parse_truth(read_text(folder / "truth.csv", limits::kTableBytes), run);
}
