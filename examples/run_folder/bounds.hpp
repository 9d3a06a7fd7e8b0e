// What a filter says about one agent at one step, and its line in the output.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "run_folder/run.hpp"
#include "zonoloc/filter/status.hpp"

/// A measurement that was an outlier or a contradiction.
struct Event {
  const Row* row;
  zonoloc::Status status;
};

struct Bounds {
  double time = 0;
  std::size_t agent = 0;
  std::array<zonoloc::Interval, 3> box;  ///< The third is 0 in the plane.
  std::vector<Event> events;
  zonoloc::Interval heading = {};

  [[nodiscard]] double width() const;
  [[nodiscard]] bool is_consistent() const;
  [[nodiscard]] bool holds_heading(double angle) const;
};

/// As "range to beacon2 at 12.5: outlier".
std::string describe(const Event& event, std::size_t agent, const Roster& roster);

std::string bounds_header(const Roster& roster);
std::string bounds_line(const Bounds& bounds, const Roster& roster);
