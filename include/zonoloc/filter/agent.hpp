#pragma once

#include <bitset>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <optional>
#include <type_traits>
#include <utility>

#include "zonoloc/filter/detail/core/watchdog.hpp"
#include "zonoloc/filter/detail/paper/sector_filter.hpp"
#include "zonoloc/filter/detail/tight/tight_filter.hpp"
#include "zonoloc/filter/motion.hpp"
#include "zonoloc/filter/posterior.hpp"
#include "zonoloc/filter/time.hpp"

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
  static constexpr bool kIsTight = std::is_same_v<Method, Tight>;
  static constexpr bool kIsSector = std::is_same_v<Method, Sector>;
  static_assert(Dim == 2 || Dim == 3, "positions have 2 or 3 dimensions");
  static_assert(kIsTight || kIsSector || std::is_same_v<Method, Absolute>, "Method must be Tight, Sector or Absolute");
  static_assert(!kIsSector || Dim == 2, "the Sector method is planar: use Tight in space");

  using Filter = std::conditional_t<kIsTight, detail::TightFilter<Dim>,
                                    std::conditional_t<kIsSector, detail::SectorFilter, detail::BoxFilter<Dim>>>;

 public:
  explicit Agent(const MotionModel& motion, const AgentOptions<Method>& options = {})
      : dynamics_(dynamics_of(motion)),
        drift_(dynamics_ ? dynamics_->states() : Dim),
        restart_after_(options.restart_after),
        filter_(options.method, drift_.size(), axes()) {
    detail::require(detail::is_moderate(options.start_time), "start_time must be finite");
    detail::require(restart_after_ >= 0 && restart_after_ <= 32, "restart_after must be between 0 and 32");
    posterior_.sender = options.id;
    posterior_.time = options.start_time;
    if (!dynamics_) {
      posterior_.max_speed = std::get<BoundedSpeed>(motion).max_speed;
      detail::require(posterior_.max_speed >= 0 && detail::is_moderate(posterior_.max_speed),
                      "max_speed must be finite and not negative");
    }
    if constexpr (kIsTight) {
      posterior_.has_outliers = filter_.has_outliers();
      detail::local_of(posterior_.position) = filter_.blank_position();
    } else {
      detail::local_of(posterior_.position).reserve(2 * Dim);
    }
    if (!options.initial) {
      forget();
      return;
    }
    detail::require_size("initial", options.initial->dimension(), static_cast<long long>(drift_.size()));
    detail::require(!options.initial->is_empty(), "initial must not be empty");
    filter_.reset(detail::to_intervals(*options.initial));
    publish();
  }

  /// Advances a linear model by one step, with the input that acted during it.
  void predict(const VectorView& input) {
    detail::require(dynamics_ != nullptr, "predict(input) needs a LinearModel: use predict_to(time) for BoundedSpeed");
    detail::require_size("input", input.size(), dynamics_->B.cols());
    detail::require(detail::is_moderate(input.data(), input.size()), "input must be finite");
    check_precision(posterior_.time);
    advance(input);
    // A compensated sum, so that agents that step alike keep the same time, however their models change.
    const double step = dynamics_->step + time_carry_;
    const double time = posterior_.time + step;
    time_carry_ = detail::sum_error(posterior_.time, step) + detail::sum_error(dynamics_->step, time_carry_);
    begin_step(time);
  }

  /// Advances to a time. A linear model moves without input, and the time must be on its grid of steps.
  /// Returns out_of_order for a time in the past.
  Status predict_to(double time) {
    detail::require(detail::is_moderate(time), "time must be finite");
    const double steps = dynamics_ ? std::round((time - posterior_.time) / dynamics_->step) : time - posterior_.time;
    const bool is_whole = !dynamics_ || is_on_grid(time, posterior_.time, dynamics_->step);
    if (steps < 0 || (!is_whole && time < posterior_.time)) {
      is_out_of_order_ = true;
      return Status::out_of_order;
    }
    if (dynamics_) {
      detail::require(is_whole, "time must be a whole number of the model's steps ahead");
      check_precision(time);
      if (steps > kLongestCoast) forget();
      for (int k = 0; k < steps && steps <= kLongestCoast; ++k) advance(Eigen::VectorXd());
    } else if (steps > 0) {
      filter_.grow(detail::travel(posterior_.max_speed, posterior_.time, time));
    }
    posterior_.time = time;
    time_carry_ = 0;
    is_out_of_order_ = false;
    if (steps > 0) begin_step(time);
    return Status::ok;
  }

  /// Replaces a linear model for the coming steps. The states and the position among them must stay the same.
  void set_model(const LinearModel& model) {
    const auto& dynamics = detail::dynamics_of(model);
    detail::require(dynamics_ != nullptr, "set_model needs an agent with a LinearModel");
    detail::require_size("the state of the model", dynamics->A.rows(), dynamics_->A.rows());
    detail::require(dynamics->template axes<Dim>() == axes(), "the model must keep the same states as its position");
    dynamics_ = dynamics;
  }

  Status update(const Fix& fix) {
    check(fix);
    return is_out_of_order_ ? Status::out_of_order : judge(filter_.update(fix), fix_watchdog_);
  }

  /// Uses a range that this agent has just measured. With outliers declared, pass every range exactly once and in
  /// order, with a default Posterior if the neighbour's is missing.
  Status update(const Range& range, const Posterior<Dim>& neighbour) { return use(range, neighbour, true); }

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
  Status refine(const Range& range, const Posterior<Dim>& neighbour) { return use(range, neighbour, false); }

  [[nodiscard]] const Posterior<Dim>& posterior() const { return posterior_; }

  /// The whole state. These two allocate, and for Tight they solve linear programs.
  [[nodiscard]] Box<> state_box() const { return filter_.state_box(); }
  [[nodiscard]] ConstrainedZonotope<double> state_set() const { return filter_.state_set(); }

  /// Bit k is set if the k-th latest of this agent's own ranges is proven wrong. Later ranges can supply the proof.
  [[nodiscard]] std::bitset<64> proven_outliers() const {
    if constexpr (kIsTight) return filter_.proven_outliers();
    return {};
  }

 private:
  /// After more steps without data, the agent forgets its set instead of spending unbounded time on it.
  static constexpr double kLongestCoast = 10'000;

  static std::shared_ptr<const detail::Dynamics> dynamics_of(const MotionModel& motion) {
    const auto* const linear = std::get_if<LinearModel>(&motion);
    return linear != nullptr ? detail::dynamics_of(*linear) : nullptr;
  }

  [[nodiscard]] detail::Axes<Dim> axes() const {
    if (dynamics_) return dynamics_->template axes<Dim>();
    detail::Axes<Dim> first;
    std::iota(first.begin(), first.end(), 0);
    return first;
  }

  /// Otherwise a neighbour's posterior from the step before could pass for the present one.
  void check_precision(double time) const {
    detail::require(dynamics_->step > 4 * detail::time_precision(time, posterior_.time),
                    "the model's step is too short for times of this size: count time from a nearer origin");
  }

  void check(const Fix& fix) const {
    const detail::Observation& sensor = detail::observation_of(fix);
    const auto states = static_cast<Eigen::Index>(drift_.size());
    if (!sensor.is_prefix || sensor.C.cols() > states)
      detail::require_size("a row of the fix's C", sensor.C.cols(), states);
  }

  static void check(const Range& range, const Posterior<Dim>& neighbour) {
    detail::check(range, Dim);
    detail::require(detail::is_moderate(neighbour.time), "neighbour.time must be finite");
    detail::require(neighbour.max_speed >= 0, "neighbour.max_speed must not be negative or NaN");
  }

  Status use(const Range& range, const Posterior<Dim>& neighbour, bool is_own) {
    check(range, neighbour);
    if constexpr (kIsTight) {
      if (is_own) filter_.count_range();
    }
    const detail::LocalPolytope<Dim>& shape = detail::local_of(neighbour.position);
    const double drift = detail::travel(neighbour.max_speed, neighbour.time, posterior_.time);
    // Just after a restart, a moving neighbour may still hold what it learnt from this agent's wrong set.
    const bool is_suspect = step_ < wary_until_ && neighbour.max_speed > 0;
    if (is_out_of_order_ || is_suspect || !shape.has_facets() || !detail::is_moderate(drift) ||
        (!is_own && neighbour.has_outliers)) {
      return is_out_of_order_ ? Status::out_of_order : Status::skipped;
    }
    return judge(filter_.update(detail::RangeConstraint<Dim>{range, shape, drift}, is_own), range_watchdog_);
  }

  Status judge(Status status, detail::Watchdog& watchdog) {
    if (status == Status::skipped) return status;
    // An outlier says nothing for the set, so it does not push earlier contradictions out of the count.
    const int contradictions = status == Status::outlier ? 0 : watchdog.note(step_, status == Status::inconsistent);
    if (status != Status::inconsistent) publish();
    if (restart_after_ == 0 || contradictions < restart_after_) return status;
    forget();
    fix_watchdog_ = range_watchdog_ = {};
    wary_until_ = step_ + 1 + static_cast<std::uint64_t>(restart_after_);
    return Status::restarted;
  }

  void advance(const VectorView& input) {
    dynamics_->drift(input, drift_);
    filter_.predict(dynamics_, drift_);
  }

  void begin_step(double time) {
    posterior_.time = time;
    is_out_of_order_ = false;
    ++step_;
    publish();
  }

  void forget() {
    std::fill(drift_.begin(), drift_.end(), Interval::whole());
    filter_.reset(drift_);
    publish();
  }

  void publish() { filter_.publish(detail::local_of(posterior_.position)); }

  std::shared_ptr<const detail::Dynamics> dynamics_;  ///< None for bounded speed.
  detail::Intervals drift_;
  double time_carry_ = 0;  ///< What rounding has left out of the time.
  std::uint64_t step_ = 0;
  std::uint64_t wary_until_ = 0;
  int restart_after_;
  bool is_out_of_order_ = false;
  detail::Watchdog fix_watchdog_;
  detail::Watchdog range_watchdog_;
  Posterior<Dim> posterior_;
  Filter filter_;
};

}  // namespace zonoloc
