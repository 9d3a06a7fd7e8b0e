// A team that mixes models, through every tool.
#include <cmath>
#include <functional>
#include <iomanip>

#include "examples/site.hpp"

namespace {

/// A cart with two antennas drives a circle, a drone with a bounded acceleration hovers, and a walker stands.
void write_mixed_run(const Workshop& shop) {
  shop.write("run/team.json", R"({"dimensions": 2, "range_error": [-0.05, 0.05], "range_error_per_metre": [0, 0.02],
    "bearing_error": [-0.1, 0.1], "agents": [
    {"name": "m0", "motion": {"model": "fixed", "position": [10, 0]}},
    {"name": "m1", "motion": {"model": "fixed", "position": [0, 10]}},
    {"name": "m2", "motion": {"model": "fixed", "position": [-8, -8]}},
    {"name": "cart", "fix_error": [1, 1, 0.5], "antennas": {"front": [0.4, 0], "back": [-0.4, 0]},
     "motion": {"model": "odometry", "max_speed": 1.1, "max_turn_rate": 0.4,
       "position_error": {"per_metre": 0.03, "per_second": 0.001, "jitter": 0.01},
       "heading_error": {"per_radian": 0.03, "per_second": 0.001, "jitter": 0.01}}},
    {"name": "drone", "motion": {"model": "bounded_acceleration", "max_acceleration": 0.1, "max_speed": 1}},
    {"name": "walker", "motion": {"model": "bounded_speed", "max_speed": 0.2}}]})");
  std::ostringstream log;
  std::ostringstream truth;
  log << std::setprecision(10) << "time,kind,agent,other,range,body_bearing,antenna,other_antenna,x,y,heading\n";
  truth << std::setprecision(10) << "time,agent,x,y,heading\n";
  for (int k = 0; k < 120; ++k) {
    const double time = 0.1 * k;
    const double angle = time / 3;
    const double heading = angle + M_PI / 2;
    const double side = k % 2 == 0 ? 0.4 : -0.4;
    const char* const name = k % 2 == 0 ? "front" : "back";
    const double x = 3 * std::cos(angle) + side * std::cos(heading);
    const double y = 3 * std::sin(angle) + side * std::sin(heading);
    const auto [mast_x, mast_y] = std::array<std::array<double, 2>, 3>{{{10, 0}, {0, 10}, {-8, -8}}}.data()[k % 3];
    // The odometry turns 2% too far, in a frame of its own.
    log << time << ",odometry,cart,,,,,," << 3 * std::sin(1.02 * angle) / 1.02 << ','
        << -3 * std::cos(1.02 * angle) / 1.02 << ',' << 1.02 * angle << '\n';
    log << time << ",range,cart,m" << k % 3 << ',' << 1.01 * std::hypot(mast_x - x, mast_y - y) << ','
        << std::atan2(mast_y - y, mast_x - x) - heading << ',' << name << ",,,,\n";
    log << time << ",range,drone,m" << k % 3 << ',' << std::hypot(mast_x - 1, mast_y - 1) << ",,,,,,\n";
    log << time << ",range,walker,cart," << std::hypot(x - 0.5, y) << ",,," << name << ",,,\n";
    if (k == 50) log << time << ",fix,cart,,,,,,,," << heading + 0.3 << '\n';
    truth << time << ",cart," << 3 * std::cos(angle) << ',' << 3 * std::sin(angle) << ',' << heading << '\n'
          << time << ",drone,1,1,\n"
          << time << ",walker,0.5,0,\n";
  }
  shop.write("run/log.csv", log.str());
  shop.write("run/truth.csv", truth.str());
}

double late_width(const Workshop& shop, const std::string& command) {
  const std::string bounds = shop.output(command);
  Boxes truth = boxes_of(shop.read("run/truth.csv"));
  width_around(bounds, truth);
  truth.erase(truth.begin(), truth.lower_bound({8, ""}));
  return width_around(bounds, truth);
}

}  // namespace

TEST_CASE("replay follows a team that mixes models, and checks its bounds") {
  const Workshop shop;
  write_mixed_run(shop);
  CHECK(late_width(shop, "replay run") < 1.2);
  CHECK_THAT(shop.read("out"), mentions("y_hi,heading_lo,heading_hi,events\n"));
  CHECK(late_width(shop, "replay run --method absolute") == HUGE_VAL);
  CHECK_THAT(shop.run("replay run --method sector").err, mentions("cannot follow the model of 'cart'"));
  CHECK_THAT(shop.output("replay run --check-bounds --report page.html"), mentions("No declared bound is broken"));
  CHECK_THAT(shop.read("page.html"), mentions("\"counts\":[120,") && mentions(",0,0,0]"));

  CHECK_THAT(shop.output("replay run --calibrate fitted.json --output fitted.csv"),
             mentions("odometry best over") && !mentions("No candidate"));
  CHECK(width_around(shop.read("fitted.csv"), boxes_of(shop.read("run/truth.csv"))) > 0);

  shop.edit("run/team.json", "\"per_radian\": 0.03", "\"per_radian\": 0");
  CHECK_THAT(shop.output("replay run --check-bounds"), mentions("Broken bounds:\n  cart: heading_error"));
}

TEST_CASE("a reset of the odometry is reported, and wrong rows get their cause") {
  const Workshop shop;
  write_mixed_run(shop);
  SECTION("a reset") {
    shop.edit("run/log.csv", "\n6,odometry,cart,,,,,,", "\n6,odometry,cart,,,,,,9");
    CHECK_THAT(shop.output("replay run"), mentions("odometry at 6: inconsistent"));
  }
  SECTION("wrong rows") {
    const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
        {"\n6,odometry,cart", "\n6,odometry,walker", "the model of 'walker' is not odometry"},
        {",front,,", ",left,,", "names the antenna 'left'"},
        {",front,,", ",,,", "has no value for 'antenna'"},
    }));
    shop.edit("run/log.csv", from, to);
    CHECK_THAT(shop.run("replay run").err, mentions(message));
  }
}

namespace {

/// A cart drives along x at 0.5 m/s, with nothing but its odometry. `cells` gives x and the counter, or no row.
void write_straight_run(const Workshop& shop, const std::string& team_keys, const std::string& motion_keys,
                        const std::function<std::string(int)>& cells) {
  shop.write("run/team.json", R"({"dimensions": 2, "range_error": [0, 0], )" + team_keys + R"("agents": [
    {"name": "cart", "initial": {"lower": [0, 0, 0], "upper": [0, 0, 0]},
     "motion": {"model": "odometry", "max_speed": 0.6, "max_turn_rate": 0, )" +
                                  motion_keys + R"(
       "position_error": {"per_metre": 0.01, "per_second": 0, "jitter": 0},
       "heading_error": {"per_radian": 0, "per_second": 0, "jitter": 0}}}]})");
  std::string log = "time,kind,agent,y,heading,x,Reset Counter\n";
  std::string truth = "time,agent,x,y,heading\n";
  for (int k = 0; k < 60; ++k) {
    if (cells(k).empty()) continue;
    const bool has_pose = cells(k)[0] != ',';
    log += std::to_string(0.1 * k) + (has_pose ? ",odometry,cart,0,0," : ",odometry,cart,,,") + cells(k) + '\n';
    if (has_pose) truth += std::to_string(0.1 * k) + ",cart," + std::to_string(0.05 * k) + ",0,0\n";
  }
  shop.write("run/log.csv", log);
  shop.write("run/truth.csv", truth);
}

}  // namespace

TEST_CASE("replay follows odometry through resets, a lost tracker and gaps") {
  const Workshop shop;
  const auto x = [](double steps) { return std::to_string(0.05 * steps); };
  const std::string counted = R"("columns": {"reset": "reset_counter"}, )";
  std::string note;
  SECTION("a counter that wraps, where the jump would be plausible") {
    write_straight_run(shop, counted, "", [&](int k) { return k < 20 ? x(k) + ",255" : x(k - 1.5) + ",0"; });
  }
  SECTION("a flag in a row without a pose") {
    write_straight_run(shop, counted, "", [&](int k) { return k == 20 ? ",1" : x(k < 20 ? k : k - 1.5) + ",0"; });
  }
  SECTION("a lost tracker") {
    write_straight_run(shop, "", "", [&](int k) { return x(k >= 20 && k < 30 ? 0 : k) + ','; });
    note = "log.csv:22: the odometry of 'cart' jumps to a zero pose, so its tracker counts as lost";
  }
  SECTION("a gap") {
    const auto cells = [&](int k) { return k >= 20 && k < 30 ? "" : x(k < 20 ? k : k - 5) + ','; };
    write_straight_run(shop, "", "", cells);
    CHECK_THAT(shop.run("replay run").err, mentions("has 1 gap of up to 1.1 s, where its usual period is 0.1 s"));
    write_straight_run(shop, "", R"("max_gap": 0.1,)", cells);
    CHECK_THAT(shop.run("replay run").err, !mentions("gap"));
  }
  CHECK(width_around(shop.output("replay run"), boxes_of(shop.read("run/truth.csv"))) < 1.2);
  CHECK_THAT(shop.read("err"), mentions(note));
  CHECK_THAT(shop.output("replay run --check-bounds"), mentions("No declared bound is broken"));
}

TEST_CASE("a jump of the odometry is named as such, and is no speed of the robot") {
  const Workshop shop;
  write_straight_run(shop, "", "", [](int k) { return std::to_string(0.05 * k + (k < 20 ? 0 : 30)) + ','; });
  for (const std::string flag : {"--check-bounds", "--calibrate team.json"}) {
    CHECK_THAT(shop.output("replay run " + flag),
               mentions("The odometry of cart jumps once, on line 22") && !mentions("BROKEN"));
  }
  CHECK(motion_of(team_in(shop, "team.json").members[0]).max_speed < 0.7);
}

TEST_CASE("paths of a mixed team are fitted without a truth, and a truth gets its headings", "[.without-truth]") {
  if (!fits_paths()) return;
  const Workshop shop;
  write_mixed_run(shop);
  const Boxes truth = boxes_of(shop.read("run/truth.csv"));
  SECTION("headings") {
    shop.edit("run/truth.csv", "heading", "spare");
    CHECK_THAT(shop.output("replay run --check-bounds"), mentions("no heading for cart, so one is fitted") &&
                                                             mentions("No declared bound is broken") &&
                                                             mentions("position_error: a jitter of"));
    shop.edit("run/team.json", "\"per_radian\": 0.03", "\"per_radian\": 0");
    CHECK_THAT(shop.output("replay run --calibrate team.json"), !mentions("Chosen: range errors as declared"));
  }
  SECTION("paths") {
    fs::remove(shop.path("run/truth.csv"));
    CHECK(width_around(
              shop.output("replay run --calibrate team.json --estimate paths.csv --output b.csv >log; cat b.csv"),
              truth) > 0);
    // The masts read 1% long for the cart alone, which no bias per anchor can explain, and the walker has one source.
    for (const auto& [key, box] : boxes_of(shop.read("paths.csv"))) {
      if (key.second != "walker") REQUIRE(std::hypot(box[0] - truth.at(key)[0], box[2] - truth.at(key)[2]) < 0.3);
    }
  }
}

TEST_CASE("a robot with antennas needs no odometry errors, until it has odometry") {
  const Workshop shop;
  shop.write("run/team.json", R"({"dimensions": 3, "range_error": [-0.01, 0.01], "agents": [
    {"name": "east", "motion": {"model": "fixed", "position": [20, 0, 0]}},
    {"name": "dog", "antennas": {"top": [0, 0, 0.5]}, "max_tilt": 0.3,
     "initial": {"lower": [-1, 0, 0], "upper": [1, 0, 0]},
     "motion": {"model": "odometry", "max_speed": 1, "max_turn_rate": 1}}]})");
  // It leans towards the anchor: the antenna is at (0.5 sin 0.3, 0, 0.5 cos 0.3).
  shop.write("run/log.csv", "time,kind,agent,other,range,x,y,z,heading\n0,range,dog,east,19.858,,,,\n");
  shop.write("run/truth.csv", "time,agent,x,y,z\n0,dog,0,0,0\n");
  CHECK(width_around(shop.output("replay run"), boxes_of(shop.read("run/truth.csv"))) < 0.35);
  CHECK_THAT(shop.output("replay run --check-bounds"), mentions("No declared bound is broken"));
  shop.edit("run/log.csv", "range,dog,east,19.858,,,,", "odometry,dog,,,1,1,1,1");
  CHECK_THAT(shop.run("replay run").err,
             mentions("log.csv:2: is odometry, but team.json gives 'dog' no position_error"));
  shop.edit("run/team.json", "0.3,", "17,");
  CHECK_THAT(shop.run("replay run").err, mentions("max_tilt: is more than half a turn; give it in radians"));
}

TEST_CASE("the swarm follows a team that mixes models, also when posteriors of antennas are lost", "[.swarm]") {
  const Workshop shop;
  write_mixed_run(shop);
  CHECK(late_width(shop, "swarm run") == Approx(late_width(shop, "replay run")).epsilon(0.02));
  CHECK(late_width(shop, "swarm run --loss 0.4 --kill cart --kill-at 3") < 2);
}
