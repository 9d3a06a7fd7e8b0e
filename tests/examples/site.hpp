#pragma once

#include <array>
#include <cmath>
#include <functional>
#include <iomanip>
#include <random>

#include "examples/workshop.hpp"
#include "run_folder/team.hpp"

/// A tag that circles among four anchors, and ranges one of them every 50 ms.
struct Site {
  std::string team_keys;
  std::string anchor_keys;
  std::string tag_keys;
  std::string columns;
  double max_speed = 0.5;
  int ranges = 400;
  /// The cells from `range` on, given the anchor, the true distance and the time.
  std::function<std::string(int, double, double)> cells = [](int, double distance, double) {
    return std::to_string(distance);
  };
  std::function<std::string(int)> time_text = [](int k) { return std::to_string(0.05 * k); };

  static std::array<double, 2> place(double time) { return {5 + 2 * std::cos(time / 5), 4 + 2 * std::sin(time / 5)}; }

  static double distance(int anchor, double time) {
    return std::hypot(place(time)[0] - (anchor == 1 || anchor == 2 ? 10 : 0), place(time)[1] - (anchor >= 2 ? 8 : 0));
  }

  void write(const Workshop& shop, const std::string& folder = "run") const {
    fs::create_directories(shop.path(folder));
    std::ostringstream team;
    team << R"({"dimensions": 2, "range_error": [-0.1, 0.1], )" << team_keys << R"("agents": [)";
    for (int i = 0; i < 4; ++i) {
      team << R"({"name": ")"
           << "abcd"[i] << "\", " << anchor_keys << R"("motion": {"model": "fixed", "position": [)"
           << (i == 1 || i == 2 ? 10 : 0) << ", " << (i >= 2 ? 8 : 0) << "]}},\n";
    }
    team << R"({"name": "tag", )" << tag_keys << R"("motion": {"model": "bounded_speed", "max_speed": )" << max_speed
         << "}}]}";
    std::ostringstream log;
    std::ostringstream truth;
    log << "time,kind,agent,other,range" << columns << '\n';
    truth << std::setprecision(8) << "time,agent,x,y\n";
    for (int k = 0; k < ranges; ++k) {
      log << time_text(k) << ",range,tag,"
          << "abcd"[k % 4] << ',' << cells(k % 4, distance(k % 4, 0.05 * k), 0.05 * k) << '\n';
      truth << time_text(k) << ",tag," << place(0.05 * k)[0] << ',' << place(0.05 * k)[1] << '\n';
    }
    shop.write(folder + "/team.json", team.str());
    shop.write(folder + "/log.csv", log.str());
    shop.write(folder + "/truth.csv", truth.str());
  }
};

/// Requires that no row is at fault.
inline double final_width(const Workshop& shop, const std::string& program = "replay") {
  const std::string bounds = shop.output(program + " run");
  width_around(bounds, boxes_of(shop.read("run/truth.csv")));
  const std::vector<double> box = boxes_of(bounds).rbegin()->second;
  return std::max(box[1] - box[0], box[3] - box[2]);
}

inline Declaration team_in(const Workshop& shop, const std::string& name) {
  return parse_team(decode_text(name, shop.read(name)));
}

/// The widest that a range of some length can be off on each side, to any anchor.
inline zonoloc::Interval widest_error(const Declaration& team, double distance = 6) {
  zonoloc::Interval all{HUGE_VAL, -HUGE_VAL};
  for (const Member& member : team.members) {
    const zonoloc::Interval own = member.range_error.value_or(team.range_error);
    if (!member.moves()) all = {std::min(all.lower, own.lower), std::max(all.upper, own.upper)};
  }
  return all + distance * team.range_error_per_metre;
}

/// Uniform noise that is the same with every standard library.
class Noise {
 public:
  explicit Noise(unsigned seed) : engine_(seed) {}
  double within(double size) { return size * (static_cast<double>(engine_() % 20001) / 10000 - 1); }
  /// Positive, with an exponential tail.
  double tail(double scale) { return -scale * std::log((within(1) + 1.0001) / 2.0001); }

 private:
  std::mt19937 engine_;
};
