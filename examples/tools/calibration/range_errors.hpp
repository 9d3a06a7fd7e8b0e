// What a recording's ranges and differences got wrong, measured against its truth.
#pragma once

#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <vector>

#include "run_folder/distances.hpp"
#include "run_folder/run.hpp"

/// One measurement that counts towards the outliers: a range, a difference, or with includes_fixes a fix.
struct RangeError {
  const Row* row;
  /// Measured minus true, to the declared position of a beacon. Heights leave it in doubt. NaN for a fix, and without
  /// truth.
  zonoloc::Interval error{NAN, NAN};
  /// How much of that a survey error, a tilt, or an antenna without a true heading, can explain. Only the rest breaks a
  /// bound.
  zonoloc::Interval explained = {};
  bool lacks_heading = false;          ///< The error then includes the antenna's offset, and no bound is fitted to it.
  std::optional<double> bearing = {};  ///< Within ±π; the larger, if a range has both kinds.
  bool is_wrong_fix = false;
  bool is_negated = false;  ///< All here is of the difference the other way round than in its row.

  [[nodiscard]] bool is_known() const { return !std::isnan(error.lower); }
  [[nodiscard]] double middle() const { return (error.lower + error.upper) / 2; }
  /// These five are not for a fix.
  [[nodiscard]] Distances distances() const { return Distances(*row); }
  [[nodiscard]] DistanceKind kind() const { return distances().kind(); }
  [[nodiscard]] double measured() const { return is_negated ? -distances().measured() : distances().measured(); }
  [[nodiscard]] double length() const { return distances().length(); }
  [[nodiscard]] zonoloc::Interval bound(const Declaration& team) const {
    return is_negated ? -distances().bound(team) : distances().bound(team);
  }

  /// A range_error fits if it starts at or below the result's lower end, and ends at or above its upper end.
  [[nodiscard]] zonoloc::Interval need(zonoloc::Interval per_metre) const;
  [[nodiscard]] bool breaks_distance(const Declaration& team) const;
  [[nodiscard]] bool breaks(const Declaration& team) const;
};

/// The error of a row that has_distances(), if `other` stood at the far end of its first leg. None without truth.
RangeError range_error(const Row& row, std::size_t other, const Declaration& team, const Truth& truth);
RangeError range_error(const Row& row, const State& own_state, const State& other_state, const Declaration& team);

/// Those that are known.
std::vector<RangeError> of_kind(DistanceKind kind, const std::vector<RangeError>& errors);

/// In their order, and each difference the same way round as its source.
using ErrorsBySource = std::map<Source, std::vector<RangeError>>;
ErrorsBySource by_source(const std::vector<RangeError>& errors, const Declaration& team);

/// The least range_error that fits some ranges.
class RangeSpread {
 public:
  void add(const RangeError& error, zonoloc::Interval per_metre);
  [[nodiscard]] zonoloc::Interval values() const;

  std::size_t count = 0;

 private:
  zonoloc::Interval need_{HUGE_VAL, -HUGE_VAL};
};

struct OutlierCount {
  void unite(const OutlierCount& other);

  std::size_t total = 0;
  std::size_t worst = 0;      ///< In any window.
  std::size_t episodes = 0;   ///< The windows with that many, of which no two overlap.
  const Row* last = nullptr;  ///< Of the first such window.
};

/// Among one agent's measurements, those that break a team's bounds.
OutlierCount count_outliers(const std::vector<RangeError>& errors, const Declaration& team, std::size_t window);
