#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "zonoloc/numeric/detail/ball.hpp"
#include "zonoloc/numeric/detail/reserved_vector.hpp"

namespace zonoloc::detail {

/// The same angle modulo 2π, within ±π. The radius grows by what the double nearest to 2π gets wrong.
inline Ball wrapped(Ball angle) {
  return {std::remainder(angle.middle, 2 * kPi), up(angle.radius + rounding_error(2, std::abs(angle.middle)))};
}

/// Whether two arcs share an angle modulo 2π. False only with proof.
inline bool overlap(Ball a, Ball b) {
  const Ball gap = wrapped(a + -b);
  return !(std::abs(gap.middle) > gap.radius);
}

/// The circle of headings in equal cells, of which a bounded number is in use.
///
/// Cell k stands for offset + [k, k + 1]·width ± slack. Turning moves the offset, and doubt about the turn adds to the
/// slack. Once that is half a cell, it is traded for a grid that is shifted by as much. So no step, however short,
/// loses anything to the grid.
class HeadingGrid {
 public:
  using Index = std::int64_t;

  /// A change of grid: the old cell k becomes the `count` new cells from k·multiplier / divisor on.
  struct Change {
    Index multiplier, divisor, count;
  };

  explicit HeadingGrid(std::size_t capacity) : capacity_(capacity) {
    cells_.reserve(capacity);
    old_cells_.reserve(capacity);
  }

  [[nodiscard]] std::size_t capacity() const { return capacity_; }
  [[nodiscard]] std::size_t size() const { return cells_.size(); }
  [[nodiscard]] double half_width() const { return up(width() / 2 + slack_) + kRounding; }
  [[nodiscard]] Ball arc(std::size_t slot) const {
    return {offset_ + (static_cast<double>(cells_[slot]) + 0.5) * width(), half_width()};
  }

  /// Covers an arc, with cells as fine as there is room for.
  void reset(Interval headings) {
    const Ball arc = headings.is_bounded() ? wrapped(to_ball(headings)) : Ball{0, kPi};
    total_ = static_cast<Index>(capacity_);
    while (total_ < kFinest && 2 * arc.radius < width() * static_cast<double>(capacity_) / 3) total_ *= 2;
    const double needed = std::min(std::floor(2 * arc.radius / width()) + 1, static_cast<double>(total_));
    offset_ = arc.radius < kPi ? arc.middle - needed * width() / 2 : 0;
    slack_ = kRounding;
    cells_.clear();
    for (Index k = 0; k < static_cast<Index>(needed); ++k) cells_.push_back(k);
  }

  void turn(Ball angle) {
    const Ball turned = wrapped(Ball{offset_, slack_} + angle);
    offset_ = turned.middle;
    slack_ = std::min(turned.radius, 2 * kPi);
  }

  /// Drops the cells that are not alive, and adapts the grid to the rest. `rebin` is called after each change, while
  /// for_each_move() tells what became of the cells; it says anew which are alive.
  template <class IsAlive, class Rebin>
  void adapt(const IsAlive& is_alive, const Rebin& rebin) {
    const auto apply = [&](const Change& change) {
      if (!plan(change, is_alive)) return false;
      rebin();
      return true;
    };
    double alive = 0;
    for (std::size_t slot = 0; slot < size(); ++slot) alive += is_alive(slot) ? 1 : 0;
    if (alive == 0) return;
    for (; total_ < kFinest && alive + 2 * slack_ / width() <= static_cast<double>(capacity_) / 3; alive *= 2)
      apply({2, 1, 2});
    while (2 * slack_ >= width()) {
      const double shifts = std::min(std::floor(2 * slack_ / width()), static_cast<double>(total_ - 1));
      // Cells that are much finer than the doubt gain nothing, and each would cost a hull over many.
      const bool is_too_fine = shifts > 16 && total_ > static_cast<Index>(capacity_);
      if (is_too_fine || !apply({1, 1, static_cast<Index>(shifts) + 1})) {
        apply({1, 2, 1});
        continue;
      }
      const bool is_whole = shifts == static_cast<double>(total_ - 1);
      offset_ -= shifts * width() / 2;
      slack_ = (is_whole ? 0 : std::max(0.0, slack_ - shifts * width() / 2)) + kRounding;
    }
  }

  /// Calls move(old slot, new slot) for each pair of cells in the last change.
  template <class Move>
  void for_each_move(const Move& move) const {
    for (std::size_t from = 0; from < old_cells_.size(); ++from) {
      if (old_cells_[from] < 0) continue;
      const Index first = old_cells_[from] * change_.multiplier / change_.divisor;
      auto to = static_cast<std::size_t>(std::lower_bound(cells_.begin(), cells_.end(), first) - cells_.begin());
      for (Index k = 0; k < change_.count; ++k, to = (to + 1) % size()) move(from, to);
    }
  }

  /// The shortest arc over the cells that are alive, of which there must be one.
  template <class IsAlive>
  [[nodiscard]] Ball cover(const IsAlive& is_alive) const {
    Index previous = 0;
    for (std::size_t slot = 0; slot < size(); ++slot) previous = is_alive(slot) ? cells_[slot] - total_ : previous;
    Index first = 0;
    Index widest_gap = 0;
    for (std::size_t slot = 0; slot < size(); ++slot) {
      if (!is_alive(slot)) continue;
      if (cells_[slot] - previous > widest_gap) first = cells_[slot];
      widest_gap = std::max(widest_gap, cells_[slot] - std::exchange(previous, cells_[slot]));
    }
    const double half = static_cast<double>(total_ - widest_gap) * width() / 2;
    return wrapped({offset_ + (static_cast<double>(first) + 0.5) * width() + half, half + half_width() + kRounding});
  }

 private:
  static constexpr Index kFinest = Index{1} << 24;
  /// Covers a few operations on angles below 8π, and the difference between 2π and its double.
  static constexpr double kRounding = 128 * kEpsilon;

  [[nodiscard]] double width() const { return 2 * kPi / static_cast<double>(total_); }

  /// Lists the new cells. False, with nothing changed, if they are too many.
  template <class IsAlive>
  bool plan(const Change& change, const IsAlive& is_alive) {
    const Index total = total_ * change.multiplier / change.divisor;
    const auto first = [&](std::size_t slot) { return cells_[slot] * change.multiplier / change.divisor; };
    Index overhang = 0;  // Past the end of the circle.
    for (std::size_t slot = 0; slot < size(); ++slot)
      overhang = is_alive(slot) ? first(slot) + change.count - total : overhang;
    old_cells_.clear();
    const auto append = [&](Index from, Index to) {
      for (Index k = old_cells_.empty() ? from : std::max(from, old_cells_.back() + 1); k < to; ++k) {
        if (old_cells_.size() == capacity_) return false;
        old_cells_.push_back(k);
      }
      return true;
    };
    if (!append(0, overhang)) return false;
    for (std::size_t slot = 0; slot < size(); ++slot) {
      if (is_alive(slot) && !append(first(slot), std::min(first(slot) + change.count, total))) return false;
    }
    for (std::size_t slot = 0; slot < size(); ++slot) cells_[slot] = is_alive(slot) ? cells_[slot] : -1;
    cells_.swap(old_cells_);
    total_ = total;
    change_ = change;
    return true;
  }

  std::size_t capacity_;
  Index total_ = 1;  ///< Cells round the circle: the capacity times a power of two.
  double offset_ = 0;
  double slack_ = 0;
  ReservedVector<Index> cells_;      ///< In use, in ascending order.
  ReservedVector<Index> old_cells_;  ///< Before the last change, or −1 for one that was dropped.
  Change change_{1, 1, 1};
};

}  // namespace zonoloc::detail
