#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include "zonoloc/filter/sensor.hpp"
#include "zonoloc/lp/program.hpp"
#include "zonoloc/sets/detail/polytope/outer_approximator.hpp"

namespace zonoloc::detail {

/// Fixes of combinations of the position's axes, such as x + y. An unbounded polytope is only a box and cannot hold
/// them, so they wait here, growing with the motion, until together they bound it.
template <int Dim>
class ObliqueStrips {
 public:
  void clear() { size_ = 0; }

  void travel(double distance) {
    for (std::size_t i = 0; i < size_; ++i) {
      const double growth = up(distance * norm_bound(strips_[i].normal));
      strips_[i].range = strips_[i].range + Interval{-growth, growth};
    }
  }

  /// Intersects a position with normal·x ∈ range.
  void narrow(LocalPolytope<Dim>& position, const Point<Dim>& normal, Interval range,
              OuterApproximator<Dim>& approximator) {
    if (normal.isZero(0)) {
      if (!range.contains(0)) position.reset(Box<double, Dim>::empty());
      return;
    }
    strips_[place_for(normal)] = {normal, range};
    apply(position, approximator);
  }

  void apply(LocalPolytope<Dim>& position, OuterApproximator<Dim>& approximator) {
    if (size_ == 0 || position.is_empty()) return;
    if (!position.has_facets()) position.reset(hull(position.box()));
    if (!position.has_facets()) return;
    for (std::size_t i = 0; i < size_; ++i) {
      const auto& [normal, range] = strips_[i];
      approximator.cut(position, position.localized({normal, range.upper}), 0);
      approximator.cut(position, position.localized({-normal, -range.lower}), 0);
    }
    position.fit_box();
    clear();
  }

 private:
  struct Strip {
    Point<Dim> normal = Point<Dim>::Zero();
    Interval range;
  };

  /// A free place, or else that of the most nearly parallel strip, so that the strips go on spanning what they did.
  std::size_t place_for(const Point<Dim>& normal) {
    if (size_ < strips_.size()) return size_++;
    const auto alignment = [&](std::size_t i) {
      return std::abs(strips_[i].normal.dot(normal)) / strips_[i].normal.norm();
    };
    std::size_t best = 0;
    for (std::size_t i = 1; i < size_; ++i) best = alignment(i) > alignment(best) ? i : best;
    return best;
  }

  [[nodiscard]] Box<double, Dim> hull(Box<double, Dim> box) const {
    System system;
    for (int i = 0; i < Dim; ++i) system.bounds.push_back(box[i]);
    for (std::size_t i = 0; i < size_; ++i)
      std::copy_n(strips_[i].normal.data(), Dim, system.add_row(strips_[i].range));
    Program program(system, LpSolver::dense);
    for (int i = 0; i < Dim; ++i) box.set(i, intersect(box[i], program.range_of(static_cast<std::size_t>(i))));
    return box;
  }

  std::array<Strip, 8> strips_;
  std::size_t size_ = 0;
};

}  // namespace zonoloc::detail
