// What a run folder can declare about its radios, and what replay finds out about them.
#include <cmath>
#include <iomanip>

#include "examples/site.hpp"
#include "run_folder/team.hpp"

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
    const Declaration team = team_in(shop, "team.json");
    CHECK(team.outliers.at_most == 0);
    return team.members[0].range_error.value_or(team.range_error);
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
  Noise noise(2);
  const bool has_outliers = GENERATE(false, true);
  Site site;
  site.max_speed = 0.3;
  site.cells = [&](int anchor, double distance, double time) {
    return std::to_string(distance + 0.3 * anchor + noise.within(0.05) +
                          (has_outliers && std::lround(20 * time) % 50 == 25 ? 8 : 0));
  };
  site.write(shop);
  const std::string clean_truth = shop.read("run/truth.csv");
  std::ostringstream truth;
  truth << std::setprecision(10) << "time,agent,x,y\n";
  for (int k = 0; k < 2000; ++k) {  // In bursts, with the samples of each 20 µs apart, and one wild sample.
    const auto [x, y] = Site::place(0.01 * k);
    truth << 0.01 * (k - k % 4) + 0.015 + 2e-5 * (k % 4) << ",tag," << x + noise.within(0.003) + (k == 777 ? 2 : 0)
          << ',' << y + noise.within(0.003) << '\n';
  }
  shop.write("run/truth.csv", truth.str());
  const std::string text = shop.output("replay run --calibrate team.json");
  CHECK_THAT(text, mentions("Chosen: ") && mentions("the half of the log that it was not fitted to"));
  const Declaration fitted = team_in(shop, "team.json");
  CHECK(motion_of(fitted.members[4]).max_speed == Approx(0.48).epsilon(0.1));
  CHECK((fitted.outliers.at_most > 0) == has_outliers);
  shop.write("run/team.json", shop.read("team.json"));
  shop.write("run/truth.csv", clean_truth);
  CHECK(final_width(shop) < (has_outliers ? 0.9 : 0.4));
}
