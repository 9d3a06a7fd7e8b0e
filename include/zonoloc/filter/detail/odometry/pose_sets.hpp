#pragma once

#include <algorithm>
#include <cstddef>

#include "zonoloc/filter/detail/constraints/ring_contractor.hpp"
#include "zonoloc/filter/detail/odometry/pose_fix.hpp"
#include "zonoloc/filter/detail/odometry/pose_locator.hpp"
#include "zonoloc/filter/detail/odometry/slice_contractor.hpp"
#include "zonoloc/filter/detail/tight/oblique_strips.hpp"
#include "zonoloc/filter/methods.hpp"

namespace zonoloc::detail {

/// Measurements, hulls and intersections on sets of poses. It owns their scratch memory.
template <int Dim>
class PoseSets {
 public:
  explicit PoseSets(const Tight& options)
      : directions_(options.resolution),
        slicing_(options.outliers.at_most > 0 ? tuning::kSlicingWithOutliers : tuning::kSlicing),
        capacity_(static_cast<std::size_t>(options.resolution) * slicing_.per_resolution),
        positions_(Dim == 3 ? options : Tight{kLeastResolution}),
        anywhere_(Dim + 1, Interval::whole()),
        run_hulls_(directions_, capacity_),
        bound_(directions_),
        margin_disc_(directions_),
        moved_volume_(blank_volume()) {}

  [[nodiscard]] const Directions& directions() const { return directions_; }
  /// Of slices.
  [[nodiscard]] std::size_t capacity() const { return capacity_; }
  /// For the volumes.
  OuterApproximator<Dim>& approximator() { return positions_.approximator(); }

  [[nodiscard]] PoseSet<Dim> blank() const { return {Slices(directions_, capacity_), blank_volume()}; }
  [[nodiscard]] SliceContractor<Dim> make_contractor() const { return {directions_, capacity_, slicing_}; }

  void narrow(PoseSet<Dim>& set, const PoseFrame<Dim>& frame, const PoseMargin& margin, const Fix& fix) {
    // An oblique strip can cut only a bounded set, so first they all make a box.
    Box<double, Dim> box = Box<double, Dim>::whole();
    ObliqueStrips<Dim> strips;
    const auto add_to_box = [&](const Point<Dim>& normal, Interval range, bool is_oblique) {
      if (is_oblique) return strips.add(normal, range);
      for (int i = 0; i < Dim; ++i) {
        if (normal[i] != 0) box.set(i, zonoloc::intersect(box[i], range / normal[i]));
      }
    };
    read_pose_fix<Dim>(fix, margin, anywhere_, add_to_box, [&](Ball arc) { keep_headings(set, frame, arc); });
    clip(set, frame, box.is_empty() ? box : strips.hull(box));
    const auto cut_if_oblique = [&](const Point<Dim>& normal, Interval range, bool is_oblique) {
      if (is_oblique) cut(set, frame, normal, range);
    };
    read_pose_fix<Dim>(fix, margin, anywhere_, cut_if_oblique, [](Ball /*arc*/) {});
  }

  /// For a range, the contractor has been prepared.
  void narrow(PoseSet<Dim>& set, const PoseFrame<Dim>& frame, const PoseMargin& margin,
              const Constraint<Dim>& constraint, SliceContractor<Dim>& contractor) {
    if (const auto* range = constraint.as_range()) return narrow_by_range(set, frame, margin, *range, contractor);
    const double turn = up(margin.heading + constraint.turn());
    const auto with_margin = [&](const Disc& lever) { return Disc{lever.center, up(lever.radius + margin.position)}; };
    if constexpr (Dim == 3) {
      constraint.narrow(set.volume, with_margin(lever_of(constraint.antenna(), set, frame, turn)), positions_);
      reconcile(set, frame);
    } else {
      const Box<double, Dim> enclosure = grown(constraint.enclosure(), margin.position);
      const auto is_vast = [&](const SupportPolygon& slice) {
        return !slice.is_empty() && !(slice.width() <= enclosure.width());
      };
      if (std::any_of(set.slices.begin(), set.slices.end(), is_vast)) clip(set, frame, enclosure);
      const Point<2> antenna(constraint.antenna().x, constraint.antenna().y);
      for (std::size_t slot = 0; slot < capacity_; ++slot) {
        SupportPolygon& slice = set.slices[slot];
        if (!slice.is_bounded()) continue;
        const Disc lever = max_norm(antenna) == 0 ? Disc{antenna, 0}
                                                  : disc_around_arc(antenna, frame.grid().arc(slot) + Ball{0, turn});
        constraint.narrow_slice(slice, directions_, frame.origin(), with_margin(lever), slicing_.cut * slice.width());
      }
    }
  }

  void clip(PoseSet<Dim>& set, const PoseFrame<Dim>& frame, const Box<double, Dim>& box) {
    if (box.is_empty()) return set.slices.clear();
    frame.write_polygon(box, bound_);
    for (SupportPolygon& slice : set.slices) intersect_with(slice, directions_, bound_, 0);
    if constexpr (Dim == 3) {
      approximator().clip(set.volume, box);
      reconcile(set, frame);
    }
  }

  /// set ← hull(part ∪ other), where both lie in the set but for small cuts that it has passed over.
  void unite(PoseSet<Dim>& set, const PoseSet<Dim>& part, const PoseSet<Dim>& other) {
    for (std::size_t slot = 0; slot < capacity_; ++slot) {
      if (set.slices.is_alive(slot)) set.slices[slot].assign_hull(part.slices[slot], other.slices[slot]);
    }
    if constexpr (Dim == 3) positions_.unite(set.volume, part.volume, other.volume);
  }

  void intersect(PoseSet<Dim>& set, const PoseSet<Dim>& other) {
    for (std::size_t slot = 0; slot < capacity_; ++slot) intersect_roughly(set.slices[slot], other.slices[slot]);
    if constexpr (Dim == 3) approximator().intersect(set.volume, other.volume);
  }

  /// Intersects with a set of another frame, to which the pose is within `margin`. The own volume must not lag.
  void intersect(PoseSet<Dim>& set, const PoseFrame<Dim>& frame, const PoseSet<Dim>& other,
                 const PoseFrame<Dim>& other_frame, const PoseMargin& margin) {
    set_disc(margin_disc_, directions_, {other_frame.origin() - frame.origin(), margin.position});
    run_hulls_.forget();
    for (std::size_t slot = 0; slot < capacity_; ++slot) {
      if (!set.slices.is_alive(slot)) continue;
      const SlotRun run = other_frame.grid().slots_meeting(frame.grid().arc(slot) + Ball{0, margin.heading});
      run_hulls_.write_hull(other.slices, run, bound_);
      bound_.add(margin_disc_);
      intersect_roughly(set.slices[slot], bound_);
    }
    if constexpr (Dim == 3) {
      moved_volume_ = other.volume;
      other_frame.lag().apply(moved_volume_, margin.position, approximator());
      approximator().intersect(set.volume, moved_volume_);
    }
  }

 private:
  [[nodiscard]] LocalPolytope<Dim> blank_volume() const { return Dim == 3 ? positions_.blank() : LocalPolytope<Dim>(); }

  /// A range has bearings, and a neighbour with a shape, so its slices have a contractor of their own.
  void narrow_by_range(PoseSet<Dim>& set, const PoseFrame<Dim>& frame, const PoseMargin& margin,
                       const RangeConstraint<Dim>& range, SliceContractor<Dim>& contractor) {
    if constexpr (Dim == 2) {
      contractor.narrow(set.slices, range.separation);
    } else {
      RangeConstraint<Dim> loose = range;
      loose.drift = up(range.drift + margin.position);
      const Disc lever = lever_of(range.range.antenna, set, frame, up(margin.heading + range.turn));
      RingContractor<Dim>(loose).narrow(set.volume, lever, positions_);
      if (set.volume.is_empty()) return;
      const Interval rise = set.volume.box()[2] - range.neighbour_box()[2];
      contractor.narrow(set.slices, level_distances(range.separation, rise + Interval{-loose.drift, loose.drift}));
      reconcile(set, frame);
    }
  }

  void intersect_roughly(SupportPolygon& slice, const SupportPolygon& other) const {
    if (slice.is_empty()) return;
    intersect_with(slice, directions_, other, slice.is_bounded() ? slicing_.intersection * slice.width() : 0);
  }

  void keep_headings(PoseSet<Dim>& set, const PoseFrame<Dim>& frame, Ball headings) const {
    for (std::size_t slot = 0; slot < frame.grid().size(); ++slot) {
      if (!overlap(frame.grid().arc(slot), headings)) set.slices[slot].clear();
    }
  }

  /// normal·position ∈ range, which only a bounded set can use.
  void cut(PoseSet<Dim>& set, const PoseFrame<Dim>& frame, const Point<Dim>& normal, Interval range) {
    if constexpr (Dim == 3) {
      approximator().cut_to_strip(set.volume, normal, range);
      reconcile(set, frame);
    } else {
      // A power of two scales exactly, and keeps the length from underflow.
      const double scale = std::ldexp(1.0, std::ilogb(max_norm(normal)));
      const Point<2> scaled = normal / scale;
      const double length = norm(scaled);
      const Interval local = (range / scale - scaled.x() * Interval::point(frame.origin().x()) -
                              scaled.y() * Interval::point(frame.origin().y())) /
                             length;
      for (const Halfspace<2>& side : {Halfspace<2>{scaled / length, local.upper}, {-scaled / length, -local.lower}}) {
        const std::size_t cone = directions_.cone_of(side.normal);
        for (SupportPolygon& slice : set.slices) {
          if (!slice.is_bounded()) continue;
          const double error = rounding_error(1, slice.reach());  // Of the normal's division.
          detail::cut(slice, directions_, {{side.normal, side.offset + error}, cone}, 0);
        }
      }
    }
  }

  /// Cuts the slices to the volume's shadow, and the volume to the slices' box.
  void reconcile(PoseSet<Dim>& set, const PoseFrame<Dim>& frame) {
    if (set.volume.has_facets()) {
      write_shadow(set.volume, frame.origin(), directions_, bound_);
      for (SupportPolygon& slice : set.slices) intersect_roughly(slice, bound_);
    }
    if (set.is_empty()) return;
    set.slices.write_hull(bound_);
    approximator().clip(set.volume, frame.box_of(bound_));
  }

  Directions directions_;
  tuning::Slicing slicing_;
  std::size_t capacity_;
  PositionSets<Dim> positions_;  ///< For the volumes, so in the plane as small as can be.
  Intervals anywhere_;
  // Scratch.
  RunHulls run_hulls_;
  SupportPolygon bound_;  ///< What a slice or a volume is about to be cut to.
  SupportPolygon margin_disc_;
  LocalPolytope<Dim> moved_volume_;
};

}  // namespace zonoloc::detail
