#include <algorithm>
#include <cmath>

#include "run_folder/cell_reader.hpp"
#include "run_folder/input_error.hpp"
#include "run_folder/json_value.hpp"
#include "run_folder/roster.hpp"

namespace {

constexpr double kAny = -limits::kNumber;

zonoloc::Interval read_interval(const JsonValue& value) {
  const std::vector<double> ends = value.numbers(2, kAny);
  if (ends[0] > ends[1]) value.fail("has low above high; write [low, high]");
  return {ends[0], ends[1]};
}

std::string read_name(const JsonValue& value) {
  std::string name(trimmed(value.text()));
  if (name.empty() || name.size() > limits::kNameBytes) value.fail("must have 1 to 200 bytes");
  if (std::any_of(name.begin(), name.end(), [](unsigned char c) { return c < 32 || c == 127; })) {
    value.fail("must not have control characters");
  }
  return name;
}

/// Each bound must be given, since a forgotten one would count as a perfect sensor.
Drift read_drift(const JsonValue& error, const std::string& per_unit) {
  error.allow_keys({per_unit, "per_second", "jitter"});
  return {error.at(per_unit).number(0), error.at("per_second").number(0), error.at("jitter").number(0)};
}

std::vector<Antenna> read_antennas(const JsonValue& list) {
  std::vector<Antenna> antennas;
  for (const std::string& name : list.keys()) {
    const std::vector<JsonValue> offset = list.at(name).elements(2, 3);
    antennas.push_back({std::string(trimmed(name))});
    if (antennas.back().name.empty()) list.fail("has an antenna without a name");
    for (std::size_t i = 0; i < offset.size(); ++i) antennas.back().offset[i] = offset[i].number(kAny);
  }
  if (antennas.empty() || antennas.size() > 64) list.fail("must name 1 to 64 antennas");
  return antennas;
}

/// Which of two words a value is.
bool is_second(const JsonValue& value, const std::string& first, const std::string& second) {
  const std::string word = lower_case(trimmed(value.text()));
  if (word != first && word != second) value.fail("is " + in_quotes(word) + ", but must be " + first + " or " + second);
  return word == second;
}

void read_motion(const JsonValue& motion, std::size_t dimensions, Member& member) {
  motion.allow_keys({"model", "position", "max_speed", "max_acceleration", "step", "noise", "max_turn_rate",
                     "position_error", "heading_error", "max_gap", "frame", "distance_scale", "turn_scale"});
  const std::string model = lower_case(trimmed(motion.at("model").text()));
  if (model == "fixed") {
    motion.allow_keys({"model", "position"});
    member.position = motion.at("position").numbers(dimensions, kAny);
  } else if (model == "bounded_speed") {
    motion.allow_keys({"model", "max_speed"});
    member.motion = Motion::bounded_speed;
    member.max_speed = motion.at("max_speed").number(0);
  } else if (model == "double_integrator") {
    motion.allow_keys({"model", "step", "noise"});
    member.motion = Motion::double_integrator;
    member.step = motion.at("step").number(1e-9);
    member.noise = motion.at("noise").numbers(2 * dimensions, 0);
  } else if (model == "bounded_acceleration") {
    motion.allow_keys({"model", "max_acceleration", "max_speed"});
    member.motion = Motion::bounded_acceleration;
    member.max_acceleration = motion.at("max_acceleration").number(0);
    member.max_speed = motion.find("max_speed") ? motion.at("max_speed").number(0) : HUGE_VAL;
  } else if (model == "odometry") {
    motion.allow_keys({"model", "max_speed", "max_turn_rate", "position_error", "heading_error", "max_gap", "frame",
                       "distance_scale", "turn_scale"});
    member.motion = Motion::odometry;
    member.max_speed = motion.at("max_speed").number(0);
    member.max_turn_rate = motion.at("max_turn_rate").number(0);
    member.has_odometry = motion.size() > 3;
    if (!member.has_odometry) return;
    if (const auto gap = motion.find("max_gap")) member.max_gap = gap->number(1e-9);
    if (const auto frame = motion.find("frame")) member.is_ned = is_second(*frame, "enu", "ned");
    if (const auto scale = motion.find("distance_scale")) member.distance_scale = scale->number(1e-6);
    if (const auto scale = motion.find("turn_scale")) member.turn_scale = scale->number(1e-6);
    member.position_error = read_drift(motion.at("position_error"), "per_metre");
    member.heading_error = read_drift(motion.at("heading_error"), "per_radian");
  } else {
    motion.at("model").fail("is " + in_quotes(model) +
                            ", but must be double_integrator, bounded_acceleration, bounded_speed, odometry or fixed");
  }
}

Member read_member(const JsonValue& agent, const Roster& roster) {
  agent.allow_keys({"name", "motion", "fix_error", "initial", "antennas", "range_error", "height", "survey_error",
                    "max_tilt", "compass"});
  Member member;
  member.name = read_name(agent.at("name"));
  read_motion(agent.at("motion"), roster.dimensions, member);
  if (member.moves())
    agent.allow_keys(
        {"name", "motion", "fix_error", "initial", "antennas", "range_error", "height", "max_tilt", "compass"});
  else
    agent.allow_keys({"name", "motion", "range_error", "height", "survey_error"});
  if (const auto error = agent.find("range_error")) member.range_error = read_interval(*error);
  if (const auto error = agent.find("survey_error")) member.survey_error = error->number(0);
  if (const auto height = agent.find("height")) {
    if (roster.dimensions == 3) height->fail("is for teams in 2 dimensions; in 3, give a fix of z");
    member.height = read_interval(*height);
  }
  if (!roster.members.empty() && member.height.has_value() != roster.members[0].height.has_value())
    agent.fail("needs a height if and only if every other member has one");
  const std::size_t states = roster.states(member);
  if (const auto error = agent.find("fix_error")) {
    member.fix_error = error->numbers(error->size() == roster.dimensions ? roster.dimensions : states, 0);
  }
  if (const auto antennas = agent.find("antennas")) member.antennas = read_antennas(*antennas);
  if (const auto tilt = agent.find("max_tilt")) {
    member.max_tilt = tilt->number(0);
    if (member.max_tilt > M_PI) tilt->fail("is more than half a turn; give it in radians");
  }
  if (const auto compass = agent.find("compass")) {
    if (!member.has_heading()) compass->fail("needs the model odometry, since no other has a heading");
    member.compass_from_north = is_second(*compass, "anticlockwise_from_east", "clockwise_from_north");
  }
  if (const auto initial = agent.find("initial")) {
    initial->allow_keys({"lower", "upper"});
    const bool lacks_heading = member.has_heading() && initial->at("lower").size() == roster.dimensions;
    member.initial_lower = initial->at("lower").numbers(lacks_heading ? roster.dimensions : states, kAny);
    member.initial_upper = initial->at("upper").numbers(member.initial_lower.size(), kAny);
    member.initial_lower.resize(states, -HUGE_VAL);
    member.initial_upper.resize(states, HUGE_VAL);
    for (std::size_t i = 0; i < states; ++i) {
      if (member.initial_lower[i] > member.initial_upper[i])
        initial->fail("has lower above upper at index " + std::to_string(i));
    }
  }
  return member;
}

template <class Units>
Unit read_unit(const JsonValue& value, const Units& units) {
  std::string names;
  for (const Unit& unit : units) {
    if (trimmed(value.text()) == unit.name) return unit;
    names += (names.empty() ? "" : ", ") + std::string(unit.name);
  }
  value.fail("is " + in_quotes(value.text()) + ", but must be one of " + names);
}

/// How to read the CSV files. Columns that a released log may have had as spare ones count only if they are named.
void read_format(const JsonValue& root, Roster& roster) {
  if (const auto units = root.find("units")) {
    units->allow_keys({"time", "range", "angle"});
    if (const auto unit = units->find("time")) roster.times.unit = read_unit(*unit, kTimeUnits);
    if (const auto unit = units->find("range")) roster.range_unit = read_unit(*unit, kRangeUnits);
    if (const auto unit = units->find("angle")) roster.angle_unit = read_unit(*unit, kAngleUnits);
  }
  const auto columns = root.find("columns");
  if (!columns) return;
  columns->allow_keys({"range_error", "measured_at", "reset", "fix_error", "speed", "turn_rate"});
  if (const auto reset = columns->find("reset")) roster.reset_column = lower_case(read_name(*reset));
  if (columns->find("speed") || columns->find("turn_rate"))
    roster.speed_columns = {lower_case(read_name(columns->at("speed"))),
                            lower_case(read_name(columns->at("turn_rate")))};
  if (const auto error = columns->find("fix_error")) {
    for (const JsonValue& name : error->is_list() ? error->elements(1, roster.dimensions - 1) : std::vector{*error})
      roster.fix_error_columns.push_back(lower_case(read_name(name)));
  }
  if (const auto stamp = columns->find("measured_at")) roster.stamp_column = lower_case(read_name(*stamp));
  if (const auto error = columns->find("range_error")) {
    for (std::size_t i = 0; i < 2; ++i) roster.error_columns[i] = lower_case(read_name(error->elements(2, 2)[i]));
  }
}

TruthFrame read_truth_frame(const JsonValue& truth, std::size_t dimensions) {
  truth.allow_keys({"angle", "time_offset", "turn", "shift"});
  TruthFrame frame;
  if (const auto unit = truth.find("angle")) frame.angle_unit = read_unit(*unit, kAngleUnits);
  if (const auto offset = truth.find("time_offset")) frame.time_offset = offset->number(kAny);
  if (const auto turn = truth.find("turn")) frame.turn = turn->number(kAny);
  if (const auto shift = truth.find("shift"))
    std::copy_n(shift->numbers(dimensions, kAny).begin(), dimensions, frame.shift.begin());
  return frame;
}

}  // namespace

Roster parse_team(const TextFile& file) {
  Roster roster;
  const nlohmann::json json = parse_json(file, roster.notes);
  const JsonValue root(json, file.name);
  root.allow_keys({"dimensions", "range_error", "range_error_per_metre", "bearing_error", "outliers", "units",
                   "columns", "fix_error_factor", "truth", "agents"});
  roster.dimensions = static_cast<std::size_t>(root.at("dimensions").integer(2, 3));
  read_format(root, roster);
  if (const auto factor = root.find("fix_error_factor")) {
    if (roster.fix_error_columns.empty())
      factor->fail(R"(multiplies the columns that "columns": {"fix_error": ...} names, and there are none)");
    roster.fix_error_factor = factor->number(1e-6);
  }
  if (const auto truth = root.find("truth")) roster.truth_frame = read_truth_frame(*truth, roster.dimensions);
  roster.range_error = read_interval(root.at("range_error"));
  if (const auto error = root.find("range_error_per_metre")) roster.range_error_per_metre = read_interval(*error);
  if (const auto error = root.find("bearing_error")) roster.bearing_error = read_interval(*error);
  if (const auto outliers = root.find("outliers")) {
    outliers->allow_keys({"at_most", "in_any", "includes_fixes"});
    if (const auto fixes = outliers->find("includes_fixes")) roster.outliers.includes_fixes = fixes->flag();
    roster.outliers.at_most = outliers->at("at_most").integer(0, 100);
    roster.outliers.in_any = outliers->at("in_any").integer(roster.outliers.at_most + 1, 1'000'000'000);
  }
  for (const JsonValue& agent : root.at("agents").elements(1, limits::kAgents)) {
    const Member& member = roster.members.emplace_back(read_member(agent, roster));
    if (!roster.by_name.emplace(member.name, roster.members.size() - 1).second) {
      agent.at("name").fail("is " + in_quotes(member.name) + ", which an earlier agent has too");
    }
  }
  roster.has_headings = roster.has_member([](const Member& member) { return member.has_heading(); });
  return roster;
}
