#pragma once

#include "zonoloc/range/range.hpp"
#include "zonoloc/sets/detail/polytope/local_polytope.hpp"

namespace zonoloc::detail {

/// A range together with where its other end may be.
template <int Dim>
struct RangeConstraint {
  const Range& range;
  const LocalPolytope<Dim>& neighbour;  ///< Has facets.
  double drift;                         ///< The neighbour is within this distance of its polytope.

  /// The true position is at one of these distances from some point of the polytope.
  [[nodiscard]] Interval distances() const { return widened(true_distances(range), drift); }
};

}  // namespace zonoloc::detail
