// A run folder in memory. docs/run-folders.md describes the files.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "run_folder/text_file.hpp"
#include "zonoloc/filter/methods.hpp"
#include "zonoloc/numeric/interval.hpp"

enum class Motion { fixed, bounded_speed, double_integrator, bounded_acceleration, odometry };

/// The error bounds of an odometry's position, with the metre as the unit, or of its heading, with the radian.
struct Drift {
  double per_unit = 0;
  double per_second = 0;
  double jitter = 0;
};

struct Antenna {
  std::string name;
  std::array<double, 3> offset{};
};

struct Member {
  std::string name;
  Motion motion = Motion::fixed;
  std::vector<double> position;  ///< Of a beacon.
  double max_speed = 0;
  double max_acceleration = 0;
  double max_turn_rate = 0;
  Drift position_error;
  Drift heading_error;
  std::vector<Antenna> antennas = {{}};  ///< If none is declared, one without a name at the centre.
  double step = 0;
  std::vector<double> noise;
  std::vector<double> fix_error;
  std::vector<double> initial_lower;
  std::vector<double> initial_upper;

  [[nodiscard]] bool moves() const { return motion != Motion::fixed; }
  [[nodiscard]] bool has_velocity() const {
    return motion == Motion::double_integrator || motion == Motion::bounded_acceleration;
  }
  [[nodiscard]] bool has_max_speed() const {
    return moves() && motion != Motion::double_integrator && max_speed < HUGE_VAL;
  }
  /// Whether only the tight method can follow it.
  [[nodiscard]] bool needs_tight() const { return motion == Motion::bounded_acceleration || has_heading(); }
  [[nodiscard]] bool has_antennas() const { return !antennas[0].name.empty(); }
  [[nodiscard]] bool has_heading() const { return motion == Motion::odometry; }
};

/// The contents of team.json.
struct Roster {
  std::size_t dimensions = 2;
  zonoloc::Interval range_error;
  zonoloc::Interval range_error_per_metre;
  std::optional<zonoloc::Interval> bearing_error;
  zonoloc::Outliers outliers;
  std::vector<Member> members;
  bool has_headings = false;  ///< Some member has odometry.
  std::map<std::string, std::size_t, std::less<>> by_name;

  [[nodiscard]] std::size_t states(const Member& member) const {
    return member.has_velocity() ? 2 * dimensions : member.has_heading() ? dimensions + 1 : dimensions;
  }

  template <class Predicate>
  [[nodiscard]] bool has_member(const Predicate& predicate) const {
    return std::any_of(members.begin(), members.end(), predicate);
  }
};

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
};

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

/// The true states of each member, by time.
struct Truth {
  static constexpr double kLongestGap = 1;  ///< Seconds. Across more, samples say too little about the motion.

  std::vector<std::vector<Row>> tracks;

  /// Between samples at most kLongestGap apart, it interpolates and returns a row with line 0.
  [[nodiscard]] std::optional<Row> at(const Roster& roster, std::size_t member, double time) const;
};

// These throw InputError.
Roster parse_team(const TextFile& file);
Run parse_log(const TextFile& file, Roster roster);
Truth parse_truth(const TextFile& file, Run& run);
Run read_run(const std::filesystem::path& folder);
Truth read_truth(const std::filesystem::path& folder, Run& run);
