// Absolute measurements.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "zonoloc/filter/detail/core/noise.hpp"

namespace zonoloc {
namespace detail {

inline constexpr int kMostFixRows = 16;

/// A checked sensor, with what the filters derive from it.
struct Observation {
  /// A signed sum of rows, and the values that the same sum of the noise can take.
  struct Gauge {
    std::vector<std::pair<Eigen::Index, double>> rows;
    Interval noise;
  };

  /// The noise is a Box or a ConstrainedZonotope.
  template <class Set>
  Observation(Eigen::MatrixXd output, const Set& noise_set, bool fits_any_state)
      : C(std::move(output)), noise(noise_set, "noise"), is_prefix(fits_any_state) {
    require(C.rows() >= 1 && C.rows() <= kMostFixRows, "a sensor must have between 1 and 16 rows");
    require_size("noise", noise_set.dimension(), C.rows());
    require(is_moderate(C.data(), C.size()), "C must be finite");
    for (Eigen::Index i = 0; i < C.rows(); ++i) {
      add_selection(i);
      gauges.push_back({{{i, 1}}, noise.box.data()[i]});
      if constexpr (!std::is_same_v<Set, Box<>>) {
        for (Eigen::Index k = 0; k < 2 * i && noise.shape; ++k) add_gauge(i, k / 2, k % 2 == 0 ? 1 : -1);
      }
    }
    if (noise.shape || selected.size() != noise.box.size()) selected.clear();
  }

  Eigen::MatrixXd C;
  Noise noise;
  bool is_prefix;                     ///< C goes on with columns of zeros, for however many states there are.
  std::vector<std::size_t> selected;  ///< The state that each row reads, if all just read one and V is a box.
  std::vector<Gauge> gauges;          ///< Each row, and if V is no box, each sum and difference of two.

 private:
  void add_selection(Eigen::Index row) {
    std::vector<Eigen::Index> read;
    for (Eigen::Index j = 0; j < C.cols(); ++j) {
      if (C(row, j) != 0) read.push_back(j);
    }
    if (read.size() == 1 && C(row, read[0]) == 1) selected.push_back(static_cast<std::size_t>(read[0]));
  }

  void add_gauge(Eigen::Index first, Eigen::Index second, double sign) {
    const auto support = [&](double side) {
      std::vector<double> direction(noise.box.size());
      direction.data()[first] = side;
      direction.data()[second] = side * sign;
      return noise.support(direction.data());
    };
    gauges.push_back({{{first, 1}, {second, sign}}, {-support(-1), support(1)}});
  }
};

}  // namespace detail

/// y = C·x + v, with v in `noise`. Copies are cheap.
class Sensor {
 public:
  Sensor(const Eigen::MatrixXd& C, const ConstrainedZonotope<double>& noise)
      : observation_(std::make_shared<const detail::Observation>(C, noise, false)) {}

  /// Reads the first error.size() states, each to within ± its error.
  static Sensor direct(const VectorView& error) {
    detail::require(detail::none_negative(error), "error must not be negative or NaN");
    return Sensor(std::make_shared<const detail::Observation>(Eigen::MatrixXd::Identity(error.size(), error.size()),
                                                              Box<>::symmetric(error), true));
  }

  /// Reads the listed states, each to within ± its error: a height, say, or the heading of an agent with Odometry.
  static Sensor of_states(const std::vector<int>& states, const VectorView& error) {
    detail::require_size("error", error.size(), static_cast<long long>(states.size()));
    detail::require(detail::none_negative(error), "error must not be negative or NaN");
    int count = 0;
    for (const int state : states) {
      detail::require(state >= 0 && state < 1000, "states must be indices of states");
      count = std::max(count, state + 1);
    }
    Eigen::MatrixXd C = Eigen::MatrixXd::Zero(error.size(), count);
    for (Eigen::Index i = 0; i < C.rows(); ++i) C(i, states.data()[i]) = 1;
    return Sensor(std::make_shared<const detail::Observation>(C, Box<>::symmetric(error), true));
  }

 private:
  explicit Sensor(std::shared_ptr<const detail::Observation> observation) : observation_(std::move(observation)) {}
  friend class Fix;

  std::shared_ptr<const detail::Observation> observation_;
};

class Fix;
namespace detail {
const Observation& observation_of(const Fix& fix);
Interval reading(const Fix& fix, Eigen::Index row);
bool widen(Fix& fix, const std::vector<double>& changes);
}  // namespace detail

/// One reading of a sensor. Making one allocates nothing.
class Fix {
 public:
  Fix(Sensor sensor, const VectorView& value) : sensor_(std::move(sensor)) {
    detail::require_size("the value of a fix", value.size(), sensor_.observation_->C.rows());
    detail::require(detail::is_moderate(value.data(), value.size()), "the value of a fix must be finite");
    value_ = value;
  }

  [[nodiscard]] VectorView value() const { return value_; }

 private:
  friend const detail::Observation& detail::observation_of(const Fix& fix);
  friend Interval detail::reading(const Fix& fix, Eigen::Index row);
  friend bool detail::widen(Fix& fix, const std::vector<double>& changes);
  [[nodiscard]] const detail::Observation& observation() const { return *sensor_.observation_; }

  Sensor sensor_;
  Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign, detail::kMostFixRows, 1> value_;
  std::array<float, detail::kMostFixRows> staleness_{};  ///< How much each row may have changed since it was read.
};

namespace detail {

inline const Observation& observation_of(const Fix& fix) { return fix.observation(); }

/// What a row would read now.
inline Interval reading(const Fix& fix, Eigen::Index row) {
  const double staleness = fix.staleness_.data()[row];
  const Interval value = Interval::point(fix.value_.data()[row]);
  return staleness > 0 ? value + Interval{-staleness, staleness} : value;
}

/// Allows for the states to have changed by so much since the fix. False if that leaves a row without a bound.
inline bool widen(Fix& fix, const std::vector<double>& changes) {
  const Eigen::MatrixXd& C = observation_of(fix).C;
  for (Eigen::Index i = 0; i < C.rows(); ++i) {
    double sum = 0;
    for (Eigen::Index j = 0; j < C.cols(); ++j)
      sum = C(i, j) != 0 ? up(sum + up(std::abs(C(i, j)) * changes.data()[j])) : sum;
    if (!(sum < 1e30)) return false;
    fix.staleness_.data()[i] = cast_up<float>(sum);
  }
  return true;
}

/// The values of (C·x)[row] that fit the fix.
inline Interval fitting(const Fix& fix, std::size_t row) {
  return reading(fix, static_cast<Eigen::Index>(row)) - observation_of(fix).noise.box[row];
}

/// One gauge of a fix as the strip normal·x ∈ result, for the states x in `box`. Writes one entry per state.
inline Interval gauge_strip(const Fix& fix, std::size_t index, const Intervals& box, double* normal) {
  const Observation& sensor = observation_of(fix);
  Interval range = -sensor.gauges[index].noise;
  std::fill_n(normal, box.size(), 0.0);
  for (const auto& [row, sign] : sensor.gauges[index].rows) {
    range = range + sign * reading(fix, row);
    for (Eigen::Index j = 0; j < sensor.C.cols(); ++j) {
      const double error = sum_error(normal[j], sign * sensor.C(row, j));
      normal[j] += sign * sensor.C(row, j);
      if (error != 0) range = range - error * box.data()[j];
    }
  }
  return range;
}

/// Intersects a box with a fix whose rows select states. False if that leaves nothing.
inline bool select(Intervals& box, const Fix& fix) {
  const std::vector<std::size_t>& selected = observation_of(fix).selected;
  bool is_empty = false;
  for (std::size_t row = 0; row < selected.size(); ++row) {
    box[selected[row]] = intersect(box[selected[row]], fitting(fix, row));
    is_empty |= box[selected[row]].is_empty();
  }
  return !is_empty;
}

}  // namespace detail
}  // namespace zonoloc
