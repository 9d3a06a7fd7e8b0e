#include "filtering/track_check.hpp"

#include <algorithm>
#include <sstream>

#include "run_folder/csv_output.hpp"

TrackCheck::TrackCheck(const Run& run, const std::vector<Row>& track)
    : roster_(run.roster), agents_(run.roster.members.size()) {
  for (const Row& row : track) agents_[row.agent].verdicts.push_back({row});
  std::vector<std::size_t> named;
  for (const Step& step : run.steps()) {
    run.named_agents(step, named);
    for (const std::size_t i : named) agents_[i].set_times.push_back(step.time());
  }
  for (AgentTrack& agent : agents_) {
    agent.set_times.push_back(HUGE_VAL);
    std::stable_sort(agent.verdicts.begin(), agent.verdicts.end(),
                     [](const Verdict& a, const Verdict& b) { return a.row.time < b.row.time; });
  }
}

void TrackCheck::add(const Bounds& bounds, const SetView& set) {
  AgentTrack& agent = agents_[bounds.agent];
  const double until = agent.set_times[++agent.sets_seen];
  while (agent.next_verdict < agent.verdicts.size() && agent.verdicts[agent.next_verdict].row.time < until) {
    Verdict& verdict = agent.verdicts[agent.next_verdict++];
    if (verdict.row.time < bounds.time) continue;
    verdict.error = set.error_of(verdict.row.position(), verdict.row.time);
    verdict.is_consistent = bounds.is_consistent();
  }
}

std::string TrackCheck::csv() const {
  std::vector<const Verdict*> all;
  for (const AgentTrack& agent : agents_) {
    for (const Verdict& verdict : agent.verdicts) all.push_back(&verdict);
  }
  std::sort(all.begin(), all.end(), [](const Verdict* a, const Verdict* b) { return a->row.line < b->row.line; });
  std::string text =
      std::string("time,agent,status,x,y") + (roster_.dimensions == 3 ? ",z" : "") + ",least_error,worst_error\n";
  for (const Verdict* verdict : all) {
    const Row& row = verdict->row;
    text += roster_.times.text(row.time) + ',' + text_cell(roster_.members[row.agent].name);
    text += !verdict->is_consistent ? ",inconsistent," : verdict->is_wrong() ? ",wrong," : ",ok,";
    for (std::size_t i = 0; i < roster_.dimensions; ++i) text += number_text(row.values[i]) + ',';
    text += bound_text(verdict->error.lower, 0) + ',' + bound_text(verdict->error.upper, HUGE_VAL) + '\n';
  }
  return text;
}

std::string TrackCheck::summary() const {
  std::size_t rows = 0;
  std::size_t wrong = 0;
  std::size_t bounded = 0;
  double total = 0;
  for (const AgentTrack& agent : agents_) {
    for (const Verdict& verdict : agent.verdicts) {
      ++rows;
      wrong += verdict.is_wrong() ? 1 : 0;
      if (std::isinf(verdict.error.upper) || !verdict.is_consistent) continue;
      ++bounded;
      total += verdict.error.upper;
    }
  }
  std::ostringstream text;
  text.precision(4);
  text << "track: " << rows << " rows, " << wrong << " provably wrong, " << rows - bounded << " without a bound";
  if (bounded > 0) text << ", mean worst error " << total / static_cast<double>(bounded) << " m";
  return text.str() + '\n';
}

std::string track_text(const Run& run, const Truth& paths) {
  constexpr double kPerMetre = 1e4;
  const Roster& roster = run.roster;
  std::string text = roster.dimensions == 3 ? "time,agent,x,y,z\n" : "time,agent,x,y\n";
  std::vector<std::size_t> agents;
  for (const Step& step : run.steps()) {
    run.named_agents(step, agents);
    for (const std::size_t agent : agents) {
      const Row state = paths.at(roster, agent, step.time()).value();
      text += roster.times.text(step.time()) + ',' + text_cell(roster.members[agent].name);
      for (std::size_t i = 0; i < roster.dimensions; ++i)
        text += ',' + number_text(std::round(state.values[i] * kPerMetre) / kPerMetre);
      text += '\n';
    }
  }
  return text;
}
