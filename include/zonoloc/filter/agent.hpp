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
#include "zonoloc/filter/detail/core/cloned.hpp"
#include "zonoloc/filter/detail/core/source_record.hpp"
#include "zonoloc/filter/detail/core/watchdog.hpp"
#include "zonoloc/filter/detail/linear/linear_estimator.hpp"
#include "zonoloc/filter/detail/odometry/odometry_estimator.hpp"
#include "zonoloc/filter/detail/speed/speed_estimator.hpp"
#include "zonoloc/filter/motion.hpp"
#include "zonoloc/filter/posterior.hpp"
#include "zonoloc/filter/time.hpp"
#include "zonoloc/range/detail/shell.hpp"

namespace zonoloc {

template <class Method = Tight>
struct AgentOptions {
  std::uint32_t id = 0;  ///< The sender of the agent's posteriors.
  double start_time = 0;
  std::optional<Box<>> initial = {};  ///< The state at start_time; by default unknown.
  Method method = {};
  /// The agent restarts when this many of its last 32 steps with fixes, or with ranges, had a contradiction.
  /// 0 is never.
  int restart_after = 3;
};

/// One robot's filter. As long as the declared bounds hold, its set contains the true state.
///
/// Dim is the dimension of positions, and Method is Tight, Sector or Absolute. A step is a prediction and then any
/// number of updates, best with the fixes first. Wrong arguments throw std::invalid_argument and change nothing.
template <int Dim, class Method = Tight>
class Agent {
  static_assert(Dim == 2 || Dim == 3, "positions have 2 or 3 dimensions");
  static_assert(std::is_same_v<Method, Tight> || std::is_same_v<Method, Sector> || std::is_same_v<Method, Absolute>,
                "Method must be Tight, Sector or Absolute");
  static_assert(!std::is_same_v<Method, Sector> || Dim == 2, "the Sector method is planar: use Tight in space");

  using EstimatorPointer = std::unique_ptr<detail::Estimator<Dim>>;

 public:
  /// For a motion model of any type. The program then compiles only that model's filter.
  template <class Model,
            class = decltype(detail::make_estimator<Dim>(std::declval<const Model&>(), std::declval<Method>(), 0.0))>
  explicit Agent(const Model& motion, const AgentOptions<Method>& options = {})
      : Agent(options, estimator_for(motion, options)) {}

  explicit Agent(const MotionModel& motion, const AgentOptions<Method>& options = {})
      : Agent(options, std::visit([&](const auto& model) { return estimator_for(model, options); }, motion)) {}

  /// Advances a linear model by one step, with the input that acted during it.
  void predict(const VectorView& input) { begin_step(estimator_->predict(posterior_.time, input)); }

  /// Advances to a time. A linear model moves without input, and the time must be on its grid of steps.
  /// Returns out_of_order for a time in the past.
  Status predict_to(double time) {
    detail::require(detail::is_moderate(time), "time must be finite");
    const detail::Tense tense = estimator_->predict_to(posterior_.time, time);
    is_out_of_order_ = tense == detail::Tense::past;
    if (is_out_of_order_) return Status::out_of_order;
    posterior_.time = time;
    if (tense == detail::Tense::future) begin_step(time);
    return Status::ok;
  }

  /// Advances by a sample of the odometry: the robot's pose in the odometry's own frame. A sample may be older than
  /// the present, but one older than the last sample is out_of_order, and is left out. A jump past the bounds on speed
  /// and turn rate is inconsistent; the agent moves by those bounds instead, and goes on from this sample.
  Status predict_by(double time, const Pose<Dim>& odometry) {
    detail::require(detail::is_moderate(time), "time must be finite");
    const Status status = estimator_->predict_by(posterior_.time, time, odometry);
    if (status == Status::out_of_order) return status;
    if (time >= posterior_.time) is_out_of_order_ = false;
    if (time > posterior_.time)
      begin_step(time);
    else
      publish();
    return status;
  }

  /// Sets the measured or commanded acceleration of a BoundedAcceleration, from the present until the next call.
  void set_input(const VectorView& input) { estimator_->set_input(input); }

  /// Replaces a linear model for the coming steps. The states and the position among them must stay the same.
  void set_model(const LinearModel& model) { estimator_->set_model(model); }

  Status update(const Fix& fix) {
    check(fix);
    estimator_->count(detail::Counted::fix);
    return is_out_of_order_ ? Status::out_of_order : use(fix);
  }

  /// Uses a range that this agent has just measured. With outliers declared, pass every range exactly once and in
  /// order, with a default Posterior if the neighbour's is missing.
  Status update(const Range& range, const Posterior<Dim>& neighbour) {
    check(range, neighbour);
    estimator_->count(detail::Counted::range);
    return is_out_of_order_ ? Status::out_of_order : use(range, neighbour, true, posterior_.time);
  }

  /// These two use a measurement from an earlier time, widened by the motion since. The agent's time stays. They give
  /// skipped if the model cannot bound that motion, and out_of_order for a time that the agent has not reached.
  Status update_at(double time, Fix fix) {
    detail::require(detail::is_moderate(time), "time must be finite");
    check(fix);
    estimator_->count(detail::Counted::fix);
    if (is_ahead(time)) return Status::out_of_order;
    estimator_->change_since(time, posterior_.time, changes_);
    return detail::widen(fix, changes_) ? use(fix) : Status::skipped;
  }

  Status update_at(double time, const Range& range, const Posterior<Dim>& neighbour) {
    detail::require(detail::is_moderate(time), "time must be finite");
    check(range, neighbour);
    estimator_->count(detail::Counted::range);
    return is_ahead(time) ? Status::out_of_order : use(range, neighbour, true, time);
  }

  /// The paper's update: an optional fix, then an optional range.
  UpdateStatus update(const std::optional<Fix>& fix, const std::optional<Range>& range,
                      const Posterior<Dim>& neighbour) {
    if (range) check(*range, neighbour);
    UpdateStatus status;
    if (fix) status.fix = update(*fix);
    if (range) status.range = update(*range, neighbour);
    return status;
  }

  /// Uses a range again with a newer posterior, or one that the neighbour measured, as reversed(range). It is skipped
  /// if either end has declared outliers.
  Status refine(const Range& range, const Posterior<Dim>& neighbour) {
    check(range, neighbour);
    if (is_out_of_order_) return Status::out_of_order;
    return neighbour.has_outliers ? Status::skipped : use(range, neighbour, false, posterior_.time);
  }

  [[nodiscard]] const Posterior<Dim>& posterior() const { return posterior_; }

  /// The posterior for a neighbour that ranges to an antenna off the centre. It is valid until the next call. An
  /// agent that has no heading gives that of its centre.
  const Posterior<Dim>& antenna_posterior(const Offset& antenna) {
    detail::require(detail::is_moderate(antenna), "the offset of an antenna must be finite");
    if (detail::length_bound(antenna, Dim) == 0 || antenna_posterior_.empty()) return posterior_;
    Posterior<Dim>& posterior = antenna_posterior_.front() = posterior_;
    posterior.max_speed = estimator_->locate(posterior.antenna = antenna, detail::local_of(posterior.position));
    return posterior;
  }

  /// An arc that holds the true heading, modulo 2π. It starts within ±π. Without Odometry, it is the whole circle.
  [[nodiscard]] Interval heading() const { return estimator_->heading().value_or(Interval{-detail::kPi, detail::kPi}); }

  /// The whole state. These two allocate, and for Tight they solve linear programs.
  [[nodiscard]] Box<> state_box() const { return detail::to_box(estimator_->state_box()); }
  [[nodiscard]] ConstrainedZonotope<double> state_set() const {
    return detail::to_set<ConstrainedZonotope<double>>(estimator_->state_set());
  }

  /// Bit k is set if the k-th latest measurement that could be an outlier is proven wrong. Later ranges can supply the
  /// proof.
  [[nodiscard]] std::bitset<64> proven_outliers() const { return estimator_->proven_outliers(); }

  /// The neighbours whose ranges keep contradicting a set that enough others confirm, and are left out. It allocates.
  [[nodiscard]] std::vector<Source<Dim>> faulty_sources() const { return sources_.faulty(); }

 private:
  using Sources = detail::SourceRecord<Dim>;

  template <class Model>
  static EstimatorPointer estimator_for(const Model& motion, const AgentOptions<Method>& options) {
    detail::require(detail::is_moderate(options.start_time), "start_time must be finite");
    return detail::make_estimator<Dim>(motion, options.method, options.start_time);
  }

  Agent(const AgentOptions<Method>& options, EstimatorPointer estimator)
      : estimator_(std::move(estimator)),
        anywhere_(estimator_->states(), Interval::whole()),
        changes_(anywhere_.size()),
        start_time_(options.start_time),
        restart_after_(options.restart_after) {
    detail::require(restart_after_ >= 0 && restart_after_ <= 32, "restart_after must be between 0 and 32");
    posterior_.sender = options.id;
    posterior_.time = options.start_time;
    posterior_.max_speed = estimator_->max_speed();
    posterior_.has_outliers = estimator_->has_outliers();
    detail::local_of(posterior_.position).reserve(estimator_->most_facets());
    if (options.initial) {
      detail::require_size("initial", options.initial->dimension(), static_cast<long long>(anywhere_.size()));
      detail::require(!options.initial->is_empty(), "initial must not be empty");
    }
    reset(options.initial ? detail::to_intervals(*options.initial) : anywhere_);
    if (estimator_->heading()) antenna_posterior_.push_back(posterior_);
  }

  void check(const Fix& fix) const {
    const detail::Observation& sensor = detail::observation_of(fix);
    const auto states = static_cast<Eigen::Index>(anywhere_.size());
    if (!sensor.is_prefix || sensor.C.cols() > states)
      detail::require_size("a row of the fix's C", sensor.C.cols(), states);
  }

  static void check(const Range& range, const Posterior<Dim>& neighbour) {
    detail::check(range, Dim);
    detail::require(detail::is_moderate(neighbour.time), "neighbour.time must be finite");
    detail::require(neighbour.max_speed >= 0, "neighbour.max_speed must not be negative or NaN");
    detail::require(detail::is_moderate(neighbour.antenna), "neighbour.antenna must be finite");
  }

  [[nodiscard]] bool is_ahead(double time) const {
    return time > posterior_.time && detail::travel(detail::kInfinity, time, posterior_.time, start_time_) > 0;
  }

  Status use(const Fix& fix) {
    const Status status = estimator_->update(fix);
    return is_lasting(status, fix_watchdog_) ? restart() : status;
  }

  Status use(const Range& range, const Posterior<Dim>& neighbour, bool is_own, double time) {
    // Just after a restart, a moving neighbour may still hold what it learnt from this agent's wrong set.
    if (step_ < wary_until_ && neighbour.max_speed > 0) return Status::skipped;
    const detail::RangeConstraint<Dim> constraint = constraint_of(range, neighbour, time);
    if (!constraint.neighbour.has_facets() || !detail::is_moderate(constraint.drift)) return Status::skipped;
    typename Sources::Entry& source = sources_.visit(neighbour);
    if (source.standing != Sources::Standing::trusted) return probe(constraint, source);

    const Status status = estimator_->update(constraint, is_own);
    if (status == Status::ok) sources_.agree(source);
    const bool is_due = is_lasting(status, range_watchdog_);
    if (status != Status::inconsistent) return status;
    if (!sources_.excuse(source, restart_after_) && is_due) return restart();
    if (source.standing == Sources::Standing::faulty) range_watchdog_ = {};
    return status;
  }

  /// Only tests a range whose source is left out.
  Status probe(const detail::RangeConstraint<Dim>& constraint, typename Sources::Entry& source) {
    if (!detail::Shell<Dim>::around(constraint).misses(detail::local_of(posterior_.position))) {
      Sources::acquit(source);
      return Status::skipped;
    }
    sources_.excuse(source, 1);
    return Status::inconsistent;
  }

  /// Both ends may have moved since `time`, and the neighbour's posterior may be about another point than its antenna.
  detail::RangeConstraint<Dim> constraint_of(const Range& range, const Posterior<Dim>& neighbour, double time) {
    const Offset& ranged = range.other_antenna;
    const Offset& known = neighbour.antenna;
    const double lever = detail::length_bound({ranged.x - known.x, ranged.y - known.y}, 2);
    detail::RangeConstraint<Dim> constraint(range, detail::local_of(neighbour.position),
                                            detail::travel(neighbour.max_speed, neighbour.time, time, start_time_));
    if (lever > 0) constraint.drift = detail::up(constraint.drift + lever);
    if (const double heights = std::abs(ranged.z) + std::abs(known.z) + std::abs(range.antenna.z);
        Dim == 3 && heights > 0) {
      constraint.lift = ranged.z - known.z - range.antenna.z;
      constraint.drift = detail::up(constraint.drift + detail::rounding_error(8, heights));
    }
    if (time == posterior_.time) return constraint;
    constraint.drift = detail::up(constraint.drift + estimator_->change_since(time, posterior_.time, changes_));
    if (!antenna_posterior_.empty()) constraint.turn = changes_[Dim];
    return constraint;
  }

  /// Publishes what an update has left, and says whether it was one contradiction too many.
  bool is_lasting(Status status, detail::Watchdog& watchdog) {
    if (status == Status::skipped) return false;
    // An outlier says nothing for the set, so it does not push earlier contradictions out of the count.
    const int contradictions = status == Status::outlier ? 0 : watchdog.note(step_, status == Status::inconsistent);
    if (status != Status::inconsistent) publish();
    return restart_after_ > 0 && contradictions >= restart_after_;
  }

  Status restart() {
    reset(anywhere_);
    sources_.restart();
    fix_watchdog_ = range_watchdog_ = {};
    wary_until_ = step_ + 1 + static_cast<std::uint64_t>(restart_after_);
    return Status::restarted;
  }

  void begin_step(double time) {
    posterior_.time = time;
    is_out_of_order_ = false;
    ++step_;
    publish();
  }

  void reset(const detail::Intervals& box) {
    estimator_->reset(box);
    publish();
  }

  void publish() { estimator_->publish(detail::local_of(posterior_.position)); }

  detail::Cloned<detail::Estimator<Dim>> estimator_;
  detail::Intervals anywhere_;
  std::vector<double> changes_;
  double start_time_;
  std::uint64_t step_ = 0;
  std::uint64_t wary_until_ = 0;
  int restart_after_;
  bool is_out_of_order_ = false;
  detail::Watchdog fix_watchdog_;
  detail::Watchdog range_watchdog_;
  Posterior<Dim> posterior_;
  Sources sources_;
  std::vector<Posterior<Dim>> antenna_posterior_;  ///< One, for a model with a heading.
};

}  // namespace zonoloc
