// Writes team.json.
#include <nlohmann/json.hpp>

#include "run_folder/team.hpp"

namespace {

using Json = nlohmann::ordered_json;

/// An open end becomes null.
Json pair_of(zonoloc::Interval x) { return {x.lower, x.upper}; }

Json point_of(const std::array<double, 3>& point, std::size_t dimensions) {
  return std::vector<double>(point.data(), point.data() + dimensions);
}

Json ends_of(const zonoloc::Box<>& box) {
  Json ends;
  for (Eigen::Index i = 0; i < box.dimension(); ++i) {
    ends["lower"].push_back(box[i].lower);
    ends["upper"].push_back(box[i].upper);
  }
  return ends;
}

Json drift_of(const Drift& drift, const char* per_unit) {
  return {{per_unit, drift.per_unit}, {"per_second", drift.per_second}, {"jitter", drift.jitter}};
}

Json model_of(const Member& member, std::size_t dimensions) {
  if (!member.moves()) return {{"model", "fixed"}, {"position", point_of(beacon_of(member).position, dimensions)}};
  const MotionBounds bounds = motion_of(member);
  if (is_double_integrator(member))
    return {{"model", "double_integrator"}, {"step", bounds.step}, {"noise", bounds.noise}};
  Json motion{{"model", member.has_heading()    ? "odometry"
                        : member.has_velocity() ? "bounded_acceleration"
                                                : "bounded_speed"}};
  if (member.has_velocity()) motion["max_acceleration"] = bounds.max_acceleration;
  if (has_max_speed(member)) motion["max_speed"] = bounds.max_speed;
  if (!member.has_heading()) return motion;
  motion["max_turn_rate"] = bounds.max_turn_rate;
  if (!member.has_odometry) return motion;
  if (const double gap = std::get<zonoloc::Odometry>(member.motion).max_gap; gap < HUGE_VAL) motion["max_gap"] = gap;
  const Declaration::Conventions& conventions = member.conventions;
  if (conventions.is_ned) motion["frame"] = "ned";
  if (conventions.distance_scale != 1) motion["distance_scale"] = conventions.distance_scale;
  if (conventions.turn_scale != 1) motion["turn_scale"] = conventions.turn_scale;
  motion["position_error"] = drift_of(bounds.position_error, "per_metre");
  motion["heading_error"] = drift_of(bounds.heading_error, "per_radian");
  return motion;
}

Json entry_of(const Member& member, std::size_t dimensions) {
  Json entry{{"name", member.name}, {"motion", model_of(member, dimensions)}};
  if (member.range_error) entry["range_error"] = pair_of(*member.range_error);
  if (member.height) entry["height"] = pair_of(*member.height);
  if (survey_error_of(member) > 0) entry["survey_error"] = survey_error_of(member);
  if (member.max_tilt > 0) entry["max_tilt"] = member.max_tilt;
  if (member.conventions.compass_from_north) entry["compass"] = "clockwise_from_north";
  if (!member.fix_error.empty()) entry["fix_error"] = member.fix_error;
  for (const auto& [name, offset] : member.antennas) entry["antennas"][name] = {offset.x, offset.y, offset.z};
  if (member.initial) entry["initial"] = ends_of(*member.initial);
  if (member.region) entry["region"] = ends_of(*member.region);
  return entry;
}

void add_log_format(const Declaration& team, Json& root) {
  const Declaration::LogFormat& format = team.log_format;
  if (format.time_unit.per_base != 1) root["units"]["time"] = format.time_unit.name;
  if (format.range_unit.per_base != 1) root["units"]["range"] = format.range_unit.name;
  if (!format.range_error_columns.empty()) root["columns"]["range_error"] = format.range_error_columns;
  if (!format.stamp_column.empty()) root["columns"]["measured_at"] = format.stamp_column;
  if (!format.reset_column.empty()) root["columns"]["reset"] = format.reset_column;
  if (format.angle_unit.per_base != 1) root["units"]["angle"] = format.angle_unit.name;
  if (!format.speed_columns.empty()) {
    root["columns"]["speed"] = format.speed_columns[0];
    root["columns"]["turn_rate"] = format.speed_columns[1];
  }
  if (const auto& names = format.fix_error_columns; !names.empty())
    root["columns"]["fix_error"] = names.size() == 1 ? Json(names[0]) : Json(names);
  if (team.fix_error_factor != 1) root["fix_error_factor"] = team.fix_error_factor;
  const TruthFrame& frame = format.truth;
  if (frame.angle_unit.per_base != 1) root["truth"]["angle"] = frame.angle_unit.name;
  if (frame.time_offset != 0) root["truth"]["time_offset"] = frame.time_offset;
  if (frame.turn != 0) root["truth"]["turn"] = frame.turn;
  if (frame.shift != std::array<double, 3>{}) root["truth"]["shift"] = point_of(frame.shift, team.dimensions);
}

Json fence_of(const Declaration::NamedFence& fence) {
  Json entry;
  for (const zonoloc::Point<2>& corner : fence.corners) entry["corners"].push_back({corner.x(), corner.y()});
  if (fence.height.lower > -HUGE_VAL || fence.height.upper < HUGE_VAL) entry["height"] = pair_of(fence.height);
  return entry;
}

}  // namespace

std::string team_text(const Declaration& team) {
  Json root{{"dimensions", team.dimensions}};
  if (team.range_error.is_bounded()) root["range_error"] = pair_of(team.range_error);
  if (team.tdoa_error) root["tdoa_error"] = pair_of(*team.tdoa_error);
  for (const auto& [other, reference, error] : team.tdoa_pairs) {
    root["tdoa_pairs"].push_back(
        {{"other", team.members[other].name}, {"reference", team.members[reference].name}, {"error", pair_of(error)}});
  }
  if (team.range_error_per_metre.magnitude() > 0) root["range_error_per_metre"] = pair_of(team.range_error_per_metre);
  if (team.bearing_error) root["bearing_error"] = pair_of(*team.bearing_error);
  if (team.outliers.at_most > 0)
    root["outliers"] = {{"at_most", team.outliers.at_most}, {"in_any", team.outliers.in_any}};
  if (doubts_fixes(team)) root["outliers"]["includes_fixes"] = true;
  if (team.max_delay) root["max_delay"] = *team.max_delay;
  add_log_format(team, root);
  for (const Declaration::NamedFence& fence : team.fences) root["fences"][fence.name] = fence_of(fence);

  std::string text = "{\n";
  for (const auto& item : root.items()) text += "  \"" + item.key() + "\": " + item.value().dump() + ",\n";
  text += "  \"agents\": [\n";
  for (const Member& member : team.members)
    text += "    " + entry_of(member, team.dimensions).dump() + (&member != &team.members.back() ? ",\n" : "\n");
  return text + "  ]\n}\n";
}
