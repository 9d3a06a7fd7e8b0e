// Bounds that are fitted to a truth must hold on the next run.
#include "examples/site.hpp"

TEST_CASE("a long tail gets more room than noise with a limit, and the margin trades width for safety") {
  const Workshop shop;
  const bool has_tail = GENERATE(false, true);
  Noise noise(3);
  double worst = 0;
  Site site;
  site.cells = [&](int, double distance, double) {
    const double error = has_tail ? noise.tail(0.1) : noise.within(0.3);
    worst = std::max(worst, error);
    return std::to_string(distance + error);
  };
  site.write(shop);
  const auto upper_with = [&](const std::string& flag) {
    CHECK(shop.output("replay run --method sector --calibrate team.json " + flag).rfind("Verdict: ", 0) == 0);
    return widest_error(team_in(shop, "team.json")).upper;
  };
  const double usual = upper_with("");
  CHECK(usual > (has_tail ? worst + 0.12 : 1.15 * worst));
  CHECK(usual < (has_tail ? 2 : 1.3) * worst);
  // Even without a margin, a fit must hold on the half that it has not seen, which a tail makes costly.
  CHECK(upper_with("--margin 0") < (has_tail ? 1.05 : 0.9) * usual);
  CHECK(upper_with("--margin 0.6") > 1.2 * usual);
  for (const std::string wrong : {"-1", "20", "nan", "20%"})
    CHECK_THAT(shop.run("replay run --calibrate team.json --margin " + wrong).err, mentions("must be a share"));
}

TEST_CASE("bounds that are fitted to one run hold on the next") {
  const Workshop shop;
  Noise noise(GENERATE(range(0U, 5U)));
  Site site;
  site.cells = [&](int anchor, double distance, double) {
    const double wild = noise.within(1) > 0.98 ? noise.within(4) : 0;
    return std::to_string(distance + 0.1 * anchor + noise.tail(0.05) + wild);
  };
  site.write(shop);
  CHECK_THAT(shop.output("replay run --calibrate team.json"), mentions("Chosen"));
  site.write(shop);
  shop.write("run/team.json", shop.read("team.json"));
  CHECK(final_width(shop) < 2.5);
}

TEST_CASE("an error that grows from one half of the log to the other widens the bound beyond both") {
  const Workshop shop;
  Site site;
  site.cells = [](int, double distance, double time) { return std::to_string(distance + 0.02 * time); };
  site.write(shop);
  CHECK_THAT(shop.output("replay run --calibrate team.json"), mentions("A fit to one half of the log failed"));
  CHECK(widest_error(team_in(shop, "team.json")).upper > 0.55);
}

TEST_CASE("a slow drive lowers no top speed, and the gain is told") {
  const Workshop shop;
  Site site;
  site.max_speed = 3;
  site.write(shop);
  CHECK_THAT(shop.output("replay run --calibrate team.json"), mentions("max_speed 0.4") && mentions("% narrower"));
  CHECK(motion_of(team_in(shop, "team.json").members[4]).max_speed == 3);
  CHECK_THAT(shop.output("replay run --check-bounds"), !mentions("\"max_speed\""));
}

TEST_CASE("bounds with a known fault are widened, or not written") {
  const Workshop shop;
  Site site;
  site.cells = [](int anchor, double distance, double time) {
    return std::to_string(distance + (time > 15 && anchor % 2 == 0 ? std::fmod(37 * time, 1) : 0));
  };
  site.write(shop);
  const std::string truth = shop.read("run/truth.csv");
  shop.write("run/truth.csv", truth.substr(0, truth.find("\n14.0") + 1));  // It ends before the errors start.
  shop.write("team.json", "precious");
  const Outcome outcome = shop.run("replay run --calibrate team.json");
  CHECK(outcome.code == 1);
  CHECK_THAT(outcome.err, mentions("no bounds were written"));
  CHECK(shop.read("team.json") == "precious");

  site = {};
  site.max_speed = 0.3;
  site.write(shop);
  shop.write("run/truth.csv", "time,agent,x,y\n0,tag,7,4\n");  // It shows no speed.
  CHECK_THAT(shop.output("replay run --calibrate team.json --output bounds.csv"), mentions("still had faults"));
  CHECK_THAT(shop.read("bounds.csv"), !mentions("inconsistent"));
}

TEST_CASE("one corrupt frame is named, and does not widen the rest") {
  const Workshop shop;
  Noise noise(5);
  Site site;
  site.ranges = 1600;
  const auto frame_time = [](double time) { return 0.8 * std::floor(time / 0.8 + 1e-6); };
  site.time_text = [&](int k) { return std::to_string(frame_time(0.05 * k)); };
  site.cells = [&](int anchor, double, double time) {
    const bool is_corrupt = std::abs(frame_time(time) - 40) < 0.1;
    return std::to_string(Site::distance(anchor, frame_time(time)) + noise.within(0.1) +
                          (is_corrupt ? 2 + noise.within(1) : 0));
  };
  site.write(shop);
  std::ostringstream truth;
  truth << "time,agent,x,y\n";
  for (int k = 0; k < 100; ++k)
    truth << 0.8 * k << ",tag," << Site::place(0.8 * k)[0] << ',' << Site::place(0.8 * k)[1] << '\n';
  shop.write("run/truth.csv", truth.str());
  CHECK_THAT(shop.output("replay run --calibrate team.json"),
             mentions("1 of 100 frames is corrupt") && mentions("at time 40"));
  CHECK(widest_error(team_in(shop, "team.json")).magnitude() < 0.14);
}

TEST_CASE("several recordings of one site are fitted together") {
  const Workshop shop;
  Site site;
  site.write(shop);
  site.cells = [](int, double distance, double) { return std::to_string(distance + 0.5); };
  site.write(shop, "later");
  CHECK_THAT(shop.output("replay run later --calibrate team.json"), mentions("hold on these 2 recordings"));
  const zonoloc::Interval error = widest_error(team_in(shop, "team.json"));
  CHECK((error.contains(0) && error.contains(0.5)));
  CHECK_THAT(shop.output("replay run later --check-bounds"),
             mentions("No declared bound") && mentions("do not hold on later"));
  CHECK_THAT(shop.run("replay run later").err, mentions("several run folders go only with"));
  shop.edit("later/team.json", "\"tag\"", "\"cart\"");
  CHECK_THAT(shop.run("replay run later --calibrate team.json").err, mentions("lacks the first run's 'tag'"));
}
