#pragma once

#include <cstddef>
#include <vector>

#include "zonoloc/filter/detail/linear/window/window.hpp"
#include "zonoloc/numeric/detail/reserved_vector.hpp"
#include "zonoloc/sets/detail/polytope/local_polytope.hpp"

namespace zonoloc::detail {

/// Halfspaces normal·(x − origin) ≤ offset that couple the states.
struct Couplings {
  std::vector<double> origin;
  ReservedVector<double> rows;  ///< For each halfspace: the normal, the offset, and the steps since it was of use.

  [[nodiscard]] std::size_t stride() const { return origin.size() + 2; }
  [[nodiscard]] std::size_t size() const { return rows.size() / stride(); }
};

/// What the tight filter knows of a linear model's state. It lies in all of these, and is empty if its position is.
template <int Dim>
struct LinearEstimate {
  LocalPolytope<Dim> position;
  Intervals box;
  Window window;
  LocalPolytope<Dim> recorded;  ///< What the window already knows of the position, to tell which facets are new.
  Couplings couplings;          ///< In place of the window, while every step has a fix of the whole state.
  bool is_solved = true;        ///< The box is as small as the window can make it.

  [[nodiscard]] bool is_empty() const { return position.is_empty(); }
};

}  // namespace zonoloc::detail
