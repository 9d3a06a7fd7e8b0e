// Which of a ring's M equal sectors meet a prior, and the shortest arc that covers them all.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "zonoloc/lp/program.hpp"
#include "zonoloc/range/ring_sector.hpp"

namespace zonoloc::detail {

/// The sectors from `first` to `last`, whose indices count modulo M.
struct Arc {
  int first;
  int last;
};

/// A circle cut into equal sectors.
class SectorPartition {
 public:
  explicit SectorPartition(int count) : count_(count), pitch_(2 * kPi / count), half_turn_(unit_vector(kPi / count)) {
    require(count >= 8 && count <= 1'000'000, "sectors must be between 8 and 1000000");
  }

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] double half_cosine() const { return half_turn_.x(); }

  /// Padded, so that neighbouring arcs overlap whatever the rounding.
  [[nodiscard]] Interval angles(Arc arc) const {
    const double error = rounding_error(3, 4 * kPi);  // Of π, the division and the product, on up to two turns.
    return {arc.first * pitch_ - error, (arc.last + 1) * pitch_ + error};
  }

  /// The sector's own error term covers the rounding of its direction.
  [[nodiscard]] AnnularSector sector(Interval radius, int index) const {
    return {radius, unit_vector((index + 0.5) * pitch_), half_turn_};
  }

  /// The sector of a direction, leaning to the anticlockwise (+1) or clockwise (−1) one at a border.
  [[nodiscard]] int index(const Point<2>& direction, double side) const {
    return static_cast<int>(std::floor((std::atan2(direction.y(), direction.x()) + side * kLean) / pitch_));
  }

  /// The complement of the largest gap between arcs. It sorts them.
  [[nodiscard]] std::optional<Arc> cover(Arc* arcs, std::size_t size) const {
    if (size == 0) return std::nullopt;
    int end = 0;
    for (std::size_t i = 0; i < size; ++i) {
      const int first = (arcs[i].first % count_ + count_) % count_;
      arcs[i] = {first, first + arcs[i].last - arcs[i].first};
      end = std::max(end, arcs[i].last);
      for (std::size_t j = i; j > 0 && arcs[j].first < arcs[j - 1].first; --j) std::swap(arcs[j], arcs[j - 1]);
    }
    Arc best{0, count_ - 1};
    end -= count_;
    for (std::size_t i = 0; i < size; ++i) {
      if (end + count_ - arcs[i].first < best.last - best.first) best = {arcs[i].first, end + count_};
      end = std::max(end, arcs[i].last);
    }
    return best;
  }

 private:
  /// In radians. It is far more than the error of atan2 and of the division, and misses() trims what it adds.
  static constexpr double kLean = 1e-9;

  int count_;
  double pitch_;
  Point<2> half_turn_;
};

/// One emptiness LP per sector of `among`. Variables `x` and `x + 1` of the prior are the position less the centre.
inline std::optional<Arc> search_by_lp(System prior, std::size_t x, Interval radius, const SectorPartition& partition,
                                       Arc among, LpSolver solver) {
  std::vector<Arc> hits;
  Program program(solver);
  const std::size_t prior_rows = prior.rows();
  for (int index = among.first; index <= among.last; ++index) {
    prior.keep_rows(prior_rows);
    partition.sector(radius, index).for_each_side([&](const Halfspace<2>& side) {
      std::copy_n(side.normal.data(), 2, prior.add_row({-kInfinity, side.offset}) + x);
    });
    program.load(prior);
    if (!program.is_empty()) hits.push_back({index, index});
  }
  return partition.cover(hits.data(), hits.size());
}

/// The same answer for a prior that is a bounded box around the ring's centre, at a cost that does not depend on M.
///
/// The sectors' trapezoids fill a ring that is only slightly thicker than the true one. Each stretch of the box's
/// outline within it gives an arc, whose few surplus sectors an exact test then trims.
class BoxSearch {
 public:
  BoxSearch(const std::array<Interval, 2>& box, Interval radius, const SectorPartition& partition)
      : box_(box), radius_(radius), partition_(partition) {}

  std::optional<Arc> run() {
    // Sector corners can meet the box anywhere when the box is as near to the centre as rounding can tell.
    // A side of a trapezoid is moved out by 250 roundings, and misses() allows it 1,000 more. Its outer corners, at an
    // angle of at least 67°, move by less than twice as much.
    const double margin = rounding_error(2 * 1250, radius_.upper);
    const Interval at_centre{-margin, margin};
    const bool surrounds = !intersect(box_[0], at_centre).is_empty() && !intersect(box_[1], at_centre).is_empty();
    const double inner = radius_.lower * partition_.half_cosine() - margin;
    if (surrounds && inner <= 4 * margin) return Arc{0, partition_.count() - 1};

    // From inside the box, a ray crosses the ring if it leaves the box beyond the inner radius.
    const double outer = surrounds ? kInfinity : radius_.upper / partition_.half_cosine() + margin;
    for (int axis = 0; axis < 2; ++axis) {
      add_stretches(axis, box_[at(axis)].lower, std::max(inner, 0.0), outer);
      add_stretches(axis, box_[at(axis)].upper, std::max(inner, 0.0), outer);
    }
    return surrounds ? cover_all() : cover_from_outside();
  }

 private:
  /// Two directions less than π apart, in anticlockwise order.
  struct Stretch {
    Point<2> from;
    Point<2> to;
  };

  static std::size_t at(int axis) { return static_cast<std::size_t>(axis); }

  /// The edge on which coordinate `axis` equals `level` has one stretch on each side of the centre, at most.
  void add_stretches(int axis, double level, double inner, double outer) {
    const double distance = std::abs(level);
    if (distance > outer) return;
    const double distant = std::sqrt((outer - distance) * (outer + distance));
    const double close = std::sqrt(std::max(0.0, (inner - distance) * (inner + distance)));
    for (const Interval side : {Interval{close, distant}, Interval{-distant, -close}}) {
      const Interval along = intersect(box_[at(1 - axis)], side);
      if (along.is_empty()) continue;
      const Point<2> a = axis == 0 ? Point<2>(level, along.lower) : Point<2>(along.lower, level);
      const Point<2> b = axis == 0 ? Point<2>(level, along.upper) : Point<2>(along.upper, level);
      stretches_[size_++] = (level > 0) == (axis == 0) ? Stretch{a, b} : Stretch{b, a};
    }
  }

  /// A stretch spans at most a right angle.
  [[nodiscard]] Arc arc_of(const Stretch& stretch) const {
    const Arc arc{partition_.index(stretch.from, -1), partition_.index(stretch.to, 1)};
    return {arc.first, arc.first + (arc.last - arc.first + 2 * partition_.count()) % partition_.count()};
  }

  std::optional<Arc> cover_all() {
    std::array<Arc, 8> arcs{};
    std::size_t count = 0;
    for (std::size_t i = 0; i < size_; ++i) {
      if (const auto arc = trimmed(arc_of(stretches_[i]))) arcs[count++] = *arc;
    }
    return partition_.cover(arcs.data(), count);
  }

  /// The box spans less than π, so only the outermost directions matter.
  std::optional<Arc> cover_from_outside() {
    if (size_ == 0) return std::nullopt;
    Stretch all = stretches_[0];
    for (std::size_t i = 1; i < size_; ++i) {
      if (cross(stretches_[i].from, all.from) > 0) all.from = stretches_[i].from;
      if (cross(all.to, stretches_[i].to) > 0) all.to = stretches_[i].to;
    }
    return trimmed(arc_of(all));
  }

  [[nodiscard]] std::optional<Arc> trimmed(Arc arc) const {
    while (arc.first <= arc.last && misses(arc.first)) ++arc.first;
    while (arc.first < arc.last && misses(arc.last)) --arc.last;
    return arc.first <= arc.last ? std::optional(arc) : std::nullopt;
  }

  /// Whether a side of the sector's trapezoid, or of the box, separates the two.
  [[nodiscard]] bool misses(int index) const {
    const AnnularSector sector = partition_.sector(radius_, index);
    const double error = 4 * sector.error();  // The box lies within three radii of the centre.
    bool apart = false;
    sector.for_each_side([&](const Halfspace<2>& side) {
      const auto least = [&](int i) {
        return std::min(side.normal[i] * box_[at(i)].lower, side.normal[i] * box_[at(i)].upper);
      };
      apart |= least(0) + least(1) > side.offset + error;
    });
    const double corner = radius_.upper / sector.half_cosine();
    const std::array<Point<2>, 2> edges{sector.edge(1), sector.edge(-1)};
    for (int i = 0; i < 2; ++i) {
      const double least = std::min(edges[0][i], edges[1][i]);
      const double most = std::max(edges[0][i], edges[1][i]);
      apart |= std::min(least * radius_.lower, least * corner) - box_[at(i)].upper > error ||
               box_[at(i)].lower - std::max(most * radius_.lower, most * corner) > error;
    }
    return apart;
  }

  std::array<Interval, 2> box_;
  Interval radius_;
  const SectorPartition& partition_;
  std::array<Stretch, 8> stretches_;
  std::size_t size_ = 0;
};

/// The offsets from the centre that an enclosure of any sector can reach.
inline Interval sector_reach(Interval radius) { return {-2.1 * radius.upper, 2.1 * radius.upper}; }

inline std::optional<Arc> search_by_geometry(const Box<double, 2>& prior, const Ring& ring,
                                             const SectorPartition& partition) {
  std::array<Interval, 2> box;
  for (int i = 0; i < 2; ++i) {
    box.data()[i] = intersect(prior[i] - Interval::point(ring.center[i]), sector_reach(ring.radius));
    if (box.data()[i].is_empty()) return std::nullopt;
  }
  return BoxSearch(box, ring.radius, partition).run();
}

}  // namespace zonoloc::detail
