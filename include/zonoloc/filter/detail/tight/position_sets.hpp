#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "zonoloc/filter/methods.hpp"
#include "zonoloc/range/detail/ring_contractor.hpp"

namespace zonoloc::detail {

/// What the tight filter does to a polytope of positions, whatever the model. It owns the scratch memory for that.
template <int Dim>
class PositionSets {
 public:
  explicit PositionSets(const Tight& options)
      : approximator_(options.resolution),
        contractor_(approximator_.capacity()),
        has_outliers_(options.outliers.at_most > 0) {}

  [[nodiscard]] std::size_t most_facets() const { return approximator_.capacity(); }
  OuterApproximator<Dim>& approximator() { return approximator_; }

  /// The whole space, with all the memory that it will ever need.
  [[nodiscard]] LocalPolytope<Dim> blank() const {
    LocalPolytope<Dim> position;
    position.reserve(most_facets());
    return position;
  }

  void narrow(LocalPolytope<Dim>& position, const RangeConstraint<Dim>& constraint) {
    if (position.is_empty()) return;
    if (has_outliers_) coarseness_ = coarseness(position, constraint);
    contractor_.narrow(position, constraint, approximator_, coarseness_);
  }

  void keep_away(LocalPolytope<Dim>& position, const LocalPolytope<Dim>& neighbour, double lift, double distance) {
    contractor_.keep_away(position, neighbour, lift, distance, approximator_);
  }

  /// position ← position ∩ hull(part ∪ other), where `part` is what a measurement has left of the position.
  void unite(LocalPolytope<Dim>& position, const LocalPolytope<Dim>& part, const LocalPolytope<Dim>& other) {
    Box<double, Dim> joint = other.box();
    for (int i = 0; i < Dim; ++i) joint.set(i, spanning(joint[i], part.box()[i]));
    approximator_.clip(position, joint);
    if (position.has_facets() && part.has_facets() && other.has_facets()) confine(position, part, other);
    coarseness_ = 1;
  }

 private:
  /// With outliers, an operation runs out of cuts before it reaches the tolerance, so it passes over the shallow ones.
  /// And where a set spans the whole ring, the hull fills in nearly all that a range removes, so only deep cuts count.
  static double coarseness(const LocalPolytope<Dim>& position, const RangeConstraint<Dim>& constraint) {
    const double span = position.box().width() / (2 * constraint.distances().upper);
    return span > 0 ? 3 + (Dim == 2 ? 16 : 48) * std::pow(std::min(span, 1 / span), 12) : 3;
  }

  void confine(LocalPolytope<Dim>& position, const LocalPolytope<Dim>& part, const LocalPolytope<Dim>& other) {
    const Point<Dim> shift = position.origin() - part.origin();
    const double allowed = coarseness_ * approximator_.tolerance(position);
    // The facets that the measurement has added follow those that the two have in common.
    const auto& sides = part.facets().list();
    auto added = sides.begin();
    for (const Halfspace<Dim>& side : position.facets().list()) {
      if (added != sides.end() && squared_distance(added->normal, side.normal) == 0 &&
          added->offset >= side.offset + side.normal.dot(shift))
        ++added;
    }
    const auto is_cut_off = [&](const Point<Dim>& corner) {
      const Point<Dim> local = corner + shift;
      return std::any_of(added, sides.end(),
                         [&](const Halfspace<Dim>& side) { return side.normal.dot(local) > side.offset + allowed; });
    };
    approximator_.confine(position, JointHull<Dim>{{part, position.origin()}, {other, position.origin()}}, 0, allowed,
                          is_cut_off);
  }
  OuterApproximator<Dim> approximator_;
  RingContractor<Dim> contractor_;
  bool has_outliers_;
  double coarseness_ = 1;  ///< Of the latest narrow(), for the unite() that follows it.
};

}  // namespace zonoloc::detail
