#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "zonoloc/filter/detail/paper/trajectory.hpp"
#include "zonoloc/numeric/reserved_vector.hpp"
#include "zonoloc/sets/detail/polytope/local_polytope.hpp"

namespace zonoloc::detail {

/// A set of states: a box, and halfspaces normal·(x − origin) ≤ offset that couple its bounded axes.
struct StatePolytope {
  Intervals box;
  std::vector<double> origin;
  ReservedVector<double> rows;  ///< For each halfspace: the normal, the offset, and the steps since it was of use.

  /// While the box is unbounded: the last few steps, which together may bound what no single step does.
  std::optional<Trajectory> history;

  [[nodiscard]] std::size_t stride() const { return box.size() + 2; }
  [[nodiscard]] std::size_t size() const { return rows.size() / stride(); }
  [[nodiscard]] bool is_bounded() const {
    return std::all_of(box.begin(), box.end(), [](Interval axis) { return axis.is_bounded(); });
  }
};

/// What the tight filter knows: the true state lies in `state` and has its position in `position`. The estimate is
/// empty if its position is.
template <int Dim>
struct Estimate {
  LocalPolytope<Dim> position;
  StatePolytope state;

  [[nodiscard]] bool is_empty() const { return position.is_empty(); }
};

}  // namespace zonoloc::detail
