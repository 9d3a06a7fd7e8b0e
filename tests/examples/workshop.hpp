// A temporary folder in which to run the example programs, and ways to check what they write.
#pragma once

#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>
#include <string>

#include "run_folder/table.hpp"
#include "support/catch.hpp"

namespace fs = std::filesystem;

inline std::string slurp(const fs::path& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  REQUIRE(text.find(from) != std::string::npos);
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

struct Outcome {
  int code;
  std::string out;
  std::string err;
};

/// Holds a copy of the sample run as "run".
class Workshop {
 public:
  Workshop() {
    std::string name = (fs::temp_directory_path() / "zonoloc-XXXXXX").string();
    REQUIRE(mkdtemp(name.data()) != nullptr);
    folder_ = name;
    fs::copy(SAMPLE_RUN, folder_ / "run");
  }
  Workshop(const Workshop&) = delete;
  Workshop& operator=(const Workshop&) = delete;
  ~Workshop() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
  }

  [[nodiscard]] fs::path path(const std::string& name) const { return folder_ / name; }
  [[nodiscard]] std::string read(const std::string& name) const { return slurp(path(name)); }
  void write(const std::string& name, const std::string& text) const { std::ofstream(path(name)) << text; }
  void edit(const std::string& name, const std::string& from, const std::string& to) const {
    write(name, replaced(read(name), from, to));
  }

  /// Runs a shell script in the folder, for two minutes at most.
  Outcome run(const std::string& script) const {  // NOLINT(modernize-use-nodiscard)
    write("script", script);
    const int status = std::system(
        ("cd '" + folder_.string() + "' && PATH='" PROGRAMS "':\"$PATH\" timeout 120 sh script >out 2>err").c_str());
    return {WEXITSTATUS(status), read("out"), read("err")};
  }

  /// The standard output of a script that must succeed.
  [[nodiscard]] std::string output(const std::string& script) const {
    const Outcome outcome = run(script);
    CAPTURE(script, outcome.err);
    REQUIRE(outcome.code == 0);
    return outcome.out;
  }

 private:
  fs::path folder_;
};

/// The boxes of a CSV text by time and agent, as x_lo, x_hi, y_lo and so on. A truth is a box of no size.
using Boxes = std::map<std::pair<double, std::string>, std::vector<double>>;

inline Boxes boxes_of(const std::string& csv) {
  const TextFile file = decode_text("boxes", csv);
  Table table(file, {"time", "agent"});
  std::vector<Table::Column> columns;
  for (const std::string name : {"x", "x", "y", "y", "z", "z", "x_lo", "x_hi", "y_lo", "y_hi", "z_lo", "z_hi"}) {
    if (table.column(name).index != std::string::npos) columns.push_back(table.column(name));
  }
  Boxes boxes;
  while (table.next()) {
    auto& box = boxes[{table.number(table.column("time")), std::string(table.text(table.column("agent")))}];
    for (const Table::Column& column : columns) box.push_back(std::stod(std::string(table.text(column))));
  }
  return boxes;
}

/// Requires a consistent box around each of `inner`, and returns the mean longest edge of those boxes.
inline double width_around(const std::string& bounds_csv, const Boxes& inner) {
  REQUIRE(bounds_csv.find(",inconsistent,") == std::string::npos);
  REQUIRE_FALSE(inner.empty());
  const Boxes bounds = boxes_of(bounds_csv);
  double total = 0;
  for (const auto& [key, box] : inner) {
    const std::vector<double>& bound = bounds.at(key);
    double longest = 0;
    for (std::size_t i = 0; i < box.size(); i += 2) {
      if (bound.at(i) > box[i] || bound.at(i + 1) < box[i + 1]) FAIL(key.second << " is lost at time " << key.first);
      longest = std::max(longest, bound[i + 1] - bound[i]);
    }
    total += longest;
  }
  return total / static_cast<double>(inner.size());
}

/// The folder of recorded runs, which are no part of the project. Without it, a test must return.
inline std::optional<fs::path> recordings() {
  const char* const folder = std::getenv("ZONOLOC_RUNS");
  if (folder != nullptr && fs::is_directory(folder)) return fs::absolute(folder);
  WARN("skipped: ZONOLOC_RUNS does not name a folder of recorded runs");
  return std::nullopt;
}

/// Whether replay was built with Ceres. Without it, a test must return.
inline bool fits_paths() {
#ifdef REPLAY_FITS_PATHS
  return true;
#else
  WARN("skipped: replay was built without Ceres");
  return false;
#endif
}
