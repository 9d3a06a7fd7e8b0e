// What must hold for any bytes. The seeded test and libFuzzer both run this.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "run_folder/input_error.hpp"
#include "run_folder/run.hpp"

inline const std::string kSmallTeam = R"({"dimensions": 2, "range_error": [-0.1, 0.1], "bearing_error": [-0.1, 0.1],
  "agents": [{"name": "mast", "motion": {"model": "fixed", "position": [0, 0]}},
  {"name": "Zoë", "motion": {"model": "bounded_speed", "max_speed": 1}, "fix_error": [1, 1]},
  {"name": "uav", "motion": {"model": "double_integrator", "step": 0.5, "noise": [1, 1, 1, 1]},
   "fix_error": [1, 1, 1, 1], "initial": {"lower": [0, 0, 0, 0], "upper": [9, 9, 9, 9]}}]})";

inline const std::string kSmallLog = R"(time,kind,agent,other,range,bearing,x,y,vx,vy,ax,ay
0.5,fix,Zoë,,,,1.5,-2.25,,,,
0.5,range,Zoë,mast,2.75,0.5,,,,,,
0.5,range,Zoë,uav,3.5,,,,,,,
1,fix,uav,,,,4,5,0.5,0.25,,
1,input,uav,,,,,,,,0.125,0
)";

/// With every key and column that the small ones lack.
inline const std::string kFullTeam = R"({"dimensions": 2, "range_error": [-0.1, 0.1], "bearing_error": [-0.1, 0.1],
  "range_error_per_metre": [0, 0.01], "outliers": {"at_most": 1, "in_any": 9, "includes_fixes": true},
  "units": {"time": "ns", "range": "mm"}, "columns": {"range_error": ["lo", "hi"], "measured_at": "stamp",
  "reset": "n"}, "agents": [
  {"name": "mast", "motion": {"model": "fixed", "position": [0, 0]}, "height": [2, 3], "survey_error": 0.1,
   "range_error": [0, 1]},
  {"name": "uav", "motion": {"model": "bounded_acceleration", "max_acceleration": 1, "max_speed": 2}, "height": [1, 2]},
  {"name": "cart", "height": [0, 0], "fix_error": [1, 1, 0.1], "antennas": {"a": [1, 0, 0], "b": [0, 1, 1]},
   "initial": {"lower": [0, 0], "upper": [9, 9]}, "max_tilt": 0.2,
   "motion": {"model": "odometry", "max_speed": 1, "max_turn_rate": 1, "max_gap": 0.5,
   "position_error": {"per_metre": 0.1, "per_second": 0, "jitter": 0.1},
   "heading_error": {"per_radian": 0.1, "per_second": 0, "jitter": 0.1}}}]})";

inline const std::string kFullLog =
    R"(time,kind,agent,other,range,lo,hi,stamp,body_bearing,antenna,other_antenna,x,y,heading,ax,ay,n
ns,,,,mm,mm,mm,ns,rad,,,m,m,rad,,,
1700000000000000001,odometry,cart,,,,,,,,,1,2,0.5,,,7
1700000000000000001,range,cart,mast,2750,-10,90,,0.5,a,,,,,,,
1700000000000000002.5,range,uav,cart,3500,,,1699999999000000000,,,b,,,,,,
1700000000500000000,fix,cart,,,,,,,,,,4,,,,
1700000000500000000,fix,cart,,,,,,,,,,,3.1,,,
1700000000500000000,range,cart,mast,NaN,,,,,a,,,,,,,
1.7000000006e18,input,uav,,,,,,,,,,,,0.125,0,
)";

/// With the keys and columns for what drivers write.
inline const std::string kDriverTeam = R"({"dimensions": 3, "range_error": [-0.1, 0.1], "units": {"angle": "deg"},
  "columns": {"speed": "v", "turn_rate": "w", "fix_error": ["h_acc", "v_acc"]}, "fix_error_factor": 3,
  "max_delay": 0.05, "fences": {"yard": {"corners": [[0, 0], [9, 0], [0, 9]], "height": [0, null]}},
  "truth": {"angle": "deg", "time_offset": 1.5, "turn": 0.5, "shift": [1, 2, 3]}, "agents": [
  {"name": "mast", "motion": {"model": "fixed", "position": [0, 0, 2]}},
  {"name": "cart", "motion": {"model": "odometry", "max_speed": 1, "max_turn_rate": 1, "turn_scale": 1.1,
   "position_error": {"per_metre": 0.1, "per_second": 0, "jitter": 0.1},
   "heading_error": {"per_radian": 0.1, "per_second": 0, "jitter": 0.1}}},
  {"name": "uav", "compass": "clockwise_from_north", "fix_error": [1, 1, 1, 0.1],
   "motion": {"model": "odometry", "max_speed": 1, "max_turn_rate": 1, "frame": "ned", "distance_scale": 0.9,
   "position_error": {"per_metre": 0.1, "per_second": 0, "jitter": 0.1},
   "heading_error": {"per_radian": 0.1, "per_second": 0, "jitter": 0.1}}}]})";

inline const std::string kDriverLog = R"(time,kind,agent,x,y,z,qx,qy,qz,qw,v,w,h_acc,v_acc
0,odometry,cart,,,,,,,,0.5,10,,
0,odometry,uav,0,0,0,0,0,0,1,,,,
0.5,odometry,cart,,,,,,,,NaN,NaN,,
0.5,odometry,uav,0.25,0,0.125,0.6,0,0,0.8,,,,
1,odometry,cart,,,,,,,,0.5,0,,
1,fix,uav,1,2,3,0,0,0.6,0.8,,,0.25,0.5
1,fix,cart,1,2,,,,,,,,0.25,
)";

inline const std::string kWideLog = R"(time,agent,mast,uav
0.5,Zoë,2.75,3.5
1,Zoë,,3.25
1,uav,6.5,
)";

inline const std::pair<std::string, std::string> kSamples[] = {
    {kSmallTeam, kSmallLog}, {kFullTeam, kFullLog}, {kDriverTeam, kDriverLog}, {kSmallTeam, kWideLog}};

/// What a row's reading has measured, in the order of its fields.
inline std::vector<double> numbers_of(const Row& row) {
  std::vector<double> numbers;
  const auto add = [&](std::initializer_list<std::optional<double>> values) {
    for (const std::optional<double>& value : values) {
      if (value) numbers.push_back(*value);
    }
  };
  const auto add_axes = [&](const auto& axes) { add({axes[0], axes[1], axes[2]}); };
  if (const auto* range = row.as<RangeReading>()) add({range->distance, range->bearing, range->body_bearing});
  if (const auto* input = row.as<InputReading>()) add_axes(input->acceleration);
  if (const auto* speeds = row.as<SpeedReading>()) add({speeds->speed, speeds->turn_rate});
  if (const auto* pose = row.as<OdometryReading>()) {
    add_axes(pose->position);
    add({pose->heading});
  }
  if (const auto* fix = row.as<FixReading>()) {
    add_axes(fix->position);
    add_axes(fix->velocity);
    add({fix->heading});
  }
  return numbers;
}

/// Files are either refused with their name and a cause, or read as finite rows in order of time.
inline bool reads_safely(const std::string& team, const std::string& log) try {
  Run run = parse_log(decode_text("log.csv", log), parse_team(decode_text("team.json", team)));
  const auto is_sane = [&](const Row& row) {
    const std::vector<double> numbers = numbers_of(row);
    return std::isfinite(row.time) && std::max(row.agent(), row.other()) < run.team.members.size() &&
           std::all_of(numbers.begin(), numbers.end(), [](double x) { return std::isfinite(x); });
  };
  const auto is_earlier = [](const Row& a, const Row& b) { return a.time < b.time; };
  if (!std::all_of(run.rows.begin(), run.rows.end(), is_sane) ||
      !std::is_sorted(run.rows.begin(), run.rows.end(), is_earlier))
    return false;
  return parse_truth(decode_text("truth.csv", log), run).tracks.size() == run.team.members.size();
} catch (const InputError&) {
  return true;
} catch (const std::invalid_argument& error) {
  return std::string_view(error.what()).substr(0, 10) == "team.json:";
}
