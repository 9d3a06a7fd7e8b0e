// Bounds from a log alone.
#include <nlohmann/json.hpp>

#include "examples/site.hpp"
#include "run_folder/run.hpp"

#ifndef REPLAY_FITS_PATHS
TEST_CASE("without Ceres, a fit says what it lacks") {
  const Workshop shop;
  CHECK_THAT(shop.run("replay run --estimate paths.csv").err, mentions("needs Ceres"));
}
#endif

TEST_CASE("a log alone gives its paths and its errors, however wrong the first guess", "[.without-truth]") {
  if (!fits_paths()) return;
  const Workshop shop;
  const double bias = GENERATE(0.0, 0.8);
  const bool has_outliers = GENERATE(false, true);
  Noise noise(1);
  Site site;
  site.max_speed = GENERATE(0.05, 5.0);
  site.ranges = 800;
  site.cells = [&](int, double distance, double time) {
    return std::to_string(distance + bias + noise.within(0.08) +
                          (has_outliers && std::lround(20 * time) % 25 == 7 ? 6 : 0));
  };
  CAPTURE(bias, has_outliers, site.max_speed);
  site.write(shop);
  shop.edit("run/team.json", "[-0.1, 0.1]", "[-0.001, 0.001]");
  const Boxes truth = boxes_of(shop.read("run/truth.csv"));
  fs::remove(shop.path("run/truth.csv"));

  const std::string text = shop.output("replay run --check-bounds --calibrate team.json --estimate paths.csv");
  CHECK_THAT(text, mentions("Broken bounds:\n  tag: range_error") && mentions("has no truth") && !mentions("hides"));
  CHECK_THAT(shop.read("err"), mentions("not guaranteed"));
  const Declaration fitted = team_in(shop, "team.json");
  const zonoloc::Interval error = widest_error(fitted);
  CAPTURE(error.lower, error.upper);
  CHECK((error.lower < bias - 0.08 && error.lower > bias - 0.22 && error.upper > bias + 0.08 &&
         error.upper < bias + 0.22));
  CHECK((fitted.outliers.at_most > 0) == has_outliers);
  CHECK(motion_of(fitted.members[4]).max_speed >= std::max(0.4, site.max_speed));
  const Boxes paths = boxes_of(shop.read("paths.csv"));
  REQUIRE(paths.size() == truth.size());
  for (const auto& [key, box] : paths) REQUIRE(std::hypot(box[0] - truth.at(key)[0], box[2] - truth.at(key)[2]) < 0.25);

  site.write(shop);  // With new noise.
  shop.write("run/team.json", shop.read("team.json"));
  CHECK(final_width(shop) < (site.max_speed > 1 ? 9 : 1.5));
  CHECK_THAT(shop.run("replay run --track paths.csv").err, mentions("track: 800 rows"));
}

TEST_CASE("where the geometry hides a bias, it is said, and nothing is narrowed", "[.without-truth]") {
  if (!fits_paths()) return;
  const Workshop shop;
  const bool stands_still = GENERATE(false, true);  // Among wide anchors, or far from close ones.
  const double size = stands_still ? 30 : 1;
  const std::array<std::array<double, 2>, 3> anchors{{{0, 0}, {size, 0}, {0, size}}};
  nlohmann::json team = nlohmann::json::parse(R"({"dimensions": 2, "range_error": [-0.3, 0.3],
    "agents": [{"name": "tag", "motion": {"model": "bounded_speed", "max_speed": 1}}]})");
  for (std::size_t i = 0; i < 3; ++i)
    team["agents"].push_back({{"name", std::to_string(i)}, {"motion", {{"model", "fixed"}, {"position", anchors[i]}}}});
  Noise noise(2);
  std::ostringstream log;
  log << "time,kind,agent,other,range\n";
  for (std::size_t k = 0; k < 600; ++k) {
    const double time = 0.05 * static_cast<double>(k);
    const auto [x, y] = anchors[k % 3];
    log << time << ",range,tag," << k % 3 << ','
        << std::hypot(10 + (stands_still ? 0 : time / 2) - x, 8 - y) + 0.25 + noise.within(0.02) << '\n';
  }
  shop.write("run/team.json", team.dump());
  shop.write("run/log.csv", log.str());
  fs::remove(shop.path("run/truth.csv"));
  CHECK_THAT(shop.output("replay run --calibrate team.json"), mentions("geometry hides a bias"));
  const zonoloc::Interval error = widest_error(team_in(shop, "team.json"));
  CHECK((error.lower <= -0.3 && error.upper >= 0.3));
}

TEST_CASE("accelerations and fixes stay as declared where a log alone agrees with them", "[.without-truth]") {
  if (!fits_paths()) return;
  const Workshop shop;
  const Boxes truth = boxes_of(shop.read("run/truth.csv"));
  fs::remove(shop.path("run/truth.csv"));
  CHECK_THAT(shop.output("replay run --check-bounds"),
             mentions("accelerations: not checked") && !mentions("fix_error\":"));
  CHECK_THAT(shop.output("replay run --calibrate team.json --output bounds.csv"), mentions("Chosen"));
  CHECK(width_around(shop.read("bounds.csv"), truth) < 2);
  CHECK(motion_of(team_in(shop, "team.json").members[1]).noise ==
        motion_of(team_in(shop, "run/team.json").members[1]).noise);
}

TEST_CASE("bounds from the first half of a recording hold on its second", "[.next-recordings]") {
  const auto folder = recordings();
  if (!folder || !fits_paths()) return;
  const std::string name = GENERATE("labyrinth", "plaza2", "tiers", "plaza2-odometry", "hall-3d", "hall-nlos");
  const bool has_truth = GENERATE(false, true);
  CAPTURE(name, has_truth);
  const Workshop shop;
  const Run whole = read_run(*folder / name);
  const double middle = whole.rows[whole.rows.size() / 2].time;
  fs::create_directory(shop.path("next"));
  for (const std::string file : {"log.csv", "truth.csv"}) {
    std::istringstream lines(slurp(*folder / name / file));
    std::array<std::string, 2> halves;
    for (std::string line; std::getline(lines, line);) {
      if (halves[0].empty())
        halves.fill(line + '\n');
      else
        halves[std::stod(line) < middle ? 0 : 1] += line + '\n';
    }
    shop.write("run/" + file, halves[0]);
    shop.write("next/" + file, halves[1]);
  }
  if (!has_truth) fs::remove(shop.path("run/truth.csv"));
  Declaration guess = whole.team;
  guess.range_error = {-0.3, 0.3};
  guess.outliers = {};
  shop.write("run/team.json", team_text(guess));
  shop.write("next/team.json", team_text(whole.team));
  Boxes truth = boxes_of(shop.read("next/truth.csv"));
  const std::string own = shop.output("replay next");
  const std::string fitted = shop.output("replay run --calibrate next/team.json >verdict && replay next");
  width_around(fitted, truth);
  truth.erase(truth.begin(), std::next(truth.begin(), static_cast<std::ptrdiff_t>(truth.size() / 6)));
  CHECK(width_around(fitted, truth) < (has_truth ? 1.15 : 1.45) * width_around(own, truth));
}
