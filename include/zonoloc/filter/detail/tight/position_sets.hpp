#pragma once

#include <algorithm>
#include <cstddef>

#include "zonoloc/filter/methods.hpp"
#include "zonoloc/range/detail/ring_contractor.hpp"

namespace zonoloc::detail {

/// What the tight filter does to a polytope of positions, whatever the model. It owns the scratch memory for that.
template <int Dim>
class PositionSets {
 public:
  /// With outliers, sets are wide and round, and an operation runs out of cuts long before it reaches the tolerance.
  /// Passing over the shallow cuts is then faster, at about 1% of width.
  explicit PositionSets(const Tight& options)
      : approximator_(options.resolution, options.outliers.at_most == 0 ? 1
                                          : Dim == 2                    ? 2
                                                                        : 8),
        contractor_(approximator_.capacity()) {}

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
    const Point<Dim> shift = position.origin() - part.origin();
    const double allowed = approximator_.leeway(position);
    // The facets that the measurement has added follow those that the two have in common.
    const auto& sides = part.facets().list();
    auto added = sides.begin();
    for (const Halfspace<Dim>& side : position.facets().list()) {
      if (added != sides.end() && added->normal == side.normal && added->offset >= side.offset + side.normal.dot(shift))
        ++added;
    }
    const auto is_cut_off = [&](const Point<Dim>& corner) {
      return std::any_of(added, sides.end(), [&](const Halfspace<Dim>& side) {
        return side.normal.dot(corner + shift) > side.offset + allowed;
      });
    };
    approximator_.confine(position, JointHull<Dim>{{part, position.origin()}, {other, position.origin()}}, 0,
                          is_cut_off);
  }

 private:
  OuterApproximator<Dim> approximator_;
  RingContractor<Dim> contractor_;
};

}  // namespace zonoloc::detail
