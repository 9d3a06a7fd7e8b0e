#include "run_folder/run.hpp"

#include <algorithm>

#include "run_folder/input_error.hpp"
#include "run_folder/statistics.hpp"

std::size_t ranged_member(const Row& row, const Roster& roster) {
  return !roster.members[row.agent].moves() && !roster.members[row.other].range_error ? row.agent : row.other;
}

zonoloc::Interval range_error_of(const Row& row, const Roster& roster) {
  return row.error.value_or(roster.members[ranged_member(row, roster)].range_error.value_or(roster.range_error));
}

bool has_own_error(const Row& row, std::size_t state, const Roster& roster) {
  return state < roster.dimensions && row.own_errors[state / 2] > 0;
}

double fix_error_of(const Row& row, std::size_t state, const Roster& roster) {
  if (has_own_error(row, state, roster)) return roster.fix_error_factor * row.own_errors[state / 2];
  const std::vector<double>& declared = roster.members[row.agent].fix_error;
  return state < declared.size() ? declared[state] : NAN;
}

double distance_between(const Row& a, const Row& b, std::size_t dimensions) {
  return std::hypot(a.values[0] - b.values[0], a.values[1] - b.values[1],
                    dimensions == 3 ? a.values[2] - b.values[2] : 0);
}

double middle_of_site(const Run& run, std::size_t axis) {
  std::vector<double> known;
  for (const Member& member : run.roster.members) {
    if (!member.moves()) known.push_back(member.position[axis]);
    if (!member.initial_lower.empty()) known.push_back((member.initial_lower[axis] + member.initial_upper[axis]) / 2);
  }
  for (const Row& row : run.rows) {
    if (row.kind == Kind::fix && row.has(axis)) known.push_back(row.values[axis]);
  }
  return known.empty() ? 0 : (quantile(known, 0.1) + quantile(known, 0.9)) / 2;
}

Row interpolated(const Row& before, const Row& after, double time) {
  const double share = (time - before.time) / (after.time - before.time);
  Row state{time, Kind::fix, before.agent, before.agent, {}, std::min(before.count, after.count), 0};
  for (std::size_t i = 0; i < state.count; ++i)
    state.values[i] = before.values[i] + share * (after.values[i] - before.values[i]);
  if (before.heading && after.heading)
    state.heading = *before.heading + share * wrapped_angle(*after.heading - *before.heading);
  return state;
}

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
  if (!roster.members[member].moves()) {
    Row state{time, Kind::fix, member, member, {}, roster.dimensions, 1};
    std::copy_n(roster.members[member].position.begin(), roster.dimensions, state.values.begin());
    return state;
  }
  const std::vector<Row>& track = tracks[member];
  const auto after = std::partition_point(track.begin(), track.end(), [&](const Row& row) { return row.time < time; });
  if (after != track.end() && after->time == time) return *after;
  if (after == track.begin() || after == track.end() || after->time - after[-1].time > kLongestGap) return std::nullopt;
  return interpolated(after[-1], *after, time);
}

namespace {

void reorder(Roster& roster, const Roster& like, const std::string& file) {
  const auto fail = [&](const std::string& cause) {
    throw InputError(file, cause + ", so the two cannot be fitted together");
  };
  if (roster.dimensions != like.dimensions || roster.members.size() != like.members.size())
    fail("has other dimensions or another number of agents than the first run");
  std::vector<Member> members;
  for (const Member& model : like.members) {
    const auto found = roster.by_name.find(model.name);
    if (found == roster.by_name.end()) fail("lacks the first run's " + in_quotes(model.name));
    const Member& member = members.emplace_back(roster.members[found->second]);
    if (member.motion != model.motion || member.has_odometry != model.has_odometry || member.step != model.step ||
        member.fix_error.size() != model.fix_error.size())
      fail("gives " + in_quotes(model.name) + " another model or other sensors than the first run");
  }
  if (roster.bearing_error && !like.bearing_error) fail("has a bearing_error, which the first run lacks");
  roster.members = std::move(members);
  roster.by_name = like.by_name;
}

}  // namespace

Run read_run(const std::filesystem::path& folder, const Roster* like) {
  if (!std::filesystem::is_directory(folder))
    throw InputError(folder.string(), "is not a folder with team.json and log.csv");
  Roster roster = parse_team(read_text(folder / "team.json", limits::kTeamBytes));
  if (like != nullptr) reorder(roster, *like, (folder / "team.json").string());
  return parse_log(read_text(folder / "log.csv", limits::kTableBytes), std::move(roster));
}

Truth read_truth(const std::filesystem::path& folder, Run& run) {
  return parse_truth(read_text(folder / "truth.csv", limits::kTableBytes), run);
}
