#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/filter/detail/odometry/gathered_motion.hpp"
#include "zonoloc/filter/detail/odometry/slice_contractor.hpp"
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

/// What several sets of poses share: their time, their grid of headings and their origin. It moves them all alike.
/// `sets` is a function from an index to a PoseSet, and set 0 contains the true pose.
template <int Dim>
class PoseFrame {
 public:
  PoseFrame(const Directions& directions, std::size_t capacity)
      : directions_(directions),
        grid_(capacity),
        gathered_(directions.size()),
        scratch_(directions.size(), capacity),
        polygon_(directions.size()) {}

  [[nodiscard]] const HeadingGrid& grid() const { return grid_; }
  [[nodiscard]] const Point<2>& origin() const { return origin_; }
  /// The motion that the slices and the grid have still to make.
  [[nodiscard]] const GatheredMotion& gathered() const { return gathered_; }
  /// The volumes lag too: they have still to move by this shift, and grow by this radius.
  [[nodiscard]] const Point<Dim>& lag_shift() const { return lag_shift_; }
  [[nodiscard]] double lag_radius() const { return lag_radius_; }
  /// The same for the height alone, which does not depend on the heading.
  [[nodiscard]] Interval lag_climb() const { return lag_climb_; }

  double time = 0;

  void copy_from(const PoseFrame& other) {
    time = other.time;
    grid_ = other.grid_;
    gathered_ = other.gathered_;
    origin_ = other.origin_;
    lag_shift_ = other.lag_shift_;
    lag_radius_ = other.lag_radius_;
    lag_climb_ = other.lag_climb_;
  }

  void reset(PoseSet<Dim>& set, const Box<double, Dim>& position, Interval headings) {
    grid_.reset(headings);
    gathered_.clear();
    origin_ = position.center().template head<2>();
    set.slices.reset(grid_.size());
    directions_.set_box(polygon_.data(), position[0] - Interval::point(origin_.x()),
                        position[1] - Interval::point(origin_.y()));
    for (std::size_t slot = 0; slot < grid_.size(); ++slot) directions_.unite(set.slices[slot], polygon_.data());
    if constexpr (Dim == 3) set.volume.reset(position);
    clear_lag();
  }

  template <class Sets>
  void move(std::size_t count, const Sets& sets, const PoseStep<Dim>& step) {
    if constexpr (Dim == 3) add_lag(heading(sets(0)), step);
    const PoseStep<2> level{{step.shift.x(), step.shift.y()}, step.error, step.turn};
    if (!gathered_.fits(level)) move_slices(count, sets);
    if (gathered_.empty()) gathered_.start(directions_, sets(0).slices, grid_);
    gathered_.add(level);
    if (gathered_.is_due()) move_slices(count, sets);
  }

  /// Applies the gathered motion.
  template <class Sets>
  void move_slices(std::size_t count, const Sets& sets) {
    if (gathered_.empty()) return;
    const PoseStep<2> step = gathered_.total();
    gathered_.clear();
    const Point<2> half_turn = unit_vector(std::min(grid_.half_width(), kPi));
    for (std::size_t slot = 0; slot < grid_.size(); ++slot) {
      if (!sets(0).slices.is_alive(slot)) {
        // Set 0 has ruled this cell out for good, so the others need it no longer.
        for (std::size_t k = 1; k < count; ++k) directions_.fill(sets(k).slices[slot], -kInfinity);
        continue;
      }
      set_swept(directions_, polygon_.data(), rotated(step.shift, grid_.arc(slot).middle), half_turn, step.error);
      for (std::size_t k = 0; k < count; ++k) {
        if (sets(k).slices.is_alive(slot)) directions_.add(sets(k).slices[slot], polygon_.data());
      }
    }
    grid_.turn(step.turn);
    adapt(count, sets);
  }

  /// Gets the sets ready for a measurement.
  template <class Sets>
  void catch_up(std::size_t count, const Sets& sets, PositionSets<Dim>& positions) {
    move_slices(count, sets);
    adapt(count, sets);
    recenter(count, sets);
    if constexpr (Dim == 3) {
      for (std::size_t k = 0; k < count && lag_radius_ > 0; ++k) move_volume(sets(k).volume, 0, positions);
      clear_lag();
    }
  }

  /// Applies the lag to a volume, and grows it by `more`.
  void move_volume(LocalPolytope<Dim>& volume, double more, PositionSets<Dim>& positions) const {
    if (volume.is_empty()) return;
    Box<double, Dim> heights = Box<double, Dim>::whole();
    heights.set(Dim - 1, volume.box()[Dim - 1] + lag_climb_ + Interval{-more, more});
    const double error = volume.translate(lag_shift_);
    positions.approximator().grow(volume, up(up(lag_radius_ + more) + error));
    positions.approximator().clip(volume, heights);
  }

  [[nodiscard]] Ball heading(const PoseSet<Dim>& set) const {
    const Ball before = grid_.cover([&](std::size_t slot) { return set.slices.is_alive(slot); });
    return gathered_.empty() ? before : wrapped(before + gathered_.total().turn);
  }

 private:
  /// Fits the grid to set 0.
  template <class Sets>
  void adapt(std::size_t count, const Sets& sets) {
    const auto rebin = [&] {
      for (std::size_t k = 0; k < count; ++k) {
        Slices& slices = sets(k).slices;
        scratch_.reset(grid_.size());
        grid_.for_each_move([&](std::size_t from, std::size_t to) {
          if (slices.is_alive(from)) directions_.unite(scratch_[to], slices[from]);
        });
        slices.swap(scratch_);
      }
    };
    grid_.adapt([&](std::size_t slot) { return sets(0).slices.is_alive(slot); }, rebin);
  }

  void clear_lag() {
    lag_shift_.setZero();
    lag_radius_ = 0;
    lag_climb_ = {0, 0};
  }

  void add_lag(Ball headings, const PoseStep<Dim>& step) {
    const Disc level = disc_around_arc(step.shift.template head<2>(), headings);
    Point<Dim> middle = step.shift;
    middle.template head<2>() = level.center;
    lag_shift_ += middle;
    const double error = rounding_error(2, level.radius + step.error) + rounding_error(1, norm1(lag_shift_));
    lag_radius_ = up(lag_radius_ + (level.radius + step.error + error));
    lag_climb_ = lag_climb_ + Interval::point(step.shift[Dim - 1]) + Interval{-step.error, step.error};
  }

  /// Rounding is relative to the distance from the origin, so the origin follows the robot.
  template <class Sets>
  void recenter(std::size_t count, const Sets& sets) {
    double* const h = polygon_.data();
    sets(0).slices.hull(directions_, h);
    if (!directions_.is_bounded(h)) return;
    const Point<2> middle(to_ball(directions_.extent(h, 0)).middle, to_ball(directions_.extent(h, 1)).middle);
    if (norm1(middle) < 100 * directions_.width(h)) return;
    const Point<2> origin = origin_ + middle;
    directions_.set_disc(h, origin_ - origin, 0);
    for (std::size_t k = 0; k < count; ++k) sets(k).slices.add(directions_, h);
    origin_ = origin;
  }

  Directions directions_;
  HeadingGrid grid_;
  GatheredMotion gathered_;
  Point<2> origin_ = Point<2>::Zero();
  Point<Dim> lag_shift_ = Point<Dim>::Zero();
  double lag_radius_ = 0;
  Interval lag_climb_;
  Slices scratch_;
  std::vector<double> polygon_;
};

}  // namespace zonoloc::detail
