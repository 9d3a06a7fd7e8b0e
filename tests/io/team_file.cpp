// The keys that a log needs are tested through the tools, in tests/examples/reader.cpp.
#include "zonoloc/io/team_file.hpp"

#include <filesystem>
#include <fstream>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "support/catch.hpp"

using namespace zonoloc;

namespace {

const std::string kSquare = R"("corners": [[0, 0], [4, 0], [4, 4], [0, 4]])";
const std::string kTdoa = R"("tdoa_error": [-0.3, 0.5])";

std::string team_with(const std::string& keys, int dimensions = 3) {
  return R"({"dimensions": )" + std::to_string(dimensions) + R"(, "range_error": [-0.1, 0.2], )" + keys +
         R"(, "agents": [{"name": "tag", "motion": {"model": "bounded_speed", "max_speed": 2}}]})";
}

std::string team_with_yard(const std::string& keys, int dimensions = 3) {
  return team_with(R"("fences": {"yard": {)" + keys + "}}", dimensions);
}

/// A tag and the anchors a, b and c, with further keys for the team, the tag and the first anchor.
std::string room_with(const std::string& keys, const std::string& tag_keys = "", const std::string& anchor_keys = "") {
  const auto listed = [](const std::string& some) { return some.empty() ? some : some + ", "; };
  return "{" + listed(keys) + R"("dimensions": 3, "agents": [{)" + listed(tag_keys) +
         R"("name": "tag", "motion": {"model": "bounded_speed", "max_speed": 2}}, {)" + listed(anchor_keys) +
         R"("name": "a", "motion": {"model": "fixed", "position": [0, 0, 0]}},
         {"name": "b", "motion": {"model": "fixed", "position": [8, 0, 3]}},
         {"name": "c", "motion": {"model": "fixed", "position": [0, 8, 3]}}]})";
}

std::string pair_of(const std::string& other, const std::string& reference, const std::string& error = "[0.1, 0.25]") {
  return R"({"other": ")" + other + R"(", "reference": ")" + reference + R"(", "error": )" + error + "}";
}

std::string room_with_pairs(const std::string& pairs) {
  return room_with(kTdoa + R"(, "tdoa_pairs": [)" + pairs + "]");
}

std::pair<double, double> ends_of(Interval x) { return {x.lower, x.upper}; }

/// The message for a text, which is empty if that is read.
std::string refusal_of(const std::string& text) {
  try {
    (void)parse_team(text);
  } catch (const std::invalid_argument& error) {
    return error.what();
  }
  return {};
}

template <class Text>
std::string bytes_of(const Text& text, bool is_big_endian) {
  constexpr std::size_t kWidth = sizeof(text[0]);
  std::string bytes;
  for (const auto unit : text) {
    for (std::size_t i = 0; i < kWidth; ++i)
      bytes += static_cast<char>(unit >> 8 * (is_big_endian ? kWidth - 1 - i : i) & 0xFFU);
  }
  return bytes;
}

class ScratchFolder {
 public:
  ScratchFolder() { std::filesystem::create_directory(path); }
  ~ScratchFolder() { std::filesystem::remove_all(path); }

  [[nodiscard]] std::filesystem::path write(const std::string& bytes) const {
    std::ofstream(path / "mine.json", std::ios::binary) << bytes;
    return path / "mine.json";
  }

  const std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("zonoloc-team-" + std::to_string(std::random_device()()));
};

}  // namespace

TEST_CASE("a max_delay of 0 differs from none") {
  CHECK(parse_team(team_with(R"("max_delay": 0.05)")).max_delay == 0.05);
  CHECK(parse_team(team_with(R"("max_delay": 0)")).max_delay == 0.0);
  CHECK(!parse_team(team_with(R"("max_delay": null)")).max_delay);
  CHECK(!parse_team(team_with(R"("fences": {})")).max_delay);
  CHECK(refusal_of(team_with(R"("max_delay": -0.05)")) == "team.json: max_delay: must not be negative");
  CHECK(refusal_of(team_with(R"("max_delay": "50ms")")) == "team.json: max_delay: must be a number without quotes");
}

TEST_CASE("fences keep the order of the file, with their corners and heights") {
  const Declaration team = parse_team(team_with(R"("fences": {
      " yard ": {"corners": [[1, 2], [9, 2.5], [5, 7], [1, 2]], "height": [0.5, 3]},
      "Pond": {"height": [null, 1], "corners": [[500000, 5400000], [500000, 5400001], [500001, 5400000]]},
      "apron": {"height": [2, null], )" + kSquare +
                                                R"(}, "mast": {)" + kSquare + "}}"));
  REQUIRE(team.fences.size() == 4);
  const std::string names[] = {"yard", "Pond", "apron", "mast"};
  const Interval heights[] = {{0.5, 3}, {-detail::kInfinity, 1}, {2, detail::kInfinity}, Interval::whole()};
  for (std::size_t k = 0; k < 4; ++k) {
    CHECK(team.fences[k].name == names[k]);
    CHECK(team.fences[k].height.lower == heights[k].lower);
    CHECK(team.fences[k].height.upper == heights[k].upper);
  }
  CHECK((team.fences[0].corners == std::vector<Point<2>>{{1, 2}, {9, 2.5}, {5, 7}, {1, 2}}));
  CHECK(team.fences[1].corners[1].y() == 5400001);
}

TEST_CASE("a fence that cannot be right is refused by its key") {
  const std::pair<std::string, std::string> mistakes[] = {
      {R"("height": [0, 3])", "fences.yard: lacks the key 'corners'"},
      {kSquare + R"(, "heights": [0, 3])", "fences.yard: has the unknown key 'heights'"},
      {kSquare + R"(, "height": [3, 0])", "fences.yard.height: has low above high"},
      {kSquare + R"(, "height": 3)", "fences.yard.height: must be a list of 2 entries"},
      {R"("corners": [[0, 0], [4, 4]])", "fences.yard.corners: must be a list of 3 to 10000 entries, but has 2"},
      {R"("corners": [[0, 0], [4, 0, 1], [4, 4]])", "fences.yard.corners[1]: must be a list of 2 entries, but has 3"},
      {R"("corners": [[0, 0], [1, 1], [2, 2]])", "fences.yard.corners: make no fence"},
      {R"("corners": [[0, 0], [4, 4], [4, 0], [0, 4]])", "start at corners[0] and corners[2]"}};
  for (const auto& [keys, message] : mistakes) CHECK_THAT(refusal_of(team_with_yard(keys)), mentions(message));
  CHECK_THAT(refusal_of(team_with(R"("fences": [{)" + kSquare + "}]")), mentions("fences: must be an object"));
  CHECK_THAT(refusal_of(team_with(R"("fences": {"yard": null})")), mentions("the fence 'yard' is null"));
}

TEST_CASE("a fence's name must serve as a column of its own") {
  const auto refusal_beside_yard = [](const std::string& name) {
    return refusal_of(team_with(R"("fences": {"yard": {)" + kSquare + "}, \"" + name + "\": {" + kSquare + "}}"));
  };
  CHECK(refusal_beside_yard("yard 2").empty());
  CHECK_THAT(refusal_beside_yard("yard"), mentions("has the key 'yard' twice"));
  for (const char* const name : {"Yard", "yard ", "time", "health", "X_LO"})
    CHECK_THAT(refusal_beside_yard(name), mentions("another column"));
  CHECK_THAT(refusal_beside_yard(" "), mentions("must have 1 to 200 bytes"));
  CHECK_THAT(refusal_beside_yard("a\\nb"), mentions("must not have control characters"));
}

TEST_CASE("corners in degrees are named as such, and small fences in metres are not") {
  const auto refusal_of_triangle = [](double x, double y, double side) {
    const nlohmann::json corners = {{x, y}, {x + side, y}, {x, y + side}};
    return refusal_of(team_with_yard(R"("corners": )" + corners.dump()));
  };
  const std::pair<double, double> places[] = {{47.37, 8.54}, {-33.87, 151.21}, {37.77, -122.42}, {-0.18, -78.47}};
  for (const auto& [latitude, longitude] : places) {
    for (const double side : {1e-5, 0.05}) {  // A metre, and 5 km.
      CHECK_THAT(refusal_of_triangle(latitude, longitude, side), mentions("look like latitude and longitude"));
      CHECK_THAT(refusal_of_triangle(longitude, latitude, side), mentions("look like latitude and longitude"));
    }
    CHECK(refusal_of_triangle(latitude, longitude, 0.5).empty());
  }
  CHECK(refusal_of_triangle(0.3, 0.4, 0.05).empty());
  CHECK(refusal_of_triangle(100, 100, 0.05).empty());
  CHECK(refusal_of_triangle(10, 200, 0.05).empty());
}

TEST_CASE("a team with a tdoa_error needs no range_error, and then bounds no range") {
  const Declaration team = parse_team(room_with(kTdoa));
  CHECK(ends_of(team.error_of(DifferenceReading{0, 1, 2})) == std::pair(-0.3, 0.5));
  CHECK(ends_of(team.error_of(RangeReading{0, 1})) == ends_of(Interval::whole()));

  const Declaration both = parse_team(team_with(kTdoa));
  CHECK(ends_of(both.range_error) == std::pair(-0.1, 0.2));
  CHECK(ends_of(both.tdoa_error.value_or(Interval{})) == std::pair(-0.3, 0.5));
  CHECK(!parse_team(team_with(R"("tdoa_error": null)")).tdoa_error);

  CHECK_THAT(refusal_of(room_with("")), mentions("lacks the key 'range_error'"));
  CHECK_THAT(refusal_of(room_with(R"("tdoa_error": null)")), mentions("lacks the key 'range_error'"));
  CHECK_THAT(refusal_of(room_with(R"("tdoa_error": [0.5, -0.3])")), mentions("tdoa_error: has low above high"));
}

TEST_CASE("the error of a pair is negated the other way round, and serves no other pair") {
  const Declaration team = parse_team(room_with_pairs(pair_of("b", "a") + ", " + pair_of("b", "c", "[-1, 2]")));
  const auto error_of = [&](const char* other, const char* reference) {
    return ends_of(team.error_of(DifferenceReading{0, team.find(other), team.find(reference)}));
  };
  CHECK(error_of("b", "a") == std::pair(0.1, 0.25));
  CHECK(error_of("a", "b") == std::pair(-0.25, -0.1));
  CHECK(error_of("b", "c") == std::pair(-1.0, 2.0));
  CHECK(error_of("c", "b") == std::pair(-2.0, 1.0));
  CHECK(error_of("a", "c") == std::pair(-0.3, 0.5));
  CHECK(error_of("c", "a") == std::pair(-0.3, 0.5));
}

TEST_CASE("a pair that cannot be right is refused by its key") {
  const std::pair<std::string, std::string> mistakes[] = {
      {pair_of("a", "b") + ", " + pair_of("a", "b"), "tdoa_pairs[1]: names the same two anchors"},
      {pair_of("a", "b") + ", " + pair_of("b", "a"), "tdoa_pairs[1]: names the same two anchors"},
      {pair_of("a", "a"), "tdoa_pairs[0]: names one anchor twice"},
      {pair_of("d", "a"), "tdoa_pairs[0].other: is 'd', which is no agent with the model fixed"},
      {pair_of("a", "d"), "tdoa_pairs[0].reference: is 'd', which is no agent with the model fixed"},
      {pair_of("tag", "a"), "tdoa_pairs[0].other: is 'tag', which is no agent with the model fixed"},
      {pair_of("a", "tag"), "tdoa_pairs[0].reference: is 'tag', which is no agent with the model fixed"},
      {pair_of("a", "b", "[1, 0]"), "tdoa_pairs[0].error: has low above high"},
      {R"({"other": "a", "reference": "b"})", "tdoa_pairs[0]: lacks the key 'error'"}};
  for (const auto& [pairs, message] : mistakes) CHECK_THAT(refusal_of(room_with_pairs(pairs)), mentions(message));
  CHECK_THAT(refusal_of(room_with(R"("range_error": [0, 1], "tdoa_pairs": [)" + pair_of("a", "b") + "]")),
             mentions(R"(tdoa_pairs: needs a "tdoa_error")"));
}

TEST_CASE("a side of a region that is null is open") {
  const Declaration team = parse_team(room_with(kTdoa, R"("region": {"lower": [null, -2, 0], "upper": [5, null, 3]})"));
  const Box<> region = team.members[0].region.value_or(Box<>::whole(3));
  CHECK(ends_of(region[0]) == std::pair(-detail::kInfinity, 5.0));
  CHECK(ends_of(region[1]) == std::pair(-2.0, detail::kInfinity));
  CHECK(ends_of(region[2]) == std::pair(0.0, 3.0));
  CHECK(!parse_team(room_with(kTdoa)).members[0].region);
}

TEST_CASE("a region that cannot be right is refused by its key") {
  const std::string storey = R"("region": {"lower": [null, null, 0], "upper": [null, null, 3]})";
  const auto starting_above = [&](const std::string& z) {
    return storey + R"(, "initial": {"lower": [0, 0, )" + z + R"(], "upper": [1, 1, 9]})";
  };
  const std::pair<std::string, std::string> mistakes[] = {
      {R"("region": {"lower": [0, 0], "upper": [1, 1, 1]})", "region.lower: must be a list of 3 entries, but has 2"},
      {R"("region": {"lower": [0, 0, 0], "upper": [1, 1, 1, 1]})", "region.upper: must be a list of 3 entries"},
      {R"("region": {"lower": [0, 2, 0], "upper": [1, 1, 1]})", "region: has lower above upper at index 1"},
      {R"("region": {"lower": [0, 0, 0]})", "region: lacks the key 'upper'"},
      {starting_above("3.01"), "region: does not meet the initial box at index 2"}};
  for (const auto& [keys, message] : mistakes) CHECK_THAT(refusal_of(room_with(kTdoa, keys)), mentions(message));
  CHECK(refusal_of(room_with(kTdoa, starting_above("3"))).empty());
  CHECK_THAT(refusal_of(room_with(kTdoa, "", storey)), mentions("agents[1]: has the unknown key 'region'"));
}

TEST_CASE("the refusal of a height in space shows a region that is read") {
  const std::string refusal = refusal_of(room_with(kTdoa, R"("height": [0, 3])"));
  REQUIRE_THAT(refusal, mentions(R"(agents[0].height: is for teams in 2 dimensions; in 3, declare a "region")"));
  CHECK(parse_team(room_with(kTdoa, R"("region": )" + refusal.substr(refusal.find('{')))).members[0].region);
}

TEST_CASE("what is passed over gets a note") {
  std::vector<std::string> notes;
  (void)parse_team(team_with_yard(kSquare + R"(, "height": [0, 3])", 3), "a", &notes);
  (void)parse_team(team_with_yard(kSquare, 2), "b", &notes);
  (void)parse_team(team_with_yard(kSquare + R"(, "height": [0, 3] /* Of the net. */)", 2), "c", &notes);
  CHECK(notes == std::vector<std::string>{"c: passed over its comments",
                                          "c: fences.yard: passed over its height, since the team is in the plane"});
}

TEST_CASE("a name means the same in each encoding") {
  const auto name_in = [](const std::string& bytes) { return parse_team(bytes).members.at(0).name; };
  const auto with_name = [](const auto& name) {
    const std::string text = team_with(R"("max_delay": 1)");
    return std::decay_t<decltype(name)>(text.begin(), text.end()).replace(text.find("tag"), 3, name);
  };
  const std::string name = "K\xC3\xA4\xE2\x82\xAC\xF0\x9F\x9A\x81";
  const std::u16string utf16 = with_name(std::u16string(u"K\u00E4\u20AC\U0001F681"));
  const std::u32string utf32 = with_name(std::u32string(U"K\u00E4\u20AC\U0001F681"));
  CHECK(name_in(with_name(name)) == name);
  CHECK(name_in("\xEF\xBB\xBF\xEF\xBB\xBF" + with_name(name) + "\r\n\x1A") == name);
  CHECK(name_in(with_name(std::string("K\xE4\x80\xF0\x9F\x9A\x81"))) == name);
  for (const bool is_big_endian : {false, true}) {
    CHECK(name_in(bytes_of(utf16, is_big_endian)) == name);
    CHECK(name_in(bytes_of(u'\uFEFF' + utf16, is_big_endian)) == name);
    CHECK(name_in(bytes_of(U'\uFEFF' + utf32, is_big_endian)) == name);
  }
  // Bytes of Windows-1252 that would be an overlong form, a surrogate or beyond Unicode.
  CHECK(name_in(with_name(std::string("\xE0\x80\x80"))) == "\xC3\xA0\xE2\x82\xAC\xE2\x82\xAC");
  CHECK(name_in(with_name(std::string("\xED\xA9\xA9"))) == "\xC3\xAD\xC2\xA9\xC2\xA9");
  CHECK(name_in(with_name(std::string("\xF6\xA9\xA9\xA9"))) == "\xC3\xB6\xC2\xA9\xC2\xA9\xC2\xA9");
}

TEST_CASE("read_team names the file and what is wrong with it") {
  const ScratchFolder folder;
  std::vector<std::string> notes;
  const std::filesystem::path file = folder.write("// Calibrated.\n" + team_with(R"("max_delay": 0.25)"));
  CHECK(read_team(file, &notes).max_delay == 0.25);
  CHECK(notes == std::vector{file.string() + ": passed over its comments"});

  CHECK_THROWS_WITH(read_team(folder.path), mentions("is a folder; name the team.json in it"));
  CHECK_THROWS_WITH(read_team(folder.path / "absent.json"), mentions("absent.json: cannot be opened: No such file"));
  const std::pair<std::string, std::string> mistakes[] = {
      {"", "mine.json:1: is not valid JSON"},
      {"{\n\"dimensions\": 2,\n}", "mine.json:3: is not valid JSON"},
      {"{\r\"dimensions\": 2,\r}", "mine.json:3: is not valid JSON"},
      {team_with(R"("max_delay": 1)") + '\n' + '\0', "mine.json:2: has a zero byte"},
      {team_with(R"("max_dealy": 1)"), "mine.json: has the unknown key 'max_dealy'"},
      {"[]", "mine.json: must be an object"},
      {std::string(33, '['), "mine.json: is nested deeper"},
      {std::string((16U << 20U) + 1, ' '), "mine.json: is larger than the limit of 16 MiB"}};
  for (const auto& [bytes, message] : mistakes) CHECK_THROWS_WITH(read_team(folder.write(bytes)), mentions(message));
}
