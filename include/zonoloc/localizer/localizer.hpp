#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "zonoloc/localizer/detail/crew.hpp"
#include "zonoloc/localizer/detail/one_clock.hpp"
#include "zonoloc/sets/fence.hpp"

namespace zonoloc {

/// Runs a declared team, or one of its members, on readings as they arrive, and says at any time where each can be.
///
/// - **Steps.** Readings of one time form a step, which ends at a later time or a question. It uses the odometry first,
///   then the fixes, the differences and last the ranges, in the order of a Team.
/// - **One clock.** Times are those of the arrivals. One that runs back by more than Declaration::max_delay is on a new
///   clock, and every agent then starts over from anywhere.
/// - **No reading stops it.** One that cannot be used is counted and passed over, and keeps its place among the
///   declared outliers.
///
/// With Tight, only the constructor allocates. It can be moved but not copied, and takes one call at a time.
template <int Dim, class Method = Tight>
class Localizer {
 public:
  /// Throws std::invalid_argument, with the cause, for a declaration or options that cannot be right.
  explicit Localizer(Declaration declaration, const LocalizerOptions<Method>& options = {})
      : Localizer(std::move(declaration), options, detail::AllModels{}) {}

  /// The same with only some motion models compiled. It also throws for a member that it runs and that has another.
  template <class... Motion>
  ZONOLOC_COLD Localizer(Declaration declaration, const LocalizerOptions<Method>& options, Models<Motion...> models)
      : approximator_(resolution_of(options.method)),
        crew_(std::move(declaration), options, models, approximator_.capacity()),
        clock_(team().max_delay),
        step_(options.step_capacity),
        places_(team().members.size()) {
    for (const Declaration::NamedFence& fence : team().fences) fences_.emplace_back(fence.corners, fence.height);
    answer_.fences.resize(fences_.size());
    detail::local_of(answer_.posterior.position).reserve(crew_.most_facets());
  }

  /// What it was made from.
  [[nodiscard]] const Declaration& team() const { return crew_.team(); }

  /// Takes a reading, or passes it over. A stamp on an input is not read. With only_member, give it also the ranges
  /// that neighbours measured to that member, if you have them.
  Receipt take(const Arrival& arrival, const Reading& reading) {
    const std::size_t agent = agent_of(reading);
    const bool is_input = std::holds_alternative<InputReading>(reading);
    const std::optional<Interval> times = clock_.times_of(is_input ? Arrival{arrival.time} : arrival);
    const Receipt receipt = times && crew_.can_reach(arrival.time) ? crew_.screen(reading) : Receipt::invalid;
    const bool is_counted = detail::is_counted(reading, crew_.outliers());
    if (receipt != Receipt::taken) {
      if (is_counted) ++(agent < places_.size() ? places_[agent].own : places_of_anyone_);
      crew_.miss(reading);
      return counted(receipt);
    }
    advance(arrival.time);
    if (!crew_.follow_odometry(reading, *times, arrival.tag, clock_.now()))
      step_.push_back({reading, *times, arrival.tag, is_counted ? empty_places(agent) : 0, step_.size()});
    return counted(receipt);
  }

  /// Says that something came which could not be parsed. It may have been any member's measurement, so it takes a place
  /// among the outliers of each.
  void pass_over() {
    if (crew_.outliers().at_most > 0) ++places_of_anyone_;
    counted(Receipt::garbled);
  }

  /// With only_member: takes the posterior of a neighbour's Answer, which arrived at `time`. Its own time is treated as
  /// a measurement's stamp, so send an answer as soon as it is given. It serves all later ranges, until the next.
  Receipt receive(double time, const Posterior<Dim>& posterior) {
    if (!crew_.listens_to(posterior.sender)) return counted(Receipt::undeclared);
    if (!detail::is_moderate(time) || !detail::is_usable(posterior)) return counted(Receipt::invalid);
    if (time > clock_.now()) end_step();
    // Without max_delay, the team shares a clock, and a neighbour may well be ahead.
    const Arrival arrival{team().max_delay ? time : posterior.time, posterior.time};
    crew_.hear(posterior, clock_.times_of(arrival).value_or(Interval::whole()));
    return counted(Receipt::taken);
  }

  /// Ends the step, and says where a member can be at a time, if no further reading comes until then. The answer is
  /// valid until the next question. It is unbounded for a neighbour of only_member, and for a time on a new clock.
  /// Throws std::invalid_argument for an unknown member or a time that is not finite, and as end_step() does.
  ///
  /// Asking changes no later answer, with one exception. Two questions in a row, each later than the one before and
  /// both on a new clock, show that this clock is running. The agents then start over, as they would for a reading.
  const Answer<Dim>& ask(double time, std::size_t member) {
    detail::require(detail::is_moderate(time), "time must be finite");
    detail::require(member < team().members.size(), "member must be the number of a declared member");
    end_step();
    clock_.note_question(time);
    crew_.answer(time, member, clock_.is_new(time), approximator_, answer_);
    for (std::size_t k = 0; k < fences_.size(); ++k) answer_.fences[k] = verdict_on(fences_[k]);
    return answer_;
  }

  /// Uses the readings that wait, now and not at the next time or question. With Sector, it throws
  /// std::invalid_argument for ranges that form a cycle, and drops those. So does any call that ends a step.
  void end_step() { crew_.run_step(step_, clock_.now()); }

  /// The agent of a member as of the last step that named it, for its velocity or its faulty sources. Throws
  /// std::invalid_argument unless the member moves and is run here.
  [[nodiscard]] const Agent<Dim, Method>& agent(std::size_t member) const { return crew_.agent(member); }

  /// How many readings and posteriors have had a receipt.
  [[nodiscard]] std::uint64_t count(Receipt receipt) const { return counts_[static_cast<std::size_t>(receipt)]; }

  /// Has a function called for each Rejection. It must not take a reading or ask a question.
  void on_rejection(const std::function<void(const Rejection&)>& listener) { crew_.on_rejection = listener; }

  /// Has a function called before each Exchange of a step, with the sender's posterior as it is known here. With
  /// only_member, it can send that or receive() the sender's own, so that robots in lock-step get a whole team's sets.
  void on_exchange(const std::function<void(const Exchange&, const Posterior<Dim>&)>& listener) {
    crew_.on_exchange = listener;
  }

 private:
  /// The places among a member's outliers that wait for its next measurement.
  struct Places {
    std::uint64_t own = 0;
    std::uint64_t of_anyone = 0;  ///< Those that it has already taken.
  };

  /// The agents refuse one that is out of range.
  static int resolution_of(const Tight& method) {
    return std::clamp(method.resolution, detail::kLeastResolution, detail::kMostResolution);
  }
  template <class Other>
  static int resolution_of(const Other& /*method*/) {
    return Tight{}.resolution;
  }

  Receipt counted(Receipt receipt) {
    ++counts_[static_cast<std::size_t>(receipt)];
    return receipt;
  }

  std::uint64_t empty_places(std::size_t member) {
    const Places waiting = std::exchange(places_[member], {0, places_of_anyone_});
    return waiting.own + (places_of_anyone_ - waiting.of_anyone);
  }

  void advance(double time) {
    const bool is_new_clock = clock_.is_new(time);
    if (is_new_clock || time > clock_.now() || step_.is_full()) end_step();
    if (is_new_clock) crew_.forget();
    clock_.advance(time);
  }

  [[nodiscard]] Verdict verdict_on(const Fence& fence) const {
    if (answer_.health != Health::ok) return Verdict::unsure;
    const detail::Placement placement = detail::place(answer_.posterior.position, fence);
    return placement.is_inside ? Verdict::inside : placement.is_outside ? Verdict::outside : Verdict::unsure;
  }

  detail::OuterApproximator<Dim> approximator_;
  detail::Crew<Dim, Method> crew_;
  detail::OneClock clock_;
  detail::FixedVector<detail::PendingReading> step_;
  std::vector<Places> places_;
  std::uint64_t places_of_anyone_ = 0;
  std::array<std::uint64_t, 4> counts_{};  ///< By Receipt.
  std::vector<Fence> fences_;
  Answer<Dim> answer_;
};

}  // namespace zonoloc
