#include "run_folder/run.hpp"

#include <algorithm>

#include "run_folder/input_error.hpp"
#include "run_folder/statistics.hpp"

double middle_of_site(const Run& run, std::size_t axis) {
  std::vector<double> known;
  for (const Member& member : run.team.members) {
    if (!member.moves()) known.push_back(beacon_of(member).position[axis]);
    if (member.initial) known.push_back(middle_of(initial_axis(member, axis)));
  }
  for (const Row& row : run.rows) {
    if (const auto* fix = row.as<FixReading>(); fix != nullptr && fix->position[axis])
      known.push_back(*fix->position[axis]);
  }
  return known.empty() ? 0 : (quantile(known, 0.1) + quantile(known, 0.9)) / 2;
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
    if (row.has_failed()) continue;
    for (const std::size_t member : {row.agent(), row.other()}) {
      if (team.members[member].moves()) agents.push_back(member);
    }
  }
  std::sort(agents.begin(), agents.end());
  agents.erase(std::unique(agents.begin(), agents.end()), agents.end());
}

namespace {

void reorder(Declaration& team, const Declaration& like, const std::string& file) {
  const auto fail = [&](const std::string& cause) {
    throw InputError(file, cause + ", so the two cannot be fitted together");
  };
  if (team.dimensions != like.dimensions || team.members.size() != like.members.size())
    fail("has other dimensions or another number of agents than the first run");
  std::vector<Member> members;
  for (const Member& model : like.members) {
    const std::size_t found = team.find(model.name);
    if (found == Declaration::kUnknown) fail("lacks the first run's " + in_quotes(model.name));
    const Member& member = members.emplace_back(team.members[found]);
    if (member.motion.index() != model.motion.index() || takes_odometry(member) != takes_odometry(model) ||
        motion_of(member).step != motion_of(model).step || member.fix_error.size() != model.fix_error.size())
      fail("gives " + in_quotes(model.name) + " another model or other sensors than the first run");
  }
  if (team.bearing_error && !like.bearing_error) fail("has a bearing_error, which the first run lacks");
  for (Declaration::PairError& pair : team.tdoa_pairs) {
    for (std::size_t* end : {&pair.other, &pair.reference}) *end = like.find(team.members[*end].name);
  }
  team.members = std::move(members);
}

}  // namespace

Run read_run(const std::filesystem::path& folder, const std::filesystem::path& team_file, const Declaration* like) {
  if (!std::filesystem::is_directory(folder))
    throw InputError(folder.string(), "is not a folder with team.json and log.csv");
  const std::filesystem::path path = team_file.empty() ? folder / "team.json" : team_file;
  std::vector<std::string> notes;
  Declaration team = load_team(path, &notes);
  if (like != nullptr) reorder(team, *like, path.string());
  Run run = parse_log(read_text(folder / "log.csv", limits::kTableBytes), std::move(team));
  run.notes.insert(run.notes.begin(), notes.begin(), notes.end());
  return run;
}

Truth read_truth(const std::filesystem::path& folder, Run& run) {
  return parse_truth(read_text(folder / "truth.csv", limits::kTableBytes), run);
}
