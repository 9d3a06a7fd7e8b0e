// A mix-up is named with the key that mends it, and never fitted.
#include "examples/drive.hpp"

namespace {

/// The advice, once both commands have refused to widen anything.
std::string mix_up_in(const Workshop& shop) {
  const Outcome outcome = shop.run("replay run --calibrate team.json");
  CHECK(outcome.code == 1);
  CHECK_FALSE(fs::exists(shop.path("team.json")));
  std::string text = shop.output("replay run --check-bounds");
  CHECK_THAT(outcome.err, mentions(text));
  CHECK_THAT(text, mentions("another convention") && !mentions("Proposed"));
  return text;
}

void check_sensor_mix_ups(bool has_truth) {
  const Workshop shop;
  using Moment = Drive::Moment;
  const auto with_heading = [](double (*written)(double)) {
    return [=](const Moment& s) {
      return Drive::cells({s.place.real(), s.place.imag(), written(std::remainder(s.heading, 2 * M_PI))});
    };
  };
  Drive drive;
  std::string key;
  double scale = 0;
  SECTION("degrees") {
    drive.odometry = with_heading([](double x) { return x * 180 / M_PI; });
    key = R"("units": {"angle": "deg"})";
  }
  SECTION("degrees a second") {
    drive.columns = "v,omega";
    drive.odometry = [](const Moment& s) { return Drive::cells({s.speed, s.turn_rate * 180 / M_PI}); };
    key = R"("units": {"angle": "deg"})";
  }
  SECTION("mirrored") {
    drive.turn_scale = -1;
    key = R"(Declare "frame": "ned")";
  }
  SECTION("a part of a quaternion") {
    drive.odometry = GENERATE(false, true) ? with_heading([](double x) { return std::sin(x / 2); })
                                           : with_heading([](double x) { return std::cos(x / 2); });
    key = "qx, qy, qz and qw";
  }
  SECTION("a compass") {
    const double unit = GENERATE(1.0, 180 / M_PI);
    drive.fix = [=](const Moment& s) {
      return ",," + Drive::cells({unit * std::remainder(M_PI / 2 - s.heading, 2 * M_PI)});
    };
    key = std::string(R"("compass": "clockwise_from_north" on that agent)") + (unit > 1 ? ", and" : ".");
  }
  SECTION("distances") {
    scale = 1 / (drive.distance_scale = GENERATE(0.5, 1.3));
    key = "\"distance_scale\": ";
  }
  SECTION("turns") {
    scale = 1 / (drive.turn_scale = GENERATE(0.7, 2.0));
    key = "\"turn_scale\": ";
  }
  drive.write(shop);
  if (!has_truth) fs::remove(shop.path("run/truth.csv"));
  const std::string text = mix_up_in(shop);
  REQUIRE_THAT(text, mentions(key));
  CHECK(std::count(text.begin(), text.end(), '\n') == 3);  // The verdict, one finding, and what to do.
  if (scale > 0) CHECK(std::stod(text.substr(text.find(key) + key.size())) == Approx(scale).epsilon(0.03));
}

}  // namespace

TEST_CASE("a mix-up of the sensors is named against a truth", "[.mix-ups]") { check_sensor_mix_ups(true); }

TEST_CASE("a mix-up of the sensors is named without a truth", "[.without-truth]") {
  if (fits_paths()) check_sensor_mix_ups(false);
}

TEST_CASE("a truth with another clock or other axes is named, and the key mends it", "[.mix-ups]") {
  const Workshop shop;
  const auto [delay, turn, shift, finding] = GENERATE(table<double, double, double, std::string>({
      {1.5, 0, 0, "s late"},
      {-86400, 0, 0, "s early"},
      {0, 0, 1, "is shifted by"},
      {0, 2, 0, "is turned by"},
      {0, -0.3, 4e5, "is turned by"},
  }));
  CAPTURE(delay, turn, shift);
  Drive drive;
  drive.truth_delay = delay;
  drive.truth = [angle = turn, offset = shift](Drive::Moment s) {
    s.place = s.place * std::polar(1.0, angle) + offset;
    s.heading += angle;
    return Drive::pose(s);
  };
  drive.write(shop);
  const std::string text = mix_up_in(shop);
  REQUIRE_THAT(text, mentions(finding));
  const std::size_t key = text.find("\"truth\"");
  drive.team_keys = text.substr(key, text.find('}') + 1 - key) + ", ";
  drive.write(shop);
  CHECK_THAT(shop.output("replay run --calibrate team.json"), mentions("bounds hold"));
  CHECK(widest_error(team_in(shop, "team.json")).magnitude() < 0.09);
}

TEST_CASE("a truth that is mirrored, or in degrees, is named", "[.mix-ups]") {
  const Workshop shop;
  Drive drive;
  drive.truth = [](const Drive::Moment& s) {
    return Drive::cells({s.place.imag(), s.place.real(), M_PI / 2 - s.heading});
  };
  drive.write(shop);
  CHECK_THAT(mix_up_in(shop), mentions("The truth is mirrored"));
  drive.truth = [](const Drive::Moment& s) {
    return Drive::cells({s.place.real(), s.place.imag(), s.heading * 180 / M_PI});
  };
  drive.write(shop);
  CHECK_THAT(mix_up_in(shop), mentions(R"("truth": {"angle": "deg"})"));
  drive.team_keys = R"("truth": {"angle": "deg"}, )";
  drive.write(shop);
  sound_summary(shop);
}

TEST_CASE("no recorded run has a mix-up", "[.next-recordings]") {
  const auto folder = recordings();
  if (!folder) return;
  const Workshop shop;
  for (const char* name : {"labyrinth-odometry", "plaza2-odometry", "tiers-odometry", "carts-extreme", "hanyang-3d"})
    CHECK_THAT(shop.output("replay --check-bounds '" + (*folder / name).string() + "'"), !mentions("convention"));
}
