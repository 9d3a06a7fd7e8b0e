// The program that runs on a robot gives what replay gave on the log, and neither looks ahead.
#include <set>

#include "examples/drive.hpp"

namespace {

using Cells = std::vector<std::string>;

Cells split(const std::string& text, char separator) {
  Cells parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

/// For each row of a CSV text without quotes, its cells under some titles.
std::vector<Cells> columns_of(const std::string& csv, const Cells& titles) {
  const Cells lines = split(csv, '\n');
  const Cells header = split(lines.at(0), ',');
  std::vector<Cells> rows(lines.size() - 1);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const Cells cells = split(lines[k + 1] + ',', ',');
    for (const std::string& title : titles)
      rows[k].push_back(
          cells.at(static_cast<std::size_t>(std::find(header.begin(), header.end(), title) - header.begin())));
  }
  return rows;
}

/// Puts a query for each row of replay's bounds after its step. The log must start with time, kind and agent.
void check_live_equals_replay(const Workshop& shop, const std::string& folder) {
  const std::string bounds = shop.output("replay '" + folder + "'");
  const std::vector<Cells> asked = columns_of(bounds, {"time", "agent"});
  const Cells lines = split(shop.read(folder + "/log.csv"), '\n');
  std::string stream = lines[0] + '\n';
  auto next = asked.begin();
  for (std::size_t k = 1; k <= lines.size(); ++k) {
    const double time = k < lines.size() ? std::stod(lines[k]) : HUGE_VAL;
    for (; next != asked.end() && std::stod(next->at(0)) < time; ++next)
      stream += next->at(0) + ",query," + next->at(1) + '\n';
    if (k < lines.size()) stream += lines[k] + '\n';
  }
  shop.write("stream", stream);
  const std::string answers = shop.output("live '" + folder + "/team.json' <stream");
  Cells titles = split(answers.substr(0, answers.find('\n')), ',');
  if (bounds.find(",health") == std::string::npos) titles.erase(titles.begin() + 2);
  REQUIRE(asked.size() > 30);
  const bool are_equal = columns_of(answers, titles) == columns_of(bounds, titles);
  CHECK(are_equal);
}

const std::string kYard = R"("fences": {"yard": {"corners": [[0, 0], [5, 0], [5, 8], [0, 8]]}}, )";

/// A drive in one of the ways that drivers write it.
Drive drive_of(const std::string& convention) {
  using Moment = Drive::Moment;
  Drive drive;
  drive.team_keys = kYard;
  const auto speeds = [](const Moment& s) { return Drive::cells({s.speed, s.turn_rate}); };
  if (convention == "speeds" || convention == "failing speeds") {
    drive.columns = "v,omega";
    drive.rows_per_sample = 10;
    drive.odometry = [=](const Moment& s) {
      return convention != "speeds" && std::fmod(s.time, 7) > 5.5 ? "nan,nan" : speeds(s);
    };
  } else if (convention == "lost tracker") {
    drive.motion_keys = R"("distance_scale": 1.001, )";
    drive.odometry = [](const Moment& s) { return std::fmod(s.time, 7) > 6.75 ? "0,0,0" : Drive::pose(s); };
  } else if (convention == "late quaternions") {
    drive.columns = "x,y,qx,qy,qz,qw";
    drive.cart_keys = R"("compass": "clockwise_from_north", )";
    drive.motion_keys = R"("frame": "ned", )";
    drive.fix = [](const Moment& s) { return ",," + Drive::quaternion(M_PI / 2 - s.heading); };
    drive.odometry = [](const Moment& s) {
      return s.time < 20 ? ",,,,,"
                         : Drive::cells({s.place.real(), -s.place.imag()}) + ',' + Drive::quaternion(-s.heading);
    };
  } else if (convention == "resets and stamps") {
    drive.columns = "x,y,heading,n,stamp";
    drive.team_keys += R"("max_delay": 0.05, "columns": {"reset": "n", "measured_at": "stamp"},
      "outliers": {"at_most": 1, "in_any": 20}, )";
    drive.odometry = [](Moment s) {
      const double resets = std::floor(s.time / 9);
      s.place += 3 * resets;
      return Drive::pose(s) + ',' + Drive::cells({resets, s.time > 20 ? s.time - 20 : s.time});
    };
  }
  return drive;
}

/// The last answer of live to some lines.
Cells last_answer(const Workshop& shop, const std::string& stream) {
  shop.write("stream", stream);
  return split(split(shop.output("live run/team.json <stream"), '\n').back(), ',');
}

}  // namespace

TEST_CASE("in every convention, live equals replay, and no row of bounds depends on a later one") {
  const std::string convention =
      GENERATE("poses", "speeds", "failing speeds", "lost tracker", "late quaternions", "resets and stamps");
  CAPTURE(convention);
  const Workshop shop;
  drive_of(convention).write(shop);
  sound_summary(shop);
  const std::string whole = shop.read("out");
  check_live_equals_replay(shop, "run");

  const Cells lines = split(shop.read("run/log.csv"), '\n');
  std::mt19937 random(7);
  for (int trial = 0; trial < 8; ++trial) {
    std::size_t end = 5 + random() % (lines.size() - 10);
    while (std::stod(lines[end]) == std::stod(lines[end - 1])) ++end;
    std::string log;
    for (std::size_t k = 0; k < end; ++k) log += lines[k] + '\n';
    shop.write("run/log.csv", log);
    const std::string earlier = shop.output("replay run");
    CAPTURE(end);
    REQUIRE(whole.compare(0, earlier.size(), earlier) == 0);
  }
}

TEST_CASE("live equals replay for a team that exchanges ranges") { check_live_equals_replay(Workshop(), "run"); }

TEST_CASE("live equals replay on recorded runs", "[.recordings]") {
  const auto folder = recordings();
  if (!folder) return;
  for (const char* name : {"uav-awkward", "murp17-3d", "hall-nlos", "drones-imu", "carts-extreme"}) {
    CAPTURE(name);
    check_live_equals_replay(Workshop(), (*folder / name).string());
  }
}

TEST_CASE("a compass from north also counts for a quaternion") {
  const Workshop shop;
  drive_of("late quaternions").write(shop);
  const Cells last = columns_of(shop.output("replay run"), {"heading_lo", "heading_hi"}).back();
  CHECK(std::stod(last[1]) - std::stod(last[0]) < 0.2);
  sound_summary(shop);
}

TEST_CASE("replay gives a verdict on each fence, also for another team's bounds, and answers queries") {
  const Workshop shop;
  Site site;
  site.team_keys = kYard;
  site.write(shop, "fenced");
  Site().write(shop);
  shop.write("run/log.csv", shop.read("run/log.csv") + "30,query,tag,,\n");
  CHECK_THAT(shop.output("replay run"), !mentions("health"));
  std::set<std::string> verdicts;
  const std::vector<Cells> rows =
      columns_of(shop.output("replay run --team fenced/team.json"), {"time", "health", "yard"});
  for (const Cells& row : rows) {
    CHECK(row[2] != (Site::place(std::stod(row[0]))[0] < 5 ? "outside" : "inside"));
    verdicts.insert(row[2]);
  }
  CHECK(verdicts.size() == 3);
  CHECK(rows.back() == Cells{"30", "ok", "unsure"});
  CHECK_THAT(shop.run("replay run --team fenced/team.json --output fenced/team.json").err, mentions("different files"));
  CHECK_THAT(shop.output("replay fenced --calibrate - 2>/dev/null"), mentions(R"("fences": {"yard")"));
}

TEST_CASE("live passes over any wrong line, and keeps its place among the outliers") {
  const Workshop shop;
  Site site;
  site.team_keys = R"("outliers": {"at_most": 1, "in_any": 6}, )";
  site.ranges = 40;
  site.write(shop);
  const std::string wrong = GENERATE(as<std::string>(), "0,range,tag,zz,5", "0,range,tag,a,5x", "\x07rst:0x1,boot",
                                     "1,ra", "0,range,tag,\"a", "0,range,tag,a,5,1,range", "1e99,range,tag,a,5",
                                     "time,kind,agent", std::string("1,\0,tag", 7), std::string(70'000, 'x'));
  const auto answer_with = [&](const std::string& line) {
    const std::string stream = replaced(shop.read("run/log.csv"), "\n1.", '\n' + line + "\n1.");
    return last_answer(shop, stream + "2,query,tag\n");
  };
  CAPTURE(wrong.size());
  const Cells plain = answer_with("");
  const Cells failed = answer_with("0,range,tag,a,nan");
  CHECK(failed.at(2) == "ok");
  CHECK(std::stod(failed.at(4)) - std::stod(failed.at(3)) > std::stod(plain.at(4)) - std::stod(plain.at(3)));
  CHECK(answer_with(wrong) == failed);
  CHECK(split(shop.read("out"), '\n').size() == 2);
  CHECK_THAT(shop.read("err"), mentions("passed over 20 lines that could not be used"));
  CHECK_THAT(shop.read("err"), mentions("only counted"));
}

TEST_CASE("live answers every query, and refuses only what is wrong from the start") {
  const Workshop shop;
  Site site;
  site.team_keys = kYard + R"("units": {"time": "ns"}, )";
  site.write(shop);
  const std::string header = "boot\ntime,kind,agent,other,range\n";
  CHECK(last_answer(shop, header + "1700000000000000001,query,") ==
        Cells{"1700000000000000001", "tag", "starting", "-inf", "inf", "-inf", "inf", "unsure"});
  CHECK(last_answer(shop, header + "later,query,nobody\n") ==
        Cells{"later", "nobody", "starting", "-inf", "inf", "-inf", "inf", "unsure"});
  CHECK_THAT(shop.run("live run/team.json --rate 5 <stream").err, mentions("--rate asks by this program's clock"));
  CHECK_THAT(shop.run("echo t,type | live run/team.json").err, mentions("has no header line"));
  CHECK_THAT(shop.run("live run </dev/null").err, mentions("run: cannot be read"));
}

TEST_CASE("live goes on after ranges that its method cannot order, and answers a query with a zero byte") {
  const Workshop shop;
  const std::string cycle = "0,range,uav1,uav2,20\n0,range,uav2,uav1,20\n";
  shop.write("stream", "time,kind,agent,other,range\n" + cycle + "0,query,uav1\n" + cycle + "0.5,range,uav2,uav1,20\n" +
                           std::string("0.5,query,uav2,\0\n", 17));
  CHECK(split(shop.output("live run/team.json --method sector <stream"), '\n').size() == 3);
  CHECK_THAT(shop.read("err"), mentions("form a cycle") && mentions("zero byte"));
}

TEST_CASE("live answers before its input ends, and by its own clock while that is silent") {
  const Workshop shop;
  Site site;
  site.team_keys = R"("max_delay": 0.05, )";
  site.write(shop);
  // The input stays open until the answers are there, however slow the machine is.
  const std::string rows = GENERATE("kind,agent,other,range\\nrange,tag,a,5", "a,b\\n5,");
  const std::vector<Cells> answers =
      columns_of(shop.output("touch answers; (until grep -q ,ok, answers; do printf '" + rows + R"(\n'; sleep 0.1; done
      until [ $(grep -c ,ok, answers) -gt 15 ]; do sleep 0.05; done) | live run/team.json --rate 20 >answers
      grep -v starting answers)"),
                 {"time", "x_hi"});
  const auto change = [&](std::size_t column) {
    return std::stod(answers.back()[column]) - std::stod(answers[answers.size() - 5][column]);
  };
  CHECK(change(0) > 0.1);
  CHECK(change(1) == Approx(site.max_speed * change(0)).epsilon(0.02));
}

TEST_CASE("live does not take a row for fresh that has waited in the pipe") {
  const Workshop shop;
  Site site;
  site.team_keys = R"("max_delay": 0.05, )";
  site.write(shop);
  CHECK_THAT(shop.output(R"(mkfifo pipe; touch answers; live run/team.json <pipe >answers & exec 3>pipe
      printf 'kind,agent,other,range\nquery,tag\n' >&3; until grep -q tag answers; do sleep 0.05; done
      kill -STOP $!; printf 'range,tag,a,5\nquery,tag\n' >&3; sleep 0.3; kill -CONT $!; exec 3>&-; wait; cat answers)"),
             !mentions(",ok,"));
  CHECK_THAT(shop.read("err"), mentions("more than max_delay"));
}
