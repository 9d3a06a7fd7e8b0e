// team.json in memory, which is the library's Declaration. docs/run-folders.md describes the file.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "run_folder/text_file.hpp"
#include "zonoloc/localizer/declaration.hpp"

using zonoloc::Declaration;
using Member = Declaration::Member;
using Unit = Declaration::LogFormat::Unit;
using TruthFrame = Declaration::LogFormat::TruthFrame;

/// These throw std::invalid_argument or InputError, and add what they passed over to the notes.
Declaration parse_team(const TextFile& file, std::vector<std::string>* notes = nullptr);
Declaration load_team(const std::filesystem::path& path, std::vector<std::string>* notes = nullptr);

std::string team_text(const Declaration& team);

/// The error bounds of an odometry's position, with the metre as the unit, or of its heading, with the radian.
struct Drift {
  double per_unit = 0;
  double per_second = 0;
  double jitter = 0;
};

/// The numbers of all motion models side by side, for what checks and fits them alike. Those that a model lacks keep
/// their defaults.
struct MotionBounds {
  double max_speed = HUGE_VAL;
  double max_acceleration = 0;
  double max_turn_rate = 0;
  Drift position_error = {};
  Drift heading_error = {};
  double step = 0;
  std::vector<double> noise = {};
};

MotionBounds motion_of(const Member& member);
/// Takes the numbers that the member's model has.
void set_motion(Member& member, const MotionBounds& bounds);

template <class Model>
bool has_model(const Member& member) {
  return std::holds_alternative<Model>(member.motion);
}

inline bool is_double_integrator(const Member& member) { return has_model<Declaration::DoubleIntegrator>(member); }
inline bool has_max_speed(const Member& member) { return motion_of(member).max_speed < HUGE_VAL; }
/// Whether it takes samples of odometry. One that only has a heading for its antennas does not.
inline bool takes_odometry(const Member& member) { return member.has_heading() && member.has_odometry; }

inline const Declaration::Beacon& beacon_of(const Member& member) {
  return std::get<Declaration::Beacon>(member.motion);
}
inline double survey_error_of(const Member& member) { return member.moves() ? 0 : beacon_of(member).survey_error; }

template <class Predicate>
bool has_member(const Declaration& team, const Predicate& predicate) {
  return std::any_of(team.members.begin(), team.members.end(), predicate);
}

inline bool has_headings(const Declaration& team) {
  return has_member(team, [](const Member& member) { return member.has_heading(); });
}

inline bool doubts_fixes(const Declaration& team) { return team.outliers.includes_fixes && team.outliers.at_most > 0; }

inline double middle_of(zonoloc::Interval x) { return (x.lower + x.upper) / 2; }
inline double radius_of(zonoloc::Interval x) { return (x.upper - x.lower) / 2; }

/// One axis of a member's initial box.
inline zonoloc::Interval initial_axis(const Member& member, std::size_t axis) {
  return (*member.initial)[static_cast<Eigen::Index>(axis)];
}
inline std::size_t initial_size(const Member& member) {
  return member.initial ? static_cast<std::size_t>(member.initial->dimension()) : 0;
}

/// Whether its fixes may have a heading.
inline bool bounds_heading(const Member& member, const Declaration& team) {
  return member.has_heading() && member.fix_error.size() > team.dimensions;
}
