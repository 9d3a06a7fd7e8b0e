#include <unistd.h>

#include <cmath>

#include "examples/workshop.hpp"

namespace {

/// Gives the sample's agents names that are markup, quotes, commas and a formula, and adds a beacon and a jump.
void make_awkward(const Workshop& shop) {
  shop.edit("run/log.csv", "\n10,range,uav2,uav1,", "\n10,range,uav2,uav1,9");
  const std::string markup = "</script><script>document.body.remove()</script><img src=x>";
  for (const char* file : {"run/log.csv", "run/truth.csv"}) {
    shop.edit(file, "uav1", markup);
    shop.edit(file, "uav2", R"("say ""hi"", bob")");
    shop.edit(file, "uav3", "=1+1");
  }
  shop.edit("run/team.json", "uav1", markup);
  shop.edit("run/team.json", "uav2", R"(say \"hi\", bob)");
  shop.edit("run/team.json", "uav3", "=1+1");
  shop.edit("run/team.json", "\"agents\": [",
            R"("agents": [{"name": "mast", "motion": {"model": "fixed", "position": [0, 0]}},)");
}

long occurrences(const std::string& text, const std::string& part) {
  long count = 0;
  for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos; ++at) ++count;
  return count;
}

}  // namespace

TEST_CASE("names stay text in the bounds and in the report, which refers to nothing outside") {
  const Workshop shop;
  make_awkward(shop);
  CHECK(shop.output("replay run --output bounds.csv --report report.html").empty());
  const std::string bounds = shop.read("bounds.csv");
  CHECK_THAT(bounds, mentions("\n0,'=1+1,ok,") && mentions("\n0,\"say \"\"hi\"\", bob\",ok,"));
  CHECK(boxes_of(bounds).count({0, "say \"hi\", bob"}) == 1);
  const std::string page = shop.read("report.html");
  CHECK(occurrences(page, "<script") == 2);
  CHECK_THAT(page, !mentions("<img") && !mentions("http:") && !mentions("https:") && !mentions("href"));
}

TEST_CASE("the report of a long run stays under 5 MB") {
  const Workshop shop;
  shop.write("run/team.json", R"({"dimensions": 2, "range_error": [-0.1, 0.1], "agents": [
    {"name": "mast", "motion": {"model": "fixed", "position": [448034, 5411037]}},
    {"name": "cart", "motion": {"model": "bounded_speed", "max_speed": 1}}]})");
  std::string log = "time,kind,agent,other,range\n";
  for (int k = 0; k < 40'000; ++k) log += std::to_string(k * 0.01) + ",range,cart,mast,12.3\n";
  shop.write("run/log.csv", log);
  fs::remove(shop.path("run/truth.csv"));
  REQUIRE(shop.run("replay run --resolution 16 --report report.html").code == 0);
  CHECK(fs::file_size(shop.path("report.html")) < 5'000'000);
  CHECK_THAT(shop.read("report.html"), mentions("\"stride\":3"));
}

TEST_CASE("the report draws, and follows its slider, in a browser", "[.browser]") {
  const Workshop shop;
  const std::string browser =
      shop.run("command -v chromium || command -v chromium-browser || command -v google-chrome").out;
  if (browser.empty() || shop.run(browser.substr(0, browser.size() - 1) + " --version").code != 0) {
    WARN("skipped: Chromium is not installed");
    return;
  }
  make_awkward(shop);
  REQUIRE(shop.run("replay run --report report.html").code == 0);
  const auto drawn = [&](const std::string& script) {
    shop.write("page.html", replaced(shop.read("report.html"), "</body>", "<script>" + script + "</script></body>"));
    const std::string dom =
        shop.output(browser.substr(0, browser.size() - 1) + (geteuid() == 0 ? " --no-sandbox" : "") +
                    " --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
                    "--disable-component-update"
                    " --disable-sync --user-data-dir=profile --dump-dom \"file://$PWD/page.html#t=5\"");
    return dom.substr(0, dom.find("<script"));
  };
  const std::string first = drawn("");
  CHECK(occurrences(first, "class=\"set\"") == 4);
  CHECK(occurrences(first, "class=\"truth\"") == 4);
  CHECK(occurrences(first, "class=\"link\"") == 6);
  for (const char* part :
       {"class=\"beacon\"", "class=\"mark\"", "class=\"baseline\" d=\"M", "class=\"width\" d=\"M", ">5.00 s<"}) {
    CHECK(occurrences(first, part) == 1);
  }
  CHECK_THAT(first, mentions("&lt;/script&gt;&lt;script&gt;") && !mentions("<img") && !mentions("NaN") &&
                        mentions("2 rows contradict"));
  CHECK(occurrences(first, "class=\"errors\"") == 3);
  CHECK(occurrences(first, "class=\"outside\"") == 1);
  CHECK(occurrences(first, "class=\"miss\"") == 0);
  const std::string moved = drawn(
      "slider.value = 30; slider.dispatchEvent(new Event('input')); "
      "document.querySelector('#agents').lastChild.click();");
  CHECK_THAT(moved, mentions(">15.00 s<") && mentions("Width of uav4"));

  // A robot in space with two antennas, nine anchors above each other, and a truth that it misses once.
  std::string team = R"({"dimensions": 3, "range_error": [-0.1, 0.1], "agents": [{"name": "dog",
    "antennas": {"a": [0, 0], "b": [0, 0]}, "motion": {"model": "odometry", "max_speed": 1, "max_turn_rate": 1}})";
  std::string log = "time,kind,agent,other,antenna,range\n";
  for (int i = 1; i <= 9; ++i) {
    const std::string name = 'm' + std::to_string(i);
    const int x = i <= 5 ? 4 : -4;
    team += R"(, {"name": ")" + name + R"(", "motion": {"model": "fixed", "position": [)" + std::to_string(x) +
            ", 0, " + std::to_string(i) + "]}}";
    for (const char* row : {"5,range,dog,%,a,", "5,range,dog,%,b,", "6,range,dog,%,a,"})
      log += replaced(row, "%", name) + std::to_string(std::hypot(x, i)) + '\n';
  }
  shop.write("run/team.json", team + "]}");
  shop.write("run/log.csv", log);
  shop.write("run/truth.csv", "time,agent,x,y,z,heading\n5,dog,0,0,0,1\n6,dog,3,0,0,1\n");
  REQUIRE(shop.run("replay run --report report.html").code == 0);
  const std::string spatial = drawn("");
  CHECK(occurrences(spatial, "class=\"link\"") == 9);
  CHECK(occurrences(spatial, "class=\"label\"") == 10);
  CHECK(occurrences(spatial, "class=\"miss\"") == 3);  // On the width, the heading and the height.
  CHECK_THAT(spatial, mentions("heading-band") && mentions("true-heading") && mentions("height-band") &&
                          mentions("true-height") && !mentions("NaN"));
}
