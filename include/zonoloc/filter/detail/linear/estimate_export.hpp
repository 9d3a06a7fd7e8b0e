// The tight filter's estimate in the public set types.
#pragma once

#include <cstddef>

#include "zonoloc/filter/detail/linear/estimate.hpp"
#include "zonoloc/sets/strips.hpp"

namespace zonoloc::detail {

template <int Dim>
Box<> outer_box(const Estimate<Dim>& estimate, const Axes<Dim>& axes) {
  Intervals box = estimate.state.box;
  set_position<Dim>(box, axes, estimate.position.box());
  return to_box(box);
}

/// The box, with one more factor and constraint for each halfspace of the state and of the position.
template <int Dim>
ConstrainedZonotope<double> to_zonotope(const Estimate<Dim>& estimate, const Axes<Dim>& axes) {
  const StatePolytope& state = estimate.state;
  const std::size_t n = state.box.size();
  ConstrainedZonotope<double> set = outer_box(estimate, axes);
  for (std::size_t i = 0; i < state.size(); ++i) {
    const double* const row = state.rows.data() + i * state.stride();
    set = cut(set, view(row, n), view(state.origin.data(), n), {-kInfinity, row[n]});
  }
  Eigen::VectorXd normal = Eigen::VectorXd::Zero(set.dimension());
  Eigen::VectorXd origin = normal;
  for (const Halfspace<Dim>& facet : estimate.position.facets().list()) {
    for (int i = 0; i < Dim; ++i) {
      normal.data()[axes.data()[i]] = facet.normal[i];
      origin.data()[axes.data()[i]] = estimate.position.origin()[i];
    }
    set = cut(set, normal, origin, {-kInfinity, facet.offset});
  }
  return set;
}

template <int Dim>
Box<> state_hull(const Estimate<Dim>& estimate, const Axes<Dim>& axes) {
  Box<> box = outer_box(estimate, axes);
  const Box<> hull = intersect(to_zonotope(estimate, axes).interval_hull(), box);
  return hull.is_empty() ? box : hull;
}

}  // namespace zonoloc::detail
