// A table that is read line by line, as its bytes come.
#include "examples/workshop.hpp"

namespace {

/// Each row as "LINE: NAME MILLIMETRES", or as its error, for bytes that come so many at a time.
std::string rows_of_stream(const std::string& bytes, std::size_t burst) {
  LineSplitter lines;
  std::optional<Table> table;
  std::string rows;
  for (std::size_t start = 0; start < bytes.size(); start += burst) {
    std::string_view rest = std::string_view(bytes).substr(start, burst);
    while (const std::optional<TextLine> line = lines.next(rest)) {
      try {
        if (!table) {
          table = Table::of_stream("in", *line, [](const Table& t) { return t.has("time") && t.has("name"); });
        } else if (table->take(*line)) {
          rows += std::to_string(table->line()) + ": " + std::string(table->text(table->column("name"))) + ' ' +
                  std::to_string(std::lround(1000 * table->number(table->column("time")))) + '\n';
        }
      } catch (const InputError& error) {
        rows += std::string(error.what()) + '\n';
      }
    }
  }
  return rows;
}

}  // namespace

TEST_CASE("a stream may be written in the ways of a file, and cut anywhere") {
  const std::string bytes =
      GENERATE("\ntime,name\n\n1.5,a\n2.125,\xC3\xA9\n", "Title\r\nTIME;Name\r\n[s];\r\n1,5;a\r\n2,125;\xE9\r\n",
               "\xEF\xBB\xBFtime\tname\r\r\r1.5\t a \r2.125\t\"\xC3\xA9\"\r",
               "\xFF\xFE\x07\"boot\n# time|name\n|\n1.5|a\n2.125|\xE9\n", "\n\ntime;name\n1.5;a\n2.125;\xE9\n");
  CHECK(rows_of_stream(bytes, GENERATE(1U, 3U, 1000U)) == "4: a 1500\n5: \xC3\xA9 2125\n");
}

TEST_CASE("a bad line of a stream costs only itself") {
  const auto [bad, cause] = GENERATE(table<std::string, std::string>({
      {"2.5,\"b", "quote that is not closed"},
      {"2.5,\"b\"c", "text after a closing quote"},
      {"2.5," + std::string(200'000, 'b'), "longer than the limit"},
      {std::string("2.5,b\0", 6), "zero byte"},
      {"2\xFF\xFE,b", "not a plain number"},
      {"2.5,b,2.6,b", "more cells"},
      {"\"2,500\",b", "thousands separator"},
  }));
  CHECK_THAT(rows_of_stream("time,name\n1.5,a\n" + bad + "\n3.125,c\n", 4096),
             Catch::Matchers::StartsWith("2: a 1500\nin:3: ") && mentions(cause) &&
                 Catch::Matchers::EndsWith("\n4: c 3125\n"));
}

TEST_CASE("a stray decimal mark does not decide for the rest of a stream") {
  CHECK(rows_of_stream("time\tname\n1.125\ta\n1,5\tb\n2.125\tc\n", 7) == "2: a 1125\n3: b 1500\n4: c 2125\n");
}
