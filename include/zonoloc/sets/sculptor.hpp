#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/sets/shape.hpp"

namespace zonoloc::detail {

/// The operations on shapes whose exact results are round, carried out with a bounded number of facets and always
/// to an outer set. It owns their scratch memory.
template <int Dim>
class Sculptor {
 public:
  /// `resolution` is about the number of sides that a circle gets.
  explicit Sculptor(int resolution)
      : budget_(static_cast<std::size_t>(Dim == 2 ? resolution / 2 : resolution)),
        fineness_(2.0 / (resolution * resolution)) {
    const int count = Dim == 2 ? resolution : 2 * resolution;
    for (int i = 0; i < count; ++i) compass_.push_back(spread_direction(i, count));
    candidates_.reserve(capacity() + compass_.size());
    cuts_.reserve(budget_);
    pending_.reserve(2 * Facets<Dim>::points_for(capacity()));
  }

  /// No shape of this sculptor has more facets.
  [[nodiscard]] std::size_t capacity() const { return 2 * Dim + compass_.size() + 3 * budget_; }

  /// Cuts shallower than this are not worth a facet.
  [[nodiscard]] double tolerance(const Shape<Dim>& shape) const { return fineness_ * shape.box().width(); }

  void clip(Shape<Dim>& shape, const Box<double, Dim>& box) {
    make_room(shape, 2 * Dim);
    shape.clip(box, candidates_);
  }

  bool cut(Shape<Dim>& shape, const Halfspace<Dim>& side, double tolerance) {
    make_room(shape, 1);
    return shape.cut(side, tolerance);
  }

  void intersect(Shape<Dim>& shape, const Shape<Dim>& other) {
    clip(shape, other.box());
    const double allowed = tolerance(shape) / 4;
    for (const Halfspace<Dim>& facet : other.facets().list()) {
      cut(shape, Shape<Dim>::moved(facet, other.origin(), shape.origin()), allowed);
    }
    shape.fit_box();
  }

  /// shape ⊕ ball. Moving the facets out would let corners run ahead, however short each step is, so the compass
  /// directions round them off every time.
  void grow(Shape<Dim>& shape, double radius) {
    Box<double, Dim> box = shape.box();
    for (int i = 0; i < Dim; ++i) box.set(i, box[i] + Interval{-radius, radius});
    if (!shape.has_facets()) return shape.reset(box);

    candidates_.clear();
    const auto pushed_out = [&](double offset) { return up(offset + radius * (1 + 8 * kEpsilon)); };
    for (const Halfspace<Dim>& facet : shape.facets().list()) {
      candidates_.push_back({{facet.normal, pushed_out(facet.offset)}});
    }
    const std::size_t own = candidates_.size();
    for (const Point<Dim>& normal : compass_) {
      candidates_.push_back({{normal, pushed_out(shape.support(normal, shape.origin()))}});
    }
    shape.reset(box, candidates_);
    for (std::size_t i = own; i < candidates_.size(); ++i) shape.cut(candidates_[i].side);
    candidates_.resize(own);
    shape.cut_deepest(candidates_, budget_, tolerance(shape) / 16);
    shape.fit_box();
  }

  /// shape ∩ (hull(cloud) ⊕ ball), for a local cloud. Each corner that sticks out is cut off along the direction
  /// from its nearest point of the hull, and the new corners take their turn. Of the present corners, only the
  /// suspects are looked at.
  template <class IsSuspect>
  void confine(Shape<Dim>& shape, const Cloud<Dim>& cloud, double radius, const IsSuspect& is_suspect) {
    if (!shape.has_facets()) return;
    if (cloud.empty()) return shape.reset(Box<double, Dim>::empty());
    pending_.clear();
    // In the plane, the first point of each segment is enough to name every corner.
    for (std::size_t i = 0; i < shape.facets().points().size(); i += Dim == 2 ? 2 : 1) {
      if (is_suspect(shape.facets().points()[i])) queue(shape.facets().points()[i]);
    }
    const double allowed = tolerance(shape);
    Point<Dim> anchor = cloud.front();
    cuts_.clear();
    for (std::size_t i = 0; i < pending_.size() && cuts_.size() < budget_ && shape.has_facets(); ++i) {
      const Point<Dim> corner = pending_[i];
      const auto has_removed = [&](const Halfspace<Dim>& side) {
        return side.normal.dot(corner) > side.offset + allowed;
      };
      if (std::any_of(cuts_.begin(), cuts_.end(), has_removed)) continue;
      const auto normal = separating_direction(cloud, corner, radius + allowed, anchor);
      if (!normal) continue;
      const Halfspace<Dim> side{*normal, extent(cloud, *normal) + padded_radius(cloud, radius)};
      if (!cut(shape, side, 0)) continue;
      cuts_.push_back(side);
      const Cloud<Dim>& points = shape.facets().points();
      for (std::size_t k = shape.has_facets() ? shape.facets().list().back().size : 0; k > 0; --k)
        queue(points[points.size() - k]);
    }
    if (!cuts_.empty()) shape.fit_box();
  }

 private:
  /// Evenly round the circle, or along a Fibonacci spiral on the sphere.
  static Point<Dim> spread_direction(int index, int count) {
    if constexpr (Dim == 2) {
      return {std::cos(2 * kPi * index / count), std::sin(2 * kPi * index / count)};
    } else {
      const double height = 1 - (2.0 * index + 1) / count;
      const double angle = kPi * (3 - std::sqrt(5.0)) * index;
      const double radius = std::sqrt(1 - height * height);
      return Point<3>(radius * std::cos(angle), radius * std::sin(angle), height).normalized();
    }
  }

  void make_room(Shape<Dim>& shape, std::size_t cuts) {
    if (shape.facets().list().size() + cuts <= capacity()) return;
    shape.simplify(compass_.size() + budget_, candidates_);
  }

  /// With the rounding of a cut's offset.
  static double padded_radius(const Cloud<Dim>& cloud, double radius) {
    Point<Dim> size = Point<Dim>::Zero();
    for (const Point<Dim>& point : cloud) size = size.cwiseMax(point.cwiseAbs());
    return radius + rounding_error(16, radius + size.sum());
  }

  void queue(const Point<Dim>& corner) {
    if (pending_.size() < pending_.capacity()) pending_.push_back(corner);
  }

  std::size_t budget_;  ///< The facets that one operation may add, and that growth carries over.
  double fineness_;
  std::vector<Point<Dim>> compass_;
  Candidates<Dim> candidates_;
  Cloud<Dim> pending_;
  ReservedVector<Halfspace<Dim>> cuts_;
};

}  // namespace zonoloc::detail
