// The units of a run's CSV files. In memory, everything is in seconds, metres and radians.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "run_folder/table.hpp"

struct Unit {
  std::string_view name;
  double per_base;  ///< How many make a second, a metre or a radian.
};

inline constexpr std::array<Unit, 4> kTimeUnits{{{"s", 1}, {"ms", 1e3}, {"us", 1e6}, {"ns", 1e9}}};
inline constexpr std::array<Unit, 3> kRangeUnits{{{"m", 1}, {"cm", 100}, {"mm", 1e3}}};
inline constexpr std::array<Unit, 2> kAngleUnits{{{"rad", 1}, {"deg", 180 / M_PI}}};

/// Reads times, and writes them as they were read.
///
/// A Unix time in nanoseconds has more digits than a double. So in other units than seconds, times count from the
/// first one that was read, and their text is kept.
class TimeFormat {
 public:
  Unit unit = kTimeUnits[0];

  double read(Table& table, const Table::Column& column);
  /// The same, for a time that text() will be asked for.
  double read_and_keep(Table& table, const Table::Column& column);
  [[nodiscard]] std::string text(double time) const;

 private:
  std::optional<std::int64_t> origin_;
  std::map<double, std::string> texts_;
};

struct Run;

/// Adds a note where the times or ranges look as if they were in another unit than the declared one.
void note_doubtful_units(Run& run);
