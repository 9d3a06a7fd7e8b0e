#pragma once

#include <cstddef>

#include "zonoloc/filter/detail/core/estimator.hpp"
#include "zonoloc/filter/detail/linear/late_start.hpp"

namespace zonoloc::detail {

/// The part of an estimator that is the same for the models with a velocity: it feeds a LateStart. `Derived` offers
/// times_around(time), the times that a measurement with that stamp may be about.
template <int Dim, class Filter, class Derived>
class InertialEstimator : public FilteredEstimator<Dim, Filter, Derived> {
  using Base = FilteredEstimator<Dim, Filter, Derived>;

 public:
  template <class Method, class... Arguments>
  InertialEstimator(std::size_t states, const Axes<Dim>& axes, const Method& method, const Arguments&... arguments)
      : Base(states, method, arguments...), late_start_(method, axes) {}

  void reset(const Intervals& box) final {
    Base::reset(box);
    late_start_.clear();
  }

  void count(Counted kind) final {
    Base::count(kind);
    late_start_.count(kind);
  }

  [[nodiscard]] Interval rough_bound(std::size_t state) const final { return this->filter_.rough_box()[state]; }

  void note_too_late(const Fix& fix, Interval times, double now) final { late_start_.note(fix, around(times), now); }
  void note_too_late(const Constraint<Dim>& constraint, Interval times, double now) final {
    late_start_.note(constraint, around(times), now);
  }

 protected:
  LateStart<Dim> late_start_;

 private:
  [[nodiscard]] Interval around(Interval times) const {
    const auto& model = static_cast<const Derived&>(*this);
    return {model.times_around(times.lower).lower, model.times_around(times.upper).upper};
  }
};

}  // namespace zonoloc::detail
