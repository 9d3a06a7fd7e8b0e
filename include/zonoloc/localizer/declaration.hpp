#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "zonoloc/filter/methods.hpp"
#include "zonoloc/filter/motion.hpp"
#include "zonoloc/localizer/readings.hpp"
#include "zonoloc/range/range_difference.hpp"

namespace zonoloc {

/// All that is claimed about a team: its members, the bounds on their motion and sensors, and its fences. It is what
/// `team.json` holds, and read_team() makes one from that file. **A bound that is left at 0 claims perfection.**
struct Declaration {
  /// A member that never moves.
  struct Beacon {
    std::array<double, 3> position = {};  ///< In the plane, z is not read.
    double survey_error = 0;              ///< How far it may be from there, on each axis.
  };

  /// The arguments of LinearModel::double_integrator().
  struct DoubleIntegrator {
    double step = 0;                 ///< In seconds. The steps count from the member's first reading.
    std::vector<double> noise = {};  ///< Half-widths per step, for the position and then the velocity.
  };

  /// How a member moves.
  using Motion = std::variant<BoundedSpeed, Beacon, DoubleIntegrator, BoundedAcceleration, Odometry>;

  /// One end of a range.
  struct Antenna {
    std::string name;    ///< As a log names it.
    Offset offset = {};  ///< From the member's centre.
  };

  /// Where the drivers of a member with Odometry differ from the frames of zonoloc.
  struct Conventions {
    bool is_ned = false;              ///< Its odometry has y to the right and z down, and turns clockwise.
    double distance_scale = 1;        ///< Multiplies the length of each step of its odometry.
    double turn_scale = 1;            ///< Multiplies the turn of each step.
    bool compass_from_north = false;  ///< The headings of its fixes count clockwise from north.

    /// The heading of a fix, anticlockwise from the world's x axis. It is not wrapped.
    [[nodiscard]] double heading_of(double read) const { return compass_from_north ? detail::kPi / 2 - read : read; }
  };

  /// A robot or a beacon.
  struct Member {
    std::string name;                          ///< No other member has it.
    Motion motion = {};                        ///< The default claims a robot that stands still.
    std::optional<Interval> range_error = {};  ///< Of the ranges to this member, in place of the team's.
    /// Half-widths of its fixes: for the position, and perhaps for the velocity or the heading after it.
    std::vector<double> fix_error = {};
    /// Holds its state, or with Odometry just its position, at its first reading. It is claimed anew whenever the
    /// program starts, and is not used after a restart of the agent.
    std::optional<Box<>> initial = {};
    std::optional<Interval> height = {};  ///< In the plane, for every member or none. Ranges are then slant ranges.
    std::vector<Antenna> antennas = {};   ///< Without any, it has one at its centre.
    double max_tilt = 0;                  ///< As AgentOptions::max_tilt.
    /// False for an Odometry whose errors are not declared. It has a heading for its antennas, and takes no samples.
    bool has_odometry = true;
    Conventions conventions = {};      ///< By default those of frames.hpp.
    std::optional<Box<>> region = {};  ///< As for Agent::set_region().

    /// Whether it is no beacon.
    [[nodiscard]] bool moves() const { return !std::holds_alternative<Beacon>(motion); }
    /// Whether a heading follows the position in its state.
    [[nodiscard]] bool has_heading() const { return std::holds_alternative<Odometry>(motion); }
    /// Whether a velocity follows the position in its state.
    [[nodiscard]] bool has_velocity() const {
      return std::holds_alternative<DoubleIntegrator>(motion) || std::holds_alternative<BoundedAcceleration>(motion);
    }
  };

  /// The error of the differences between two beacons, in place of the team's. The other way round, it is negated.
  struct PairError {
    std::size_t other = 0;      ///< As in a DifferenceReading.
    std::size_t reference = 0;  ///< As in a DifferenceReading.
    Interval error = {};        ///< Of measured minus true.
  };

  /// The arguments of a Fence, with a name.
  struct NamedFence {
    std::string name;                     ///< No other fence has it.
    std::vector<Point<2>> corners = {};   ///< In metres, in the world's frame.
    Interval height = Interval::whole();  ///< From the floor to the ceiling. In the plane, it is not read.
  };

  /// How the team's logs are written. This is for the programs that parse them, and a Localizer does not read it.
  struct LogFormat {
    /// A unit of time, length or angle.
    struct Unit {
      std::string name;     ///< Such as "ms".
      double per_base = 1;  ///< How many make a second, a metre or a radian.
    };

    /// What takes a truth to the log: its times plus an offset, and its states turned about z and then shifted.
    struct TruthFrame {
      Unit angle_unit = {"rad"};         ///< Of its headings.
      double time_offset = 0;            ///< In seconds.
      double turn = 0;                   ///< In radians.
      std::array<double, 3> shift = {};  ///< In metres.
    };

    Unit time_unit = {"s"};                             ///< Of times and stamps.
    Unit range_unit = {"m"};                            ///< Of ranges and their own errors.
    Unit angle_unit = {"rad"};                          ///< Of headings, bearings and turn rates.
    std::string stamp_column = {};                      ///< Holds Arrival::stamp, unless it is empty.
    std::string reset_column = {};                      ///< Holds OdometryReading::reset_count, unless it is empty.
    std::vector<std::string> range_error_columns = {};  ///< None, or the low and the high end of a range's own error.
    std::vector<std::string> speed_columns = {};        ///< None, or the speed and the turn rate.
    std::vector<std::string> fix_error_columns = {};    ///< None, or a fix's level error and perhaps its height error.
    TruthFrame truth = {};                              ///< By default the log's own.
  };

  /// What find() gives for a name that no member has.
  static constexpr std::size_t kUnknown = static_cast<std::size_t>(-1);

  std::size_t dimensions = 2;  ///< 2 or 3.
  /// Of measured minus true. With Interval::whole(), only ranges that have another bound are taken.
  Interval range_error = {};
  std::vector<Member> members = {};            ///< Readings name them by their index.
  Interval range_error_per_metre = {};         ///< Times the measured distance, it adds to any range's error.
  std::optional<Interval> bearing_error = {};  ///< Needed only with bearings.
  double fix_error_factor = 1;                 ///< Turns the accuracy that a fix states into a bound.
  Outliers outliers = {};                      ///< Among the consecutive measurements of each member.
  /// No measurement arrives more than so many seconds after it was taken. A stamp within that delay is then believed,
  /// and any other measurement counts as taken at some time within it. **Without this, a measurement is claimed to be
  /// of its stamp, or else of its arrival.**
  std::optional<double> max_delay = {};
  std::optional<Interval> tdoa_error = {};  ///< Of measured minus true, for differences. Needed only with those.
  std::vector<PairError> tdoa_pairs = {};   ///< No two are about the same beacons.
  std::vector<NamedFence> fences = {};      ///< Each Answer has a verdict on these.
  LogFormat log_format = {};                ///< By default in metres, seconds and radians, with no further columns.

  /// The number of a member, or kUnknown. A Localizer passes over a reading that names kUnknown.
  [[nodiscard]] std::size_t find(std::string_view name) const {
    const auto found = std::find_if(members.begin(), members.end(), [&](const Member& m) { return m.name == name; });
    return found == members.end() ? kUnknown : static_cast<std::size_t>(found - members.begin());
  }

  /// The size of a member's state.
  [[nodiscard]] std::size_t states(const Member& member) const {
    return dimensions + (member.has_velocity() ? dimensions : member.has_heading() ? 1 : 0);
  }

  /// A range's own error, or else that of its far end, or else that of the beacon that took it, or else the team's.
  /// Throws std::invalid_argument for an unknown member.
  [[nodiscard]] Interval error_of(const RangeReading& reading) const {
    detail::require(std::max(reading.agent, reading.other) < members.size(), "a range must be between members");
    const Member& agent = members[reading.agent];
    const Member& other = members[reading.other];
    const Member& ranged = agent.moves() || other.range_error ? other : agent;
    return reading.error.value_or(ranged.range_error.value_or(range_error));
  }

  /// A difference's own error, or else that of its pair, or else the team's, or else Interval::whole().
  [[nodiscard]] Interval error_of(const DifferenceReading& reading) const {
    if (reading.error) return *reading.error;
    for (const PairError& pair : tdoa_pairs) {
      if (pair.other == reading.other && pair.reference == reading.reference) return pair.error;
      if (pair.other == reading.reference && pair.reference == reading.other) return -pair.error;
    }
    return tdoa_error.value_or(Interval::whole());
  }

  /// A reading with its bounds, antenna and heights. Throws std::invalid_argument for a member or an antenna that is
  /// not declared.
  [[nodiscard]] RangeDifference difference_of(const DifferenceReading& reading) const {
    detail::require(std::max({reading.agent, reading.other, reading.reference}) < members.size(),
                    "a difference must be between members");
    RangeDifference measured(reading.difference, error_of(reading));
    measured.antenna = offset_of(members[reading.agent], reading.antenna);
    measured.height = members[reading.agent].height.value_or(Interval{});
    measured.other_height = members[reading.other].height.value_or(Interval{});
    measured.reference_height = members[reading.reference].height.value_or(Interval{});
    return measured;
  }

  /// The same for a range. It also throws for a bearing without a bearing_error.
  [[nodiscard]] Range range_of(const RangeReading& reading) const {
    Range range{reading.distance, error_of(reading)};
    detail::require(bearing_error || !(reading.bearing || reading.body_bearing), "a bearing needs a bearing_error");
    const Member& agent = members[reading.agent];
    const Member& other = members[reading.other];
    range.error_per_metre = range_error_per_metre;
    if (reading.bearing) range.bearing = {*reading.bearing, *bearing_error};
    if (reading.body_bearing && agent.has_heading()) range.body_bearing = {*reading.body_bearing, *bearing_error};
    if (agent.height && other.height) range.height_difference = *agent.height - *other.height;
    range.antenna = offset_of(agent, reading.antenna);
    range.other_antenna = offset_of(other, reading.other_antenna);
    return range;
  }

  /// The half-width of one state of a fix: its own accuracy times the factor, or else the member's, or else none.
  /// Throws std::invalid_argument for an unknown member.
  [[nodiscard]] std::optional<double> fix_error_of(const FixReading& reading, std::size_t state) const {
    detail::require(reading.agent < members.size(), "a fix must be of a member");
    const std::optional<double>& own = state < 2 ? reading.level_error : reading.height_error;
    if (state < dimensions && own) return fix_error_factor * *own;
    const std::vector<double>& declared = members[reading.agent].fix_error;
    return state < declared.size() ? std::optional(declared[state]) : std::nullopt;
  }

 private:
  static Offset offset_of(const Member& member, std::size_t antenna) {
    if (member.antennas.empty() && antenna == 0) return {};
    detail::require(antenna < member.antennas.size(), "a reading must name declared antennas");
    return member.antennas[antenna].offset;
  }
};

}  // namespace zonoloc
