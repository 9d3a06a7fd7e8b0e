// What a filter says about one agent at one step, and its line in the output.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "run_folder/run.hpp"
#include "zonoloc/filter/status.hpp"

/// A measurement that was an outlier or a contradiction.
struct Event {
  /// What the agent thinks of a range's other end. One that it leaves out is faulty only if the range is far off.
  enum class Source { trusted, left_out, faulty };

  const Row* row;
  zonoloc::Status status;
  Source source = Source::trusted;
};

struct Bounds {
  double time = 0;
  std::size_t agent = 0;
  std::array<zonoloc::Interval, 3> box;  ///< The third is 0 in the plane.
  std::vector<Event> events;
  zonoloc::Interval heading = {};

  [[nodiscard]] double width() const;
  [[nodiscard]] bool is_consistent() const;
  /// Whether the box, and the arc if it has a heading, hold a true state.
  [[nodiscard]] bool holds(const Row& state, std::size_t dimensions) const;
};

/// As "range to beacon2 at 12.5: outlier".
std::string describe(const Event& event, std::size_t agent, const Roster& roster);

/// The point with the least worst error, for the columns that say so.
struct Center {
  std::array<double, 3> point;
  double worst_error;
};

std::string bounds_header(const Roster& roster, bool has_center = false);
std::string bounds_line(const Bounds& bounds, const Roster& roster, const std::optional<Center>& center = {});
