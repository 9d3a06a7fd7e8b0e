#include "filtering/filter.hpp"

#include <cstdio>

#include "run_folder/input_error.hpp"
#include "run_folder/row_feeder.hpp"

using namespace zonoloc;

namespace {

/// The library knows the members of a cycle only by their numbers.
std::string explained(const std::invalid_argument& error, const Roster& roster) {
  std::size_t a = 0;
  std::size_t b = 0;
  if (std::sscanf(error.what(), "zonoloc: the links form a cycle through members %zu and %zu", &a, &b) != 2)
    return error.what();
  return "the ranges of this time form a cycle through " + in_quotes(roster.members.at(a).name) + " and " +
         in_quotes(roster.members.at(b).name) + ", which the sector method cannot order; use --method tight";
}

template <int Dim, class Method>
Team<Dim, Method> make_team(const Run& run, const Method& method, TeamOptions options) {
  std::vector<double> start_times(run.roster.members.size());
  for (auto row = run.rows.rbegin(); row != run.rows.rend(); ++row)
    start_times[row->agent] = start_times[row->other] = row->time;
  Team<Dim, Method> team(options);
  for (const Member& member : run.roster.members) {
    if (member.moves())
      team.add(make_agent<Dim, Method>(
          member, {static_cast<std::uint32_t>(team.size()), start_times[team.size()], {}, method}));
    else
      team.add_beacon(as_vector(member.position), member.survey_error);
  }
  return team;
}

template <int Dim, class Method>
void filter_with(const Run& run, const Method& method, const MethodChoice& choice, const Listener& listener) {
  Team<Dim, Method> team = make_team<Dim>(run, method, {choice.sweeps});
  std::vector<RowFeeder> feeders;
  for (std::size_t i = 0; i < team.size(); ++i) feeders.emplace_back(run.roster, i, choice.uses_ranges());

  std::vector<std::size_t> agents;
  StepLinks ranges;
  for (const Step& step : run.steps()) {
    run.named_agents(step, agents);
    for (const std::size_t i : agents) feeders[i].begin_step(team.agent(i), step);
    for (const Row& row : step) {
      if (run.roster.members[row.agent].moves()) feeders[row.agent].take(team.agent(row.agent), row);
    }
    ranges.load(step, run.roster, choice.uses_ranges());
    try {
      const std::vector<LinkStatus>& statuses = team.update(ranges.links);
      for (std::size_t k = 0; k < statuses.size(); ++k) {
        feeders[ranges.links[k].agent].note(*ranges.rows[k], statuses[k].agent);
        feeders[ranges.links[k].other].note(*ranges.rows[k], statuses[k].other);
      }
    } catch (const std::invalid_argument& error) {
      throw InputError(run.log_name, ranges.rows.front()->line, explained(error, run.roster));
    }
    for (const std::size_t i : agents) {
      listener(feeders[i].end_step(team.agent(i)), step, {&team.posterior(i)});
    }
  }
}

}  // namespace

void filter_run(const Run& run, const MethodChoice& choice, const Listener& listener) {
  with_method(choice, run.roster, [&](auto dimension, const auto& method) {
    filter_with<decltype(dimension)::value>(run, method, choice, listener);
  });
}
