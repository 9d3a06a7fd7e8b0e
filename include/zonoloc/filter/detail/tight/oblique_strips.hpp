#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "zonoloc/numeric/detail/ball.hpp"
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
      const double length = norm_bound(strips_[i].normal);
      strips_[i].range = strips_[i].range + distance * Interval{-length, length};
    }
  }

  void add(const Point<Dim>& normal, Interval range) { strips_[place_for(normal)] = {normal, range}; }

  /// Intersects a position with normal·x ∈ range.
  void narrow(LocalPolytope<Dim>& position, const Point<Dim>& normal, Interval range,
              OuterApproximator<Dim>& approximator) {
    if (max_norm(normal) == 0) {
      if (!range.contains(0)) position.reset(Box<double, Dim>::empty());
      return;
    }
    add(normal, range);
    apply(position, approximator);
  }

  void apply(LocalPolytope<Dim>& position, OuterApproximator<Dim>& approximator) {
    if (size_ == 0 || position.is_empty()) return;
    if (!position.has_facets()) position.reset(hull(position.box()));
    if (!position.has_facets()) return;
    for (std::size_t i = 0; i < size_; ++i) approximator.cut_to_strip(position, strips_[i].normal, strips_[i].range);
    clear();
  }

  /// The box that the strips leave of a box, by Gauss-Jordan elimination without divisions, in ball arithmetic, in
  /// which exact zeros stay exact.
  [[nodiscard]] Box<double, Dim> hull(Box<double, Dim> box) const {
    std::array<Row, kMost> rows{};
    std::array<Interval, kMost> ranges{};
    for (std::size_t k = 0; k < size_; ++k) {
      ranges[k] = strips_[k].range;
      for (int i = 0; i < Dim; ++i) {
        if (box[i].is_bounded())
          ranges[k] = ranges[k] - strips_[k].normal[i] * box[i];
        else
          rows[k].entries.data()[i].middle = strips_[k].normal[i];
      }
      rows[k].entries[Dim + k].middle = 1;
      if (!is_moderate(ranges[k])) rows[k] = {};
    }
    for (int axis = 0; axis < Dim; ++axis) eliminate(rows, axis);
    for (const Row& row : rows) {
      if (row.pivot >= 0) box.set(row.pivot, intersect(box[row.pivot], solve(row, ranges)));
    }
    return box;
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
      return std::abs(strips_[i].normal.dot(normal)) / norm(strips_[i].normal);
    };
    std::size_t best = 0;
    for (std::size_t i = 1; i < size_; ++i) best = alignment(i) > alignment(best) ? i : best;
    return best;
  }

  /// A combination of the strips: its normal in the unbounded axes, and then the weight of each strip.
  struct Row {
    std::array<Ball, Dim + kMost> entries;
    int pivot = -1;  ///< The axis that it has been solved for.
  };

  static void eliminate(std::array<Row, kMost>& rows, int axis) {
    Row* pivot = nullptr;
    for (Row& row : rows) {
      const double least = pivot != nullptr ? pivot->entries.data()[axis].clearance() : 0;
      if (row.pivot < 0 && row.entries.data()[axis].clearance() > least) pivot = &row;
    }
    if (pivot == nullptr) return;
    pivot->pivot = axis;
    for (Row& row : rows) {
      const Ball take = row.entries.data()[axis];
      if (&row == pivot || take.is_zero()) continue;
      for (std::size_t i = 0; i < row.entries.size(); ++i)
        row.entries[i] = determinant(pivot->entries.data()[axis], take, pivot->entries[i], row.entries[i]);
      row.entries.data()[axis] = {};
    }
  }

  static Interval solve(const Row& row, const std::array<Interval, kMost>& ranges) {
    for (int i = 0; i < Dim; ++i) {
      if (i != row.pivot && !row.entries.data()[i].is_zero()) return Interval::whole();
    }
    Ball sum;
    for (std::size_t k = 0; k < kMost; ++k) sum = sum + row.entries[Dim + k] * to_ball(ranges[k]);
    const Interval factor = row.entries.data()[row.pivot].interval();
    if (factor.contains(0) || !factor.is_bounded()) return Interval::whole();
    return spanning(sum.interval() / factor.lower, sum.interval() / factor.upper);
  }

  std::array<Strip, kMost> strips_;
  std::size_t size_ = 0;
};

}  // namespace zonoloc::detail
