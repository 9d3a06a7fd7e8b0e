#include "run_folder/bounds.hpp"

#include <algorithm>
#include <cmath>

#include "run_folder/csv_output.hpp"

double Bounds::width() const {
  double longest = 0;
  for (const zonoloc::Interval& axis : box) longest = std::max(longest, axis.upper - axis.lower);
  return longest;
}

bool Bounds::is_consistent() const {
  return std::none_of(events.begin(), events.end(), [](const Event& event) { return is_fault(event.status); });
}

bool Bounds::holds(const Row& state, std::size_t dimensions) const {
  for (std::size_t i = 0; i < dimensions; ++i) {
    if (!box[i].contains(state.values[i])) return false;
  }
  return !state.heading || std::abs(wrapped_angle(*state.heading - (heading.lower + heading.upper) / 2)) <=
                               (heading.upper - heading.lower) / 2;
}

std::string describe(const Event& event, std::size_t agent, const Roster& roster) {
  const Row& row = *event.row;
  const std::string what = row.kind == Kind::fix        ? "fix"
                           : row.kind == Kind::odometry ? "odometry"
                           : row.agent == agent         ? "range to " + roster.members[row.other].name
                                                        : "range from " + roster.members[row.agent].name;
  return what + " at " + roster.times.text(row.time) + ": " + std::string(to_string(event.status)) +
         (event.source == Event::Source::faulty     ? " (left out as faulty)"
          : event.source == Event::Source::left_out ? " (left out)"
                                                    : "");
}

std::string bounds_header(const Roster& roster, bool has_center) {
  const std::string center = roster.dimensions == 3 ? ",x,y,z,worst_error" : ",x,y,worst_error";
  return std::string("time,agent,status,x_lo,x_hi,y_lo,y_hi") + (roster.dimensions == 3 ? ",z_lo,z_hi" : "") +
         (roster.has_headings ? ",heading_lo,heading_hi" : "") + ",events" + (has_center ? center : "") + '\n';
}

std::string bounds_line(const Bounds& bounds, const Roster& roster, const std::optional<Center>& center) {
  std::string line = roster.times.text(bounds.time) + ',' + text_cell(roster.members[bounds.agent].name);
  line += bounds.is_consistent() ? ",ok," : ",inconsistent,";
  const auto append = [&](zonoloc::Interval x) {
    line += bound_text(x.lower, -HUGE_VAL) + ',' + bound_text(x.upper, HUGE_VAL) + ',';
  };
  for (std::size_t i = 0; i < roster.dimensions; ++i) append(bounds.box[i]);
  if (roster.has_headings) append(bounds.heading);
  std::string events;
  for (const Event& event : bounds.events)
    events += (events.empty() ? "" : "; ") + describe(event, bounds.agent, roster);
  line += text_cell(events);
  if (!center) return line + '\n';
  for (std::size_t i = 0; i < roster.dimensions; ++i) line += ',' + number_text(center->point[i]);
  return line + ',' + bound_text(center->worst_error, HUGE_VAL) + '\n';
}
