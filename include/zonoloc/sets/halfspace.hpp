#pragma once

#include "zonoloc/numeric/eigen.hpp"

namespace zonoloc {

/// The set {x : normal·x ≤ offset}.
template <int Dim>
struct Halfspace {
  Point<Dim> normal;  ///< It points out of the set, and may have any length but 0.
  double offset;      ///< The most that normal·x may be.
};

}  // namespace zonoloc
