#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "zonoloc/numeric/detail/magnitudes.hpp"
#include "zonoloc/sets/box.hpp"
#include "zonoloc/sets/detail/polytope/facets.hpp"

namespace zonoloc::detail {

/// The box around box ⊕ ball.
template <int Dim>
Box<double, Dim> grown(Box<double, Dim> box, double radius) {
  if (box.is_empty()) return box;
  for (int i = 0; i < Dim; ++i) box.set(i, box[i] + Interval{-radius, radius});
  return box;
}

/// A halfspace that waits to be applied, with the last known depth of its cut.
template <int Dim>
struct Candidate {
  Halfspace<Dim> side;
  double depth = kInfinity;
};

template <int Dim>
using Candidates = ReservedVector<Candidate<Dim>>;

/// A convex set of positions anywhere in the world: a box, and within a bounded box the facets that cut it down.
/// Facets are "local", which means relative to origin(), a point near the set.
template <int Dim>
class LocalPolytope {
 public:
  using Bounds = Box<double, Dim>;

  void reserve(std::size_t facets) { facets_.reserve(facets); }

  [[nodiscard]] const Bounds& box() const { return box_; }
  [[nodiscard]] const Point<Dim>& origin() const { return origin_; }
  [[nodiscard]] const Facets<Dim>& facets() const { return facets_; }
  [[nodiscard]] bool is_empty() const { return box_.is_empty(); }
  /// Bounded and not empty.
  [[nodiscard]] bool has_facets() const { return !facets_.list().empty(); }

  void reset(const Bounds& box) {
    box_ = box;
    bool is_bounded = true;
    for (int i = 0; i < Dim; ++i)
      is_bounded &= -kHuge <= box[i].lower && box[i].lower <= box[i].upper && box[i].upper <= kHuge;
    if (is_bounded) {
      Point<Dim> radius;
      for (int i = 0; i < Dim; ++i) {
        origin_[i] = (box[i].lower + box[i].upper) / 2;
        radius[i] = up(std::max(box[i].upper - origin_[i], origin_[i] - box[i].lower));
      }
      return facets_.reset(radius);
    }
    for (int i = 0; i < Dim && !box.is_empty(); ++i) box_.set(i, tamed(box[i]));
    facets_.clear();
  }

  /// An upper bound on normal·(x − from) over a polytope with facets, for a normal of length 1 or less.
  [[nodiscard]] double support(const Point<Dim>& normal, const Point<Dim>& from) const {
    return moved({normal, extent(facets_.points(), normal) + 2 * facets_.slack()}, origin_, from).offset;
  }

  /// The corners relative to `from`, moved by `shift`.
  [[nodiscard]] ShiftedCloud<Dim> corners(const Point<Dim>& from, const Point<Dim>& shift) const {
    ShiftedCloud<Dim> cloud{facets_.points(), origin_ - from};
    cloud.shift += shift;
    return cloud;
  }

  /// How far from the hull of those corners the polytope can reach, with the rounding of their shift.
  [[nodiscard]] double corner_error(const Point<Dim>& from) const {
    // The shift takes a difference and a sum. Adding it to a corner takes 1, and so does leaving a third point.
    return facets_.slack() + rounding_error(4, norm1<Dim>(origin_ - from) + Dim * facets_.reach());
  }

  /// Rewrites a halfspace of length-1 normal from one origin to another, rounded outward.
  static Halfspace<Dim> moved(const Halfspace<Dim>& side, const Point<Dim>& from, const Point<Dim>& to) {
    const Point<Dim> shift = from - to;
    // The difference, Dim in the product, and the sum.
    const double error = rounding_error(Dim + 2, norm1(shift) + std::abs(side.offset));
    return {side.normal, side.offset + side.normal.dot(shift) + error};
  }

  /// Scales a local halfspace with any normal other than 0 to a normal of length 1, rounded outward.
  [[nodiscard]] Halfspace<Dim> normalized(const Halfspace<Dim>& side) const {
    const double largest = max_norm(side.normal);
    const Point<Dim> scaled = side.normal / largest;
    const double length = norm(scaled);
    // A side that is farther than this misses the set either way.
    const double offset = std::clamp(side.offset / largest / length, -4 * facets_.reach(), 4 * facets_.reach());
    // The normal and the offset are each divided twice, by the same numbers.
    return {scaled / length, offset + rounding_error(2, facets_.reach() + std::abs(offset))};
  }

  /// The same for a halfspace in the coordinates of the world.
  [[nodiscard]] Halfspace<Dim> localized(const Halfspace<Dim>& side) const {
    const double magnitude = abs_dot(side.normal, origin_) + std::abs(side.offset);
    // Dim in the product, and the difference.
    const double error = std::isinf(side.offset) ? 0 : rounding_error(Dim + 1, magnitude);
    return normalized({side.normal, side.offset - side.normal.dot(origin_) + error});
  }

  /// Applies a local halfspace with a normal of length 1. The box stays as it was until fit_box().
  bool cut(const Halfspace<Dim>& side, double tolerance = 0) {
    if (!facets_.cut(side, tolerance)) return false;
    if (!has_facets()) box_ = Bounds::empty();
    return true;
  }

  /// Moves the polytope, and returns how far it may be from where it should be.
  [[nodiscard]] double translate(const Point<Dim>& shift) {
    for (int i = 0; i < Dim; ++i) box_.set(i, box_[i] + Interval::point(shift[i]));
    origin_ += shift;
    return rounding_error(1, norm1(origin_));
  }

  /// Grows a polytope with facets as Facets::push_out() does.
  bool push_out(double distance, double allowed, Cloud<Dim>& scratch) {
    if (!facets_.push_out(distance, allowed, scratch)) return false;
    box_ = grown(box_, distance);
    return true;
  }

  void prune() { facets_.prune(); }

  /// Ends a series of cuts.
  void fit_box() {
    if (!has_facets()) return;
    prune();
    Point<Dim> lowest = facets_.points().front();
    Point<Dim> highest = lowest;
    for (const Point<Dim>& point : facets_.points()) extend(lowest, highest, point);
    for (int i = 0; i < Dim; ++i) {
      const Interval local{lowest[i] - 2 * facets_.slack(), highest[i] + 2 * facets_.slack()};
      box_.set(i, intersect(box_[i], local + Interval::point(origin_[i])));
    }
    if (box_.is_empty()) facets_.clear();
  }

  /// Intersects with a box.
  void clip(const Bounds& box, Candidates<Dim>& scratch) {
    const Bounds common = intersect(box_, box);
    if (!has_facets() || common.is_empty()) return reset(common);
    if (common.width() < tuning::kShareForNewMesh * facets_.reach()) {
      // Rounding errors are relative to the size at the last reset, so a much smaller set starts afresh.
      collect_facets(scratch);
      reset(common, scratch);
      cut_deepest(scratch, scratch.size(), 0);
    } else if (!cut_to_box(std::exchange(box_, common))) {
      return;
    }
    fit_box();
  }

  /// Keeps the box and at most `limit` other facets. The origin stays, so local data held elsewhere remain valid.
  void simplify(std::size_t limit, Candidates<Dim>& scratch) {
    if (!has_facets()) return;
    collect_facets(scratch);
    Point<Dim> radius;
    for (int i = 0; i < Dim; ++i) radius[i] = (box_[i] - Interval::point(origin_[i])).magnitude();
    facets_.reset(radius);
    cut_to_box(Bounds::whole());
    cut_deepest(scratch, limit, 0);
    prune();
  }

  /// Resets, and moves local candidates along to the new origin.
  void reset(const Bounds& box, Candidates<Dim>& candidates) {
    const Point<Dim> old_origin = origin_;
    reset(box);
    for (Candidate<Dim>& candidate : candidates) candidate.side = moved(candidate.side, old_origin, origin_);
  }

  /// Applies up to `limit` candidates, deepest first. Depths only fall, so an old one that is still near the top of
  /// the list spares measuring the others again.
  void cut_deepest(Candidates<Dim>& candidates, std::size_t limit, double tolerance) {
    const auto shallower = [](const Candidate<Dim>& a, const Candidate<Dim>& b) { return a.depth < b.depth; };
    for (Candidate<Dim>& candidate : candidates) candidate.depth = facets_.depth(candidate.side);
    while (limit > 0 && !candidates.empty()) {
      Candidate<Dim>& best = *std::max_element(candidates.begin(), candidates.end(), shallower);
      if (!(best.depth > tolerance)) return;
      if (cut(best.side, std::max(tolerance, best.depth / 2))) {
        best.depth = -kInfinity;
        --limit;
      } else {
        const double depth = facets_.depth(best.side);
        // It must fall even where rounding lets the depth and the cut disagree.
        const bool is_worth_waiting = best.depth > tuning::kLeastWaitInMargins * facets_.slack();
        best.depth = depth <= best.depth / 2 ? depth : is_worth_waiting ? best.depth / 2 : -kInfinity;
      }
    }
  }

 private:
  void collect_facets(Candidates<Dim>& candidates) const {
    candidates.clear();
    for (const Halfspace<Dim>& facet : facets_.list()) candidates.push_back({facet});
  }

  /// Cuts by the sides of the box that are inside an earlier one, and says whether that removed anything.
  bool cut_to_box(const Bounds& earlier) {
    bool is_cut = false;
    for (int i = 0; i < Dim; ++i) {
      const Interval local = box_[i] - Interval::point(origin_[i]);
      if (box_[i].upper < earlier[i].upper) is_cut |= cut({on_axis<Dim>(i, 1), local.upper});
      if (box_[i].lower > earlier[i].lower) is_cut |= cut({on_axis<Dim>(i, -1), -local.lower});
    }
    return is_cut;
  }

  Bounds box_ = Bounds::whole();
  Point<Dim> origin_ = Point<Dim>::Zero();
  Facets<Dim> facets_;
};

}  // namespace zonoloc::detail
