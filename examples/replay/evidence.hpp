// The errors that a recording really had, measured against its truth.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "run_folder/run.hpp"

/// The least and greatest of some values.
struct Spread {
  void add(double value);
  [[nodiscard]] double magnitude() const { return count > 0 ? std::abs(values.magnitude()) : 0; }

  zonoloc::Interval values{HUGE_VAL, -HUGE_VAL};
  std::size_t count = 0;
};

struct RangeError {
  double distance;                ///< Measured minus true; NaN without truth.
  std::optional<double> bearing;  ///< Within ±π.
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
  std::optional<Row> start;  ///< The truth at the agent's first row.
  std::size_t unchecked = 0;
  std::size_t interpolated = 0;
};

/// One entry per member.
std::vector<Evidence> gather_evidence(const Run& run, const Truth& truth);
