#include "examples/workshop.hpp"

namespace {

/// A cart of at most 2 m/s that is within ±3 and ±4 of (10, 20) at the times 1 and 3.
void write_square_run(const Workshop& shop) {
  shop.write("run/team.json", R"({"dimensions": 2, "range_error": [-1, 1], "agents": [
    {"name": "cart", "motion": {"model": "bounded_speed", "max_speed": 2}, "fix_error": [3, 4]}]})");
  shop.write("run/log.csv", "time,kind,agent,x,y\n1,fix,cart,10,20\n3,fix,cart,10,20\n");
  fs::remove(shop.path("run/truth.csv"));
}

std::vector<double> column_of(const std::string& csv, const std::string& name) {
  const TextFile file = decode_text("output", csv);
  Table table(file, {"time", name});
  std::vector<double> values;
  while (table.next()) values.push_back(std::stod(std::string(table.text(table.column(name)))));
  return values;
}

double figure_after(const std::string& text, const std::string& label) {
  REQUIRE_THAT(text, mentions(label));
  return std::stod(text.substr(text.find(label) + label.size()));
}

}  // namespace

TEST_CASE("each row of a track gets its least and worst error, in the order of the file") {
  const Workshop shop;
  write_square_run(shop);
  shop.write(
      "ekf.csv",
      "time,agent,x,y,sigma\n3,cart,10,20,1\n1,cart,19,32,1\n1,cart,10,20,1\n1.5,cart,13.5,20,1\n2,cart,nan,nan,1\n"
      "0,cart,99,99,1\n");
  const Outcome outcome = shop.run("replay run --track ekf.csv --report report.html");
  CHECK_THAT(outcome.err, mentions("track: 5 rows, 1 provably wrong, 1 without a bound"));
  CHECK_THAT(outcome.out, mentions("\n1,cart,wrong,19,32,") && mentions("\n1.5,cart,ok,") && mentions(",0,inf\n"));
  const std::vector<double> worst = column_of(outcome.out, "worst_error");
  const std::vector<double> expected{5, 20, 5, std::hypot(6.5, 4) + 1};
  REQUIRE(worst.size() == 5);
  for (std::size_t i = 0; i < expected.size(); ++i) CHECK((worst[i] >= expected[i] && worst[i] < expected[i] + 1e-9));
  CHECK(column_of(outcome.out, "least_error")[1] == Approx(10).epsilon(1e-9));
  CHECK_THAT(shop.read("report.html"),
             mentions(R"("estimates":[[-1.0,99.0,99.0,null,false],[0.0,19.0,32.0,20.0,true])"));

  CHECK(shop.output("replay run --track ekf.csv --track-output errors.csv").empty());
  CHECK(shop.read("errors.csv") == outcome.out);
}

TEST_CASE("the truth as a track is never provably wrong") {
  CHECK_THAT(Workshop().run("replay run --track run/truth.csv").err,
             mentions("track: 160 rows, 0 provably wrong, 0 without"));
}

TEST_CASE("a bad track is refused, and is never overwritten") {
  const Workshop shop;
  write_square_run(shop);
  const std::string track = "time,agent,x,y\n1,van,0,0\n";
  shop.write("ekf.csv", track);
  CHECK_THAT(shop.run("replay run --track ekf.csv").err, mentions("ekf.csv:2") && mentions("van"));
  for (const std::string flag : {"--output", "--report", "--track-output"})
    CHECK_THAT(shop.run("replay run --track ekf.csv " + flag + " ./ekf.csv").err, mentions("different files"));
  CHECK(shop.read("ekf.csv") == track);
}

TEST_CASE("the centre and its worst error follow the usual columns, and only on request") {
  const Workshop shop;
  write_square_run(shop);
  const std::string bounds = shop.output("replay run --center");
  CHECK(column_of(bounds, "x")[0] == Approx(10));
  CHECK(column_of(bounds, "y")[0] == Approx(20));
  CHECK(column_of(bounds, "worst_error")[0] == Approx(5));
  std::istringstream longer(bounds);
  std::istringstream plain(shop.output("replay run"));
  for (std::string a, b; std::getline(longer, a);) {
    REQUIRE(std::getline(plain, b));
    CHECK(a.substr(0, b.size() + 1) == b + ',');
    CHECK(std::count(a.begin(), a.end(), ',') == std::count(b.begin(), b.end(), ',') + 3);
  }
}

TEST_CASE("monitor never makes its Kalman filter worse, and keeps the truth") {
  const std::string table = Workshop().output("monitor run");
  CHECK(figure_after(table, "moved by nearest()") <= figure_after(table, "RMS error of the filter"));
  CHECK(figure_after(table, "RMS error of the filter") < figure_after(table, "Mean worst_error() of the filter"));
  CHECK(figure_after(table, "Truth outside the 99% ellipse") < 5);
  CHECK(figure_after(table, "Truth outside the set") == 0);
}
