#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>
#include <variant>

#include "zonoloc/filter/schedule.hpp"
#include "zonoloc/localizer/detail/forecast.hpp"
#include "zonoloc/localizer/detail/health_record.hpp"
#include "zonoloc/localizer/detail/outlier_tags.hpp"
#include "zonoloc/localizer/detail/pending_step.hpp"
#include "zonoloc/localizer/detail/sensor_bank.hpp"
#include "zonoloc/localizer/odometry_adapter.hpp"

namespace zonoloc::detail {

/// One member that a localizer runs: its agent, and what turns readings that have passed the screening into the calls
/// of that agent. `team` is always the declaration that it was made from.
template <int Dim, class Method>
class MemberFilter {
 public:
  /// A forecast has up to so many `facets`.
  ZONOLOC_COLD MemberFilter(const Declaration& team, std::size_t number, Agent<Dim, Method> agent, std::size_t facets)
      : number_(number),
        agent_(std::move(agent)),
        start_(agent_.anywhere_),
        sensors_(start_.size()),
        window_(static_cast<std::uint64_t>(std::max(team.outliers.in_any, 1))),
        tags_(agent_.posterior().has_outliers) {
    const Declaration::Member& member = team.members[number];
    for (Eigen::Index i = 0; member.initial && i < member.initial->dimension(); ++i)
      start_.data()[i] = tamed((*member.initial)[i]);
    if (takes_odometry(member)) odometry_.emplace(member);
    if (member.region) {
      agent_.set_region(*member.region);
      agent_.region_->reserve(std::max(facets, most_facets()));
    }
    const auto is_neighbour = [&](const Declaration::Member& other) { return other.moves() && &other != &member; };
    if (agent_.posterior().max_speed == kInfinity &&
        std::any_of(team.members.begin(), team.members.end(), is_neighbour))
      local_of(traced_.position).reserve(most_facets());
  }

  [[nodiscard]] std::size_t number() const { return number_; }
  [[nodiscard]] const Agent<Dim, Method>& agent() const { return agent_; }
  [[nodiscard]] const HealthRecord& health() const { return health_; }
  [[nodiscard]] bool has_started() const { return has_started_; }
  [[nodiscard]] std::size_t most_facets() const { return agent_.most_facets(); }
  [[nodiscard]] bool leaves_out(std::size_t member) const { return agent_.policy_.is_faulty(member); }
  const Posterior<Dim>& antenna_posterior(const Offset& antenna) { return agent_.antenna_posterior(antenna); }

  /// The posterior for a neighbour's range of some time among `times`, which are not ahead of the agent. A model
  /// without a top speed still bounds its way since then by its velocity. That goes as the speed which covers it, so
  /// the result serves that range alone.
  const Posterior<Dim>& posterior_for(const Offset& antenna, Interval times) {
    const Posterior<Dim>& present = antenna_posterior(antenna);
    if (present.max_speed < kInfinity || is_same_time(times.lower, present.time)) return present;
    const double distance = agent_.estimator_->change_since(times.lower, present.time, agent_.changes_);
    if (!(distance < kUnboundedChange)) return present;
    traced_ = present;
    traced_.max_speed = up(distance / std::abs(present.time - times.lower));
    return traced_;
  }

  /// Drops all that rests on the times so far. The agent starts over at its next reading.
  void forget(const Declaration& team) {
    if (!std::exchange(has_started_, false)) return;
    start_ = agent_.anywhere_;
    agent_.start_over(0, start_);
    health_ = {};
    if (odometry_) odometry_.emplace(team.members[number_]);
    if (integrator(team) != nullptr) input_.reset();
  }

  /// Passes odometry on as it comes, since a step uses it first. It is about some time among `times`, and `now` is the
  /// time of its step. Returns inconsistent if it broke the bounds.
  template <class Kind>
  Status follow(const Kind& reading, Interval times, double now) {
    start(now);
    if (times.lower < times.upper && !std::exchange(doubts_sample_times_, true))
      agent_.estimator_->allow_sample_delay(up(times.upper - times.lower + time_precision(times.lower, times.upper)));
    Status worst = Status::ok;
    odometry_->follow(times.upper, level(reading), [&](const OdometryAdapter::Sample& sample) {
      const Pose<Dim> pose{Point<Dim>(sample.pose.position.data()), sample.pose.heading};
      const bool is_finite = is_moderate(pose.position.data(), Dim) && is_moderate(pose.heading);  // After its scales.
      if (sample.is_reset || !is_finite) agent_.reset_odometry();
      if (is_finite && agent_.predict_by(sample.time, pose) == Status::inconsistent) worst = Status::inconsistent;
    });
    if (is_fault(worst)) health_.note(worst, times.lower, now, false);
    return worst;
  }

  /// Odometry that was passed over can still tell of a reset, and ends the hold of speeds.
  void miss_odometry(std::optional<std::uint64_t> reset_count) {
    if (odometry_) odometry_->follow(0, SpeedReading{number_, NAN, NAN, reset_count}, [](const auto& /*sample*/) {});
  }

  /// Brings the agent to the time of a step. A double integrator goes on to its first step at or after that.
  void reach(double time, const Declaration& team) {
    start(time);
    if (const Declaration::DoubleIntegrator* model = integrator(team)) {
      const double clock = agent_.posterior().time;
      if (time - clock > kLongestCoast * model->step) {
        forget(team);
        return start(time);
      }
      if (!is_on_grid(time, clock, model->step)) time = clock + std::ceil((time - clock) / model->step) * model->step;
      if (input_ && time - clock > model->step / 2) agent_.predict(*std::exchange(input_, std::nullopt));
      if (clock - time > model->step / 2) return;
    }
    agent_.predict_to(time);
  }

  void use(const InputReading& reading, const Declaration& team) {
    input_ = Point<Dim>(reading.acceleration.data());
    if (integrator(team) == nullptr) agent_.set_input(*input_);
  }

  Status use(const FixReading& reading, const PendingReading& pending, const Declaration& team) {
    count_places(pending.empty_places);
    const Fix fix = sensors_.fix_of(reading, team);
    const bool is_on_time =
        pending.times.lower == agent_.posterior().time && pending.times.upper == pending.times.lower;
    const Status status = is_on_time ? agent_.update(fix) : agent_.take(fix, Taken::within(pending.times));
    if (team.outliers.includes_fixes) tags_.add(pending.tag, is_rejected(status));
    health_.note(status, pending.times.lower, agent_.posterior().time, reading.position[0] && reading.position[1]);
    return status;
  }

  Status use(const DifferenceReading& reading, const PendingReading& pending, const Declaration& team,
             const Posterior<Dim>& other, const Posterior<Dim>& reference) {
    count_places(pending.empty_places);
    const bool was_left_out = leaves_out(reading.other) || leaves_out(reading.reference);
    const Status status = agent_.take(team.difference_of(reading), {other, reading.other},
                                      {reference, reading.reference}, Taken::within(pending.times));
    tags_.add(pending.tag, is_rejected(status));
    if (!was_left_out) health_.note(status, pending.times.lower, agent_.posterior().time, true);
    return status;
  }

  /// As Exchange::apply(), for a range whose time may be known only to within an interval. `status` is this agent's for
  /// the link so far. The sender is null unless it is run here.
  void use(const Exchange& exchange, const Link& link, const PendingReading& pending, const Posterior<Dim>& sent,
           const MemberFilter* sender, Status& status) {
    if (is_fault(status)) return;
    const Taken taken = Taken::within(pending.times);
    const bool was_left_out = leaves_out(exchange.sender);
    if (exchange.is_first) count_places(pending.empty_places);
    const Status result = exchange.is_first ? agent_.take(link.range, sent, taken, exchange.sender)
                                            : agent_.use(number_ == link.agent ? link.range : reversed(link.range),
                                                         sent, false, taken, exchange.sender);
    if (exchange.is_first) tags_.add(pending.tag, is_rejected(result));
    // The set does not rest on a neighbour that it leaves out, and enough others have confirmed it since.
    if (!was_left_out) health_.note(result, pending.times.lower, agent_.posterior().time, status == Status::skipped);
    if (sender != nullptr && result != Status::skipped && !is_fault(result)) health_.rest_on(sender->health_);
    if (result != Status::skipped) status = result;
  }

  /// Measurements that are not used keep their places among the outliers.
  void count_places(std::uint64_t places) {
    // Once all that is remembered has been pushed out, further whole windows change nothing.
    const std::uint64_t enough = window_ + OutlierTags::kRemembered;
    if (places > enough) places = enough + (places - enough) % window_;
    for (; places > 0; --places) {
      agent_.estimator_->count(Counted::range);
      tags_.add(0, true);
    }
  }

  /// Calls `report` with the tag of each outlier that later ranges have proven.
  template <class Report>
  void review_outliers(const Report& report) {
    tags_.review(agent_.proven_outliers(), report);
  }

  /// Moves a copy of the agent's set and heading to another time, earlier or later. Returns false if the bounds
  /// contradict each other by then, as when the last input would have driven it past its top speed.
  bool forecast(double time, const Declaration& team, OuterApproximator<Dim>& approximator, Answer<Dim>& answer) {
    const double now = agent_.posterior().time;
    if (time == now) return true;
    const double distance = agent_.estimator_->change_between(time, now, agent_.changes_);
    Box<double, Dim> way = Box<double, Dim>::whole();
    for (int i = 0; i < Dim; ++i) way.set(i, way_ahead(i, now, time, team));
    const bool is_consistent = is_within_reach(way, distance);
    for (int i = 0; i < Dim; ++i) {
      const Interval change{-agent_.changes_.data()[i], agent_.changes_.data()[i]};
      way.set(i, is_consistent ? intersect(way[i], change) : change);
    }
    move_by(local_of(answer.posterior.position), way, distance, approximator);
    if (team.members[number_].has_heading()) answer.heading = widened_arc(answer.heading, agent_.changes_[Dim]);
    return is_consistent;
  }

  /// Cuts an answer down to the member's region. False if it lies outside.
  bool keep_to_region(LocalPolytope<Dim>& position) { return !agent_.region_ || agent_.region_->clip(position); }

  static bool is_rejected(Status status) { return is_fault(status) || status == Status::outlier; }

 private:
  /// In steps. Each may cost time, and after so many the set is of no use.
  static constexpr double kLongestCoast = 1e6;

  static OdometryReading level(OdometryReading reading) {
    if (Dim == 2) reading.position[2] = 0;
    return reading;
  }
  static SpeedReading level(const SpeedReading& reading) { return reading; }

  static Interval widened_arc(Interval arc, double turn) {
    arc = arc + Interval{-turn, turn};
    if (arc.lower < -kPi) arc = arc + Interval{2 * kPi, up(2 * kPi)};
    return width(arc) < 2 * kPi ? arc : Interval{-kPi, kPi};
  }

  [[nodiscard]] const Declaration::DoubleIntegrator* integrator(const Declaration& team) const {
    return std::get_if<Declaration::DoubleIntegrator>(&team.members[number_].motion);
  }

  void start(double time) {
    if (!std::exchange(has_started_, true)) agent_.start_over(time, start_);
  }

  /// What a velocity says of the way along one axis, given that no other input has come.
  [[nodiscard]] Interval way_ahead(int axis, double now, double time, const Declaration& team) const {
    const Declaration::Member& member = team.members[number_];
    if (time < now || !member.has_velocity()) return Interval::whole();
    const Interval velocity = tamed(agent_.estimator_->rough_bound(Dim + static_cast<std::size_t>(axis)));
    const double input = input_ ? (*input_)[axis] : 0;
    if (const auto* model = std::get_if<BoundedAcceleration>(&member.motion))
      return displacement(*model, velocity, input, now, time);
    return displacement(*integrator(team), static_cast<std::size_t>(axis), velocity, input, now, time);
  }

  std::size_t number_;
  Agent<Dim, Method> agent_;
  Intervals start_;  ///< The state at its next start.
  bool has_started_ = false;
  SensorBank sensors_;
  std::optional<OdometryAdapter> odometry_;
  bool doubts_sample_times_ = false;
  std::optional<Point<Dim>> input_;  ///< Of a double integrator, for the step that begins at the agent's time.
  Posterior<Dim> traced_;            ///< The result of posterior_for().
  HealthRecord health_;
  std::uint64_t window_;  ///< Outliers::in_any.
  OutlierTags tags_;
};

}  // namespace zonoloc::detail
