// A filter's set of states in a form that every model can write, and its public form.
#pragma once

#include <cstddef>
#include <vector>

#include "zonoloc/filter/detail/core/dynamics.hpp"

namespace zonoloc::detail {

/// The states origin + (the first variables), over the variables that meet the system. Variables count as bounded
/// by their magnitude only, so the origin should be near the middle.
struct StateSystem {
  /// A box, with room for `extra` further variables.
  explicit StateSystem(const Intervals& box, std::size_t extra = 0) : origin(box.size()) {
    system.bounds = Intervals(box.size() + extra);
    for (std::size_t i = 0; i < box.size(); ++i) {
      origin[i] = box[i].is_bounded() ? to_ball(box[i]).middle : 0;
      system.bounds[i] = box[i] - Interval::point(origin[i]);
    }
  }

  /// Adds the facets of a polytope of positions.
  template <int Dim>
  void add_facets(const LocalPolytope<Dim>& position, const Axes<Dim>& axes) {
    Point<Dim> center;
    for (std::size_t i = 0; i < Dim; ++i) center.data()[i] = origin[axes[i]];
    for (const Halfspace<Dim>& facet : position.facets().list()) {
      double* const row =
          system.add_row({-kInfinity, LocalPolytope<Dim>::moved(facet, position.origin(), center).offset});
      for (std::size_t i = 0; i < Dim; ++i) row[axes[i]] = facet.normal.data()[i];
    }
  }

  std::vector<double> origin;
  System system;
};

/// Each variable becomes a factor, and each row that cuts a constraint with a slack.
template <class Set>
Set to_set(const StateSystem& states) {
  const System& system = states.system;
  std::vector<double> h;
  for (const Interval& bound : system.bounds) h.push_back(bound.magnitude());
  std::vector<const double*> rows;
  std::vector<double> b;
  for (std::size_t i = 0; i < system.rows(); ++i) {
    Interval values{0, 0};
    for (std::size_t j = 0; j < system.variables(); ++j) values = values + system.row(i)[j] * Interval{-h[j], h[j]};
    const Interval range = intersect(system.ranges[i], values);
    if (range.is_empty() || !range.is_bounded() || (range.lower == values.lower && range.upper == values.upper))
      continue;
    rows.push_back(system.row(i));
    b.push_back(to_ball(range).middle);
    h.push_back(to_ball(range).radius);
  }
  const auto index = [](std::size_t i) { return static_cast<Eigen::Index>(i); };
  typename Set::MatrixX A = Set::MatrixX::Zero(index(rows.size()), index(h.size()));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < system.variables(); ++j) A(index(i), index(j)) = rows[i][j];
    A(index(i), index(system.variables() + i)) = 1;
  }
  return {Set::MatrixX::Identity(index(states.origin.size()), index(h.size())),
          view(states.origin.data(), states.origin.size()), A, view(b.data(), b.size()), view(h.data(), h.size())};
}

}  // namespace zonoloc::detail
