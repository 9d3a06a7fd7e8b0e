#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "zonoloc/filter/team.hpp"
#include "zonoloc/localizer/detail/known_position.hpp"
#include "zonoloc/localizer/detail/make_agent.hpp"
#include "zonoloc/localizer/detail/member_filter.hpp"

namespace zonoloc::detail {

/// The members of a localizer, and the order in which a step reaches them. It is a Team whose members may be elsewhere,
/// and whose ranges may have no exact time.
template <int Dim, class Method>
class Crew {
  using Filter = MemberFilter<Dim, Method>;
  using Step = FixedVector<PendingReading>;

 public:
  /// A forecast has up to so many `facets`. So has that of a neighbour with the same options.
  template <class Compiled>
  ZONOLOC_COLD Crew(Declaration declaration, const LocalizerOptions<Method>& options, Compiled models,
                    std::size_t facets)
      : team_(std::move(declaration)),
        outliers_(outliers_for(team_, options)),
        uses_ranges_(options.uses_ranges && !std::is_same_v<Method, Absolute>),
        forecast_facets_(facets),
        schedule_(options.team) {
    check(team_, Dim);
    require(options.step_capacity > 0, "step_capacity must be positive");
    const std::size_t size = team_.members.size();
    const auto is_run = [&](std::size_t k) { return team_.members[k].moves() && options.only_member.value_or(k) == k; };
    for (std::size_t k = 0; k < size; ++k) {
      seats_.push_back({is_run(k), is_run(k) ? filters_.size() : k - filters_.size()});
      if (is_run(k)) filters_.emplace_back(team_, k, make_agent<Dim>(team_, k, options, models), facets);
    }
    require(!filters_.empty() || !options.only_member, "only_member must be the number of a member that moves");
    known_.reserve(size - filters_.size());
    for (std::size_t k = 0; k < size; ++k) {
      const Declaration::Motion& motion = team_.members[k].motion;
      if (const auto* beacon = std::get_if<Declaration::Beacon>(&motion))
        known_.emplace_back(Point<Dim>(beacon->position.data()), beacon->survey_error);
      else if (!is_run(k))
        known_.emplace_back(facets + 2 * Region<Dim>::kFacets);  // A region and a message each add the sides of a box.
      if (const auto* model = std::get_if<Declaration::DoubleIntegrator>(&motion); model != nullptr && is_run(k))
        shortest_step_ = std::min(shortest_step_, model->step);
    }
    reserve(options.step_capacity);
  }

  [[nodiscard]] const Declaration& team() const { return team_; }
  [[nodiscard]] const Outliers& outliers() const { return outliers_; }

  /// Of an answer.
  [[nodiscard]] std::size_t most_facets() const {
    std::size_t facets = forecast_facets_;
    for (const Filter& filter : filters_) facets = std::max(facets, filter.most_facets());
    return facets + Region<Dim>::kFacets;
  }

  [[nodiscard]] const Agent<Dim, Method>& agent(std::size_t member) const {
    require(member < seats_.size() && seats_[member].is_run, "member must be the number of an agent that is run here");
    return filters_[seats_[member].index].agent();
  }

  /// Whether a time is precise enough to tell the steps of each double integrator apart, with a margin over what
  /// LinearEstimator demands.
  [[nodiscard]] bool can_reach(double time) const { return shortest_step_ > 8 * time_precision(time, 0); }

  [[nodiscard]] Receipt screen(const Reading& reading) const {
    if (agent_of(reading) >= seats_.size()) return Receipt::undeclared;
    return std::visit([&](const auto& kind) { return detail::screen(kind, team_); }, reading);
  }

  [[nodiscard]] bool listens_to(std::size_t member) const {
    return member < seats_.size() && !seats_[member].is_run && team_.members[member].moves();
  }

  void hear(const Posterior<Dim>& posterior, Interval times) { known(posterior.sender).hear(posterior, times); }

  /// For a reading that was passed over.
  void miss(const Reading& reading) {
    Filter* const filter = agent_of(reading) < seats_.size() ? filter_of(agent_of(reading)) : nullptr;
    if (filter == nullptr) return;
    if (const auto* pose = std::get_if<OdometryReading>(&reading)) filter->miss_odometry(pose->reset_count);
    if (const auto* speeds = std::get_if<SpeedReading>(&reading)) filter->miss_odometry(speeds->reset_count);
  }

  /// False if the reading is of another kind.
  bool follow_odometry(const Reading& reading, Interval times, std::uint64_t tag, double now) {
    const auto* pose = std::get_if<OdometryReading>(&reading);
    const auto* speeds = std::get_if<SpeedReading>(&reading);
    if (pose == nullptr && speeds == nullptr) return false;
    if (Filter* const filter = name(agent_of(reading)))
      report(*filter, tag, pose != nullptr ? filter->follow(*pose, times, now) : filter->follow(*speeds, times, now));
    return true;
  }

  /// For a new clock.
  void forget() {
    for (Filter& filter : filters_) filter.forget(team_);
    for (KnownPosition<Dim>& position : known_) position.forget();
  }

  /// Uses the readings of a step and empties it, even if that ends in an exception.
  void run_step(Step& step, double now) {
    if (is_running_ || (step.empty() && named_.empty())) return;
    const Running running(*this, step);
    sort_step(step, outliers_);
    for (const PendingReading& pending : step) {
      name(agent_of(pending.reading));
      if (const auto* range = std::get_if<RangeReading>(&pending.reading)) name(range->other);
    }
    for (const std::size_t member : named_) filter_of(member)->reach(now, team_);
    for (const PendingReading& pending : step) use_own(pending, now);
    exchange_ranges();
    for (const std::size_t member : named_) {
      Filter& filter = *filter_of(member);
      filter.review_outliers([&](std::uint64_t tag) { report(filter, tag, Status::outlier); });
    }
  }

  /// All but the verdicts.
  void answer(double time, std::size_t member, bool is_new_clock, OuterApproximator<Dim>& approximator,
              Answer<Dim>& result) {
    Filter* const filter = filter_of(member);
    const bool is_followed = filter != nullptr && filter->has_started() && !is_new_clock;
    result.posterior = filter != nullptr ? filter->agent().posterior() : known(member).posterior();
    result.posterior.sender = static_cast<std::uint32_t>(member);
    result.posterior.time = time;
    result.heading = is_followed ? filter->agent().heading() : Interval{-kPi, kPi};
    result.age = is_followed ? std::max(0.0, time - filter->health().last_measured()) : kInfinity;
    LocalPolytope<Dim>& position = local_of(result.posterior.position);
    if (!is_followed && team_.members[member].moves()) position.reset(Box<double, Dim>::whole());
    bool is_doubtful =
        is_followed && (!filter->forecast(time, team_, approximator, result) || filter->health().is_doubtful());
    if (filter != nullptr && !filter->keep_to_region(position)) is_doubtful = true;
    result.health = !position.has_facets() ? Health::starting : is_doubtful ? Health::doubtful : Health::ok;
  }

  std::function<void(const Rejection&)> on_rejection;
  std::function<void(const Exchange&, const Posterior<Dim>&)> on_exchange;

 private:
  struct Seat {
    bool is_run;
    std::size_t index;      ///< Into filters_ if it is run here, or else into known_.
    bool is_named = false;  ///< By a reading of this step.
  };

  /// What goes with each link of a step.
  struct LinkRecord {
    const PendingReading* pending;
    bool is_current;  ///< It is as fresh as ranges come, so both its ends do all they can with it.
    LinkStatus status = {};
  };

  class Running {
   public:
    Running(Crew& crew, Step& step) : crew_(crew), step_(step) { crew.is_running_ = true; }
    Running(const Running&) = delete;
    Running& operator=(const Running&) = delete;
    ~Running() {
      for (const std::size_t member : crew_.named_) crew_.seats_[member].is_named = false;
      crew_.named_.clear();
      crew_.links_.clear();
      crew_.records_.clear();
      crew_.is_running_ = false;
      step_.clear();
    }

   private:
    Crew& crew_;
    Step& step_;
  };

  /// A schedule keeps the memory of its largest plan.
  void reserve(std::size_t readings) {
    named_.reserve(filters_.size());
    records_.reserve(readings);
    if (seats_.size() < 2) return;
    links_.assign(readings, Link{0, 1, {}});
    schedule_.plan(links_, seats_.size());
    links_.clear();
  }

  Filter* filter_of(std::size_t member) { return seats_[member].is_run ? &filters_[seats_[member].index] : nullptr; }
  KnownPosition<Dim>& known(std::size_t member) { return known_[seats_[member].index]; }

  /// Only the agents that a step names move on to its time.
  Filter* name(std::size_t member) {
    if (seats_[member].is_run && !std::exchange(seats_[member].is_named, true)) named_.push_back(member);
    return filter_of(member);
  }

  void report(const Filter& filter, std::uint64_t tag, Status status,
              std::initializer_list<std::size_t> far_ends = {}) const {
    if (!on_rejection || !Filter::is_rejected(status)) return;
    Rejection rejection{filter.number(), tag, status};
    for (const std::size_t end : far_ends) {
      if (is_fault(status) && filter.leaves_out(end)) rejection.left_out = end;
    }
    on_rejection(rejection);
  }

  /// Uses a fix, a difference or an input, and makes a link of a range.
  void use_own(const PendingReading& pending, double now) {
    const auto* range = std::get_if<RangeReading>(&pending.reading);
    if (range != nullptr && uses_ranges_) return add_link(*range, pending, now);
    Filter* const filter = filter_of(agent_of(pending.reading));
    if (filter == nullptr) return;
    const auto* difference = std::get_if<DifferenceReading>(&pending.reading);
    if (!uses_ranges_ && (range != nullptr || difference != nullptr))
      return filter->count_places(pending.empty_places + 1);
    if (difference != nullptr) {
      const Status status = filter->use(*difference, pending, team_, known(difference->other).posterior(),
                                        known(difference->reference).posterior());
      report(*filter, pending.tag, status, {difference->other, difference->reference});
    }
    if (const auto* input = std::get_if<InputReading>(&pending.reading)) filter->use(*input, team_);
    if (const auto* fix = std::get_if<FixReading>(&pending.reading))
      report(*filter, pending.tag, filter->use(*fix, pending, team_));
  }

  void add_link(const RangeReading& reading, const PendingReading& pending, double now) {
    const Range range = team_.range_of(reading);
    // A beacon has no use for its own range, so the robot takes it, unless it might be an outlier.
    const bool is_handed_over = !team_.members[reading.agent].moves() && outliers_.at_most == 0;
    links_.push_back(is_handed_over ? Link{reading.other, reading.agent, reversed(range)}
                                    : Link{reading.agent, reading.other, range});
    // In a Team, a late range narrows only its agent. With max_delay every range is late, so that would end the sweeps.
    records_.push_back({&pending, team_.max_delay || pending.times.lower == now});
  }

  void exchange_ranges() {
    if (links_.empty()) return;
    if (const auto cycle = schedule_.order(links_, seats_.size())) {
      reject("the ranges of this time form a cycle through '", team_.members[cycle->first].name.c_str(), "' and '",
             team_.members[cycle->second].name.c_str(), "', which the Sector method cannot order");
    }
    for (const Exchange& exchange : schedule_.exchanges_) {
      const Link& link = links_[exchange.link];
      LinkRecord& record = records_[exchange.link];
      Filter* const receiver = filter_of(exchange.receiver);
      if (on_exchange) on_exchange(exchange, sent_by(exchange, link, record));
      if (receiver == nullptr || !(exchange.is_first || record.is_current)) continue;
      Filter* const sender = filter_of(exchange.sender);
      const Posterior<Dim>& sent = sender != nullptr && record.is_current
                                       ? sender->posterior_for(exchange.sender_antenna(link), record.pending->times)
                                       : sent_by(exchange, link, record);
      receiver->use(exchange, link, *record.pending, sent, sender,
                    exchange.receiver == link.agent ? record.status.agent : record.status.other);
    }
    for (std::size_t k = 0; k < links_.size(); ++k) {
      report_link(links_[k].agent, links_[k].other, records_[k].pending->tag, records_[k].status.agent);
      report_link(links_[k].other, links_[k].agent, records_[k].pending->tag, records_[k].status.other);
    }
  }

  const Posterior<Dim>& sent_by(const Exchange& exchange, const Link& link, const LinkRecord& record) {
    Filter* const sender = filter_of(exchange.sender);
    return sender != nullptr ? sender->antenna_posterior(exchange.sender_antenna(link))
                             : known(exchange.sender).for_range_at(record.pending->times);
  }

  void report_link(std::size_t member, std::size_t other, std::uint64_t tag, Status status) {
    if (const Filter* filter = filter_of(member)) report(*filter, tag, status, {other});
  }

  Declaration team_;
  Outliers outliers_;
  bool uses_ranges_;
  std::size_t forecast_facets_;
  double shortest_step_ = kInfinity;
  std::vector<Seat> seats_;  ///< By member.
  std::vector<Filter> filters_;
  std::vector<KnownPosition<Dim>> known_;
  Schedule<Method> schedule_;
  bool is_running_ = false;  ///< From here on, of the present step.
  std::vector<std::size_t> named_;
  std::vector<Link> links_;
  std::vector<LinkRecord> records_;
};

}  // namespace zonoloc::detail
