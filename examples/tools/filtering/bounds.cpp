#include "filtering/bounds.hpp"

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

bool Bounds::holds(const State& state, std::size_t dimensions) const {
  for (std::size_t i = 0; i < dimensions; ++i) {
    if (!box[i].contains(state.position[i])) return false;
  }
  return !state.heading || std::abs(wrapped_angle(*state.heading - (heading.lower + heading.upper) / 2)) <=
                               (heading.upper - heading.lower) / 2;
}

std::string describe(const Event& event, std::size_t agent, const Run& run) {
  const Row& row = *event.row;
  const auto* const difference = row.as<DifferenceReading>();
  const auto name = [&](std::size_t member) { return run.team.members[member].name; };
  const std::string whom = difference != nullptr ? name(event.left_out) + ' ' : "";
  const std::string what = row.as<FixReading>() != nullptr ? "fix"
                           : difference != nullptr
                               ? "tdoa of " + name(difference->other) + " less " + name(difference->reference)
                           : row.is_odometry()    ? "odometry"
                           : row.agent() == agent ? "range to " + name(row.other())
                                                  : "range from " + name(row.agent());
  return what + " at " + run.times.text(row.time) + ": " + std::string(to_string(event.status)) +
         (event.source == Event::Source::faulty     ? " (" + whom + "left out as faulty)"
          : event.source == Event::Source::left_out ? " (" + whom + "left out)"
                                                    : "");
}

std::string BoundsColumns::box_titles() const {
  return std::string(",x_lo,x_hi,y_lo,y_hi") + (team_.dimensions == 3 ? ",z_lo,z_hi" : "") +
         (has_headings_ ? ",heading_lo,heading_hi" : "");
}

std::string BoundsColumns::box_cells(const Bounds& bounds) const {
  std::string cells;
  const auto append = [&](zonoloc::Interval x) {
    cells += ',' + bound_text(x.lower, -HUGE_VAL) + ',' + bound_text(x.upper, HUGE_VAL);
  };
  for (std::size_t i = 0; i < team_.dimensions; ++i) append(bounds.box[i]);
  if (has_headings_) append(bounds.heading);
  return cells;
}

std::string BoundsColumns::fence_titles() const {
  std::string titles;
  for (const Declaration::NamedFence& fence : team_.fences) titles += ',' + text_cell(fence.name);
  return titles;
}

std::string BoundsColumns::fence_cells(const Bounds& bounds) {
  std::string cells;
  for (const zonoloc::Verdict verdict : bounds.fences) cells.append(",").append(to_string(verdict));
  return cells;
}

std::string BoundsFormat::header(bool has_center) const {
  std::string titles = "time,agent,status" + box_titles() + ",events";
  if (has_center) titles += run_.team.dimensions == 3 ? ",x,y,z,worst_error" : ",x,y,worst_error";
  if (!run_.team.fences.empty()) titles += ",health" + fence_titles();
  return titles + '\n';
}

std::string BoundsFormat::line(const Bounds& bounds, const std::optional<Center>& center) const {
  std::string events;
  for (const Event& event : bounds.events) events += (events.empty() ? "" : "; ") + describe(event, bounds.agent, run_);
  std::string cells = run_.times.text(bounds.time) + ',' + text_cell(run_.team.members[bounds.agent].name) +
                      (bounds.is_consistent() ? ",ok" : ",inconsistent") + box_cells(bounds) + ',' + text_cell(events);
  if (center) {
    for (std::size_t i = 0; i < run_.team.dimensions; ++i) cells += ',' + number_text(center->point[i]);
    cells += ',' + bound_text(center->worst_error, HUGE_VAL);
  }
  if (!bounds.fences.empty()) cells.append(",").append(to_string(bounds.health)).append(fence_cells(bounds));
  return cells + '\n';
}
