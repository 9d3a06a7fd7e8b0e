#pragma once

#include "zonoloc/numeric/eigen.hpp"

namespace zonoloc {

/// The set {x : normal·x ≤ offset}.
template <int Dim>
struct Halfspace {
  Point<Dim> normal;
  double offset;
};

}  // namespace zonoloc
