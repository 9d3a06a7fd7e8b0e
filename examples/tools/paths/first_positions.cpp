#include <algorithm>
#include <iterator>

#include "paths/first_guess.hpp"
#include "run_folder/statistics.hpp"

Solution random_start(const Run& run, double spread, std::mt19937& random) {
  const std::vector<Member>& members = run.team.members;
  Solution start{std::vector<Path>(members.size(), {{0}, {Knot{}}})};
  for (std::size_t axis = 0; axis < run.team.dimensions; ++axis) {
    std::normal_distribution<> near_middle(middle_of_site(run, axis), spread);
    for (std::size_t i = 0; i < members.size(); ++i) {
      double& place = start.paths[i].knots[0][axis];
      place = members[i].moves() ? near_middle(random) : beacon_of(members[i]).position[axis];
      // Mirrored, since anchors on a side of the region would give no slope to a start that lies on it.
      if (members[i].region) place = 2 * nearest_in_region(members[i], axis, place) - place;
    }
  }
  return start;
}

void start_at_fixes(const Run& run, Solution& solution) {
  constexpr std::ptrdiff_t kEachSide = 2;
  for (std::size_t axis = 0; axis < run.team.dimensions; ++axis) {
    std::vector<std::vector<const Row*>> by_member(solution.paths.size());
    for (const Row& row : run.rows) {
      if (const auto* fix = row.as<FixReading>(); fix != nullptr && fix->position[axis])
        by_member[row.agent()].push_back(&row);
    }
    for (std::size_t i = 0; i < by_member.size(); ++i) {
      const std::vector<const Row*>& fixes = by_member[i];
      Path& path = solution.paths[i];
      for (std::size_t k = 0; k < path.knots.size() && !fixes.empty(); ++k) {
        const auto next =
            std::partition_point(fixes.begin(), fixes.end(), [&](const Row* row) { return row->time < path.times[k]; });
        std::vector<double> values;
        std::transform(next - std::min(kEachSide + 1, next - fixes.begin()),
                       next + std::min(kEachSide, fixes.end() - next), std::back_inserter(values),
                       [&](const Row* row) { return *row->as<FixReading>()->position[axis]; });
        path.knots[k][axis] = quantile(values, 0.5);
      }
    }
  }
}
