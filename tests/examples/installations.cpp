// What a run folder can declare about its radios, and what replay finds out about them.
#include <cmath>
#include <functional>
#include <iomanip>
#include <random>

#include "examples/workshop.hpp"
#include "run_folder/roster.hpp"

namespace {

/// A tag that circles among four anchors, and ranges one of them every 50 ms.
struct Site {
  std::string team_keys;
  std::string anchor_keys;
  std::string tag_keys;
  std::string columns;
  double max_speed = 0.5;
  /// The cells from `range` on, given the anchor, the true distance and the time.
  std::function<std::string(int, double, double)> cells = [](int, double distance, double) {
    return std::to_string(distance);
  };
  std::function<std::string(int)> time_text = [](int k) { return std::to_string(0.05 * k); };

  static std::array<double, 2> place(double time) { return {5 + 2 * std::cos(time / 5), 4 + 2 * std::sin(time / 5)}; }

  static double distance(int anchor, double time) {
    return std::hypot(place(time)[0] - (anchor == 1 || anchor == 2 ? 10 : 0), place(time)[1] - (anchor >= 2 ? 8 : 0));
  }

  void write(const Workshop& shop) const {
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
    for (int k = 0; k < 400; ++k) {
      log << time_text(k) << ",range,tag,"
          << "abcd"[k % 4] << ',' << cells(k % 4, distance(k % 4, 0.05 * k), 0.05 * k) << '\n';
      truth << time_text(k) << ",tag," << place(0.05 * k)[0] << ',' << place(0.05 * k)[1] << '\n';
    }
    shop.write("run/team.json", team.str());
    shop.write("run/log.csv", log.str());
    shop.write("run/truth.csv", truth.str());
  }
};

/// Requires that no row is at fault.
double final_width(const Workshop& shop, const std::string& program = "replay") {
  const std::string bounds = shop.output(program + " run");
  width_around(bounds, boxes_of(shop.read("run/truth.csv")));
  const std::vector<double> box = boxes_of(bounds).rbegin()->second;
  return std::max(box[1] - box[0], box[3] - box[2]);
}

}  // namespace

TEST_CASE("what is declared about the radios makes biased, slant and late ranges fit") {
  const Workshop shop;
  Site site;
  double most = 0.4;
  SECTION("an error per anchor, and a row's own beats it") {
    site.anchor_keys = R"("range_error": [0.9, 1.1], )";
    site.team_keys = R"("columns": {"range_error": ["Low", "high"]}, )";
    site.columns = ",low,high";
    site.cells = [](int anchor, double distance, double) {
      return anchor == 0 ? std::to_string(distance - 2) + ",-2.1,-1.9" : std::to_string(distance + 1) + ",,";
    };
  }
  SECTION("heights") {
    site.anchor_keys = R"("height": [3, 3], )";
    site.tag_keys = R"("height": [0.4, 0.5], )";
    site.cells = [](int, double distance, double) { return std::to_string(std::hypot(distance, 2.55)); };
    most = 0.5;
  }
  SECTION("a survey error") {
    site.anchor_keys = R"("survey_error": 0.2, )";
    site.cells = [](int, double distance, double) { return std::to_string(distance + 0.29); };
    most = 1;
  }
  SECTION("a delay") {
    site.team_keys = R"("columns": {"measured_at": "stamp"}, )";
    site.columns = ",stamp";
    site.cells = [](int anchor, double, double time) {
      return std::to_string(Site::distance(anchor, time - 1)) + ',' + std::to_string(time - 1);
    };
    most = 2;
  }
  site.write(shop);
  CHECK(final_width(shop) < most);
  CHECK_THAT(shop.output("replay run --check-bounds"), mentions("No declared bound is broken"));
}

TEST_CASE("a survey error excuses only its box, and neither it nor an unknown heading hides noise from a fit") {
  const Workshop shop;
  const auto fitted = [&] {
    CHECK_THAT(shop.output("replay run --calibrate team.json"), !mentions("No candidate"));
    const Roster roster = parse_team(decode_text("team.json", shop.read("team.json")));
    CHECK(roster.outliers.at_most == 0);
    return roster.members[0].range_error.value_or(roster.range_error);
  };
  Site site;
  SECTION("survey") {
    // Only along a diagonal does 0.1 per axis explain 0.14.
    site.anchor_keys = R"("survey_error": 0.1, )";
    site.cells = [](int, double distance, double) { return std::to_string(distance + 0.24); };
    site.write(shop);
    CHECK_THAT(shop.output("replay run --check-bounds"), mentions("BROKEN"));
    CHECK(fitted().contains(0.24));
  }
  SECTION("antenna") {
    site.tag_keys = R"("antennas": {"front": [0.4, 0]}, )";
    site.write(shop);
    CHECK_THAT(shop.output("replay run --check-bounds"), mentions("no heading") && !mentions("team: \"range_error"));
    CHECK(fitted().upper == 0.1);
  }
}

TEST_CASE("other units are hinted at, and once declared, times come out as they went in") {
  const Workshop shop;
  Site site;
  site.cells = [](int, double distance, double) { return std::to_string(1000 * distance); };
  site.write(shop);
  CHECK_THAT(shop.run("replay run").err, mentions(R"("units": {"range": "mm"})"));
  CHECK_THAT(shop.output("replay run --check-bounds"),
             mentions("about 1000 times the true distances") && !mentions("team: \"range_error"));
  site.time_text = [](int k) { return std::to_string(5000 + 50 * k); };
  site.write(shop);
  CHECK_THAT(shop.run("replay run").err, mentions(R"("units": {"time": "ms"})"));
  site.time_text = [](int k) { return std::to_string(1'700'000'000'000'000'001LL + 50'000'000LL * k); };
  site.write(shop);
  CHECK_THAT(shop.run("replay run").err, mentions("\"units\""));
  site.team_keys = R"("units": {"time": "ns", "range": "mm"}, )";
  site.write(shop);
  const Outcome outcome = shop.run("replay run");
  CHECK_THAT(outcome.out, mentions("\n1700000000050000001,tag,ok,") && !mentions("inconsistent"));
  CHECK_THAT(outcome.err, mentions("mean width 0.") && mentions("\n0 rows miss the truth") && !mentions("note"));
}

TEST_CASE("spare columns stay spare, whatever they are called") {
  const Workshop shop;
  Site site;
  site.write(shop);
  const std::string plain = shop.output("replay run");
  site.columns = ",heading,antenna,other_antenna,body_bearing,measured_at";
  site.cells = [](int, double distance, double) { return std::to_string(distance) + ",north,3,\x81\xFF,?,noon"; };
  site.write(shop);
  CHECK(shop.output("replay run") == plain);
}

TEST_CASE("fixes may have only some axes, and may be wrong if that is declared") {
  const Workshop shop;
  Site site;
  site.columns = ",x,y";
  site.tag_keys = R"("fix_error": [0.01, 0.01], )";
  site.cells = [](int, double distance, double time) {
    return std::to_string(distance) + ",,\n" + std::to_string(time) + ",fix,tag,,,," +
           std::to_string(Site::place(time)[1] + (std::abs(time - 10) < 0.01 ? 5 : 0));
  };
  site.write(shop);
  CHECK_THAT(shop.output("replay run"), mentions("fix at 10: inconsistent"));
  site.team_keys = R"("outliers": {"at_most": 1, "in_any": 20, "includes_fixes": true}, )";
  site.write(shop);
  CHECK(final_width(shop) < 0.8);
  CHECK_THAT(shop.read("out"), mentions("fix at 10: outlier"));
  CHECK(boxes_of(shop.read("out")).rbegin()->second[3] < Site::place(19.95)[1] + 0.1);
  CHECK_THAT(shop.output("replay run --method absolute"), !mentions("inconsistent"));
  CHECK_THAT(shop.output("replay run --check-bounds"), mentions("outliers: 1 in all"));
}

TEST_CASE("a dead anchor, swapped anchors and rows that miss the truth are named") {
  const Workshop shop;
  Site site;
  SECTION("dead") {
    site.cells = [](int anchor, double distance, double time) {
      return std::to_string(anchor == 2 && time > 5 ? 0 : distance);
    };
    site.write(shop);
    CHECK_THAT(shop.run("replay run").err,
               mentions("tag found c faulty") && mentions(" 0 restarts") && mentions("\n0 rows miss"));
    CHECK_THAT(shop.output("replay run --check-bounds"),
               mentions("c looks dead: it reads 0 in 75 ranges") && !mentions("swapped"));
    CHECK_THAT(shop.output("replay run --calibrate team.json"), mentions("c looks dead") && mentions("Chosen"));
  }
  SECTION("swapped") {
    site.cells = [](int anchor, double, double time) {
      return std::to_string(Site::distance(anchor < 2 ? 1 - anchor : anchor, time));
    };
    site.write(shop);
    CHECK_THAT(shop.output("replay run --check-bounds"), mentions("a and b look swapped"));
  }
  SECTION("a bias that contradicts nothing") {
    site.cells = [](int anchor, double, double time) { return std::to_string(Site::distance(anchor, time + 1)); };
    site.write(shop);
    CHECK_THAT(shop.run("replay run").err,
               mentions(" 0 inconsistent") && mentions("rows miss the truth: some declared bound is broken"));
  }
}

TEST_CASE("calibration fits each anchor and the outliers, and a noisy truth does not inflate the speed") {
  const Workshop shop;
  std::mt19937 random(2);
  const auto noise = [&](double size) { return size * (static_cast<double>(random() % 2001) / 1000 - 1); };
  const bool has_outliers = GENERATE(false, true);
  Site site;
  site.max_speed = 9;
  site.cells = [&](int anchor, double distance, double time) {
    return std::to_string(distance + 0.3 * anchor + noise(0.05) +
                          (has_outliers && std::lround(20 * time) % 50 == 25 ? 8 : 0));
  };
  site.write(shop);
  const std::string clean_truth = shop.read("run/truth.csv");
  std::ostringstream truth;
  truth << std::setprecision(10) << "time,agent,x,y\n";
  for (int k = 0; k < 2000; ++k) {  // In bursts, with the samples of each 20 µs apart, and one wild sample.
    const auto [x, y] = Site::place(0.01 * k);
    truth << 0.01 * (k - k % 4) + 0.015 + 2e-5 * (k % 4) << ",tag," << x + noise(0.003) + (k == 777 ? 2 : 0) << ','
          << y + noise(0.003) << '\n';
  }
  shop.write("run/truth.csv", truth.str());
  const std::string text = shop.output("replay run --calibrate team.json");
  CHECK_THAT(text, mentions("Chosen: ") && mentions("first half of the log"));
  const Roster fitted = parse_team(decode_text("team.json", shop.read("team.json")));
  CHECK(fitted.members[4].max_speed == Approx(0.48).epsilon(0.1));
  CHECK((fitted.outliers.at_most > 0) == has_outliers);
  shop.write("run/team.json", shop.read("team.json"));
  shop.write("run/truth.csv", clean_truth);
  CHECK(final_width(shop) < (has_outliers ? 0.9 : 0.4));
}
