// What a filter says about one agent at one time, and its cells in the output.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "run_folder/run.hpp"
#include "zonoloc/localizer/answer.hpp"

/// A measurement that was an outlier or a contradiction.
struct Event {
  /// What the agent thinks of a measurement's far end. One that it leaves out is faulty only if the range is far off.
  enum class Source { trusted, left_out, faulty };

  const Row* row;
  zonoloc::Status status;
  Source source = Source::trusted;
  std::size_t left_out = 0;  ///< That end, unless it is trusted.
};

struct Bounds {
  double time = 0;
  std::size_t agent = 0;
  std::array<zonoloc::Interval, 3> box;  ///< The third is 0 in the plane.
  std::vector<Event> events;
  zonoloc::Interval heading = {};
  zonoloc::Health health = zonoloc::Health::starting;
  std::vector<zonoloc::Verdict> fences = {};

  [[nodiscard]] double width() const;
  [[nodiscard]] bool is_consistent() const;
  /// Whether the box, and the arc if it has a heading, hold a true state.
  [[nodiscard]] bool holds(const State& state, std::size_t dimensions) const;
};

/// As "range to beacon2 at 12.5: outlier".
std::string describe(const Event& event, std::size_t agent, const Run& run);

/// The columns that replay, swarm and live share. Each text has a comma before each of its cells.
class BoundsColumns {
 public:
  /// The team must outlive it.
  explicit BoundsColumns(const Declaration& team) : team_(team), has_headings_(has_headings(team)) {}

  [[nodiscard]] std::string box_titles() const;
  [[nodiscard]] std::string box_cells(const Bounds& bounds) const;
  [[nodiscard]] std::string fence_titles() const;
  [[nodiscard]] static std::string fence_cells(const Bounds& bounds);

 private:
  const Declaration& team_;
  bool has_headings_;
};

/// The point with the least worst error, for the columns that say so.
struct Center {
  Vector3 point;
  double worst_error;
};

/// The lines of a file of bounds.
class BoundsFormat : BoundsColumns {
 public:
  /// The run must outlive it.
  explicit BoundsFormat(const Run& run) : BoundsColumns(run.team), run_(run) {}

  [[nodiscard]] std::string header(bool has_center = false) const;
  [[nodiscard]] std::string line(const Bounds& bounds, const std::optional<Center>& center = {}) const;

 private:
  const Run& run_;
};
