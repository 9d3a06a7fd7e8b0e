// What must hold for any bytes. The seeded test and libFuzzer both run this.
#pragma once

#include <algorithm>
#include <cmath>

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

/// Files are either refused with an InputError, or read as finite rows in order of time.
inline bool reads_safely(const std::string& team, const std::string& log) try {
  Run run = parse_log(decode_text("log.csv", log), parse_team(decode_text("team.json", team)));
  const auto is_sane = [&](const Row& row) {
    return std::isfinite(row.time) && std::max(row.agent, row.other) < run.roster.members.size() &&
           std::all_of(row.values.begin(), row.values.end(), [](double x) { return std::isfinite(x); });
  };
  const auto is_earlier = [](const Row& a, const Row& b) { return a.time < b.time; };
  if (!std::all_of(run.rows.begin(), run.rows.end(), is_sane) ||
      !std::is_sorted(run.rows.begin(), run.rows.end(), is_earlier))
    return false;
  return parse_truth(decode_text("truth.csv", log), run).tracks.size() == run.roster.members.size();
} catch (const InputError&) {
  return true;
}
