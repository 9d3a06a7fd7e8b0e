// What sensors report, before a Declaration adds the bounds. Members are named by their number there. Units are metres,
// seconds and radians, and in the plane a z is not read. Any number may be NaN.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <variant>

#include "zonoloc/numeric/interval.hpp"

namespace zonoloc {

/// When a reading came, and what its sensor says of when it was taken.
struct Arrival {
  double time = 0;                   ///< On a steady clock, such as std::chrono::steady_clock.
  std::optional<double> stamp = {};  ///< Meant to be on the same clock. Declaration::max_delay says if it is believed.
  std::uint64_t tag = 0;             ///< Any number, by which a Rejection names the reading.
};

/// A distance that one member measured to another.
struct RangeReading {
  std::size_t agent = 0;                    ///< The member that measured it.
  std::size_t other = 0;                    ///< The member at its other end.
  double distance = 0;                      ///< Between the two antennas.
  std::optional<Interval> error = {};       ///< Of measured minus true. It takes the place of any that is declared.
  std::optional<double> bearing = {};       ///< As Range::bearing.
  std::optional<double> body_bearing = {};  ///< As Range::body_bearing.
  std::size_t antenna = 0;                  ///< Its index among the antennas of `agent`.
  std::size_t other_antenna = 0;            ///< Its index among those of `other`.
};

/// A difference of arrival (TDoA): a member's distance to one beacon, less that to another.
struct DifferenceReading {
  std::size_t agent = 0;               ///< The member that measured it.
  std::size_t other = 0;               ///< The beacon whose distance counts.
  std::size_t reference = 0;           ///< The beacon whose distance is taken off.
  double difference = 0;               ///< Of the two distances.
  std::optional<Interval> error = {};  ///< Of measured minus true. It takes the place of any that is declared.
  std::size_t antenna = 0;             ///< Its index among the antennas of `agent`.
};

/// An absolute measurement of any of a member's states.
struct FixReading {
  std::size_t agent = 0;                               ///< The member that it is about.
  std::array<std::optional<double>, 3> position = {};  ///< In the world's frame.
  std::array<std::optional<double>, 3> velocity = {};  ///< For a model that has one.
  std::optional<double> heading = {};                  ///< For Odometry, in the member's convention.
  /// The receiver's own accuracy in x and y. Times Declaration::fix_error_factor, it takes the place of the fix_error.
  std::optional<double> level_error = {};
  std::optional<double> height_error = {};  ///< The same for z.
};

/// A pose in the odometry's own frame, and in the member's conventions.
struct OdometryReading {
  std::size_t agent = 0;                          ///< The member that it is about.
  std::array<double, 3> position = {};            ///< Ahead, left and up at a heading of 0, unless that is NED.
  double heading = 0;                             ///< Anticlockwise, unless that is NED.
  std::optional<std::uint64_t> reset_count = {};  ///< Any change says that the odometry has started in a new frame.
};

/// Odometry that comes as speeds. They are taken to have held until the member's next ones, once those have come. So
/// the odometry's errors must cover that the true speeds change in between, and during a delay.
struct SpeedReading {
  std::size_t agent = 0;                          ///< The member that it is about.
  double speed = 0;                               ///< Ahead.
  double turn_rate = 0;                           ///< Anticlockwise, unless the member's odometry is NED.
  std::optional<std::uint64_t> reset_count = {};  ///< Any change says that the speeds before did not hold until now.
};

/// A commanded or measured acceleration, which counts from its arrival. It holds until the next one for a
/// BoundedAcceleration, and for one step of a double integrator.
struct InputReading {
  std::size_t agent = 0;                    ///< The member that it is about.
  std::array<double, 3> acceleration = {};  ///< Along the world's axes, without gravity.
};

/// Anything that a Localizer takes.
using Reading = std::variant<FixReading, DifferenceReading, RangeReading, InputReading, OdometryReading, SpeedReading>;

/// The member that took a reading.
inline std::size_t agent_of(const Reading& reading) {
  return std::visit([](const auto& kind) { return kind.agent; }, reading);
}

}  // namespace zonoloc
