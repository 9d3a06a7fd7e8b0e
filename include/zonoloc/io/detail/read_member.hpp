// One of the "agents" of team.json.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "zonoloc/io/detail/json_value.hpp"
#include "zonoloc/localizer/declaration.hpp"

namespace zonoloc::detail {

inline constexpr double kShortestTime = 1e-9;
inline constexpr double kSmallestFactor = 1e-6;

inline Interval ordered(const JsonValue& value, double low, double high) {
  if (low > high) value.fail("has low above high; write [low, high]");
  return {low, high};
}

inline Interval read_interval(const JsonValue& value) {
  const std::vector<double> ends = value.numbers(2);
  return ordered(value, ends[0], ends[1]);
}

/// In the plane, z is 0.
inline std::array<double, 3> read_point(const JsonValue& value, std::size_t least, std::size_t most) {
  std::array<double, 3> point{};
  const std::vector<JsonValue> axes = value.elements(least, most);
  std::transform(axes.begin(), axes.end(), point.begin(), [](const JsonValue& axis) { return axis.number(); });
  return point;
}

/// Why a text cannot be a name, or null.
inline const char* flaw_of_name(const std::string& name) {
  constexpr std::size_t kMostBytes = 200;
  if (name.empty() || name.size() > kMostBytes) return "must have 1 to 200 bytes";
  return std::any_of(name.begin(), name.end(), is_control) ? "must not have control characters" : nullptr;
}

inline std::string read_name(const JsonValue& value) {
  std::string name = without_padding(value.text());
  if (const char* const flaw = flaw_of_name(name)) value.fail(flaw);
  return name;
}

/// Which of two words a value is.
inline bool is_second_word(const JsonValue& value, const std::string& first, const std::string& second) {
  const std::string word = value.word();
  if (word != first && word != second) value.fail("is " + in_quotes(word) + ", but must be " + first + " or " + second);
  return word == second;
}

/// Each bound must be given, since a forgotten one would count as a perfect sensor.
template <class Error>
Error read_drift(const JsonValue& error, const std::string& per_unit) {
  error.allow_keys({per_unit, "per_second", "jitter"});
  return {error.at(per_unit).number(0), error.at("per_second").number(0), error.at("jitter").number(0)};
}

inline void read_odometry(const JsonValue& motion, Declaration::Member& member) {
  motion.allow_keys({"model", "max_speed", "max_turn_rate", "position_error", "heading_error", "max_gap", "frame",
                     "distance_scale", "turn_scale"});
  Odometry odometry{motion.at("max_speed").number(0), motion.at("max_turn_rate").number(0)};
  member.has_odometry = motion.size() > 3;
  if (member.has_odometry) {
    Declaration::Conventions& conventions = member.conventions;
    if (const auto gap = motion.find("max_gap")) odometry.max_gap = gap->number(kShortestTime);
    if (const auto frame = motion.find("frame")) conventions.is_ned = is_second_word(*frame, "enu", "ned");
    if (const auto scale = motion.find("distance_scale")) conventions.distance_scale = scale->number(kSmallestFactor);
    if (const auto scale = motion.find("turn_scale")) conventions.turn_scale = scale->number(kSmallestFactor);
    odometry.position_error = read_drift<Odometry::PositionError>(motion.at("position_error"), "per_metre");
    odometry.heading_error = read_drift<Odometry::HeadingError>(motion.at("heading_error"), "per_radian");
  }
  member.motion = odometry;
}

inline void read_motion(const JsonValue& motion, std::size_t dimensions, Declaration::Member& member) {
  motion.allow_keys({"model", "position", "max_speed", "max_acceleration", "step", "noise", "max_turn_rate",
                     "position_error", "heading_error", "max_gap", "frame", "distance_scale", "turn_scale"});
  const std::string model = motion.at("model").word();
  if (model == "fixed") {
    motion.allow_keys({"model", "position"});
    member.motion = Declaration::Beacon{read_point(motion.at("position"), dimensions, dimensions)};
  } else if (model == "bounded_speed") {
    motion.allow_keys({"model", "max_speed"});
    member.motion = BoundedSpeed{motion.at("max_speed").number(0)};
  } else if (model == "double_integrator") {
    motion.allow_keys({"model", "step", "noise"});
    const double step = motion.at("step").number(kShortestTime);
    member.motion = Declaration::DoubleIntegrator{step, motion.at("noise").numbers(2 * dimensions, 0)};
  } else if (model == "bounded_acceleration") {
    motion.allow_keys({"model", "max_acceleration", "max_speed"});
    BoundedAcceleration bounds{motion.at("max_acceleration").number(0)};
    if (const auto speed = motion.find("max_speed")) bounds.max_speed = speed->number(0);
    member.motion = bounds;
  } else if (model == "odometry") {
    read_odometry(motion, member);
  } else {
    motion.at("model").fail("is " + in_quotes(model) +
                            ", but must be double_integrator, bounded_acceleration, bounded_speed, odometry or fixed");
  }
}

inline std::vector<Declaration::Antenna> read_antennas(const JsonValue& list) {
  constexpr std::size_t kMostAntennas = 64;
  std::vector<Declaration::Antenna> antennas;
  for (const std::string& name : list.keys()) {
    const auto [x, y, z] = read_point(list.at(name), 2, 3);
    antennas.push_back({without_padding(name), {x, y, z}});
    if (antennas.back().name.empty()) list.fail("has an antenna without a name");
  }
  if (antennas.empty() || antennas.size() > kMostAntennas) list.fail("must name 1 to 64 antennas");
  return antennas;
}

inline Box<> read_initial(const JsonValue& initial, const Declaration& team, const Declaration::Member& member) {
  initial.allow_keys({"lower", "upper"});
  const bool lacks_heading = member.has_heading() && initial.at("lower").size() == team.dimensions;
  const std::size_t size = lacks_heading ? team.dimensions : team.states(member);
  const std::vector<double> lower = initial.at("lower").numbers(size);
  const std::vector<double> upper = initial.at("upper").numbers(size);
  for (std::size_t i = 0; i < size; ++i) {
    if (lower[i] > upper[i]) initial.fail("has lower above upper at index " + std::to_string(i));
  }
  using Ends = Eigen::Map<const Eigen::VectorXd>;
  return {Ends(lower.data(), static_cast<Eigen::Index>(size)), Ends(upper.data(), static_cast<Eigen::Index>(size))};
}

/// A side that is null is open.
inline Box<> read_region(const JsonValue& region, const Declaration& team, const Declaration::Member& member) {
  region.allow_keys({"lower", "upper"});
  const std::vector<JsonValue> lower = region.at("lower").elements(team.dimensions, team.dimensions);
  const std::vector<JsonValue> upper = region.at("upper").elements(team.dimensions, team.dimensions);
  Box<> box = Box<>::whole(static_cast<Eigen::Index>(team.dimensions));
  for (std::size_t i = 0; i < team.dimensions; ++i) {
    const auto axis = static_cast<Eigen::Index>(i);
    box.set(axis,
            {lower[i].is_null() ? -kInfinity : lower[i].number(), upper[i].is_null() ? kInfinity : upper[i].number()});
    if (box[axis].is_empty()) region.fail("has lower above upper at index " + std::to_string(i));
    if (member.initial && intersect(box[axis], (*member.initial)[axis]).is_empty())
      region.fail("does not meet the initial box at index " + std::to_string(i));
  }
  return box;
}

/// `team` has the members before this one.
inline Declaration::Member read_member(const JsonValue& agent, const Declaration& team) {
  agent.allow_keys({"name", "motion", "fix_error", "initial", "antennas", "range_error", "height", "survey_error",
                    "max_tilt", "compass", "region"});
  Declaration::Member member{read_name(agent.at("name"))};
  read_motion(agent.at("motion"), team.dimensions, member);
  if (member.moves()) {
    agent.allow_keys({"name", "motion", "fix_error", "initial", "antennas", "range_error", "height", "max_tilt",
                      "compass", "region"});
  } else {
    agent.allow_keys({"name", "motion", "range_error", "height", "survey_error"});
  }
  if (const auto error = agent.find("range_error")) member.range_error = read_interval(*error);
  if (const auto error = agent.find("survey_error"))
    std::get<Declaration::Beacon>(member.motion).survey_error = error->number(0);
  if (const auto height = agent.find("height")) {
    if (team.dimensions == 3)
      height->fail(
          R"(is for teams in 2 dimensions; in 3, declare a "region", as {"lower": [null, null, 0], "upper": [null, null, 3]})");
    member.height = read_interval(*height);
  }
  if (!team.members.empty() && member.height.has_value() != team.members[0].height.has_value())
    agent.fail("needs a height if and only if every other member has one");
  if (const auto error = agent.find("fix_error"))
    member.fix_error = error->numbers(error->size() == team.dimensions ? team.dimensions : team.states(member), 0);
  if (const auto antennas = agent.find("antennas")) member.antennas = read_antennas(*antennas);
  if (const auto tilt = agent.find("max_tilt")) {
    member.max_tilt = tilt->number(0);
    if (member.max_tilt > kPi) tilt->fail("is more than half a turn; give it in radians");
  }
  if (const auto compass = agent.find("compass")) {
    if (!member.has_heading()) compass->fail("needs the model odometry, since no other has a heading");
    member.conventions.compass_from_north = is_second_word(*compass, "anticlockwise_from_east", "clockwise_from_north");
  }
  if (const auto initial = agent.find("initial")) member.initial = read_initial(*initial, team, member);
  if (const auto region = agent.find("region")) member.region = read_region(*region, team, member);
  return member;
}

}  // namespace zonoloc::detail
