#pragma once

#include <complex>

#include "examples/site.hpp"

/// A cart that winds among four anchors, with odometry, a compass and a truth. Each can be written in another way.
struct Drive {
  struct Moment {
    double time;
    std::complex<double> place;
    double heading;
    double speed;
    double turn_rate;
  };
  using Cells = std::function<std::string(const Moment&)>;

  static std::string cells(std::initializer_list<double> values) {
    std::ostringstream text;
    text << std::setprecision(12);
    for (const double value : values) text << ',' << value;
    return text.str().substr(1);
  }

  static std::string quaternion(double yaw, double roll = 0) {
    const std::complex<double> turn = std::polar(1.0, yaw / 2);
    return cells({std::sin(roll / 2) * turn.real(), std::sin(roll / 2) * turn.imag(), std::cos(roll / 2) * turn.imag(),
                  std::cos(roll / 2) * turn.real()});
  }

  static std::string pose(const Moment& s) {
    return cells({s.place.real(), s.place.imag(), std::remainder(s.heading, 2 * M_PI)});
  }

  std::string team_keys, cart_keys, motion_keys;
  std::string columns = "x,y,heading";  ///< Of the odometry and the fixes.
  Cells odometry = pose;
  Cells fix;
  std::string truth_columns = "x,y,heading";
  Cells truth = pose;
  double truth_delay = 0;
  double distance_scale = 1, turn_scale = 1;  ///< Of what the odometry senses.
  int rows_per_sample = 1;

  void write(const Workshop& shop) const {
    std::ostringstream team;
    team << R"({"dimensions": 2, "range_error": [-0.06, 0.06], )" << team_keys << R"("agents": [)";
    const std::array<std::complex<double>, 4> anchors{{{-6, -7}, {9, -6}, {8, 9}, {-7, 8}}};
    for (std::size_t i = 0; i < 4; ++i) {
      team << R"({"name": ")"
           << "abcd"[i] << R"(", "motion": {"model": "fixed", "position": [)"
           << cells({anchors[i].real(), anchors[i].imag()}) << "]}},\n";
    }
    team
        << R"({"name": "cart", "fix_error": [9, 9, 0.05], )" << cart_keys << R"("motion": {"model": "odometry", )"
        << motion_keys
        << R"("max_speed": 1, "max_turn_rate": 1, "position_error": {"per_metre": 0.02, "per_second": 0.001, "jitter": 0.01},
        "heading_error": {"per_radian": 0.02, "per_second": 0.001, "jitter": 0.01}}}]})";
    std::string log = "time,kind,agent,other,range," + columns + '\n';
    std::string truths = "time,agent," + truth_columns + '\n';
    Noise noise(1);
    Moment real{0, {2, -2}, 1, 0, 0};
    Moment sensed{0, {0, 0}, 0, 0, 0};
    for (int k = 0; k < 400; ++k) {
      const int second = k / 10;  // The speeds hold for a second.
      real.time = sensed.time = 0.1 * k;
      real.speed = 0.55 + 0.25 * std::sin(0.7 * second);
      real.turn_rate = 0.2 + 0.45 * std::sin(0.45 * second);
      sensed.speed = distance_scale * real.speed;
      sensed.turn_rate = turn_scale * real.turn_rate;
      const std::string time = cells({real.time});
      const auto anchor = static_cast<std::size_t>(k % 4);
      if (k % rows_per_sample == 0 || k == 399) log += time + ",odometry,cart,,," + odometry(sensed) + '\n';
      if (fix && k % 5 == 0) log += time + ",fix,cart,,," + fix(real) + '\n';
      log += time + ",range,cart," + "abcd"[anchor] + ',' +
             cells({std::abs(real.place - anchors[anchor]) + noise.within(0.05)}) + '\n';
      truths += cells({real.time + truth_delay}) + ",cart," + truth(real) + '\n';
      for (Moment* s : {&real, &sensed}) {
        for (int part = 0; part < 100; ++part)
          s->place += std::polar(1e-3 * s->speed, s->heading + (part + 0.5) * 1e-3 * s->turn_rate);
        s->heading += 0.1 * s->turn_rate;
      }
    }
    shop.write("run/team.json", team.str());
    shop.write("run/log.csv", log);
    shop.write("run/truth.csv", truths);
  }
};

/// Requires that no row is at fault, headings included, and returns the summary.
inline std::string sound_summary(const Workshop& shop) {
  std::string summary = shop.run("replay run").err;
  REQUIRE_THAT(summary, mentions(" 0 inconsistent") && mentions("\n0 rows miss the truth\n"));
  return summary;
}
