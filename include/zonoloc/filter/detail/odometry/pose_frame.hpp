#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "zonoloc/filter/detail/odometry/gathered_motion.hpp"
#include "zonoloc/filter/detail/odometry/run_hulls.hpp"
#include "zonoloc/filter/detail/tight/position_sets.hpp"

namespace zonoloc::detail {

/// A set of steady poses at one time. In space, the slices hold x and y, and a polyhedron holds the whole position
/// regardless of the heading: that keeps how the height depends on the other two, which slant ranges need.
template <int Dim>
struct PoseSet {
  Slices slices;
  LocalPolytope<Dim> volume;  ///< In space only.

  [[nodiscard]] bool is_empty() const { return volume.is_empty() || slices.is_empty(); }
};

/// The motion that volumes have still to make: a shift, and growth by a radius.
template <int Dim>
struct VolumeLag {
  Point<Dim> shift = Point<Dim>::Zero();
  double radius = 0;
  Interval climb;  ///< The same for the height alone, which does not depend on the heading.

  void add(const PoseStep<Dim>& step, Ball headings) {
    const Disc level = disc_around_arc(step.shift.template head<2>(), headings);
    Point<Dim> middle = step.shift;
    middle.template head<2>() = level.center;
    shift += middle;
    radius += level.radius + step.error;
    radius += rounding_error(2, radius + norm1(shift));  // The radius has had 2 sums, and the shift 1.
    climb = climb + Interval::point(step.shift[Dim - 1]) + Interval{-step.error, step.error};
  }

  /// Moves a volume, and grows it by `more`.
  void apply(LocalPolytope<Dim>& volume, double more, OuterApproximator<Dim>& approximator) const {
    if (volume.is_empty()) return;
    Box<double, Dim> heights = Box<double, Dim>::whole();
    heights.set(Dim - 1, volume.box()[Dim - 1] + climb + Interval{-more, more});
    const double error = volume.translate(shift);
    approximator.grow(volume, up(radius + more + error, 2));  // Two sums.
    approximator.clip(volume, heights);
  }
};

/// What several sets of poses share: their time, their grid of headings and their origin. It moves them all alike.
/// `sets` is a function from an index below `count` to a PoseSet, and set 0 contains the true pose.
template <int Dim>
class PoseFrame {
 public:
  PoseFrame(const Directions& directions, std::size_t capacity)
      : directions_(directions),
        grid_(capacity),
        gathered_(directions),
        run_hulls_(directions, capacity),
        rebinned_(directions, capacity),
        addend_(directions),
        hull_(directions) {}

  [[nodiscard]] const HeadingGrid& grid() const { return grid_; }
  /// The slices' positions are relative to this.
  [[nodiscard]] const Point<2>& origin() const { return origin_; }
  /// The motion that the slices and the grid have still to make.
  [[nodiscard]] const GatheredMotion& gathered() const { return gathered_; }
  [[nodiscard]] const VolumeLag<Dim>& lag() const { return lag_; }

  [[nodiscard]] Ball heading(const PoseSet<Dim>& set) const {
    const Ball before = grid_.cover([&](std::size_t slot) { return set.slices.is_alive(slot); });
    return gathered_.empty() ? before : wrapped(before + gathered_.total().turn);
  }

  /// The box in the world of a polygon that is not empty. It says nothing about the height.
  [[nodiscard]] Box<double, Dim> box_of(const SupportPolygon& polygon) const {
    Box<double, Dim> box = Box<double, Dim>::whole();
    box.set(0, polygon.extent(0) + Interval::point(origin_.x()));
    box.set(1, polygon.extent(1) + Interval::point(origin_.y()));
    return box;
  }

  /// The other way round.
  void write_polygon(const Box<double, Dim>& box, SupportPolygon& polygon) const {
    set_box(polygon, directions_, box[0] - Interval::point(origin_.x()), box[1] - Interval::point(origin_.y()));
  }

  double time = 0;

  /// All but the scratch.
  void copy_from(const PoseFrame& other) {
    time = other.time;
    grid_ = other.grid_;
    gathered_ = other.gathered_;
    origin_ = other.origin_;
    lag_ = other.lag_;
  }

  void reset(PoseSet<Dim>& set, const Box<double, Dim>& position, Interval headings) {
    grid_.reset(headings);
    gathered_.clear();
    lag_ = {};
    origin_ = position.center().template head<2>();
    set.slices.clear();
    write_polygon(position, set.slices[0]);
    for (std::size_t slot = 1; slot < grid_.size(); ++slot) set.slices[slot] = set.slices[0];
    if constexpr (Dim == 3) set.volume.reset(position);
  }

  template <class Sets>
  void move(std::size_t count, const Sets& sets, const PoseStep<Dim>& step) {
    if constexpr (Dim == 3) lag_.add(step, heading(sets(0)));
    const PoseStep<2> level{{step.shift.x(), step.shift.y()}, step.error, step.turn};
    if (!gathered_.fits(level)) move_slices(count, sets);
    if (gathered_.empty()) gathered_.start(sets(0).slices, grid_);
    gathered_.add(level);
    if (gathered_.is_due()) move_slices(count, sets);
  }

  /// Applies the gathered motion.
  template <class Sets>
  void move_slices(std::size_t count, const Sets& sets) {
    drop_ruled_out(count, sets);
    if (gathered_.empty()) return;
    const PoseStep<2> step = gathered_.total();
    gathered_.clear();
    const SweptVector shift(step.shift, grid_.half_width());
    for (std::size_t slot = 0; slot < grid_.size(); ++slot) {
      if (!sets(0).slices.is_alive(slot)) continue;
      shift.write(addend_, directions_, grid_.arc(slot).middle, step.error);
      for (std::size_t k = 0; k < count; ++k) sets(k).slices[slot].add(addend_);
    }
    grid_.turn(step.turn);
    adapt(count, sets);
  }

  /// Gets the sets ready for a measurement.
  template <class Sets>
  void catch_up(std::size_t count, const Sets& sets, OuterApproximator<Dim>& approximator) {
    move_slices(count, sets);
    adapt(count, sets);
    recenter(count, sets);
    if constexpr (Dim == 3) {
      for (std::size_t k = 0; k < count && lag_.radius > 0; ++k) lag_.apply(sets(k).volume, 0, approximator);
      lag_ = {};
    }
  }

 private:
  /// Headings that set 0 has ruled out are gone for good, so the others need them no longer.
  template <class Sets>
  void drop_ruled_out(std::size_t count, const Sets& sets) const {
    for (std::size_t slot = 0; slot < grid_.size(); ++slot) {
      for (std::size_t k = 1; k < count && !sets(0).slices.is_alive(slot); ++k) sets(k).slices[slot].clear();
    }
  }

  /// Fits the grid to set 0.
  template <class Sets>
  void adapt(std::size_t count, const Sets& sets) {
    const auto rebin = [&](const HeadingGrid::Sources& sources) {
      for (std::size_t k = 0; k < count; ++k) {
        run_hulls_.forget();
        rebinned_.clear();
        for (std::size_t slot = 0; slot < sources.size(); ++slot)
          run_hulls_.write_hull(sets(k).slices, sources[slot], rebinned_[slot]);
        sets(k).slices.swap(rebinned_);
      }
    };
    grid_.adapt([&](std::size_t slot) { return sets(0).slices.is_alive(slot); }, rebin);
    for (std::size_t k = 0; k < count; ++k) ZONOLOC_ASSERT(sets(k).slices.is_empty_from(grid_.size()));
  }

  /// Rounding is relative to the distance from the origin, so the origin follows the robot.
  template <class Sets>
  void recenter(std::size_t count, const Sets& sets) {
    sets(0).slices.write_hull(hull_);
    if (!hull_.is_bounded()) return;
    if (norm1(hull_.middle()) < tuning::kWidthsFromOrigin * hull_.width()) return;
    const Point<2> origin = origin_ + hull_.middle();
    set_disc(addend_, directions_, {origin_ - origin, 0});
    for (std::size_t k = 0; k < count; ++k) {
      for (SupportPolygon& polygon : sets(k).slices) polygon.add(addend_);
    }
    origin_ = origin;
  }

  Directions directions_;
  HeadingGrid grid_;
  GatheredMotion gathered_;
  Point<2> origin_ = Point<2>::Zero();
  VolumeLag<Dim> lag_;
  // Scratch.
  RunHulls run_hulls_;
  Slices rebinned_;
  SupportPolygon addend_;  ///< What slices move by.
  SupportPolygon hull_;
};

}  // namespace zonoloc::detail
