#include "filtering/track_check.hpp"

#include <algorithm>
#include <sstream>

#include "run_folder/csv_output.hpp"

TrackCheck::TrackCheck(const Run& run, const std::vector<State>& track) : run_(run), agents_(run.team.members.size()) {
  for (const State& estimate : track) agents_[estimate.agent].verdicts.push_back({estimate});
  for (AgentTrack& agent : agents_) {
    std::stable_sort(agent.verdicts.begin(), agent.verdicts.end(),
                     [](const Verdict& a, const Verdict& b) { return a.estimate.time < b.estimate.time; });
    for (Verdict& verdict : agent.verdicts) waiting_.push_back(&verdict);
  }
  std::sort(waiting_.begin(), waiting_.end(),
            [](const Verdict* a, const Verdict* b) { return a->estimate.time > b->estimate.time; });
}

void TrackCheck::judge(const Step& step, double next_time, AnyLocalizer& localizer) {
  Bounds bounds;
  for (; !waiting_.empty() && waiting_.back()->estimate.time < next_time; waiting_.pop_back()) {
    Verdict& verdict = *waiting_.back();
    const State& estimate = verdict.estimate;
    if (estimate.time < step.time()) continue;
    verdict.error = localizer.ask(estimate.time, estimate.agent, bounds).error_of(estimate.position);
    if (run_.team.members[estimate.agent].moves()) {
      // An answer draws a polytope around the ball of a top speed, but a distance can take that ball as it is.
      const SetView latest = localizer.latest(estimate.agent);
      const double travel = latest.travel_until(estimate.time);
      verdict.error = intersect(verdict.error, latest.error_of(estimate.position) + zonoloc::Interval{-travel, travel});
    }
    verdict.is_consistent = agents_[estimate.agent].is_consistent;
  }
}

std::string TrackCheck::csv() const {
  std::vector<const Verdict*> all;
  for (const AgentTrack& agent : agents_) {
    for (const Verdict& verdict : agent.verdicts) all.push_back(&verdict);
  }
  std::sort(all.begin(), all.end(),
            [](const Verdict* a, const Verdict* b) { return a->estimate.line < b->estimate.line; });
  std::string text =
      std::string("time,agent,status,x,y") + (run_.team.dimensions == 3 ? ",z" : "") + ",least_error,worst_error\n";
  for (const Verdict* verdict : all) {
    const State& estimate = verdict->estimate;
    text += run_.times.text(estimate.time) + ',' + text_cell(run_.team.members[estimate.agent].name);
    text += !verdict->is_consistent ? ",inconsistent," : verdict->is_wrong() ? ",wrong," : ",ok,";
    for (std::size_t i = 0; i < run_.team.dimensions; ++i) text += number_text(estimate.position[i]) + ',';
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
  const Declaration& team = run.team;
  std::string text = team.dimensions == 3 ? "time,agent,x,y,z\n" : "time,agent,x,y\n";
  std::vector<std::size_t> agents;
  for (const Step& step : run.steps()) {
    run.named_agents(step, agents);
    for (const std::size_t agent : agents) {
      const State state = paths.at(team, agent, step.time()).value();
      text += run.times.text(step.time()) + ',' + text_cell(team.members[agent].name);
      for (std::size_t i = 0; i < team.dimensions; ++i)
        text += ',' + number_text(std::round(state.position[i] * kPerMetre) / kPerMetre);
      text += '\n';
    }
  }
  return text;
}
