#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "zonoloc/filter/detail/core/state_system.hpp"
#include "zonoloc/filter/detail/linear/window/strip_selection.hpp"

namespace zonoloc::detail {

/// Finds the box of a window's newest state, and keeps the window within its limits. It owns the scratch memory.
class WindowSolver {
 public:
  explicit WindowSolver(const WindowLimits& limits)
      : limits_(limits),
        composer_(limits.states),
        program_(limits),
        selection_(limits),
        found_(limits.states),
        image_(limits.states),
        normal_(limits.states) {}

  [[nodiscard]] const WindowLimits& limits() const { return limits_; }
  Composer& composer() { return composer_; }

  void advance(Window& window, const ConstTransition& link, const Intervals& box) {
    window.add_knot(link, box);
    window.shorten(limits_.knots, composer_);
    if (window.knots() == limits_.knot_room()) window.remove(0, composer_);
  }

  /// Narrows the newest box to what the window allows, and lets `inspect` ask the program for more. False if the
  /// window is proven empty.
  ///
  /// A solution is only precise relative to the first box and its images. Where those dwarf it, as after an unknown
  /// start or with an unstable model, the first box is narrowed by the later strips, or else given up, and the
  /// solution is repeated.
  template <class Inspect>
  bool tighten(Window& window, const Inspect& inspect) {
    for (int round = 0;; ++round) {
      program_.load(window);
      if (narrow_box(window, window.newest()).is_empty) return false;
      if (round == tuning::kMostRounds || window.knots() == 1) break;
      const bool is_imprecise = is_limited_by_rounding(window);
      if (is_imprecise || is_first_box_stale(window)) {
        const Outcome first = narrow_box(window, 0);
        if (first.is_empty || (first.has_collapsed && !carry_boxes(window))) return false;
        if (first.has_collapsed) continue;
        if (is_imprecise || !window.has_strips(0)) {
          window.remove(0, composer_);
          continue;
        }
      }
      break;
    }
    inspect(program_);
    if (window.strips().size() > limits_.strips || is_crowded(window)) selection_.prune(window, program_);
    keep_box(window);
    return true;
  }

  /// normal·x ∈ range for one state of the newest knot.
  void add_axis(Window& window, std::size_t state, Interval range) {
    for (std::size_t j = 0; j < normal_.size(); ++j) normal_[j] = j == state ? 1 : 0;
    if (disclosed(range).is_bounded()) window.keep_strip(normal_.data(), range);
  }

 private:
  /// What the program says of one state of the newest knot.
  struct Finding {
    Interval range;
    double reach = 0;
    bool is_determined = false;
  };

  struct Outcome {
    bool is_empty = false;
    bool has_collapsed = false;  ///< Some vast width has shrunk by orders of magnitude.
  };

  static bool dwarfs(Interval a, Interval b) {
    return width(a) > tuning::kVast && width(a) > tuning::kCollapse * width(b);
  }

  Outcome narrow_box(Window& window, std::size_t knot) {
    Outcome outcome;
    for (std::size_t i = 0; i < limits_.states && !outcome.is_empty; ++i) {
      Interval& axis = window.box(knot)[i];
      const Interval range = program_.solve_state(window, knot, i);
      const Interval narrowed = intersect(axis, range);
      if (knot == window.newest()) found_[i] = {range, program_.reach()};
      outcome.is_empty = narrowed.is_empty();
      outcome.has_collapsed |= dwarfs(axis, narrowed);
      axis = narrowed;
    }
    return outcome;
  }

  /// Whether rounding may be most of the width of some state that has been determined. A state counts only if all
  /// that feed it are determined too. Otherwise it would soon be lost again, and the old strips are still needed.
  bool is_limited_by_rounding(const Window& window) {
    const Interval* const box = window.box(window.newest());
    const ConstTransition link = window.link(window.newest());
    const std::size_t n = limits_.states;
    for (std::size_t i = 0; i < n; ++i) {
      if (!(found_[i].reach < tuning::kHopelessReach)) return true;
      found_[i].is_determined = width(box[i]) < std::max(tuning::kVast, tuning::kImpreciseShare * found_[i].reach);
    }
    for (std::size_t pass = 0; pass < n; ++pass) {
      for (std::size_t k = 0; k < n * n; ++k) {
        const double inflow = std::abs(link.row(k / n)[k % n]) * width(box[k % n]);
        if (!found_[k % n].is_determined && inflow > tuning::kImpreciseShare * found_[k / n].reach)
          found_[k / n].is_determined = false;
      }
    }
    for (std::size_t i = 0; i < n; ++i) {
      const double share = width(box[i]) / found_[i].reach;
      if (found_[i].is_determined && found_[i].reach > tuning::kVast && share > tuning::kExactShare &&
          share < tuning::kImpreciseShare)
        return true;
    }
    return false;
  }

  [[nodiscard]] bool is_first_box_stale(const Window& window) const {
    for (std::size_t i = 0; i < limits_.states; ++i) {
      if (dwarfs(window.box(0)[i], window.box(window.newest())[i])) return true;
    }
    return false;
  }

  /// Passes a narrower first box on to the others. False if one becomes empty.
  bool carry_boxes(Window& window) {
    for (std::size_t knot = 1; knot < window.knots(); ++knot) {
      window.link(knot).map(window.box(knot - 1), image_.data());
      for (std::size_t i = 0; i < limits_.states; ++i) {
        if ((window.box(knot)[i] = intersect(window.box(knot)[i], image_[i])).is_empty()) return false;
      }
    }
    return true;
  }

  /// Whether the next knot would find no knot without strips to take the place of.
  [[nodiscard]] bool is_crowded(const Window& window) const {
    std::size_t occupied = 0;
    for (std::size_t knot = 0; knot < window.knots(); ++knot) occupied += window.has_strips(knot) ? 1U : 0U;
    return occupied >= limits_.knots;
  }

  /// The solver sees only the first box. What the newest knows beyond the solution becomes a strip.
  void keep_box(Window& window) {
    for (std::size_t i = 0; i < limits_.states && window.knots() > 1; ++i) {
      const Interval axis = window.box(window.newest())[i];
      if (width(axis) < tuning::kShareForAxisStrip * width(found_[i].range) && width(found_[i].range) < tuning::kVast)
        add_axis(window, i, axis);
    }
  }

  WindowLimits limits_;
  Composer composer_;
  WindowProgram program_;
  StripSelection selection_;
  std::vector<Finding> found_;
  Intervals image_;
  std::vector<double> normal_;
};

/// The window as one system. Its variables are the knots from the newest back, and then the factors of the noise.
inline StateSystem to_system(const Window& window, std::size_t n) {
  std::size_t extra = window.newest() * n;
  for (std::size_t knot = 1; knot < window.knots(); ++knot) extra += window.link(knot).generators();
  Intervals boxes;
  for (std::size_t knot = window.knots(); knot-- > 0;) {
    for (std::size_t i = 0; i < n; ++i) boxes.push_back(disclosed(window.box(knot)[i]));
  }
  std::size_t factor = boxes.size();
  boxes.resize(n + extra, {-1, 1});
  StateSystem set(boxes);
  const auto first = [&](std::size_t knot) { return (window.newest() - knot) * n; };
  // Adds the last row's terms at the variables' origins to its range.
  const auto localize = [&](const double* row) {
    for (std::size_t j = 0; j < boxes.size(); ++j) {
      if (row[j] != 0) set.system.ranges.back() = set.system.ranges.back() - row[j] * Interval::point(set.origin[j]);
    }
  };
  for (std::size_t knot = 1; knot < window.knots(); factor += window.link(knot++).generators()) {
    const ConstTransition link = window.link(knot);
    for (std::size_t i = 0; i < n; ++i) {
      Interval range = Interval::point(link.shift()[i]) + Interval{-link.axes()[i], link.axes()[i]};
      for (std::size_t j = 0; j < n; ++j)
        range = range + up(link.doubt(i)[j] * window.box(knot - 1)[j].magnitude()) * Interval{-1, 1};
      double* const row = set.system.add_row(disclosed(range));
      row[first(knot) + i] = 1;
      for (std::size_t j = 0; j < n; ++j) row[first(knot - 1) + j] = -link.row(i)[j];
      for (std::size_t k = 0; k < link.generators(); ++k) row[factor + k] = -link.generator(k)[i];
      localize(row);
    }
  }
  for (std::size_t i = 0; i < window.strips().size(); ++i) {
    double* const row = set.system.add_row(window.strips()[i].range);
    std::copy_n(window.normal(i), n, row + first(window.strips()[i].knot));
    localize(row);
  }
  set.origin.resize(n);
  return set;
}

}  // namespace zonoloc::detail
