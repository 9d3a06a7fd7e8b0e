// A flight as a run folder.
#pragma once

#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>

#include "run_folder/csv_output.hpp"
#include "uav_chain/simulation.hpp"

inline void write_file(const std::filesystem::path& path, const std::string& text) {
  std::ofstream out(path);
  if (!(out << text << std::flush)) throw std::runtime_error(path.string() + ": cannot be written");
}

inline std::string joined(const zonoloc::VectorView& values, const std::string& separator = ",") {
  std::string text;
  for (const double value : values) text += (text.empty() ? "" : separator) + number_text(value);
  return text;
}

inline std::string team_json(const Flight& flight) {
  const auto list = [](const Eigen::Vector4d& values) { return '[' + joined(values, ", ") + ']'; };
  std::ostringstream out;
  out << "{\n  \"dimensions\": 2,\n  \"range_error\": [" << -kRangeError << ", " << kRangeError
      << "],\n  \"agents\": [";
  for (std::size_t i = 0; i < kUavs; ++i) {
    out << (i > 0 ? "," : "") << "\n    {\n      \"name\": \"uav" << i + 1 << "\",\n"
        << R"(      "motion": {"model": "double_integrator", "step": )" << kStep
        << ", \"noise\": " << list(Eigen::Vector4d::Constant(kProcessNoise)) << "},\n"
        << "      \"fix_error\": " << list(Eigen::Vector4d::Constant(fix_error(i))) << ",\n"
        << R"(      "initial": {"lower": )" << list((flight.start_guess[i].array() - kStartError).floor())
        << ", \"upper\": " << list((flight.start_guess[i].array() + kStartError).ceil()) << "}\n    }";
  }
  return out.str() + "\n  ]\n}\n";
}

/// Refuses a folder that already holds a run.
inline void save_run(const Flight& flight, Topology topology, const std::filesystem::path& folder) {
  for (const char* name : {"team.json", "log.csv", "truth.csv"}) {
    if (exists(folder / name))
      throw std::runtime_error((folder / name).string() + ": exists already; choose a new folder");
  }
  std::ostringstream log("time,kind,agent,other,range,x,y,vx,vy,ax,ay\n", std::ios::ate);
  std::ostringstream truth("time,agent,x,y,vx,vy\n", std::ios::ate);
  for (const Moment& moment : flight.moments) {
    const std::string time = number_text(moment.time);
    for (std::size_t i = 0; i < kUavs; ++i) {
      log << time << ",fix,uav" << i + 1 << ",,," << joined(moment.fixes[i]) << ",,\n";
      log << time << ",input,uav" << i + 1 << ",,,,,,," << joined(moment.inputs[i]) << '\n';
      truth << time << ",uav" << i + 1 << ',' << joined(moment.truth[i]) << '\n';
    }
    for (const zonoloc::Link& link : moment.links(topology)) {
      log << time << ",range,uav" << link.agent + 1 << ",uav" << link.other + 1 << ','
          << number_text(link.range.distance) << ",,,,,,\n";
    }
  }
  create_directories(folder);
  write_file(folder / "team.json", team_json(flight));
  write_file(folder / "log.csv", log.str());
  write_file(folder / "truth.csv", truth.str());
}
