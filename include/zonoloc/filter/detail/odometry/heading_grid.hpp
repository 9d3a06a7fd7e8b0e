#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>

#include "zonoloc/filter/detail/odometry/angles.hpp"
#include "zonoloc/filter/detail/tuning.hpp"
#include "zonoloc/numeric/detail/reserved_vector.hpp"

namespace zonoloc::detail {

/// The slots from `begin` up to `end`. Past the capacity, they go on from slot 0.
struct SlotRun {
  std::size_t begin;
  std::size_t end;
};

/// The circle of headings in equal *cells*, of which a bounded number is in use. Those have *slots*, in order.
///
/// Cell k stands for offset + [k, k + 1]·width ± slack. Turning moves the offset, and doubt about the turn adds to the
/// slack. Once that is half a cell, it is traded for a grid that is shifted by as much. So no step, however short,
/// loses anything to the grid.
class HeadingGrid {
 public:
  /// For each slot after a change of grid, the earlier slots whose headings it has taken over.
  using Sources = FixedVector<SlotRun>;

  explicit HeadingGrid(std::size_t capacity)
      : capacity_(capacity), cells_(capacity), new_cells_(capacity), sources_(capacity) {}

  /// The slots in use.
  [[nodiscard]] std::size_t size() const { return cells_.size(); }
  /// Of the arc of every slot.
  [[nodiscard]] double half_width() const { return width() / 2 + slack_ + angle_error(); }
  [[nodiscard]] Ball arc(std::size_t slot) const { return {middle_of(cells_[slot]), half_width()}; }

  /// A run that has every slot whose arc shares a heading with that one.
  [[nodiscard]] SlotRun slots_meeting(Ball headings) const {
    const Ball middles = wrapped(headings + Ball{-middle_of(0), half_width() + angle_error()});
    if (!(middles.radius < kPi)) return {0, size()};
    const auto first = static_cast<Cell>(std::ceil((middles.middle - middles.radius) / width()));
    const auto last = static_cast<Cell>(std::floor((middles.middle + middles.radius) / width()));
    return slots_of(first, last - first + 1);
  }

  /// The shortest arc over the slots that are alive, of which there must be one. It is all but the widest gap.
  template <class IsAlive>
  [[nodiscard]] Ball cover(const IsAlive& is_alive) const {
    Cell previous = 0;
    for (std::size_t slot = 0; slot < size(); ++slot) previous = is_alive(slot) ? cells_[slot] - total_ : previous;
    Cell first = 0;
    Cell widest_gap = 0;
    for (std::size_t slot = 0; slot < size(); ++slot) {
      if (!is_alive(slot)) continue;
      if (cells_[slot] - previous > widest_gap) first = cells_[slot];
      widest_gap = std::max(widest_gap, cells_[slot] - std::exchange(previous, cells_[slot]));
    }
    const double half = static_cast<double>(total_ - widest_gap) * width() / 2;
    return wrapped({middle_of(first) + half, half + half_width() + angle_error()});
  }

  /// Covers an arc, with cells as fine as there is room for.
  void reset(Interval headings) {
    const Ball arc = headings.is_bounded() ? wrapped(to_ball(headings)) : Ball{0, kPi};
    total_ = static_cast<Cell>(capacity_);
    while (has_room_for_finer(2 * arc.radius / width())) total_ *= 2;
    const double needed = std::min(std::floor(2 * arc.radius / width()) + 1, static_cast<double>(total_));
    offset_ = arc.radius < kPi ? arc.middle - needed * width() / 2 : 0;
    slack_ = angle_error();
    cells_.clear();
    for (Cell k = 0; k < static_cast<Cell>(needed); ++k) cells_.push_back(k);
  }

  void turn(Ball angle) {
    const Ball turned = wrapped(Ball{offset_, slack_} + angle);
    offset_ = turned.middle;
    slack_ = std::min(turned.radius, 2 * kPi);
  }

  /// Fits the grid to the slots that are alive. After each change it calls rebin(sources), from when on `is_alive` is
  /// about the new slots.
  template <class IsAlive, class Rebin>
  void adapt(const IsAlive& is_alive, const Rebin& rebin) {
    const auto apply = [&](const Change& change) {
      if (!list_new_cells(change, is_alive)) return false;
      take_new_cells(change);
      rebin(std::as_const(sources_));
      sources_.clear();
      return true;
    };
    double alive = 0;
    for (std::size_t slot = 0; slot < size(); ++slot) alive += is_alive(slot) ? 1 : 0;
    if (alive == 0) return;
    for (; has_room_for_finer(alive + 2 * slack_ / width()); alive *= 2) apply(kHalveCells);
    while (2 * slack_ >= width()) {
      // Each cell spreads over so many more, and the grid shifts back by half of that.
      const double more = std::min(std::floor(2 * slack_ / width()), static_cast<double>(total_ - 1));
      const bool is_too_fine = more > tuning::kMostCellsOfDoubt && total_ > static_cast<Cell>(capacity_);
      if (is_too_fine || !apply({1, 1, static_cast<Cell>(more) + 1})) {
        apply(kDoubleCells);
        continue;
      }
      const bool is_whole_circle = more == static_cast<double>(total_ - 1);
      offset_ -= more * width() / 2;
      slack_ = (is_whole_circle ? 0 : std::max(0.0, slack_ - more * width() / 2)) + angle_error();
    }
  }

 private:
  using Cell = std::int64_t;

  /// A change of grid: the old cell k becomes the `count` new cells from k·multiplier / divisor on.
  struct Change {
    Cell multiplier, divisor, count;
  };

  static constexpr Change kHalveCells{2, 1, 2};
  static constexpr Change kDoubleCells{1, 2, 1};
  /// Cells round the circle. Their width then stays far above the rounding.
  static constexpr Cell kMostCells = Cell{1} << 24;

  /// Of any one formula here. A width has 2 roundings, that of π and a division, and a formula adds at most a product
  /// and 2 sums. The offset is within 3π, a cell within 2π of it, and half an arc within π of that.
  static double angle_error() { return rounding_error(2 + 3, 6 * kPi); }

  [[nodiscard]] double width() const { return 2 * kPi / static_cast<double>(total_); }
  [[nodiscard]] double middle_of(Cell cell) const { return offset_ + (static_cast<double>(cell) + 0.5) * width(); }

  [[nodiscard]] bool has_room_for_finer(double cells_in_use) const {
    return total_ < kMostCells && cells_in_use <= tuning::kShareForFinerCells * static_cast<double>(capacity_);
  }

  /// Of so many cells from `first` on, which count modulo the total.
  [[nodiscard]] SlotRun slots_of(Cell first, Cell count) const {
    if (count >= total_) return {0, size()};
    const auto slot_from = [&](Cell cell) {
      return static_cast<std::size_t>(std::lower_bound(cells_.begin(), cells_.end(), cell) - cells_.begin());
    };
    const Cell begin = (first % total_ + total_) % total_;
    const Cell end = begin + count;
    return {slot_from(begin), end <= total_ ? slot_from(end) : capacity_ + slot_from(end - total_)};
  }

  /// False if they are too many.
  template <class IsAlive>
  bool list_new_cells(const Change& change, const IsAlive& is_alive) {
    const Cell total = total_ * change.multiplier / change.divisor;
    const auto first = [&](std::size_t slot) { return cells_[slot] * change.multiplier / change.divisor; };
    new_cells_.clear();
    const auto append = [&](Cell from, Cell to) {
      for (Cell k = new_cells_.empty() ? from : std::max(from, new_cells_.back() + 1); k < to; ++k) {
        if (new_cells_.size() == capacity_) return false;
        new_cells_.push_back(k);
      }
      return true;
    };
    Cell overhang = 0;  // Past the end of the circle, and so at its start.
    for (std::size_t slot = 0; slot < size(); ++slot)
      overhang = is_alive(slot) ? first(slot) + change.count - total : overhang;
    if (!append(0, overhang)) return false;
    for (std::size_t slot = 0; slot < size(); ++slot) {
      if (is_alive(slot) && !append(first(slot), std::min(first(slot) + change.count, total))) return false;
    }
    return true;
  }

  void take_new_cells(const Change& change) {
    // A new cell comes from one old cell if they were halved, from two if they were doubled, and else from `count`.
    const Cell spread = change.count / change.multiplier;
    for (const Cell cell : new_cells_)
      sources_.push_back(slots_of(cell * change.divisor / change.multiplier - (spread - 1), spread * change.divisor));
    cells_.swap(new_cells_);
    new_cells_.clear();
    total_ = total_ * change.multiplier / change.divisor;
    ZONOLOC_ASSERT(is_ordered());
  }

  [[nodiscard]] bool is_ordered() const {
    return total_ % static_cast<Cell>(capacity_) == 0 && cells_.front() >= 0 && cells_.back() < total_ &&
           std::adjacent_find(cells_.begin(), cells_.end(), std::greater_equal<>()) == cells_.end();
  }

  std::size_t capacity_;
  Cell total_ = 1;  ///< Cells round the circle: the capacity times a power of two.
  double offset_ = 0;
  double slack_ = 0;
  FixedVector<Cell> cells_;      ///< Of the slots, in ascending order.
  FixedVector<Cell> new_cells_;  ///< Scratch of adapt(), like the next.
  Sources sources_;
};

}  // namespace zonoloc::detail
