#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "zonoloc/numeric/ball.hpp"
#include "zonoloc/range/range.hpp"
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
  static constexpr std::size_t kMost = 8;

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

  /// A strip in the unbounded axes alone.
  struct Row {
    std::array<Ball, static_cast<std::size_t>(Dim)> normal;
    Interval range;
    int pivot = -1;  ///< The axis that it has been solved for.
  };

  static Interval product(Ball factor, Interval x) {
    const double spread = up(factor.radius * x.magnitude());
    return factor.middle * x + Interval{-spread, spread};
  }

  /// Gauss-Jordan elimination without divisions, in ball arithmetic, in which exact zeros stay exact.
  [[nodiscard]] Box<double, Dim> hull(Box<double, Dim> box) const {
    std::array<Row, kMost> rows{};
    for (std::size_t k = 0; k < size_; ++k) {
      rows[k].range = strips_[k].range;
      for (int i = 0; i < Dim; ++i) {
        if (box[i].is_bounded()) rows[k].range = rows[k].range - strips_[k].normal[i] * box[i];
        rows[k].normal.data()[i] = {box[i].is_bounded() ? 0 : strips_[k].normal[i], 0};
      }
    }
    for (int axis = 0; axis < Dim; ++axis) eliminate(rows, axis);
    for (const Row& row : rows) {
      const auto zeros = std::count_if(row.normal.begin(), row.normal.end(), [](Ball x) { return x.is_zero(); });
      if (row.pivot < 0 || zeros < Dim - 1) continue;
      const Interval factor = row.normal.data()[row.pivot].interval();
      if (factor.contains(0)) continue;
      const Interval a = row.range / factor.lower;
      const Interval b = row.range / factor.upper;
      box.set(row.pivot, intersect(box[row.pivot], {std::min(a.lower, b.lower), std::max(a.upper, b.upper)}));
    }
    return box;
  }

  static void eliminate(std::array<Row, kMost>& rows, int axis) {
    const auto size = [&](const Row& row) {
      return row.pivot < 0 && is_moderate(row.range) ? row.normal.data()[axis].clearance() : 0;
    };
    Row& pivot =
        *std::max_element(rows.begin(), rows.end(), [&](const Row& a, const Row& b) { return size(a) < size(b); });
    if (!(size(pivot) > 0)) return;
    pivot.pivot = axis;
    const Ball keep = pivot.normal.data()[axis];
    for (Row& row : rows) {
      const Ball take = row.normal.data()[axis];
      if (&row == &pivot || take.is_zero() || !is_moderate(row.range)) continue;
      for (std::size_t i = 0; i < Dim; ++i) row.normal[i] = determinant(keep, take, pivot.normal[i], row.normal[i]);
      row.normal.data()[axis] = {};
      row.range = product(keep, row.range) - product(take, pivot.range);
    }
  }

  std::array<Strip, kMost> strips_;
  std::size_t size_ = 0;
};

}  // namespace zonoloc::detail
