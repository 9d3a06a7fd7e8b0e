#pragma once

#include <cstddef>

#include "zonoloc/filter/detail/odometry/pose_frame.hpp"
#include "zonoloc/filter/detail/odometry/shadow.hpp"

namespace zonoloc::detail {

/// Where a point of the body is from the centre, as seen from above. That is for any heading of a set that is not
/// empty, or within `turn` of one.
template <int Dim>
Disc lever_of(const Offset& offset, const PoseSet<Dim>& set, const PoseFrame<Dim>& frame, double turn) {
  if (length_bound(offset, 2) == 0) return {Point<2>::Zero(), 0};
  return disc_around_arc({offset.x, offset.y}, frame.heading(set) + Ball{0, turn});
}

/// Turns a set of poses into the polytope in which a point of the robot's body can truly be.
template <int Dim>
class PoseLocator {
 public:
  /// The volumes have no more than so many facets.
  PoseLocator(const Directions& directions, std::size_t volume_facets)
      : directions_(directions), hull_(directions), moved_(directions), lever_(directions) {
    if constexpr (Dim == 3) sides_.reserve(most_facets() + volume_facets);
  }

  [[nodiscard]] std::size_t most_facets() const { return directions_.size() + std::size_t{2} * Dim; }

  /// The set must not be empty.
  void locate(const PoseSet<Dim>& set, const PoseFrame<Dim>& frame, const PoseMargin& margin, const Offset& offset,
              const OuterApproximator<Dim>& approximator, LocalPolytope<Dim>& position) {
    form_hull(set, frame, margin, {offset.x, offset.y});
    Box<double, Dim> box = frame.box_of(hull_);
    if constexpr (Dim == 3) {
      box.set(2, set.volume.box()[2] + frame.lag().climb + Interval::point(offset.z) +
                     Interval{-margin.position, margin.position});
    }
    position.reset(box);
    if (!position.has_facets()) return;
    sides_.clear();
    for (std::size_t k = 0; k < directions_.size(); ++k) {
      if (directions_.is_axis(k)) continue;
      const Halfspace<Dim> side = LocalPolytope<Dim>::moved({lifted<Dim>(directions_[k]), hull_[k]},
                                                            lifted<Dim>(frame.origin()), position.origin());
      if constexpr (Dim == 2)
        position.cut(side);
      else
        sides_.push_back({side});
    }
    if constexpr (Dim == 3) {
      add_sides_of_volume(set, frame, margin, offset, position.origin());
      position.cut_deepest(sides_, directions_.size() / 2, approximator.tolerance(position));
      position.fit_box();
    }
    // The two halves of the set can contradict each other unnoticed, if the bounds are broken.
    if (position.is_empty()) position.reset(box);
  }

 private:
  /// Writes the point's places, as seen from above, to hull_.
  void form_hull(const PoseSet<Dim>& set, const PoseFrame<Dim>& frame, const PoseMargin& margin,
                 const Point<2>& offset) {
    const GatheredMotion& gathered = frame.gathered();
    const bool is_centre = max_norm(offset) == 0;
    if (is_centre && gathered.empty()) {
      set.slices.write_hull(hull_);
      set_disc(moved_, directions_, {offset, margin.position});
      return hull_.add(moved_);
    }
    // The groups are too coarse to turn an offset by.
    const Slices& parts = is_centre ? gathered.groups() : set.slices;
    const PoseStep<2>& motion = gathered.total();
    hull_.clear();
    for (std::size_t k = 0; k < parts.capacity(); ++k) {
      if (!parts.is_alive(k)) continue;
      const Ball before = is_centre ? gathered.arc(k) : frame.grid().arc(k);
      SweptVector(motion.shift, before.radius)
          .write(moved_, directions_, before.middle, up(motion.error + margin.position));
      if (!is_centre) {
        const Ball after = before + motion.turn + Ball{0, margin.heading};
        SweptVector(offset, after.radius).write(lever_, directions_, after.middle, 0);
        moved_.add(lever_);
      }
      moved_.add(parts[k]);
      hull_.unite(moved_);
    }
  }

  /// The volume's facets, after its lag and out at the offset, relative to `origin`.
  void add_sides_of_volume(const PoseSet<Dim>& set, const PoseFrame<Dim>& frame, const PoseMargin& margin,
                           const Offset& offset, const Point<Dim>& origin) {
    const Disc lever = lever_of(offset, set, frame, margin.heading);
    const double radius = up(frame.lag().radius + margin.position + lever.radius, 2);  // Two sums.
    for (const Halfspace<Dim>& facet : set.volume.facets().list()) {
      Halfspace<Dim> side = pushed_out(facet, radius);
      for (const Point<Dim>& shift : {lifted<Dim>(lever.center, offset.z), frame.lag().shift})
        side = LocalPolytope<Dim>::moved(side, shift, Point<Dim>::Zero());
      sides_.push_back({LocalPolytope<Dim>::moved(side, set.volume.origin(), origin)});
    }
  }

  Directions directions_;
  // Scratch.
  SupportPolygon hull_;
  SupportPolygon moved_;  ///< One part of the set, after the gathered motion.
  SupportPolygon lever_;
  Candidates<Dim> sides_;
};

}  // namespace zonoloc::detail
