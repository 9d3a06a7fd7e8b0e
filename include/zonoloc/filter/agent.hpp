#pragma once

#include <algorithm>
#include <bitset>
#include <cstdint>
#include <memory>
#include <optional>
#include <type_traits>
#include <variant>
#include <vector>

#include "zonoloc/filter/detail/acceleration/acceleration_estimator.hpp"
#include "zonoloc/filter/detail/constraints/ring_contractor.hpp"
#include "zonoloc/filter/detail/core/cloned.hpp"
#include "zonoloc/filter/detail/core/fault_policy.hpp"
#include "zonoloc/filter/detail/core/neighbour.hpp"
#include "zonoloc/filter/detail/core/region.hpp"
#include "zonoloc/filter/detail/linear/linear_estimator.hpp"
#include "zonoloc/filter/detail/odometry/odometry_estimator.hpp"
#include "zonoloc/filter/detail/speed/speed_estimator.hpp"
#include "zonoloc/filter/motion.hpp"
#include "zonoloc/filter/posterior.hpp"
#include "zonoloc/filter/time.hpp"

namespace zonoloc {

struct Exchange;

namespace detail {
template <int Dim, class Method>
class MemberFilter;
}

/// How an agent starts, and what it does when data contradict its bounds.
template <class Method = Tight>
struct AgentOptions {
  std::uint32_t id = 0;               ///< The sender of its posteriors. Outside a Team, give each agent its own.
  double start_time = 0;              ///< In seconds, on the clock that the team shares.
  std::optional<Box<>> initial = {};  ///< The state at start_time; by default unknown.
  Method method = {};                 ///< The options of the method, such as the outliers of Tight.
  /// The agent restarts when this many of its last 32 steps with fixes, or with ranges, had a contradiction.
  /// 0 is never.
  int restart_after = 3;
  /// The default claims a robot that stays level. This is how far the body's z axis can lean from the vertical, in
  /// radians from 0 to π. A tilt moves the antennas that are off the centre.
  double max_tilt = 0;
};

/// One robot's filter. As long as the declared bounds hold, its set contains the true state.
///
/// Dim is the dimension of positions, and Method is Tight, Sector or Absolute. A step is a prediction and then any
/// number of updates, best with the fixes first. Wrong arguments throw std::invalid_argument and change nothing.
///
/// A measurement is about the time that the latest prediction named, unless its call gives another.
template <int Dim, class Method = Tight>
class Agent {
  static_assert(Dim == 2 || Dim == 3, "positions have 2 or 3 dimensions");
  static_assert(std::is_same_v<Method, Tight> || std::is_same_v<Method, Sector> || std::is_same_v<Method, Absolute>,
                "Method must be Tight, Sector or Absolute");
  static_assert(!std::is_same_v<Method, Sector> || Dim == 2, "the Sector method is planar: use Tight in space");

  using EstimatorPointer = std::unique_ptr<detail::Estimator<Dim>>;

 public:
  /// For a motion model of any type. The program then compiles only that model's filter. Throws std::invalid_argument
  /// for a bound that is negative or NaN, or options that do not fit the model.
  template <class Model,
            class = decltype(detail::make_estimator<Dim>(std::declval<const Model&>(), std::declval<Method>(), 0.0))>
  explicit Agent(const Model& motion, const AgentOptions<Method>& options = {})
      : Agent(options, estimator_for(motion, options)) {}

  /// The same for a BoundedSpeed or a LinearModel that is chosen at run time.
  explicit Agent(const MotionModel& motion, const AgentOptions<Method>& options = {})
      : Agent(options, std::visit([&](const auto& model) { return estimator_for(model, options); }, motion)) {}

  /// Advances a LinearModel by one step, with the input that acted during it. Throws std::invalid_argument for another
  /// model, or an input that has the wrong size or is not finite.
  void predict(const VectorView& input) { begin_step(estimator_->predict(posterior_.time, input)); }

  /// Advances to a time, in seconds, and grows the set by what the model allows. Returns ok, or out_of_order for a time
  /// in the past. A LinearModel moves without input. Throws std::invalid_argument if the time is not finite, or is off
  /// such a model's grid of steps.
  Status predict_to(double time) {
    detail::require(detail::is_moderate(time), "time must be finite");
    const detail::Tense tense = estimator_->predict_to(posterior_.time, time);
    named_time_ = time;
    is_out_of_order_ = tense == detail::Tense::past;
    if (is_out_of_order_) return Status::out_of_order;
    posterior_.time = time;
    if (tense == detail::Tense::future) begin_step(time);
    return Status::ok;
  }

  /// Advances by a sample of the odometry: the robot's pose in the odometry's own frame. A sample may be older than the
  /// present, but one older than the last sample is out_of_order, and is left out. A jump past the bounds on speed and
  /// turn rate is inconsistent; the agent moves by those bounds instead, and goes on from this sample. It does the
  /// same, with the status skipped, after more than max_gap and while a lost tracker writes zero poses. Throws
  /// std::invalid_argument unless the model is Odometry and the sample is finite.
  Status predict_by(double time, const Pose<Dim>& odometry) {
    detail::require(detail::is_moderate(time), "time must be finite");
    const Status status = estimator_->predict_by(posterior_.time, time, odometry);
    named_time_ = time;
    is_out_of_order_ = status == Status::out_of_order || (is_out_of_order_ && time < posterior_.time);
    if (status == Status::out_of_order) return status;
    if (time > posterior_.time)
      begin_step(time);
    else
      publish();
    return status;
  }

  /// Says that the odometry has started again in a new frame, which is no fault. Call it before the first sample in
  /// that frame. The agent keeps its set, and moves up to that sample by the bounds on speed and turn rate. Throws
  /// std::invalid_argument unless the model is Odometry.
  void reset_odometry() { estimator_->reset_odometry(); }

  /// Sets the measured or commanded acceleration of a BoundedAcceleration, in m/s² along the world's axes and without
  /// gravity. It holds from the present until the next call. Throws std::invalid_argument for another model, or an
  /// input that has the wrong size or is not finite.
  void set_input(const VectorView& input) { estimator_->set_input(input); }

  /// Replaces a LinearModel for the coming steps. Throws std::invalid_argument unless the states, and the position
  /// among them, stay the same.
  void set_model(const LinearModel& model) { estimator_->set_model(model); }

  /// Claims that the position never leaves a box, any side of which may be infinite. That holds for the posterior from
  /// now on, also after a restart. **A region is a claim, so it cannot check itself**: a fence around it always holds
  /// the set. Throws std::invalid_argument if it has the wrong size, is empty, or misses the box of the present set.
  ZONOLOC_COLD void set_region(const Box<>& region) {
    detail::require_size("region", region.dimension(), Dim);
    Box<double, Dim> box = region;
    detail::require(!box.is_empty(), "region must not be empty");
    for (int i = 0; i < Dim; ++i) box.set(i, detail::tamed(box[i]));
    detail::require(!intersect(box, posterior_.position.interval_hull()).is_empty(),
                    "region must meet the present set");
    region_.emplace(box, estimator_->most_facets(), estimator_->heading().has_value());
    estimator_->set_region(box);
    detail::local_of(posterior_.position).reserve(most_facets());
    publish();
  }

  /// Narrows the set to the states that fit a fix, and returns what became of that. Throws std::invalid_argument if the
  /// sensor reads states that the model does not have.
  Status update(const Fix& fix) {
    check(fix);
    estimator_->count(detail::Counted::fix);
    if (is_out_of_order_) return Status::out_of_order;
    return named_time_ == posterior_.time ? conclude(policy_.judge_fix(estimator_->update(fix)))
                                          : use_late(fix, Taken::at(named_time_));
  }

  /// Narrows the set to the positions that fit a range which this agent has just measured, and returns what became of
  /// that. With outliers declared, pass every range exactly once and in order, with a default Posterior if the
  /// neighbour's is missing. Throws std::invalid_argument for a number that is not finite, or an empty interval.
  Status update(const Range& range, const Posterior<Dim>& neighbour) {
    return take(range, neighbour, std::nullopt, {});
  }

  /// The same for a difference of the distances to two neighbours, each of whose posteriors is about the antenna that
  /// sent. It counts among the outliers as one range does. Only Tight uses it. The posterior stays unbounded for as
  /// long as only RangeDifference::kReach bounds the set.
  Status update(const RangeDifference& measured, const Posterior<Dim>& other, const Posterior<Dim>& reference) {
    check(measured, other, reference);
    estimator_->count(detail::Counted::range);
    if (is_out_of_order_) return Status::out_of_order;
    return use(measured, {other, {}}, {reference, {}}, Taken::at_either_end(measuring_times()));
  }

  /// Uses a fix from an earlier time, in seconds, widened by the motion since. The agent's time stays. Returns skipped
  /// if the model cannot bound that motion, and out_of_order for a time that the agent has not reached. It throws as
  /// update() does.
  Status update_at(double time, const Fix& fix) {
    detail::require(detail::is_moderate(time), "time must be finite");
    check(fix);
    return take(fix, Taken::at(time));
  }

  /// The same for a range that this agent measured at an earlier time.
  Status update_at(double time, const Range& range, const Posterior<Dim>& neighbour) {
    return take(range, neighbour, time, {});
  }

  /// The same for a difference.
  Status update_at(double time, const RangeDifference& measured, const Posterior<Dim>& other,
                   const Posterior<Dim>& reference) {
    detail::require(detail::is_moderate(time), "time must be finite");
    check(measured, other, reference);
    return take(measured, {other, {}}, {reference, {}}, Taken::at(time));
  }

  /// The paper's update: an optional fix, then an optional range. Returns the status of each, and throws as the other
  /// two forms do, before it uses either.
  UpdateStatus update(const std::optional<Fix>& fix, const std::optional<Range>& range,
                      const Posterior<Dim>& neighbour) {
    if (range) check(*range, neighbour);
    UpdateStatus status;
    if (fix) status.fix = update(*fix);
    if (range) status.range = update(*range, neighbour);
    return status;
  }

  /// Uses a range again with a newer posterior, or one that the neighbour measured, as reversed(range). It is skipped
  /// if either end has declared outliers. It returns and throws as update() does.
  Status refine(const Range& range, const Posterior<Dim>& neighbour) {
    check(range, neighbour);
    return is_out_of_order_ ? Status::out_of_order
                            : use(range, neighbour, false, Taken::at_either_end(measuring_times()), {});
  }

  /// The same for a range of another time, as from a neighbour whose latest sample is not this agent's. That time may
  /// be ahead of the agent's if its model has a max_speed. The range is widened by the motion in between.
  Status refine_at(double time, const Range& range, const Posterior<Dim>& neighbour) {
    detail::require(detail::is_moderate(time), "time must be finite");
    check(range, neighbour);
    return use(range, neighbour, false, Taken::at(time), {});
  }

  /// The set of positions, with what neighbours need to use it. The next prediction or update changes it, so copy it to
  /// keep it.
  [[nodiscard]] const Posterior<Dim>& posterior() const { return posterior_; }

  /// The posterior for a neighbour that ranges to an antenna off the centre. It is valid until the next call. An agent
  /// that has no heading gives that of its centre. Throws std::invalid_argument unless the offset is finite.
  const Posterior<Dim>& antenna_posterior(const Offset& antenna) {
    if (!can_locate(antenna)) return posterior_;
    antenna_posterior(antenna, antenna_posterior_.front());
    return antenna_posterior_.front();
  }

  /// The same into a posterior of the caller's, so that several can be held at once. It allocates only when it first
  /// meets that posterior.
  void antenna_posterior(Offset antenna, Posterior<Dim>& result) {
    const bool is_located = can_locate(antenna);
    detail::local_of(result.position).reserve(most_facets());
    result = posterior_;
    if (!is_located) return;
    result.antenna = antenna;
    result.max_speed = estimator_->locate(antenna, result.max_tilt, detail::local_of(result.position));
  }

  /// An arc that holds the true heading modulo 2π, in radians anticlockwise from the world's x axis. It starts within
  /// ±π. Without Odometry, it is the whole circle.
  [[nodiscard]] Interval heading() const { return estimator_->heading().value_or(Interval{-detail::kPi, detail::kPi}); }

  /// A box that holds the whole state, in the model's order. It allocates, and for Tight it may solve linear programs.
  [[nodiscard]] Box<> state_box() const { return detail::to_box(estimator_->state_box()); }
  /// The same as a constrained zonotope, which keeps how the states depend on each other.
  [[nodiscard]] ConstrainedZonotope<double> state_set() const {
    return detail::to_set<ConstrainedZonotope<double>>(estimator_->state_set());
  }

  /// Bit k is set if the k-th latest measurement that could be an outlier is proven wrong. Later ranges can supply the
  /// proof.
  [[nodiscard]] std::bitset<64> proven_outliers() const { return estimator_->proven_outliers(); }

  /// The neighbours whose ranges keep contradicting a set that enough others confirm, and are left out. It allocates.
  [[nodiscard]] std::vector<Source<Dim>> faulty_sources() const { return policy_.faulty_sources(); }

 private:
  friend struct Exchange;
  template <int, class>
  friend class Team;
  friend class detail::MemberFilter<Dim, Method>;

  using Taken = detail::Taken;

  struct OwnMotion {
    double distance;
    double turn;
  };

  template <class Model>
  static EstimatorPointer estimator_for(const Model& motion, const AgentOptions<Method>& options) {
    detail::require(detail::is_moderate(options.start_time), "start_time must be finite");
    return detail::make_estimator<Dim>(motion, options.method, options.start_time);
  }

  ZONOLOC_COLD Agent(const AgentOptions<Method>& options, EstimatorPointer estimator)
      : estimator_(std::move(estimator)),
        anywhere_(estimator_->states(), Interval::whole()),
        changes_(anywhere_.size()),
        start_time_(options.start_time),
        named_time_(options.start_time),
        policy_(options.restart_after) {
    detail::require(detail::is_tilt(options.max_tilt), "max_tilt must be between 0 and pi radians");
    posterior_.max_tilt = options.max_tilt;
    posterior_.sender = options.id;
    posterior_.time = options.start_time;
    posterior_.max_speed = detail::speed_of_agent(estimator_->max_speed());
    posterior_.has_outliers = estimator_->has_outliers();
    detail::local_of(posterior_.position).reserve(estimator_->most_facets());
    if (options.initial) {
      detail::require_size("initial", options.initial->dimension(), static_cast<long long>(anywhere_.size()));
      detail::require(!options.initial->is_empty(), "initial must not be empty");
    }
    reset(options.initial ? detail::to_intervals(*options.initial) : anywhere_);
    if (estimator_->heading()) antenna_posterior_ = std::vector<Posterior<Dim>>(1, posterior_);
  }

  /// Becomes an agent that starts at this time and in this box, without allocating.
  void start_over(double time, const detail::Intervals& box) {
    posterior_.time = start_time_ = named_time_ = time;
    is_out_of_order_ = false;
    policy_.start_over();
    estimator_->restart_clock(time);
    reset(box);
  }

  void check(const Fix& fix) const {
    const detail::Observation& sensor = detail::observation_of(fix);
    const auto states = static_cast<Eigen::Index>(anywhere_.size());
    if (!sensor.is_prefix || sensor.C.cols() > states)
      detail::require_size("the state that the sensor reads, a row of the fix's C,", sensor.C.cols(), states);
  }

  static void check(const Range& range, const Posterior<Dim>& neighbour) {
    detail::check(range, Dim);
    check(neighbour);
  }

  static void check(const RangeDifference& measured, const Posterior<Dim>& other, const Posterior<Dim>& reference) {
    detail::check(measured, Dim);
    check(other);
    check(reference);
  }

  static void check(const Posterior<Dim>& neighbour) {
    detail::require(detail::is_moderate(neighbour.time), "neighbour.time must be finite");
    detail::require(neighbour.max_speed >= 0, "neighbour.max_speed must not be negative or NaN");
    detail::require(detail::is_moderate(neighbour.antenna), "neighbour.antenna must be finite");
    detail::require(detail::is_tilt(neighbour.max_tilt), "neighbour.max_tilt must be between 0 and pi radians");
  }

  [[nodiscard]] bool can_locate(const Offset& antenna) const {
    detail::require(detail::is_moderate(antenna), "the offset of an antenna must be finite");
    return detail::length_bound(antenna, Dim) > 0 && !antenna_posterior_.empty();
  }

  [[nodiscard]] bool is_ahead(double time) const {
    return time > posterior_.time && !detail::is_same_time(time, posterior_.time, start_time_);
  }

  /// After a late sample, the named time is behind the clock. A caller may well mean the clock then, so a measurement
  /// is widened to hold at both.
  [[nodiscard]] Interval measuring_times() const { return {named_time_, posterior_.time}; }

  /// Whether a measurement that names its own time can be used.
  bool admit(const Taken& taken) {
    if (is_ahead(taken.times.upper)) return false;
    if (taken.times.upper < posterior_.time) policy_.note_late(taken.times.upper);
    return true;
  }

  /// Writes changes_ and returns the distance, from the present to one end of when a measurement was taken.
  double change_from(double time, const Taken& taken) {
    return taken.may_be_between ? estimator_->change_since(time, posterior_.time, changes_)
                                : estimator_->change_between(time, posterior_.time, changes_);
  }

  Status take(const Fix& fix, const Taken& taken) {
    estimator_->count(detail::Counted::fix);
    return admit(taken) ? use_late(fix, taken) : Status::out_of_order;
  }

  Status use_late(const Fix& fix, const Taken& taken) {
    change_from(taken.times.lower, taken);
    if (Fix widened = fix; detail::widen(widened, changes_))
      return conclude(policy_.judge_fix(estimator_->update(widened)));
    estimator_->note_too_late(fix, taken.times, posterior_.time);
    return Status::skipped;
  }

  /// The first use of an own range. `member` is the neighbour's number in a team.
  Status take(const Range& range, const Posterior<Dim>& neighbour, std::optional<double> time,
              std::optional<std::size_t> member) {
    detail::require(!time || detail::is_moderate(*time), "time must be finite");
    check(range, neighbour);
    if (time) return take(range, neighbour, Taken::at(*time), member);
    estimator_->count(detail::Counted::range);
    if (is_out_of_order_) return Status::out_of_order;
    return use(range, neighbour, true, Taken::at_either_end(measuring_times()), member);
  }

  Status take(const Range& range, const Posterior<Dim>& neighbour, const Taken& taken,
              std::optional<std::size_t> member) {
    estimator_->count(detail::Counted::range);
    return admit(taken) ? use(range, neighbour, true, taken, member) : Status::out_of_order;
  }

  Status use(const Range& range, const Posterior<Dim>& neighbour, bool is_own, const Taken& taken,
             std::optional<std::size_t> member) {
    if (!is_own && neighbour.has_outliers) return Status::skipped;
    detail::RangeConstraint<Dim> constraint =
        detail::constraint_of(range, posterior_.max_tilt, neighbour, taken.times, start_time_);
    if (!constraint.neighbour.has_facets() || !detail::is_moderate(constraint.drift)) return Status::skipped;
    const std::optional<OwnMotion> motion = own_motion(taken);
    if (motion && motion->distance > 0) constraint.drift = detail::up(constraint.drift + motion->distance);
    if (motion) constraint.turn = motion->turn;
    return use(detail::RingContractor<Dim>(constraint), {{neighbour, member}}, is_own, motion.has_value(), taken);
  }

  Status take(const RangeDifference& measured, const detail::Neighbour<Dim>& other,
              const detail::Neighbour<Dim>& reference, const Taken& taken) {
    estimator_->count(detail::Counted::range);
    return admit(taken) ? use(measured, other, reference, taken) : Status::out_of_order;
  }

  Status use(const RangeDifference& measured, const detail::Neighbour<Dim>& other,
             const detail::Neighbour<Dim>& reference, const Taken& taken) {
    const auto other_ball = detail::ball_of(other.posterior, taken.times, start_time_);
    const auto reference_ball = detail::ball_of(reference.posterior, taken.times, start_time_);
    if (!other_ball || !reference_ball || !std::is_same_v<Method, Tight>) return Status::skipped;
    widest_bounded_ = RangeDifference::kReach / 2;
    const std::optional<OwnMotion> motion = own_motion(taken);
    const auto [distance, turn] = motion.value_or(OwnMotion{0, 0});
    const double sway = detail::sway(measured.antenna, posterior_.max_tilt);
    const double drift = detail::sum_bound(distance, sway);
    // In the plane a drift is level, but a tilt also lifts the antenna.
    RangeDifference tilted = measured;
    if (Dim == 2 && sway > 0) tilted.height = measured.height + Interval{-sway, sway};
    return use(detail::DifferenceContractor<Dim>(tilted, {*other_ball, *reference_ball}, drift, turn),
               {other, reference}, true, motion.has_value(), taken);
  }

  /// The way of every constraint into the filter. Unless it `is_current`, it lacks the agent's motion since it was
  /// taken.
  Status use(const detail::Constraint<Dim>& constraint, const detail::Neighbours<Dim>& neighbours, bool is_own,
             bool is_current, const Taken& taken) {
    if (!is_current) {
      if (is_own && policy_.trusts(neighbours)) estimator_->note_too_late(constraint, taken.times, posterior_.time);
      return Status::skipped;
    }
    return conclude(policy_.judge(
        neighbours, [&] { return estimator_->update(constraint, is_own); },
        [&] { return constraint.trace().misses(detail::local_of(posterior().position)); }));
  }

  /// Since a measurement was taken. None if that has no bound.
  std::optional<OwnMotion> own_motion(const Taken& taken) {
    OwnMotion motion{0, 0};
    for (const double time : {taken.times.lower, taken.times.upper}) {
      if (time == posterior_.time) continue;
      motion.distance = std::max(motion.distance, change_from(time, taken));
      if (!antenna_posterior_.empty()) motion.turn = std::max(motion.turn, changes_[Dim]);
    }
    return motion.distance < detail::kUnboundedChange ? std::optional(motion) : std::nullopt;
  }

  Status conclude(Status status) {
    if (status == Status::restarted) reset(anywhere_);
    if (status == Status::ok || status == Status::outlier) publish();
    return status;
  }

  void begin_step(double time) {
    posterior_.time = time;
    named_time_ = time;
    is_out_of_order_ = false;
    policy_.begin_step();
    publish();
  }

  void reset(const detail::Intervals& box) {
    estimator_->reset(box);
    publish();
  }

  void publish() {
    detail::LocalPolytope<Dim>& position = detail::local_of(posterior_.position);
    estimator_->publish(position);
    if (widest_bounded_ < detail::kInfinity && position.box().width() > widest_bounded_)
      position.reset(Box<double, Dim>::whole());
    if (region_) region_->clip(position);
  }

  [[nodiscard]] std::size_t most_facets() const {
    return estimator_->most_facets() + (region_ ? detail::Region<Dim>::kFacets : 0);
  }

  detail::Cloned<detail::Estimator<Dim>> estimator_;
  detail::Intervals anywhere_;
  std::vector<double> changes_;
  double start_time_;
  double named_time_;  ///< By the latest prediction. Only a late or a refused one leaves it behind the clock.
  bool is_out_of_order_ = false;
  /// Once differences are in use, a set that is wider reaches from their anchors to the end of what they assume.
  double widest_bounded_ = detail::kInfinity;
  std::optional<detail::Region<Dim>> region_;
  Posterior<Dim> posterior_;
  detail::FaultPolicy<Dim> policy_;
  std::vector<Posterior<Dim>> antenna_posterior_;  ///< One, for a model with a heading.
};

}  // namespace zonoloc
