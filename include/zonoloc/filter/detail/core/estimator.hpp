// The seam between the agent and its motion model.
#pragma once

#include <bitset>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "zonoloc/filter/detail/constraints/constraint.hpp"
#include "zonoloc/filter/detail/core/state_system.hpp"
#include "zonoloc/filter/detail/core/steps.hpp"
#include "zonoloc/filter/motion.hpp"
#include "zonoloc/filter/sensor.hpp"
#include "zonoloc/filter/status.hpp"

namespace zonoloc::detail {

/// Where a time lies, as a motion model counts.
enum class Tense { past, present, future };

/// A motion model with the filter that follows it: all that the agent knows of either. Arguments that do not depend
/// on the model are already checked.
///
/// A model derives from FilteredEstimator, overrides the calls that it takes, and overloads make_estimator().
template <int Dim>
class Estimator {
 public:
  virtual ~Estimator() = default;
  [[nodiscard]] virtual std::unique_ptr<Estimator> clone() const = 0;

  /// For the posterior; infinite if the model has no such bound.
  [[nodiscard]] virtual double max_speed() const { return kInfinity; }

  /// Moves the set only if the time is in the future.
  virtual Tense predict_to(double now, double time) = 0;

  /// Writes how much each state can differ between a time and now, and returns how far apart the positions can be.
  /// Any of these may be infinite. The time may be ahead.
  virtual double change_between(double time, double now, std::vector<double>& changes) const = 0;

  /// The same for every time from an earlier one until now. Most models' bounds only grow with the age.
  virtual double change_since(double time, double now, std::vector<double>& changes) const {
    return change_between(time, now, changes);
  }

  /// A bound on one state that takes no solving.
  [[nodiscard]] virtual Interval rough_bound(std::size_t /*state*/) const { return Interval::whole(); }

  /// These two take an own measurement that could not be used, because the motion since had no bound. It was made at
  /// some time in `times`.
  virtual void note_too_late(const Fix& /*fix*/, Interval /*times*/, double /*now*/) {}
  virtual void note_too_late(const Constraint<Dim>& /*constraint*/, Interval /*times*/, double /*now*/) {}

  /// Forgets all times, as if it had been made at this one. A reset() must follow.
  virtual void restart_clock(double /*time*/) {}

  /// One step with an input. Returns the new time.
  virtual double predict(double /*now*/, const VectorView& /*input*/) {
    reject("predict(input) needs a LinearModel: use predict_to(time) for other models");
  }

  /// A sample of the odometry, which may be older than the present.
  virtual Status predict_by(double /*now*/, double /*time*/, const Pose<Dim>& /*odometry*/) {
    reject("predict_by needs an agent with Odometry");
  }

  virtual void reset_odometry() { reject("reset_odometry needs an agent with Odometry"); }

  /// From now on, a sample of the odometry may be about a time up to `delay` before its own.
  virtual void allow_sample_delay(double /*delay*/) {}

  /// None if the model has no heading.
  [[nodiscard]] virtual std::optional<Interval> heading() const { return std::nullopt; }

  /// For a model with a heading: writes where a point of the body can be at any tilt up to a bound, and returns the
  /// speed by which that set grows.
  virtual double locate(const Offset& /*offset*/, double /*max_tilt*/, LocalPolytope<Dim>& /*position*/) {
    reject("the model has no heading");
  }

  virtual void set_input(const VectorView& /*input*/) { reject("set_input needs an agent with a BoundedAcceleration"); }
  virtual void set_model(const LinearModel& /*model*/) { reject("set_model needs an agent with a LinearModel"); }

  [[nodiscard]] virtual std::size_t states() const = 0;
  virtual void reset(const Intervals& box) = 0;
  /// From now on, the position is in this box at every measurement.
  virtual void set_region(const Box<double, Dim>& region) = 0;
  virtual Status update(const Fix& fix) = 0;
  virtual Status update(const Constraint<Dim>& constraint, bool is_own) = 0;
  /// Counts an own measurement towards the bound on outliers, whether or not it can be used.
  virtual void count(Counted kind) = 0;

  [[nodiscard]] virtual bool has_outliers() const = 0;
  [[nodiscard]] virtual std::bitset<64> proven_outliers() const = 0;
  /// No published position has more facets.
  [[nodiscard]] virtual std::size_t most_facets() const = 0;
  virtual void publish(LocalPolytope<Dim>& position) = 0;
  [[nodiscard]] virtual Intervals state_box() const = 0;
  [[nodiscard]] virtual StateSystem state_set() const = 0;
};

/// The half of an estimator that is the same for every model: measurements and queries go to the filter.
template <int Dim, class Filter, class Derived>
class FilteredEstimator : public Estimator<Dim> {
 public:
  template <class... Arguments>
  explicit FilteredEstimator(std::size_t states, const Arguments&... arguments)
      : filter_(arguments...), states_(states) {}

  [[nodiscard]] ZONOLOC_COLD std::unique_ptr<Estimator<Dim>> clone() const final {
    return std::make_unique<Derived>(static_cast<const Derived&>(*this));
  }

  [[nodiscard]] std::size_t states() const final { return states_; }
  void reset(const Intervals& box) override { filter_.reset(box); }
  void set_region(const Box<double, Dim>& region) final { filter_.set_region(region); }
  Status update(const Fix& fix) final { return filter_.update(fix); }
  Status update(const Constraint<Dim>& constraint, bool is_own) final { return filter_.update(constraint, is_own); }
  void count(Counted kind) override { filter_.count(kind); }
  [[nodiscard]] bool has_outliers() const final { return filter_.has_outliers(); }
  [[nodiscard]] std::bitset<64> proven_outliers() const final { return filter_.proven_outliers(); }
  [[nodiscard]] std::size_t most_facets() const final { return filter_.most_facets(); }
  void publish(LocalPolytope<Dim>& position) final { filter_.publish(position); }
  [[nodiscard]] Intervals state_box() const final { return filter_.state_box(); }
  [[nodiscard]] StateSystem state_set() const final { return filter_.state_set(); }

 protected:
  Filter filter_;

 private:
  std::size_t states_;
};

}  // namespace zonoloc::detail
