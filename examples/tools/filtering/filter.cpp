#include "filtering/filter.hpp"

#include <algorithm>
#include <stdexcept>

#include "run_folder/input_error.hpp"

namespace {

/// With room for one more, such as an input that still holds.
std::size_t capacity_for(const Run& run) {
  std::ptrdiff_t longest = 0;
  for (const Step& step : run.steps()) longest = std::max(longest, step.end() - step.begin());
  return static_cast<std::size_t>(longest) + 1;
}

}  // namespace

RunFilter::RunFilter(const Run& run, const Declaration& team, const MethodChoice& choice,
                     std::optional<std::size_t> only_member)
    : run_(run),
      localizer_(make_localizer(team, choice, capacity_for(run), only_member)),
      events_(team.members.size()) {
  localizer_->on_rejection([this](const zonoloc::Rejection& rejection) {
    const Event::Source source = rejection.left_out ? Event::Source::left_out : Event::Source::trusted;
    events_[rejection.member].push_back(
        {&run_.rows[rejection.tag], rejection.status, source, rejection.left_out.value_or(0)});
  });
}

void RunFilter::use(const Step& step) try {
  time_ = step.time();
  for (const Row& row : step) {
    const auto index = static_cast<std::uint64_t>(&row - run_.rows.data());
    if (const zonoloc::Reading* reading = row.attempt()) localizer_->take({row.time, row.stamp, index}, *reading);
  }
  localizer_->end_step();
} catch (const std::invalid_argument& error) {
  const Row* const range =
      std::find_if(step.begin(), step.end(), [](const Row& row) { return row.as<RangeReading>(); });
  throw InputError(run_.log_name, (range != step.end() ? range : step.begin())->line,
                   error.what() + std::string("; use the method tight"));
}

SetView RunFilter::ask(std::size_t member, Bounds& bounds) {
  const SetView set = localizer_->ask(time_, member, bounds);
  bounds.events = events_[member];
  events_[member].clear();
  for (Event& event : bounds.events) {
    if (event.source == Event::Source::left_out) event.source = judge_source(event, member, set);
  }
  return set;
}

/// One that is left out is faulty if its range misses the set by more than a bound that is merely too narrow explains.
Event::Source RunFilter::judge_source(const Event& event, std::size_t member, const SetView& set) const {
  constexpr double kLeastMetres = 0.5, kLeastBounds = 4;
  const std::size_t source = event.left_out;
  const Member& other = run_.team.members[source];
  const std::optional<Vector3> position =
      other.moves() ? localizer_->faulty_source(member, source) : beacon_of(other).position;
  if (!position) return Event::Source::left_out;
  const auto judge = [&](double measured, zonoloc::Interval possible, zonoloc::Interval error) {
    const double gap = std::max(possible.lower - measured, measured - possible.upper);
    return gap > std::max(kLeastMetres, kLeastBounds * error.magnitude()) ? Event::Source::faulty
                                                                          : Event::Source::left_out;
  };
  if (const auto* range = event.row->as<RangeReading>())
    return judge(range->distance, set.error_of(*position), run_.team.error_of(*range));
  const DifferenceReading& reading = *event.row->as<DifferenceReading>();
  const auto distances = [&](std::size_t anchor) {
    return set.error_of(beacon_of(run_.team.members[anchor]).position);
  };
  return judge(reading.difference, distances(reading.other) - distances(reading.reference),
               run_.team.error_of(reading));
}

void filter_run(const Run& run, const MethodChoice& choice, const Listener& listener, const AfterStep& after_step) {
  RunFilter filter(run, run.team, choice);
  std::vector<std::size_t> agents;
  Bounds bounds;
  for (const Step& step : run.steps()) {
    filter.use(step);
    run.named_agents(step, agents);
    for (const std::size_t agent : agents) {
      const SetView set = filter.ask(agent, bounds);
      listener(bounds, step, set);
    }
    const bool is_last = step.end() == run.rows.data() + run.rows.size();
    if (after_step) after_step(step, is_last ? HUGE_VAL : step.end()->time, filter.localizer());
  }
}
