// The errors that a recording really had, measured against its truth.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "replay/odometry_errors.hpp"
#include "replay/range_errors.hpp"

/// The least and greatest of some values.
struct Spread {
  void add(double value);
  [[nodiscard]] double magnitude() const { return count > 0 ? std::abs(values.magnitude()) : 0; }

  zonoloc::Interval values{HUGE_VAL, -HUGE_VAL};
  std::size_t count = 0;
};

struct Evidence {
  std::vector<RangeError> ranges;  ///< Those that the agent took, in order.
  std::array<Spread, 6> fix_errors;
  Spread speeds;
  Spread accelerations;  ///< Less the input, on any axis.
  Spread displacements;  ///< Of a beacon from its declared position.
  std::array<Spread, 6> noise;
  /// Without true velocities, the noise shows only as w_p(k+1) − w_p(k) + T·w_v(k), the second difference of the
  /// position less the inputs' share.
  std::array<Spread, 3> jerks;
  OdometryErrors odometry;
  Spread turn_rates;
  std::optional<Row> start;  ///< The truth at the agent's first row.
  std::size_t unchecked = 0;
  std::size_t interpolated = 0;
};

/// Whether a member has no initial box, or one that holds a true state.
bool holds_start(const Member& member, const Row& start);

/// One entry per member. It points into the run.
std::vector<Evidence> gather_evidence(const Run& run, const Truth& truth);
