#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "zonoloc/filter/detail/linear/window/composer.hpp"
#include "zonoloc/filter/detail/tuning.hpp"

namespace zonoloc::detail {

/// How much a window keeps, and how much it must have room for between two prunings.
struct WindowLimits {
  WindowLimits(std::size_t state_count, std::size_t resolution)
      : states(state_count),
        knots(tuning::kKnots.of(states, resolution)),
        strips(tuning::kStrips.of(states, resolution)) {}

  [[nodiscard]] std::size_t knot_room() const { return knots + 2; }
  [[nodiscard]] std::size_t strip_room() const { return strips + tuning::kNewStrips.of(states, 0); }

  std::size_t states;
  std::size_t knots;
  std::size_t strips;
};

/// A set of trajectories, whose last states form a constrained zonotope: the states at a few past times, the knots,
/// with a transition from each to the next. Each knot lies in a box, and in the strips that were measured then.
class Window {
 public:
  using Serial = std::uint64_t;

  struct Strip {
    std::size_t knot;
    Interval range;
    Serial serial;
  };

  /// A strip that bounded some side of the newest box, and a variable that was free to follow it. They go by serial
  /// numbers, which outlast the removal of other strips and knots.
  struct Witness {
    Serial strip;
    Serial knot;
    std::size_t variable;  ///< Among that knot's.
  };

  explicit Window(const WindowLimits& limits)
      : n_(limits.states),
        boxes_(limits.knot_room() * n_),
        links_(n_, limits.knot_room()),
        knot_serials_(limits.knot_room()),
        strips_(limits.strip_room()),
        normals_(limits.strip_room() * n_),
        witnesses_(2 * n_, FixedVector<Witness>(tuning::kWitnessesPerState * n_)) {}

  [[nodiscard]] std::size_t knots() const { return boxes_.size() / n_; }
  [[nodiscard]] std::size_t newest() const { return knots() - 1; }
  Interval* box(std::size_t knot) { return &boxes_[knot * n_]; }
  [[nodiscard]] const Interval* box(std::size_t knot) const { return &boxes_[knot * n_]; }
  /// The transition that leads to a knot other than the first.
  [[nodiscard]] ConstTransition link(std::size_t knot) const { return links_[knot - 1]; }
  /// In the order of their knots.
  [[nodiscard]] const ReservedVector<Strip>& strips() const { return strips_; }
  [[nodiscard]] const double* normal(std::size_t strip) const { return &normals_[strip * n_]; }

  [[nodiscard]] Serial serial_of(std::size_t knot) const { return knot_serials_[knot]; }
  /// The last solution for a side of the newest box: upper and then lower, state by state. It only speeds up the next.
  FixedVector<Witness>& witnesses(std::size_t side) { return witnesses_[side]; }

  /// The number of strips if that one is gone.
  [[nodiscard]] std::size_t find_strip(Serial serial) const {
    const auto is_older = [&](const Strip& strip) { return strip.serial < serial; };
    const auto found = std::partition_point(strips_.begin(), strips_.end(), is_older);
    return found != strips_.end() && found->serial == serial ? static_cast<std::size_t>(found - strips_.begin())
                                                             : strips_.size();
  }

  /// For a knot that is gone, the one that has taken over its noise.
  [[nodiscard]] std::size_t find_knot(Serial serial) const {
    return static_cast<std::size_t>(std::lower_bound(knot_serials_.begin(), knot_serials_.end(), serial) -
                                    knot_serials_.begin());
  }

  void clear() {
    for (FixedVector<Witness>& side : witnesses_) side.clear();
    knot_serials_.clear();
    boxes_.clear();
    links_.clear();
    strips_.clear();
    normals_.clear();
  }

  /// The first knot has no link.
  void add_knot(const Intervals& box) {
    boxes_.append(box.data(), n_);
    knot_serials_.push_back(next_serial_++);
  }

  void add_knot(const ConstTransition& link, const Intervals& box) {
    links_.add().assign(link);
    add_knot(box);
  }

  /// normal·x ∈ range at the newest knot, if that cuts its box and there is room.
  void add_strip(const double* normal, Interval range) {
    IntervalSum sum({0, 0});
    for (std::size_t j = 0; j < n_; ++j) sum.add(normal[j], box(newest())[j]);
    const Interval values = sum.result();
    const Interval common = intersect(range, values);
    if (common.lower == values.lower && common.upper == values.upper) return;
    keep_strip(normal, common.is_empty() ? range : common);
  }

  /// The same without the test.
  void keep_strip(const double* normal, Interval range) {
    if (strips_.is_full() || !range.is_bounded()) return;
    strips_.push_back({newest(), range, next_serial_++});
    normals_.append(normal, n_);
  }

  template <class Predicate>
  void keep_strips(const Predicate& is_kept) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < strips_.size(); ++i) {
      if (!is_kept(i)) continue;
      for (std::size_t j = 0; j < n_; ++j) normals_[count * n_ + j] = normals_[i * n_ + j];
      strips_[count++] = strips_[i];
    }
    strips_.resize(count);
    normals_.resize(count * n_);
  }

  [[nodiscard]] bool has_strips(std::size_t knot) const {
    return std::any_of(strips_.begin(), strips_.end(), [&](const Strip& strip) { return strip.knot == knot; });
  }

  /// Forgets a knot other than the newest, with its strips. If it is the first, the box of the next stands for it.
  void remove(std::size_t knot, Composer& composer) {
    if (knot > 0) composer.compose(links_[knot - 1], links_[knot]);
    links_.erase(knot > 0 ? knot - 1 : 0);
    const auto first = boxes_.begin() + static_cast<std::ptrdiff_t>(knot * n_);
    boxes_.erase(first, first + static_cast<std::ptrdiff_t>(n_));
    knot_serials_.erase(knot_serials_.begin() + static_cast<std::ptrdiff_t>(knot));
    keep_strips([&](std::size_t i) { return strips_[i].knot != knot; });
    for (Strip& strip : strips_) strip.knot -= strip.knot > knot ? 1U : 0U;
  }

  /// Removes knots without strips until `limit` are left, or only those with. Short links are joined first. The
  /// first knot goes once the next has strips, because the boxes carry on what dropped strips have shown.
  void shorten(std::size_t limit, Composer& composer) {
    while (knots() > limit) {
      const auto span = [&](std::size_t knot) { return knot > 0 ? link(knot).span() + link(knot + 1).span() : 0; };
      std::size_t best = knots();
      for (std::size_t knot = 0; knot < newest(); ++knot) {
        if (has_strips(knot) || (knot == 0 && !has_strips(1))) continue;
        if (best == knots() || span(knot) < span(best)) best = knot;
      }
      if (best == knots()) return;
      remove(best, composer);
    }
  }

 private:
  std::size_t n_;
  FixedVector<Interval> boxes_;
  Transitions links_;
  FixedVector<Serial> knot_serials_;
  FixedVector<Strip> strips_;
  FixedVector<double> normals_;
  std::vector<FixedVector<Witness>> witnesses_;
  Serial next_serial_ = 0;
};

}  // namespace zonoloc::detail
