#pragma once

#include <algorithm>
#include <cstddef>

#include "zonoloc/range/detail/ring_contractor.hpp"

namespace zonoloc::detail {

/// What the tight filter does to a polytope of positions, whatever the model. It owns the scratch memory for that.
template <int Dim>
class PositionSets {
 public:
  explicit PositionSets(int resolution) : approximator_(resolution), contractor_(approximator_.capacity()) {
    cloud_.reserve(2 * Facets<Dim>::points_for(approximator_.capacity()));
  }

  [[nodiscard]] std::size_t most_facets() const { return approximator_.capacity(); }
  OuterApproximator<Dim>& approximator() { return approximator_; }

  /// The whole space, with all the memory that it will ever need.
  [[nodiscard]] LocalPolytope<Dim> blank() const {
    LocalPolytope<Dim> position;
    position.reserve(most_facets());
    return position;
  }

  void narrow(LocalPolytope<Dim>& position, const RangeConstraint<Dim>& constraint) {
    if (!position.is_empty()) contractor_.narrow(position, constraint, approximator_);
  }

  void keep_away(LocalPolytope<Dim>& position, const LocalPolytope<Dim>& neighbour, double lift, double distance) {
    contractor_.keep_away(position, neighbour, lift, distance, approximator_);
  }

  /// position ← position ∩ hull(part ∪ other), where `part` is what a measurement has left of the position.
  void unite(LocalPolytope<Dim>& position, const LocalPolytope<Dim>& part, const LocalPolytope<Dim>& other) {
    const auto are_bounded = [&] { return position.has_facets() && other.has_facets() && part.has_facets(); };
    if (!are_bounded()) {
      approximator_.clip(position, {other.box().lower().cwiseMin(part.box().lower()),
                                    other.box().upper().cwiseMax(part.box().upper())});
      if (!are_bounded()) return;
    }
    cloud_.clear();
    const double error = part.append_points(position.origin(), cloud_);
    const Point<Dim> shift = position.origin() - part.origin();
    const double allowed = approximator_.tolerance(position);
    const auto& sides = part.facets().list();
    const auto is_cut_off = [&](const Point<Dim>& corner) {
      // The facets that the measurement has added come last.
      return std::any_of(sides.rbegin(), sides.rend(), [&](const Halfspace<Dim>& side) {
        return side.normal.dot(corner + shift) > side.offset + allowed;
      });
    };
    const double radius = std::max(error, other.append_points(position.origin(), cloud_));
    approximator_.confine(position, {cloud_, Point<Dim>::Zero()}, radius, is_cut_off);
  }

 private:
  OuterApproximator<Dim> approximator_;
  RingContractor<Dim> contractor_;
  Cloud<Dim> cloud_;
};

}  // namespace zonoloc::detail
