// Differences of arrival and regions, in the programs that check, fit and show bounds.
#include <nlohmann/json.hpp>

#include "examples/site.hpp"

namespace {

/// A tag under six anchors on a ceiling. Every 50 ms it takes the difference of two neighbours, by turns either way
/// round. The anchors' delays give each pair a bias.
struct Hall {
  using Place = std::array<double, 3>;
  static constexpr std::array<Place, 6> kAnchors{{{0, 0, 3}, {5, 0, 3}, {10, 0, 3}, {10, 8, 3}, {5, 8, 3}, {0, 8, 3}}};
  static constexpr std::array<double, 6> kDelays{0, 0.3, 0.1, 0.4, 0.2, 0.3};
  static constexpr double kNoise = 0.05;
  static constexpr double kRangeBias = 0.6;

  std::size_t dimensions = 2;  ///< In the plane, the heights are declared.
  bool has_ranges = false;     ///< In place of every fifth difference.
  double delay_scale = 1;
  nlohmann::json tag_keys = nlohmann::json::object();
  /// What is written, given the number of the row, its two anchors and the difference.
  std::function<double(std::size_t, std::size_t, std::size_t, double)> spoil =
      [](std::size_t, std::size_t, std::size_t, double difference) { return difference; };

  [[nodiscard]] nlohmann::json team() const {
    nlohmann::json root{{"dimensions", dimensions}, {"tdoa_error", {-0.1, 0.1}}};
    if (has_ranges) root["range_error"] = {-0.1, 0.1};
    for (std::size_t i = 0; i < kAnchors.size(); ++i) {
      const std::vector<double> position(kAnchors[i].data(), kAnchors[i].data() + dimensions);
      root["agents"].push_back({{"name", name(i)}, {"motion", {{"model", "fixed"}, {"position", position}}}});
      if (dimensions == 2) root["agents"].back()["height"] = {3, 3};
    }
    nlohmann::json tag{{"name", "tag"}, {"motion", {{"model", "bounded_speed"}, {"max_speed", 0.6}}}};
    if (dimensions == 2) tag["height"] = {0.95, 1.05};
    tag.update(tag_keys);
    root["agents"].push_back(tag);
    return root;
  }

  static std::string name(std::size_t anchor) { return {"abcdef"[anchor]}; }

  void write(const Workshop& shop, unsigned seed = 1) const {
    Noise noise(seed);
    std::ostringstream log;
    std::ostringstream truth;
    log << "time,kind,agent,other,reference,range\n";
    truth << "time,agent,x,y" << (dimensions == 3 ? ",z\n" : "\n");
    for (std::size_t k = 0; k < 600; ++k) {
      const double time = 0.05 * static_cast<double>(k);
      const std::array<double, 2> place = Site::place(time);
      const auto distance = [&](std::size_t i) {
        return std::hypot(place[0] - kAnchors[i][0], place[1] - kAnchors[i][1], 2.0);
      };
      std::size_t other = (k + 1) % 6;
      std::size_t reference = k % 6;
      if (k / 6 % 2 == 1) std::swap(other, reference);
      const double error = delay_scale * (kDelays[other] - kDelays[reference]) + noise.within(kNoise);
      if (has_ranges && k % 5 == 0) {
        log << time << ",range,tag," << name(other) << ",," << distance(other) + kRangeBias + noise.within(kNoise);
      } else {
        log << time << ",tdoa,tag," << name(other) << ',' << name(reference) << ','
            << spoil(k, other, reference, distance(other) - distance(reference) + error);
      }
      log << '\n';
      truth << time << ",tag," << place[0] << ',' << place[1] << (dimensions == 3 ? ",1\n" : "\n");
    }
    shop.write("run/team.json", team().dump());
    shop.write("run/log.csv", log.str());
    shop.write("run/truth.csv", truth.str());
  }
};

double number_after(const std::string& text, const std::string& words) {
  CAPTURE(text);
  REQUIRE(text.find(words) != std::string::npos);
  return std::stod(text.substr(text.find(words) + words.size()));
}

/// Calibrates, and then replays a run with other noise. Gives the fitted team.
Declaration fit_and_replay(const Workshop& shop, const Hall& hall) {
  const std::string text = shop.output("replay run --check-bounds --calibrate team.json");
  CHECK_THAT(text, mentions("Errors of the differences of each pair\n  b less a: ") && mentions("tag: tdoa_error") &&
                       mentions("team: \"tdoa_error\": [-") && !mentions("nan") && !mentions("inf"));
  CHECK_THAT(shop.read("team.json"), !mentions("null"));
  hall.write(shop, 2);
  shop.write("run/team.json", shop.read("team.json"));
  CHECK(final_width(shop) < 1.2);
  return team_in(shop, "team.json");
}

}  // namespace

TEST_CASE("each pair's bound is fitted around its bias, whichever way round the log names it") {
  const Workshop shop;
  Hall hall;
  hall.has_ranges = GENERATE(false, true);
  const bool has_outliers = !hall.has_ranges;
  hall.spoil = [&](std::size_t k, std::size_t, std::size_t, double difference) {
    return difference + (has_outliers && k % 97 == 50 ? 7 : 0);
  };
  CAPTURE(hall.has_ranges);
  hall.write(shop);
  const Declaration fitted = fit_and_replay(shop, hall);
  CHECK((fitted.outliers.at_most > 0) == has_outliers);
  REQUIRE(fitted.tdoa_pairs.size() == 6);
  for (const auto& [other, reference, error] : fitted.tdoa_pairs) {
    CHECK(std::abs(middle_of(error) - (Hall::kDelays[other] - Hall::kDelays[reference])) < 0.02);
    CHECK((radius_of(error) > Hall::kNoise && radius_of(error) < 2 * Hall::kNoise));
  }
  const zonoloc::Interval common = fitted.tdoa_error.value();
  CHECK((common.lower == -common.upper && common.upper > 0.3 + Hall::kNoise && common.upper < 0.5));
  CHECK(fitted.range_error.is_bounded() == hall.has_ranges);
  if (hall.has_ranges) CHECK(std::abs(middle_of(widest_error(fitted)) - Hall::kRangeBias) < 0.05);
  CHECK_THAT(shop.output("replay run --check-bounds"), mentions("No declared bound is broken"));
}

TEST_CASE("the vague sets that differences start with count in no mean, and the report has each pair") {
  const Workshop shop;
  Hall hall;
  hall.delay_scale = 0;
  hall.write(shop);
  // With outliers, it takes more differences to bound anything.
  shop.edit("run/team.json", R"("dimensions")", R"("outliers": {"at_most": 2, "in_any": 20}, "dimensions")");
  const Outcome outcome = shop.run("replay run --output bounds.csv --report report.html");
  double total = 0;
  double rows = 0;
  double widest = 0;
  for (const auto& [key, box] : boxes_of(shop.read("bounds.csv"))) {
    const double width = std::max(box[1] - box[0], box[3] - box[2]);
    if (std::isfinite(width)) widest = std::max(widest, width);
    if (width > 10 * std::hypot(10, 8)) continue;
    total += width;
    ++rows;
  }
  REQUIRE(widest > 1000);
  CHECK(std::abs(number_after(outcome.err, "mean width ") - total / rows) < 1e-3);
  CHECK(number_after(outcome.err, " m\n") == 600 - rows);

  const std::string page = shop.read("report.html");
  const std::size_t start = page.find('{', page.find("id=\"data\""));
  const auto data = nlohmann::json::parse(page.substr(start, page.find("</script>", start) - start));
  const auto& tag = data["members"][6];
  CHECK(std::abs(tag["counts"][1].get<double>() - total / rows) < 1e-3);
  CHECK(tag["frames"][2][4].get<std::vector<int>>() == std::vector{3, 2});
  REQUIRE(data["pairs"].size() == 6);
  CHECK(data["pairs"][0]["name"].get<std::string>() == "b less a");
  for (const auto& pair : data["pairs"]) CHECK(pair["errorCounts"].get<std::vector<int>>() == std::vector{100, 0});

  const std::string compared = shop.output("monitor run");
  CHECK(number_after(compared, "RMS error of the filter") < Hall::kNoise);
  CHECK(number_after(compared, "Mean worst_error() of the filter") < 1);
}

TEST_CASE("mistakes in a log of differences are named") {
  const Workshop shop;
  Hall hall;
  hall.delay_scale = 0;
  const auto findings = [&] {
    hall.write(shop);
    return shop.output("replay run --check-bounds");
  };
  SECTION("a dead anchor") {
    hall.spoil = [](std::size_t k, std::size_t other, std::size_t reference, double difference) {
      return k > 200 && (other == 2 || reference == 2) ? (other == 2 ? -9 : 9) : difference;
    };
    CHECK_THAT(findings(), mentions("  c looks dead") && !mentions("The pair"));
    CHECK_THAT(shop.run("replay run").err, mentions("tag found c faulty"));
    CHECK_THAT(shop.output("replay run --calibrate team.json"), mentions("  c looks dead"));
    CHECK(team_in(shop, "team.json").tdoa_error.value().upper < 2 * Hall::kNoise);
  }
  SECTION("centimetres") {
    hall.spoil = [](std::size_t, std::size_t, std::size_t, double difference) { return 100 * difference; };
    CHECK_THAT(findings(), mentions("The differences are about") && mentions(R"("range": "cm")"));
    CHECK_THAT(shop.read("err"), mentions("times the distance between their anchors") && mentions(R"("range": "cm")"));
  }
  SECTION("the other sign") {
    hall.spoil = [](std::size_t, std::size_t, std::size_t, double difference) { return -difference; };
    CHECK_THAT(findings(), mentions("wrong sign"));
  }
  SECTION("a truth in another frame") {
    hall.write(shop);
    shop.edit("run/team.json", R"("dimensions")", R"("truth": {"shift": [2, 0]}, "dimensions")");
    const std::string text = shop.output("replay run --check-bounds");
    CHECK(std::abs(number_after(text, "The truth is shifted by ") - 2) < 0.05);
  }
}

TEST_CASE("a region is checked and kept, and one that the truth leaves is not hidden by wider bounds") {
  const Workshop shop;
  Hall hall;
  hall.delay_scale = 0;
  hall.tag_keys = nlohmann::json::parse(R"({"region": {"lower": [null, 0], "upper": [7.5, null]}})");
  hall.write(shop);
  CHECK_THAT(shop.output("replay run --check-bounds --calibrate team.json"), mentions("the truth stays inside"));
  CHECK(nlohmann::json::parse(shop.read("team.json"))["agents"][6]["region"] == hall.tag_keys["region"]);

  shop.edit("run/team.json", "7.5", "6.75");
  CHECK_THAT(shop.output("replay run --check-bounds"), mentions("tag: region: the truth is up to 0.25 m outside"));
  CHECK_THAT(shop.run("replay run --calibrate wider.json").err, mentions("tag leaves its region"));
  CHECK_FALSE(fs::exists(shop.path("wider.json")));
}

TEST_CASE("differences alone give bounds that hold on the next run", "[.without-truth]") {
  if (!fits_paths()) return;
  const Workshop shop;
  Hall hall;
  hall.has_ranges = GENERATE(false, true);
  CAPTURE(hall.has_ranges);
  hall.write(shop);
  fs::remove(shop.path("run/truth.csv"));
  CHECK(fit_and_replay(shop, hall).range_error.is_bounded() == hall.has_ranges);
}

TEST_CASE("a region settles on which side of its anchors a fitted path lies", "[.without-truth]") {
  if (!fits_paths()) return;
  const Workshop shop;
  const bool is_below = GENERATE(false, true);
  Hall hall;
  hall.dimensions = 3;
  hall.delay_scale = 0;
  hall.tag_keys =
      nlohmann::json::parse(is_below ? R"({"region": {"lower": [null, null, 0], "upper": [null, null, 3]}})"
                                     : R"({"region": {"lower": [null, null, 3], "upper": [null, null, null]}})");
  hall.write(shop);
  const Boxes truth = boxes_of(shop.read("run/truth.csv"));
  fs::remove(shop.path("run/truth.csv"));
  REQUIRE(shop.run("replay run --estimate paths.csv").code == 0);
  const Boxes paths = boxes_of(shop.read("paths.csv"));
  REQUIRE(paths.size() == truth.size());
  for (const auto& [key, box] : paths) {
    REQUIRE(std::hypot(box[0] - truth.at(key)[0], box[2] - truth.at(key)[2]) < 0.2);
    REQUIRE(std::abs(box[4] - (is_below ? 1 : 5)) < 0.7);
  }
}
