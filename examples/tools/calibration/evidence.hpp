// The errors that a recording had, measured against its truth or its fitted paths.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "calibration/odometry_errors.hpp"
#include "calibration/range_errors.hpp"
#include "calibration/recording.hpp"

/// Some errors, or rates.
class Spread {
 public:
  void add(double value) { all_.push_back(value); }
  [[nodiscard]] bool empty() const { return all_.empty(); }
  [[nodiscard]] std::size_t count() const { return all_.size(); }
  /// From the least to the greatest.
  [[nodiscard]] zonoloc::Interval values() const;
  [[nodiscard]] double magnitude() const { return empty() ? 0 : std::abs(values().magnitude()); }
  [[nodiscard]] std::vector<double> sizes() const;
  /// Takes what is larger for an error of the reference, and cuts it down.
  void limit(double size);

 private:
  std::vector<double> all_;
};

struct Evidence {
  std::vector<RangeError> ranges;  ///< Those that the agent took, and its differences, in order.
  std::array<Spread, 6> fix_errors;
  Spread own_fix_errors;  ///< Of the fixes with a bound of their own, as a multiple of what their column says.
  double tilt = 0;        ///< The most that a quaternion shows.
  Spread speeds;
  Spread accelerations;  ///< Less the input, on any axis.
  Spread displacements;  ///< Of a beacon from its declared position.
  std::array<Spread, 6> noise;
  /// Without true velocities, the noise shows only as w_p(k+1) − w_p(k) + T·w_v(k), the second difference of the
  /// position less the inputs' share.
  std::array<Spread, 3> jerks;
  OdometryErrors odometry;
  Spread turn_rates;
  std::optional<State> start;  ///< The truth at the agent's first row.
  std::size_t unchecked = 0;
  std::size_t interpolated = 0;
};

/// One coordinate of the position, or after those of the velocity, if that is known.
std::optional<double> value_of(const State& state, std::size_t index, std::size_t dimensions);

/// Whether a member has no initial box, or one that holds a true state.
bool holds_start(const Member& member, const State& start, std::size_t dimensions);

/// As "the truth is up to 0.3 m outside at time 12", if it leaves a member's region during the log. Otherwise empty.
std::string escape_from_region(const Recording& recording, std::size_t member);

/// One entry per member. `run` is the recording's, perhaps with other bounds, and the result points into it. Fitted
/// paths count against a bound on fixes or rates only where they break it by more than they may be off themselves.
std::vector<Evidence> gather_evidence(const Run& run, const Recording& recording);

/// The least jitters of position and heading that go with a member's declared drift, less the reference's own errors.
std::array<double, 2> least_jitters(const OdometryErrors& errors, const Recording& recording, std::size_t member);

/// Throws if no measurement has a truth. `what` ends "nothing can be".
void require_overlap(const Recording& recording, const std::string& what);
