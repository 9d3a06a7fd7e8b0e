#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/sets/detail/polytope/hulls.hpp"

namespace zonoloc::detail {

/// The operations on polytopes whose exact results are round, carried out with a bounded number of facets and always
/// to an outer set. It owns their scratch memory.
template <int Dim>
class OuterApproximator {
 public:
  /// `resolution` is about the number of sides that a circle gets.
  explicit OuterApproximator(int resolution)
      : budget_(static_cast<std::size_t>(Dim == 2 ? resolution / 2 : resolution)),
        fineness_(tuning::kFineness / (resolution * resolution)) {
    const int count = Dim == 2 ? resolution : 2 * resolution;
    compass_.reserve(static_cast<std::size_t>(count));
    for (int i = 0; i < count; ++i) compass_.push_back(spread_direction(i, count));
    candidates_.reserve(capacity() + compass_.size());
    cuts_.reserve(budget_);
    // The corners, and in space as many again from the cuts. What does not fit is not looked at.
    pending_.reserve((Dim - 1) * Facets<Dim>::points_for(capacity()));
  }

  /// Before the first grow_roughly(), so that it does not allocate.
  void reserve_for_rough_growth() { velocities_.reserve(Facets<Dim>::points_for(capacity())); }

  /// No polytope of this approximator has more facets.
  [[nodiscard]] std::size_t capacity() const { return 2 * Dim + compass_.size() + 3 * budget_; }

  /// Cuts shallower than this are not worth a facet.
  [[nodiscard]] double tolerance(const LocalPolytope<Dim>& polytope) const {
    return fineness_ * polytope.box().width();
  }

  void clip(LocalPolytope<Dim>& polytope, const Box<double, Dim>& box) {
    make_room(polytope, 2 * Dim);
    polytope.clip(box, candidates_);
    ZONOLOC_ASSERT(has_room_for(polytope));
  }

  bool cut(LocalPolytope<Dim>& polytope, const Halfspace<Dim>& side, double tolerance) {
    make_room(polytope, 1);
    const bool is_cut = polytope.cut(side, tolerance);
    ZONOLOC_ASSERT(has_room_for(polytope));
    return is_cut;
  }

  /// Intersects with normal·x ∈ range, in the coordinates of the world. An unbounded polytope stays as it is.
  void cut_to_strip(LocalPolytope<Dim>& polytope, const Point<Dim>& normal, Interval range) {
    if (!polytope.has_facets() || max_norm(normal) == 0) return;
    cut(polytope, polytope.localized({normal, range.upper}), 0);
    cut(polytope, polytope.localized({-normal, -range.lower}), 0);
    polytope.fit_box();
  }

  void intersect(LocalPolytope<Dim>& polytope, const LocalPolytope<Dim>& other) {
    clip(polytope, other.box());
    const double allowed = tuning::kIntersectionTolerance * tolerance(polytope);
    for (const Halfspace<Dim>& facet : other.facets().list()) {
      cut(polytope, LocalPolytope<Dim>::moved(facet, other.origin(), polytope.origin()), allowed);
    }
    polytope.fit_box();
  }

  /// polytope ⊕ ball. Moving the facets out would let corners run ahead, however short each step is, so the compass
  /// directions round them off every time.
  void grow(LocalPolytope<Dim>& polytope, double radius) {
    const Box<double, Dim> box = grown(polytope.box(), radius);
    if (!polytope.has_facets()) return polytope.reset(box);

    candidates_.clear();
    for (const Halfspace<Dim>& facet : polytope.facets().list()) candidates_.push_back({pushed_out(facet, radius)});
    const std::size_t own = candidates_.size();
    for (const Point<Dim>& normal : compass_) {
      candidates_.push_back({pushed_out<Dim>({normal, polytope.support(normal, polytope.origin())}, radius)});
    }
    polytope.reset(box, candidates_);
    for (std::size_t i = own; i < candidates_.size(); ++i) polytope.cut(candidates_[i].side);
    candidates_.resize(own);
    polytope.cut_deepest(candidates_, budget_, tuning::kGrowthTolerance * tolerance(polytope));
    ZONOLOC_ASSERT(has_room_for(polytope));
    polytope.fit_box();
  }

  /// The same for a set that is not published. It only pushes the mesh out until that has cost a few tolerances.
  void grow_roughly(LocalPolytope<Dim>& polytope, double radius) {
    if (!polytope.has_facets() ||
        !polytope.push_out(radius, tuning::kRoughGrowthTolerance * tolerance(polytope), velocities_))
      grow(polytope, radius);
  }

  /// polytope ∩ (hull ⊕ ball). Each corner that sticks out by more than `allowed` is cut off along the direction from
  /// its nearest point of the hull, and the new corners take their turn. Of the present corners, only the suspects are
  /// looked at.
  template <class Hull, class IsSuspect>
  void confine(LocalPolytope<Dim>& polytope, Hull hull, double radius, double allowed, const IsSuspect& is_suspect) {
    if (!polytope.has_facets()) return;
    const Facets<Dim>& facets = polytope.facets();
    Point<Dim> anchor = hull.seek(facets.points().front());
    const auto queue = [&](std::size_t corner) {
      const bool is_far = squared_distance(facets.points()[corner], anchor) > (radius + allowed) * (radius + allowed);
      if (is_far && pending_.size() < pending_.capacity()) pending_.push_back(facets.vertex(corner));
    };
    pending_.clear();
    for (std::size_t i = 0; i < facets.points().size(); ++i) {
      if (is_suspect(facets.points()[i])) queue(i);
    }
    cuts_.clear();
    for (std::size_t i = 0; i < pending_.size() && cuts_.size() < budget_ && polytope.has_facets(); ++i) {
      const auto depth_of = [&](const Halfspace<Dim>& side) {
        return side.normal.dot(pending_[i].point) - side.offset;
      };
      if (std::any_of(cuts_.rbegin(), cuts_.rend(), [&](const auto& side) { return depth_of(side) > allowed; }))
        continue;
      const auto normal = separating_direction<Dim>(hull, pending_[i], radius + allowed, anchor);
      if (!normal) continue;
      const Halfspace<Dim> side = pushed_out<Dim>({*normal, hull.support(*normal)}, radius);
      if (!(depth_of(side) > allowed / 2) || !cut(polytope, side, 0)) continue;
      cuts_.push_back(side);
      for (std::size_t k = 0; k < facets.points().size(); ++k) {
        if (facets.is_new(k)) queue(k);
      }
    }
    if (!cuts_.empty()) polytope.fit_box();
  }

 private:
  /// Evenly round the circle, or along a Fibonacci spiral on the sphere.
  static Point<Dim> spread_direction(int index, int count) {
    if constexpr (Dim == 2) {
      return unit_vector(2 * kPi * index / count);
    } else {
      const double height = 1 - (2.0 * index + 1) / count;
      const double angle = kPi * (3 - std::sqrt(5.0)) * index;
      const double radius = std::sqrt(1 - height * height);
      return Point<3>(radius * std::cos(angle), radius * std::sin(angle), height).normalized();
    }
  }

  /// Whether it is within what a polytope of this approximator has reserved.
  [[nodiscard]] bool has_room_for(const LocalPolytope<Dim>& polytope) const {
    return polytope.facets().list().size() <= capacity() &&
           polytope.facets().points().size() <= Facets<Dim>::points_for(capacity());
  }

  void make_room(LocalPolytope<Dim>& polytope, std::size_t cuts) {
    if (polytope.facets().list().size() + cuts <= capacity()) return;
    polytope.prune();
    if (polytope.facets().list().size() + cuts <= capacity()) return;
    polytope.simplify(compass_.size() + budget_, candidates_);
  }

  std::size_t budget_;  ///< The facets that one operation may add, and that growth carries over.
  double fineness_;
  std::vector<Point<Dim>> compass_;
  Candidates<Dim> candidates_;           ///< Scratch: the facets that wait for a new mesh.
  Cloud<Dim> velocities_;                ///< Scratch of grow_roughly().
  ReservedVector<Vertex<Dim>> pending_;  ///< Scratch of confine(): the corners to look at,
  ReservedVector<Halfspace<Dim>> cuts_;  ///< and the cuts so far.
};

}  // namespace zonoloc::detail
