// The "units", "columns" and "truth" of team.json.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "zonoloc/io/detail/read_member.hpp"

namespace zonoloc::detail {

using LogUnit = Declaration::LogFormat::Unit;

inline LogUnit read_unit(const JsonValue& value, const std::vector<LogUnit>& units) {
  std::string names;
  for (const LogUnit& unit : units) {
    if (without_padding(value.text()) == unit.name) return unit;
    names += (names.empty() ? "" : ", ") + unit.name;
  }
  value.fail("is " + in_quotes(value.text()) + ", but must be one of " + names);
}

inline LogUnit read_angle_unit(const JsonValue& value) { return read_unit(value, {{"rad", 1}, {"deg", 180 / kPi}}); }

inline void read_units(const JsonValue& units, Declaration::LogFormat& format) {
  units.allow_keys({"time", "range", "angle"});
  if (const auto unit = units.find("time"))
    format.time_unit = read_unit(*unit, {{"s", 1}, {"ms", 1e3}, {"us", 1e6}, {"ns", 1e9}});
  if (const auto unit = units.find("range")) format.range_unit = read_unit(*unit, {{"m", 1}, {"cm", 100}, {"mm", 1e3}});
  if (const auto unit = units.find("angle")) format.angle_unit = read_angle_unit(*unit);
}

inline std::string read_column(const JsonValue& name) { return in_lower_case(read_name(name)); }

/// Columns that a released log may have had as spare ones count only if they are named here.
inline void read_columns(const JsonValue& columns, std::size_t dimensions, Declaration::LogFormat& format) {
  columns.allow_keys({"range_error", "measured_at", "reset", "fix_error", "speed", "turn_rate"});
  if (const auto reset = columns.find("reset")) format.reset_column = read_column(*reset);
  if (columns.find("speed") || columns.find("turn_rate")) {
    for (const char* const key : {"speed", "turn_rate"}) format.speed_columns.push_back(read_column(columns.at(key)));
  }
  if (const auto error = columns.find("fix_error")) {
    for (const JsonValue& name : error->is_list() ? error->elements(1, dimensions - 1) : std::vector{*error})
      format.fix_error_columns.push_back(read_column(name));
  }
  if (const auto stamp = columns.find("measured_at")) format.stamp_column = read_column(*stamp);
  if (const auto error = columns.find("range_error")) {
    for (const JsonValue& name : error->elements(2, 2)) format.range_error_columns.push_back(read_column(name));
  }
}

inline Declaration::LogFormat::TruthFrame read_truth_frame(const JsonValue& truth, std::size_t dimensions) {
  truth.allow_keys({"angle", "time_offset", "turn", "shift"});
  Declaration::LogFormat::TruthFrame frame;
  if (const auto unit = truth.find("angle")) frame.angle_unit = read_angle_unit(*unit);
  if (const auto offset = truth.find("time_offset")) frame.time_offset = offset->number();
  if (const auto turn = truth.find("turn")) frame.turn = turn->number();
  if (const auto shift = truth.find("shift")) frame.shift = read_point(*shift, dimensions, dimensions);
  return frame;
}

inline Declaration::LogFormat read_log_format(const JsonValue& root, std::size_t dimensions) {
  Declaration::LogFormat format;
  if (const auto units = root.find("units")) read_units(*units, format);
  if (const auto columns = root.find("columns")) read_columns(*columns, dimensions, format);
  if (const auto truth = root.find("truth")) format.truth = read_truth_frame(*truth, dimensions);
  return format;
}

}  // namespace zonoloc::detail
