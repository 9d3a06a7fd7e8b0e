// The units of a run's CSV files. In memory, everything is in seconds, metres and radians.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "run_folder/table.hpp"
#include "run_folder/team.hpp"

/// Reads times, and writes them as they were read.
///
/// A Unix time in nanoseconds has more digits than a double. So in other units than seconds, times count from the
/// first one that was read, and their text is kept.
class TimeFormat {
 public:
  /// An `origin`, in that unit, takes the place of the first time.
  explicit TimeFormat(const Unit& unit, std::optional<std::int64_t> origin = {})
      : per_second_(unit.per_base), origin_(origin) {}

  double read(Table& table, const Table::Column& column);
  /// The same, for a time that text() will be asked for.
  double read_and_keep(Table& table, const Table::Column& column);
  [[nodiscard]] std::string text(double time) const;
  void forget_texts() { texts_.clear(); }

 private:
  double per_second_;
  std::optional<std::int64_t> origin_;
  std::map<double, std::string> texts_;
};

struct Run;

/// Adds a note where the times or ranges look as if they were in another unit than the declared one.
void note_doubtful_units(Run& run);
