#include <nlohmann/json.hpp>
#include <random>

#include "examples/fuzz_reader.hpp"
#include "examples/workshop.hpp"

namespace {

Run parse(const std::string& log, const std::string& team = kSmallTeam) {
  return parse_log(decode_text("log.csv", log), parse_team(decode_text("team.json", team)));
}

std::string contents(const Run& run) {
  std::ostringstream text;
  for (const Row& row : run.rows) {
    text << row.time << ' ' << row.attempt()->index() << ' ' << row.agent() << ' ' << row.other() << ':';
    for (const double number : numbers_of(row)) text << ' ' << number;
    text << '|';
  }
  return text.str();
}

std::string as_windows_1252(const std::string& text) { return replaced(text, "ë", "\xEB"); }

std::string as_utf16(const std::string& text, bool is_little_endian) {
  std::string bytes;
  for (const char c : as_windows_1252(text)) bytes += is_little_endian ? std::string{c, '\0'} : std::string{'\0', c};
  return bytes;
}

std::string upside_down(const std::string& log) {
  std::istringstream lines(log);
  std::string header;
  std::getline(lines, header);
  std::string rows;
  for (std::string line; std::getline(lines, line);) rows.insert(0, line + '\n');
  return header + '\n' + rows;
}

}  // namespace

TEST_CASE("a log reads the same however it was saved") {
  const std::string& log = kSmallLog;
  const std::string expected =
      "0.5 0 1 1: 1.5 -2.25|0.5 2 1 0: 2.75 0.5|0.5 2 1 2: 3.5|1 0 2 2: 4 5 0.5 0.25|1 3 2 2: 0.125 0 0|";
  const std::string quoted = '"' + replaced(replaced(log, ",", "\",\""), "\n", "\"\n\"") + '"';
  const std::vector<std::string> variants{log,
                                          "\xEF\xBB\xBF" + log,
                                          "\xFF\xFE" + as_utf16(log, true),
                                          "\xFE\xFF" + as_utf16(log, false),
                                          as_utf16(log, true),
                                          as_windows_1252(log),
                                          replaced(log, "\n", "\r\n"),
                                          replaced(log, "\n", "\r"),
                                          replaced(log, ",", "\t"),
                                          replaced(log, ",", ";"),
                                          replaced(replaced(log, ",", ";"), ".", ","),
                                          quoted,
                                          replaced(quoted, ".", ","),
                                          replaced(log, ",", " ,\xC2\xA0"),
                                          replaced(replaced(log, "range", "Range"), "time", " TIME"),
                                          replaced(log, "\n", ",\"a remark,\nin two lines\"\n"),
                                          replaced(log, "\n", "\n\n,,,\n"),
                                          "Trial 7, hall B\n\n" + log,
                                          "sep=,\n" + log,
                                          "# " + log,
                                          upside_down(log),
                                          replaced(replaced(log, "-2.25", "−2.25"), "2.75", "+275e-2"),
                                          log.substr(0, log.size() - 1)};
  for (const std::string& variant : variants) {
    CAPTURE(variant);
    CHECK(contents(parse(variant)) == expected);
  }
  CHECK(contents(parse(log, "\xFF\xFE" + as_utf16(kSmallTeam, true))) == expected);
  CHECK_THAT(parse(replaced(log, "bearing", "baering")).notes.at(0), mentions("did not use the columns 'baering'"));
  const std::string doubtful =
      replaced(kSmallTeam, "\"agents\"", R"("outliers": {"at_most": 1, "in_any": 9}, "agents")");
  CHECK_THAT(parse(replaced(log, "Zoë,mast", "mast,Zoë"), doubtful).notes.at(0),
             mentions("log.csv:3: 1 ranges that beacons took"));
}

TEST_CASE("a wrong or ambiguous log gets its line and cause") {
  const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
      {"Zoë,uav", "Zoë,UAV", "log.csv:4: names the unknown agent 'UAV'"},
      {"Zoë,uav", "Zoë,Zoë", "log.csv:4: is a range from an agent to itself"},
      {"3.5", "inf", "log.csv:4: 'range' is 'inf'"},
      {"3.5", "1e999", "log.csv:4: 'range' is '1e999'"},
      {"3.5", "3.5 m", "log.csv:4: 'range' is '3.5 m'"},
      {"0.125,0", "0.125,", "log.csv:6: has no value for 'ay'"},
      {"3.5", "\"3,5\"", "log.csv:4: has '3,5', but line 2 has '0.5'"},
      {"3.5", "\"3.5", "log.csv:4: has a quote that is not closed"},
      {"3.5,,", "3.5,,7", "log.csv:4: has '7' for 'x'"},
      {"0.125,0", "0,125,0", "log.csv:6: has more cells"},
      {"0.125,0\n", "0.1", "log.csv:6: is cut off"},
      {"1,fix", "1.2,fix", "log.csv:5: has the time 1.2, which is off the grid of 'uav'"},
      {"1,fix", "1e9,fix", "log.csv:5: comes after too many steps"},
      {"1,fix", "1,gps", "log.csv:5: has the kind 'gps'"},
      {"other,range", "other,distance", "log.csv:3: needs the column 'range'"},
      {"fix,uav", "fix,mast", "log.csv:5: is a fix of 'mast'"},
      {"fix,uav", "fix,Zoë", "no fix_error for velocities"},
      {"input,uav", "input,Zoë", "log.csv:6: is an input for 'Zoë'"},
      {"0.125,0\n", "0.125,0\n1,input,uav,,,,,,,,1,1\n", "log.csv:7: is a second input"},
      {"vy", "z", "log.csv:5: has '0.25' for 'z', but team.json has 2 dimensions"},
      {"vy", "X", "log.csv:1: has the column 'x' twice"},
      {"kind", "type", "log.csv:1: has no header line"},
      {"time,", "0,fix,Zoë,,,,1,1\ntime,", "log.csv:1: looks like data"},
      {"3.5", std::string(70'000, '1'), "log.csv:4: is longer than the limit"},
      {"3.5", std::string(1, '\0'), "log.csv:4: has a zero byte"},
  }));
  CHECK_THROWS_WITH(parse(replaced(kSmallLog, from, to)), mentions(message));
}

TEST_CASE("failed measurements, a row of units, comments and stray bytes are passed over") {
  const std::string expected = contents(parse(kSmallLog));
  const Run failed =
      parse(kSmallLog + "1,range,Zoë,mast,,,,,,,,\n1,range,Zoë,mast,NaN,,,,,,,\n1,fix,Zoë,,,,nan,-nan,,,,\n");
  CHECK(contents(failed) == expected);
  CHECK_THAT(failed.notes.at(0), mentions("log.csv:7: passed over 3 rows"));
  const Run with_units = parse(replaced(kSmallLog, ",ay\n", ",ay\n[s],-,-,-,m,rad,m,m,m/s,m/s,m/s^2,m/s2\n"));
  CHECK(contents(with_units) == expected);
  CHECK_THAT(with_units.notes.at(0), mentions("row of units"));
  CHECK(contents(parse(replaced(kSmallLog, ",ay\n", ",ay\n-,,,,-,-,-,-,-,-,-,-\n"))) == expected);
  const Workshop shop;
  shop.write("run/team.json", "// Hall B\n/* second try */" + kSmallTeam);
  shop.write("run/log.csv", kSmallLog);
  CHECK_THAT(read_run(shop.path("run")).notes.at(0), mentions("comments"));
  const std::string stray = replaced(kSmallLog, "\n", ",\x81\xC3\xFF\n");
  for (const std::string& log : {stray, "\xEF\xBB\xBF" + stray, as_windows_1252(stray)})
    CHECK(contents(parse(log)) == expected);
}

TEST_CASE("a team that is written reads back the same") {
  const auto [team, log, rows] =
      GENERATE(table<std::string, std::string, std::size_t>({{kFullTeam, kFullLog, 6}, {kDriverTeam, kDriverLog, 7}}));
  const std::string text = team_text(parse_team(decode_text("team.json", team)));
  CHECK(nlohmann::json::parse(text) == nlohmann::json::parse(team));
  CHECK(parse(log, text).rows.size() == rows);
}

TEST_CASE("a run that takes another's order of members keeps the errors of its pairs") {
  const auto team = [](const std::string& first, const std::string& second) {
    const std::string fixed = R"(", "motion": {"model": "fixed", "position": [0, 0]}}, )";
    return R"({"dimensions": 2, "tdoa_error": [-1, 1], "tdoa_pairs": [{"other": "a", "reference": "b", "error": [2, 3]}],
      "agents": [{"name": ")" +
           first + fixed + R"({"name": ")" + second + fixed +
           R"({"name": "tag", "motion": {"model": "bounded_speed", "max_speed": 1}}]})";
  };
  const Workshop shop;
  shop.write("run/team.json", team("a", "b"));
  shop.write("run/log.csv", "time,kind,agent,other,reference,range\n0,tdoa,tag,a,b,2.5\n");
  const Declaration like = parse_team(decode_text("team.json", team("b", "a")));
  const Run run = read_run(shop.path("run"), {}, &like);
  CHECK(run.team.error_of(*run.rows.at(0).as<DifferenceReading>()).lower == 2);
}

TEST_CASE("a header may have spaces for its underscores") {
  const auto header = [](const std::string& titles) {
    return replaced(kFullLog, "body_bearing,antenna,other_antenna", titles);
  };
  const Run run = parse(header("Body Bearing,antenna,other antenna"), kFullTeam);
  CHECK(run.rows.at(0).range().body_bearing == 0.5);
  CHECK(run.rows.at(2).range().other_antenna == 1);
  CHECK_THROWS_WITH(parse(header("body bearing,antenna,body_bearing"), kFullTeam), mentions("'body_bearing' twice"));
}

TEST_CASE("a mark that could separate thousands needs other evidence") {
  const std::string log = "time\tkind\tagent\tother\trange\n1\trange\tZoë\tmast\t1,234\n";
  CHECK_THROWS_WITH(parse(log), mentions("log.csv:2: '1,234' may have"));
  CHECK(parse(log + "1,5\trange\tZoë\tmast\t1\n").rows[0].range().distance == 1.234);
}

TEST_CASE("a wrong team gets its key and cause") {
  const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
      {"max_speed", "maxspeed", "team.json: agents[1].motion: has the unknown key 'maxspeed'"},
      {"range_error", "range_eror", "team.json: has the unknown key 'range_eror'"},
      {"\"range_error\": [-0.1, 0.1]", "\"range_error\": [0.1, -0.1]", "team.json: range_error: has low above high"},
      {"\"max_speed\": 1", "\"max_speed\": -1", "agents[1].motion.max_speed: must not be negative"},
      {"\"max_speed\": 1", "\"max_speed\": \"1\"", "agents[1].motion.max_speed: must be a number"},
      {"\"max_speed\": 1", "\"max_speed\": NaN", "team.json:3: is not valid JSON"},
      {"\"max_speed\": 1", "\"max_speed\": 1, \"max_speed\": 2", "the key 'max_speed' twice"},
      {"\"step\": 0.5", "\"step\": 0", "agents[2].motion.step: must be positive"},
      {"[9, 9, 9, 9]", "[9, 9]", "agents[2].initial.upper: must be a list of 4"},
      {"[9, 9, 9, 9]", "[9, -9, 9, 9]", "agents[2].initial: has lower above upper"},
      {"\"uav\"", "\"mast\"", "agents[2].name: is 'mast', which an earlier agent has too"},
      {"\"dimensions\": 2", "\"dimensions\": 2.5", "dimensions: must be a whole number from 2 to 3"},
      {"\"dimensions\": 2", R"("dimensions": 2, "outliers": {"at_most": 3, "in_any": 3})", "outliers.in_any"},
      {"[0, 0]}", std::string(100'000, '['), "nested deeper than the limit"},
  }));
  CHECK_THROWS_WITH(parse(kSmallLog, replaced(kSmallTeam, from, to)), mentions(message));
}

TEST_CASE("too many agents and too large a file are refused before they are read") {
  std::string agents = "\"agents\": [";
  for (int i = 0; i < 10'000; ++i) agents += "{},";
  CHECK_THROWS_WITH(parse(kSmallLog, replaced(kSmallTeam, "\"agents\": [", agents)),
                    mentions("agents: must be a list of 1 to 10000"));
  const Workshop shop;
  fs::resize_file(shop.path("run/log.csv"), limits::kTableBytes + 1);
  CHECK_THROWS_WITH(read_run(shop.path("run")), mentions("log.csv: is larger than the limit of 512 MiB"));
}

TEST_CASE("seeded fuzzing of the reader") {
  std::mt19937 random(1);
  const std::string alphabet = "0123456789,;\t\n\r\"'.-+eE{}[]: \xFF\xFE\xC2\xA0xz";
  const auto& [team, log] = GENERATE(from_range(std::begin(kSamples), std::end(kSamples)));
  REQUIRE_FALSE(parse(log, team).rows.empty());
  for (int trial = 0; trial < 4000; ++trial) {
    std::string files[] = {team, log};
    std::string& text = files[trial % 4 == 0 ? 0 : 1];
    for (auto edits = random() % 3; edits < 3; ++edits) {
      const std::size_t at = random() % text.size();
      const std::size_t removed = random() % 3;
      const std::size_t added = random() % 3;
      text.replace(at, removed, added, alphabet[random() % alphabet.size()]);
    }
    CAPTURE(text);
    REQUIRE(reads_safely(files[0], files[1]));
  }
}

TEST_CASE("a last value that may be cut, or split by a decimal comma, does not pass in silence") {
  CHECK_THAT(parse("time,kind,agent,other,range\n1,range,Zoë,mast,5").notes.at(0),
             mentions("check that its last value"));
  CHECK_THROWS_WITH(parse("time,kind,agent,other,range,\n1,range,Zoë,mast,6,80\n"),
                    mentions("log.csv:2: has more cells"));
  CHECK(parse(",time,kind,agent,other,range,\n0,1,range,Zoë,mast,6.8,\n").rows.at(0).range().distance == 6.8);
}
