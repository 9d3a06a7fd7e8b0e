#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <vector>

#include "zonoloc/filter/detail/constraints/constraint.hpp"
#include "zonoloc/filter/detail/core/fix_strips.hpp"
#include "zonoloc/filter/detail/core/steps.hpp"
#include "zonoloc/filter/methods.hpp"

namespace zonoloc::detail {

/// A first bound on the velocity of an agent whose measurements all come late.
///
/// A late measurement is widened by the velocity, which is unknown until measurements have been used. But each says
/// roughly where the agent was, and two places at two times bound the mean velocity between them. Where q measurements
/// may be wrong, a place is the hull of q + 1.
template <int Dim>
class LateStart {
 public:
  /// Along one axis, the mean velocity over some stretch of time after `since` was at most `speed` in size.
  struct MeanSpeed {
    double speed;
    double since;
  };

  template <class Method>
  LateStart(const Method& method, const Axes<Dim>& axes) : axes_(axes) {
    if constexpr (std::is_same_v<Method, Tight>) outliers_ = method.outliers;
  }

  void clear() { records_ = {}; }
  void count(Counted kind) { counted_ += is_doubted(kind) ? 1U : 0U; }

  /// These two take the measurement that was counted last, which was made at some time in `times`.
  void note(const Fix& fix, Interval times, double now) {
    const std::vector<std::size_t>& selected = observation_of(fix).selected;
    for (std::size_t axis = 0; axis < Dim; ++axis) {
      const auto row = std::find(selected.begin(), selected.end(), axes_[axis]);
      if (row == selected.end()) continue;
      note(records_[axis], {fitting(fix, static_cast<std::size_t>(row - selected.begin())), times, counted_},
           Counted::fix, now);
    }
  }

  void note(const Constraint<Dim>& constraint, Interval times, double now) {
    const Box<double, Dim> box = constraint.enclosure();
    if (box.is_empty()) return;
    for (int axis = 0; axis < Dim; ++axis)
      note(records_.data()[axis], {box[axis], times, counted_}, Counted::range, now);
  }

  /// None if the state is no position, or until two places are known.
  [[nodiscard]] std::optional<MeanSpeed> mean_speed(std::size_t state) const {
    const auto axis = std::find(axes_.begin(), axes_.end(), state);
    return axis == axes_.end() ? std::nullopt : records_.data()[axis - axes_.begin()].result;
  }

 private:
  /// The position was in `place` at some time in `times`, if one of these measurements was right.
  struct Sighting {
    Interval place;
    Interval times;
    std::uint64_t first;  ///< The count at its first measurement.
    int measurements = 1;
  };

  struct Record {
    std::optional<Sighting> earlier;
    std::optional<Sighting> open;  ///< It needs more measurements.
    std::optional<MeanSpeed> result;
  };

  [[nodiscard]] bool is_doubted(Counted kind) const {
    return outliers_.at_most > 0 && (kind == Counted::range || outliers_.includes_fixes);
  }

  void note(Record& record, Sighting sighting, Counted kind, double now) const {
    if (is_doubted(kind)) {
      const std::optional<Sighting>& open = record.open;
      if (open && counted_ - open->first < static_cast<std::uint64_t>(outliers_.in_any)) {
        sighting = {spanning(open->place, sighting.place), spanning(open->times, sighting.times), open->first,
                    open->measurements + 1};
      }
      record.open = sighting;
      if (sighting.measurements <= outliers_.at_most) return;
      record.open.reset();
    }
    if (!record.earlier) record.earlier = sighting;
    const double between = down(sighting.times.lower - record.earlier->times.upper);
    // Over less than the delay, the speed would be too large to be of use.
    if (!(between > 0 && between >= now - sighting.times.upper)) return;
    record.result = {up((sighting.place - record.earlier->place).magnitude() / between), record.earlier->times.lower};
    record.earlier.reset();
  }

  Axes<Dim> axes_;
  Outliers outliers_;
  std::uint64_t counted_ = 0;
  std::array<Record, std::size_t{Dim}> records_{};
};

}  // namespace zonoloc::detail
