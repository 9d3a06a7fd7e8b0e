// A team that mixes models, through every tool.
#include <cmath>
#include <iomanip>

#include "examples/workshop.hpp"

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

TEST_CASE("the swarm follows a team that mixes models, also when posteriors of antennas are lost", "[.swarm]") {
  const Workshop shop;
  write_mixed_run(shop);
  CHECK(late_width(shop, "swarm run") == Approx(late_width(shop, "replay run")).epsilon(0.02));
  CHECK(late_width(shop, "swarm run --loss 0.4 --kill cart --kill-at 3") < 2);
}
