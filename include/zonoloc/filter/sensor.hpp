// Absolute measurements.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "zonoloc/filter/detail/core/observation.hpp"

namespace zonoloc {

namespace detail {
class SensorBank;
}

/// What a fix reads of the state x, and how wrong it can be: y = C·x + v, with v in `noise`. Copies are cheap.
class Sensor {
 public:
  /// C has a column for each state, and up to 16 rows. Throws std::invalid_argument for sizes that do not agree,
  /// numbers that are not finite, or noise that is empty or unbounded.
  Sensor(const Eigen::MatrixXd& C, const ConstrainedZonotope<double>& noise)
      : observation_(std::make_shared<const detail::Observation>(C, noise, false)) {}

  /// Reads the first error.size() states, each to within ± its error, in that state's unit. Throws
  /// std::invalid_argument for an error that is negative or not finite.
  ZONOLOC_COLD static Sensor direct(const VectorView& error) {
    detail::require(detail::none_negative(error), "error must not be negative or NaN");
    return Sensor(std::make_shared<const detail::Observation>(Eigen::MatrixXd::Identity(error.size(), error.size()),
                                                              Box<>::symmetric(error), true));
  }

  /// Reads the listed states, each to within ± its error: a height, say, or the heading of an agent with Odometry.
  /// Throws std::invalid_argument for a negative index, or errors that are negative, not finite or not one for each
  /// state.
  static Sensor of_states(const std::vector<int>& states, const detail::VectorArgument<double>& error) {
    const Eigen::VectorXd& radius = error.not_negative("error", static_cast<Eigen::Index>(states.size()));
    int count = 0;
    for (const int state : states) {
      detail::require(state >= 0 && state < 1000, "states must be indices of states");
      count = std::max(count, state + 1);
    }
    Eigen::MatrixXd C = Eigen::MatrixXd::Zero(error.size(), count);
    for (Eigen::Index i = 0; i < C.rows(); ++i) C(i, states.data()[i]) = 1;
    return Sensor(std::make_shared<const detail::Observation>(C, Box<>::symmetric(radius), true));
  }

 private:
  explicit Sensor(std::shared_ptr<const detail::Observation> observation) : observation_(std::move(observation)) {}
  friend class Fix;
  friend class detail::SensorBank;

  std::shared_ptr<const detail::Observation> observation_;
};

class Fix;
namespace detail {
const Observation& observation_of(const Fix& fix);
Interval reading(const Fix& fix, Eigen::Index row);
bool widen(Fix& fix, const std::vector<double>& changes);

/// Whether a VectorView can look at such a vector without a copy.
template <class Derived>
inline constexpr bool kIsStoredInOrder =
    Derived::IsVectorAtCompileTime &&
    (Derived::Flags & Eigen::DirectAccessBit) != 0 && Derived::InnerStrideAtCompileTime == 1;
}  // namespace detail

/// One reading of a sensor. Making one allocates nothing.
class Fix {
 public:
  /// The value has an entry for each row of the sensor, in the world's frame. Throws std::invalid_argument if it has
  /// another size or is not finite.
  Fix(Sensor sensor, const VectorView& value) : sensor_(std::move(sensor)) {
    check_size(value.size());
    value_.resize(value.size());
    std::copy_n(value.data(), value.size(), value_.data());
    check_value();
  }

  /// An expression, such as a sum, is evaluated in place. A VectorView would take a copy on the heap.
  template <class Derived, class = std::enable_if_t<!detail::kIsStoredInOrder<Derived>>>
  Fix(Sensor sensor, const Eigen::DenseBase<Derived>& value) : sensor_(std::move(sensor)) {
    detail::require(Derived::IsVectorAtCompileTime || value.cols() == 1, "the value of a fix must be a vector");
    check_size(value.size());
    value_.noalias() = value.derived().matrix();
    check_value();
  }

  /// What was read. The view is valid as long as the fix.
  [[nodiscard]] VectorView value() const { return value_; }

 private:
  friend const detail::Observation& detail::observation_of(const Fix& fix);
  friend Interval detail::reading(const Fix& fix, Eigen::Index row);
  friend bool detail::widen(Fix& fix, const std::vector<double>& changes);
  [[nodiscard]] const detail::Observation& observation() const { return *sensor_.observation_; }

  void check_size(Eigen::Index size) const { detail::require_size("the value of a fix", size, observation().C.rows()); }
  void check_value() const {
    detail::require(detail::is_moderate(value_.data(), value_.size()), "the value of a fix must be finite");
  }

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

/// A change of this size counts as unbounded. Linear models hold an unknown state as a far larger number.
inline constexpr double kUnboundedChange = 1e30;

/// Allows for the states to have changed by so much since the fix. False if that leaves a row without a bound.
inline bool widen(Fix& fix, const std::vector<double>& changes) {
  const Eigen::MatrixXd& C = observation_of(fix).C;
  for (Eigen::Index i = 0; i < C.rows(); ++i) {
    double sum = 0;
    for (Eigen::Index j = 0; j < C.cols(); ++j)
      sum = C(i, j) != 0 ? up(sum + up(std::abs(C(i, j)) * changes.data()[j])) : sum;
    if (!(sum < kUnboundedChange)) return false;
    fix.staleness_.data()[i] = cast_up<float>(sum);
  }
  return true;
}

}  // namespace detail
}  // namespace zonoloc
