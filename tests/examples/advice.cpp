// What replay tells its user must not mislead.
#include <cstdio>

#include "examples/site.hpp"

TEST_CASE("an error that all anchors share is blamed on the bounds, and on no anchor") {
  const Workshop shop;
  const double bias = GENERATE(0.3, 1.5);
  const bool grows = GENERATE(false, true);
  Noise noise(1);
  Site site;
  site.cells = [&](int, double distance, double time) {
    return std::to_string(distance + (grows ? time / 20 : 1) * bias + noise.within(0.08));
  };
  site.write(shop);
  CHECK_THAT(shop.run("replay run").err, mentions("the bounds are too narrow") && !mentions("faulty"));
}

TEST_CASE("a truth of another day is compared with nothing") {
  const Workshop shop;
  Site().write(shop);
  shop.write("run/truth.csv", "time,agent,x,y\n86400,tag,1,1\n86400.5,tag,1,1.1\n");
  CHECK_THAT(shop.run("replay run").err, mentions("No row was compared") && !mentions("0 rows miss"));
  for (const std::string flag : {"--check-bounds", "--calibrate team.json"})
    CHECK_THAT(shop.run("replay run " + flag).err, mentions("has no times near"));
  CHECK_FALSE(fs::exists(shop.path("team.json")));
}

TEST_CASE("no verdict is good beside inconsistent rows, even if the truth cannot show their cause") {
  const Workshop shop;
  Site site;
  site.cells = [](int anchor, double distance, double time) {
    return std::to_string(distance + (time > 10 ? anchor : 0));
  };
  site.write(shop);
  const std::string truth = shop.read("run/truth.csv");
  shop.write("run/truth.csv", truth.substr(0, truth.find("\n9.0") + 1));
  CHECK_THAT(shop.output("replay run --check-bounds"),
             mentions("Verdict: the declared bounds do not hold") && !mentions("No declared bound is broken"));
}

TEST_CASE("an anchor's median lies in its interval, also with an error per metre") {
  const Workshop shop;
  Site site;
  site.team_keys = R"("range_error_per_metre": [0.09, 0.11], )";
  site.cells = [](int, double distance, double) { return std::to_string(1.11 * distance); };
  site.write(shop);
  const std::string text = shop.output("replay run --check-bounds");
  double lower = 0;
  double upper = 0;
  double median = 0;
  REQUIRE(std::sscanf(text.c_str() + text.find("  a: ["), " a: [%lf, %lf] in 100 ranges, median %lf", &lower, &upper,
                      &median) == 3);
  CHECK((lower < median && median < upper));
}

TEST_CASE("bounds that only hide a misplaced anchor or ranges far off come with a doubt") {
  const Workshop shop;
  const std::string flag = GENERATE("--check-bounds", "--calibrate team.json");
  Noise noise(1);
  const auto advice = [&](double error_of_b, double noise_of_all) {
    Site site;
    site.cells = [&](int anchor, double distance, double time) {
      const double error = anchor == 1 ? error_of_b * std::cos(time / 5) : 0;
      return std::to_string(std::abs(distance + error + noise.within(noise_of_all)));
    };
    site.write(shop);
    return shop.output("replay run " + flag);
  };
  CHECK_THAT(advice(0, 0.3), !mentions("Check this first"));
  CHECK_THAT(advice(1.5, 0.1), mentions("Check this first") && mentions("The ranges to b are usually off"));
  CHECK_THAT(advice(0, 2000), mentions("Check their unit"));
}
