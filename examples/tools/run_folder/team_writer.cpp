// Writes team.json.
#include <nlohmann/json.hpp>

#include "run_folder/roster.hpp"

namespace {

using Json = nlohmann::ordered_json;

Json pair_of(zonoloc::Interval x) { return {x.lower, x.upper}; }

Json drift_of(const Drift& drift, const char* per_unit) {
  return {{per_unit, drift.per_unit}, {"per_second", drift.per_second}, {"jitter", drift.jitter}};
}

Json motion_of(const Member& member) {
  if (!member.moves()) return {{"model", "fixed"}, {"position", member.position}};
  if (member.motion == Motion::double_integrator)
    return {{"model", "double_integrator"}, {"step", member.step}, {"noise", member.noise}};
  Json motion{{"model", member.has_heading()    ? "odometry"
                        : member.has_velocity() ? "bounded_acceleration"
                                                : "bounded_speed"}};
  if (member.has_velocity()) motion["max_acceleration"] = member.max_acceleration;
  if (member.has_max_speed()) motion["max_speed"] = member.max_speed;
  if (!member.has_heading()) return motion;
  motion["max_turn_rate"] = member.max_turn_rate;
  if (!member.has_odometry) return motion;
  if (member.max_gap < HUGE_VAL) motion["max_gap"] = member.max_gap;
  if (member.is_ned) motion["frame"] = "ned";
  if (member.distance_scale != 1) motion["distance_scale"] = member.distance_scale;
  if (member.turn_scale != 1) motion["turn_scale"] = member.turn_scale;
  motion["position_error"] = drift_of(member.position_error, "per_metre");
  motion["heading_error"] = drift_of(member.heading_error, "per_radian");
  return motion;
}

Json entry_of(Member member) {
  Json entry{{"name", member.name}, {"motion", motion_of(member)}};
  if (member.range_error) entry["range_error"] = pair_of(*member.range_error);
  if (member.height) entry["height"] = pair_of(*member.height);
  if (member.survey_error > 0) entry["survey_error"] = member.survey_error;
  if (member.max_tilt > 0) entry["max_tilt"] = member.max_tilt;
  if (member.compass_from_north) entry["compass"] = "clockwise_from_north";
  if (!member.fix_error.empty()) entry["fix_error"] = member.fix_error;
  for (const Antenna& antenna : member.antennas) {
    if (member.has_antennas()) entry["antennas"][antenna.name] = antenna.offset;
  }
  if (member.initial_lower.empty()) return entry;
  if (std::isinf(member.initial_lower.back())) member.initial_lower.pop_back(), member.initial_upper.pop_back();
  entry["initial"] = {{"lower", member.initial_lower}, {"upper", member.initial_upper}};
  return entry;
}

}  // namespace

std::string team_text(const Roster& roster) {
  Json team{{"dimensions", roster.dimensions}, {"range_error", pair_of(roster.range_error)}};
  if (roster.range_error_per_metre.magnitude() > 0)
    team["range_error_per_metre"] = pair_of(roster.range_error_per_metre);
  if (roster.bearing_error) team["bearing_error"] = pair_of(*roster.bearing_error);
  if (roster.outliers.at_most > 0)
    team["outliers"] = {{"at_most", roster.outliers.at_most}, {"in_any", roster.outliers.in_any}};
  if (roster.doubts_fixes()) team["outliers"]["includes_fixes"] = true;
  if (roster.times.unit.per_base != 1) team["units"]["time"] = roster.times.unit.name;
  if (roster.range_unit.per_base != 1) team["units"]["range"] = roster.range_unit.name;
  if (!roster.error_columns[0].empty()) team["columns"]["range_error"] = roster.error_columns;
  if (!roster.stamp_column.empty()) team["columns"]["measured_at"] = roster.stamp_column;
  if (!roster.reset_column.empty()) team["columns"]["reset"] = roster.reset_column;
  if (roster.angle_unit.per_base != 1) team["units"]["angle"] = roster.angle_unit.name;
  if (!roster.speed_columns.empty()) {
    team["columns"]["speed"] = roster.speed_columns[0];
    team["columns"]["turn_rate"] = roster.speed_columns[1];
  }
  if (const auto& names = roster.fix_error_columns; !names.empty())
    team["columns"]["fix_error"] = names.size() == 1 ? Json(names[0]) : Json(names);
  if (roster.fix_error_factor != 1) team["fix_error_factor"] = roster.fix_error_factor;
  const TruthFrame& frame = roster.truth_frame;
  if (frame.angle_unit.per_base != 1) team["truth"]["angle"] = frame.angle_unit.name;
  if (frame.time_offset != 0) team["truth"]["time_offset"] = frame.time_offset;
  if (frame.turn != 0) team["truth"]["turn"] = frame.turn;
  if (frame.shift != std::array<double, 3>{})
    team["truth"]["shift"] = std::vector<double>(frame.shift.data(), frame.shift.data() + roster.dimensions);

  std::string text = "{\n";
  for (const auto& item : team.items()) text += "  \"" + item.key() + "\": " + item.value().dump() + ",\n";
  text += "  \"agents\": [\n";
  for (const Member& member : roster.members)
    text += "    " + entry_of(member).dump() + (&member != &roster.members.back() ? ",\n" : "\n");
  return text + "  ]\n}\n";
}
