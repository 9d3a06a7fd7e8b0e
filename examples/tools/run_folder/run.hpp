// A run folder in memory. docs/run-folders.md describes the files.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "run_folder/roster.hpp"

/// A step uses its odometry first, and then the others in this order.
enum class Kind { fix, range, input, odometry };

/// A line of log.csv, or of truth.csv as a fix without error.
struct Row {
  double time = 0;
  Kind kind = Kind::fix;
  std::size_t agent = 0;
  std::size_t other = 0;           ///< Of a range; otherwise the agent itself.
  std::array<double, 6> values{};  ///< A state, a range and perhaps its bearing, or an acceleration.
  std::size_t count = 0;
  std::size_t line = 0;
  std::optional<double> heading = {};  ///< Of a pose, a fix or the truth. For a range, its body_bearing.
  std::uint8_t antenna = 0;            ///< Of a range: indices into the two members' antennas.
  std::uint8_t other_antenna = 0;
  std::uint8_t gaps = 0;                        ///< Of a fix: bit i is set if it lacks values[i].
  std::optional<zonoloc::Interval> error = {};  ///< Of a range, if it has its own.
  std::optional<double> measured_at = {};       ///< If that was before `time`.
  bool is_reset = false;                        ///< Of odometry: the step from the sample before says nothing.
  /// Of odometry that came as speeds. They follow the pose among the values, with the time until which they hold.
  bool is_held = false;
  float tilt = 0;                      ///< If a quaternion gave one.
  std::array<double, 2> own_errors{};  ///< Of a fix: for its level axes and its height, or 0.

  static constexpr std::size_t kSpeed = 3, kTurnRate = 4, kHeldUntil = 5;

  [[nodiscard]] double measuring_time() const { return measured_at.value_or(time); }
  /// Of a state without velocities.
  [[nodiscard]] std::array<double, 3> position() const { return {values[0], values[1], values[2]}; }
  [[nodiscard]] bool has(std::size_t state) const { return state < count && (gaps >> state & 1U) == 0; }
};

/// Whether a member's odometry errors hold for the step between two of its samples.
inline bool continues(const Row& before, const Row& after, const Member& member) {
  return !after.is_reset && after.time - before.time <= member.max_gap + 1e-6;  // Stamps are rounded.
}

/// Whose range_error a range has: that of its far end, unless a beacon took it and that end declares none.
std::size_t ranged_member(const Row& row, const Roster& roster);
/// The most specific one that is declared.
zonoloc::Interval range_error_of(const Row& row, const Roster& roster);

/// The half-width of one state of a fix: the row's own times the factor, or else the member's. NaN if there is none.
double fix_error_of(const Row& row, std::size_t state, const Roster& roster);
bool has_own_error(const Row& row, std::size_t state, const Roster& roster);

double distance_between(const Row& a, const Row& b, std::size_t dimensions);
/// A state between two others. Its line is 0.
Row interpolated(const Row& before, const Row& after, double time);

inline double wrapped_angle(double angle) { return std::remainder(angle, 2 * M_PI); }

/// Anticlockwise about the z axis.
inline std::array<double, 3> turned(const std::array<double, 3>& v, double angle) {
  return {std::cos(angle) * v[0] - std::sin(angle) * v[1], std::sin(angle) * v[0] + std::cos(angle) * v[1], v[2]};
}

/// The rows of one time.
struct Step {
  const Row* first;
  const Row* last;

  [[nodiscard]] const Row* begin() const { return first; }
  [[nodiscard]] const Row* end() const { return last; }
  [[nodiscard]] double time() const { return first->time; }
  [[nodiscard]] Step rows_of(Kind kind, std::size_t agent) const;
};

struct Run {
  Roster roster;
  std::string log_name;
  std::vector<Row> rows;           ///< By time, then kind.
  std::vector<std::string> notes;  ///< What the reader passed over.

  [[nodiscard]] std::vector<Step> steps() const;
  /// The moving agents that a step names, in order. Each gets a row of bounds.
  void named_agents(const Step& step, std::vector<std::size_t>& agents) const;
};

/// On one axis, the middle of the beacons, the starts and the fixes.
double middle_of_site(const Run& run, std::size_t axis);

/// The true states of each member, by time.
struct Truth {
  static constexpr double kLongestGap = 1;  ///< Seconds. Across more, samples say too little about the motion.

  std::vector<std::vector<Row>> tracks;

  /// Between samples at most kLongestGap apart, it interpolates and returns a row with line 0.
  [[nodiscard]] std::optional<Row> at(const Roster& roster, std::size_t member, double time) const;
};

// These throw InputError.
Run parse_log(const TextFile& file, Roster roster);
Truth parse_truth(const TextFile& file, Run& run);
/// The positions that another estimator gave, in the order of the file.
std::vector<Row> parse_track(const TextFile& file, Run& run);
/// With `like`, the members must be the same as there, and get its order.
Run read_run(const std::filesystem::path& folder, const Roster* like = nullptr);
Truth read_truth(const std::filesystem::path& folder, Run& run);
