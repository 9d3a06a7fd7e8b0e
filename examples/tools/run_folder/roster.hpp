// team.json in memory. docs/run-folders.md describes the file.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "run_folder/text_file.hpp"
#include "run_folder/units.hpp"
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
  double survey_error = 0;
  std::optional<zonoloc::Interval> range_error;  ///< Of the ranges to it.
  std::optional<zonoloc::Interval> height;
  double max_speed = 0;
  double max_acceleration = 0;
  double max_turn_rate = 0;
  double max_tilt = 0;
  double max_gap = HUGE_VAL;
  bool has_odometry = false;  ///< Its errors are declared. Without them, it has a heading but takes no samples.
  bool is_ned = false;        ///< Its odometry has y to the right and z down.
  double distance_scale = 1;  ///< These two multiply the steps of its odometry.
  double turn_scale = 1;
  bool compass_from_north = false;  ///< The headings of its fixes count clockwise from north.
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

/// What takes the truth to the log: its times plus an offset, and its positions turned about z and then shifted.
struct TruthFrame {
  Unit angle_unit = kAngleUnits[0];  ///< Of its headings.
  double time_offset = 0;
  double turn = 0;
  std::array<double, 3> shift{};
};

/// The contents of team.json.
struct Roster {
  std::size_t dimensions = 2;
  zonoloc::Interval range_error;
  zonoloc::Interval range_error_per_metre;
  std::optional<zonoloc::Interval> bearing_error;
  zonoloc::Outliers outliers;
  TimeFormat times;
  Unit range_unit = kRangeUnits[0];
  Unit angle_unit = kAngleUnits[0];          ///< Of log.csv.
  std::array<std::string, 2> error_columns;  ///< Of log.csv, if it has such.
  std::string stamp_column;
  std::string reset_column;
  std::vector<std::string> speed_columns;      ///< None, or those of the speed and the turn rate.
  std::vector<std::string> fix_error_columns;  ///< For the level axes, and perhaps the height.
  double fix_error_factor = 1;                 ///< Turns what those columns say into bounds.
  TruthFrame truth_frame;
  std::vector<std::string> notes;
  std::vector<Member> members;
  bool has_headings = false;  ///< Some member has odometry.
  std::map<std::string, std::size_t, std::less<>> by_name;

  [[nodiscard]] std::size_t states(const Member& member) const {
    return member.has_velocity() ? 2 * dimensions : member.has_heading() ? dimensions + 1 : dimensions;
  }

  [[nodiscard]] bool doubts_fixes() const { return outliers.includes_fixes && outliers.at_most > 0; }

  template <class Predicate>
  [[nodiscard]] bool has_member(const Predicate& predicate) const {
    return std::any_of(members.begin(), members.end(), predicate);
  }
};

inline double middle_of(zonoloc::Interval x) { return (x.lower + x.upper) / 2; }
inline double radius_of(zonoloc::Interval x) { return (x.upper - x.lower) / 2; }

/// Of two members in the plane, the first one's height less the second's.
inline zonoloc::Interval height_difference(const Member& a, const Member& b) {
  return a.height ? *a.height - *b.height : zonoloc::Interval{};
}

/// Throws InputError.
Roster parse_team(const TextFile& file);
std::string team_text(const Roster& roster);
