#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "zonoloc/filter/detail/core/fix_strips.hpp"
#include "zonoloc/filter/detail/odometry/pose_frame.hpp"
#include "zonoloc/filter/detail/tight/oblique_strips.hpp"
#include "zonoloc/filter/methods.hpp"

namespace zonoloc::detail {

/// Measurements, hulls and intersections on a set of poses, and the positions that it gives. It owns their scratch
/// memory.
template <int Dim>
class PoseSets {
 public:
  /// With outliers there are many sets, so each gets fewer slices.
  explicit PoseSets(const Tight& options)
      : directions_(options.resolution),
        capacity_(static_cast<std::size_t>(options.resolution) * (options.outliers.at_most > 0 ? 2 : 4)),
        positions_(Dim == 3 ? options : Tight{8}),
        ring_(directions_.size()),
        polygon_(directions_.size()),
        other_(directions_.size()),
        lever_(directions_.size()),
        anywhere_(Dim + 1, Interval::whole()),
        volume_(blank().volume) {
    sides_.reserve(most_facets() + positions_.most_facets());
  }

  [[nodiscard]] const Directions& directions() const { return directions_; }
  [[nodiscard]] std::size_t capacity() const { return capacity_; }
  [[nodiscard]] std::size_t most_facets() const { return directions_.size() + std::size_t{2} * Dim; }
  PositionSets<Dim>& positions() { return positions_; }

  [[nodiscard]] PoseSet<Dim> blank() const {
    return {Slices(directions_.size(), capacity_), Dim == 3 ? positions_.blank() : LocalPolytope<Dim>()};
  }

  /// A row that reads the heading counts modulo 2π, and one that mixes it with the position is not used.
  void narrow(PoseSet<Dim>& set, const PoseFrame<Dim>& frame, const PoseMargin& margin, const Fix& fix) {
    Box<double, Dim> box = Box<double, Dim>::whole();
    ObliqueStrips<Dim> strips;
    for_each_strip(
        fix, margin,
        [&](const Point<Dim>& normal, Interval range, bool is_oblique) {
          if (is_oblique) return strips.add(normal, range);
          for (int i = 0; i < Dim; ++i) {
            if (normal[i] != 0) box.set(i, zonoloc::intersect(box[i], range / normal[i]));
          }
        },
        [&](Ball headings) { keep_headings(set, frame, headings); });
    clip(set, frame, box.is_empty() ? box : strips.hull(box));
    for_each_strip(
        fix, margin,
        [&](const Point<Dim>& normal, Interval range, bool is_oblique) {
          if (is_oblique) cut(set, frame, normal, range);
        },
        [](Ball /*headings*/) {});
  }

  void narrow(PoseSet<Dim>& set, const PoseFrame<Dim>& frame, const PoseMargin& margin,
              const RangeConstraint<Dim>& constraint, SliceContractor<Dim>& contractor) {
    if constexpr (Dim == 2) {
      contractor.narrow(set.slices, constraint.separation);
    } else {
      RangeConstraint<Dim> loose = constraint;
      loose.drift = up(constraint.drift + margin.position);
      if (constraint.lever > 0) {
        const Disc antenna = lever_of(constraint.range.antenna, set, frame, up(margin.heading + constraint.turn));
        loose.shift.template head<2>() = -antenna.center;
        loose.lever = antenna.radius;
      }
      positions_.narrow(set.volume, loose);
      if (set.volume.is_empty()) return;
      const Interval rise = set.volume.box()[2] - constraint.neighbour_box()[2];
      contractor.narrow(set.slices, level_distances(constraint.separation, rise + Interval{-loose.drift, loose.drift}));
      reconcile(set, frame);
    }
  }

  /// set ← set ∩ hull(part ∪ other)
  void unite(PoseSet<Dim>& set, const PoseSet<Dim>& part, const PoseSet<Dim>& other) {
    for (std::size_t slot = 0; slot < set.slices.size(); ++slot) {
      std::copy_n(part.slices[slot], directions_.size(), polygon_.begin());
      directions_.unite(polygon_.data(), other.slices[slot]);
      directions_.meet(set.slices[slot], polygon_.data());
    }
    if constexpr (Dim == 3) positions_.unite(set.volume, part.volume, other.volume);
  }

  void intersect(PoseSet<Dim>& set, const PoseSet<Dim>& other) {
    for (std::size_t slot = 0; slot < set.slices.size(); ++slot)
      ring_.intersect(directions_, set.slices[slot], other.slices[slot]);
    if constexpr (Dim == 3) positions_.approximator().intersect(set.volume, other.volume);
  }

  /// Intersects with a set of another frame, to which the pose is within `margin`. The own volume must not lag.
  void intersect(PoseSet<Dim>& set, const PoseFrame<Dim>& frame, const PoseSet<Dim>& other,
                 const PoseFrame<Dim>& other_frame, const PoseMargin& margin) {
    directions_.set_disc(other_.data(), other_frame.origin() - frame.origin(), margin.position);
    for (std::size_t slot = 0; slot < set.slices.size(); ++slot) {
      if (!set.slices.is_alive(slot)) continue;
      directions_.fill(polygon_.data(), -kInfinity);
      const Ball arc = frame.grid().arc(slot) + Ball{0, margin.heading};
      for (std::size_t from = 0; from < other.slices.size(); ++from) {
        if (other.slices.is_alive(from) && overlap(arc, other_frame.grid().arc(from)))
          directions_.unite(polygon_.data(), other.slices[from]);
      }
      directions_.add(polygon_.data(), other_.data());
      ring_.intersect(directions_, set.slices[slot], polygon_.data());
    }
    if constexpr (Dim == 3) {
      volume_ = other.volume;
      other_frame.move_volume(volume_, margin.position, positions_);
      positions_.approximator().intersect(set.volume, volume_);
    }
  }

  /// Where a point of the robot's body can truly be.
  void locate(const PoseSet<Dim>& set, const PoseFrame<Dim>& frame, const PoseMargin& margin, const Offset& offset,
              LocalPolytope<Dim>& position) {
    double* const h = polygon_.data();
    hull_of_point(set, frame, margin, {offset.x, offset.y});
    Box<double, Dim> box = box_of(h, frame);
    Point<Dim> origin = Point<Dim>::Zero();
    origin.template head<2>() = frame.origin();
    if constexpr (Dim == 3) {
      box.set(2, set.volume.box()[2] + frame.lag_climb() + Interval::point(offset.z) +
                     Interval{-margin.position, margin.position});
    }
    position.reset(box);
    if (!position.has_facets()) return;
    sides_.clear();
    for (std::size_t i = 0; i < directions_.size(); ++i) {
      if (i % directions_.axis(1) != 0)
        sides_.push_back({LocalPolytope<Dim>::moved({level(i), h[i]}, origin, position.origin())});
    }
    if constexpr (Dim == 2) {
      for (const Candidate<Dim>& candidate : sides_) position.cut(candidate.side);
    } else {
      const Disc lever = lever_of(offset, set, frame, margin.heading);
      const double reach = up(up(frame.lag_radius() + margin.position) + lever.radius) * (1 + 8 * kEpsilon);
      for (const Halfspace<Dim>& facet : set.volume.facets().list()) {
        const Halfspace<Dim> raised =
            LocalPolytope<Dim>::moved({facet.normal, up(facet.offset + reach)},
                                      {lever.center.x(), lever.center.y(), offset.z}, Point<Dim>::Zero());
        const Halfspace<Dim> shifted = LocalPolytope<Dim>::moved(raised, frame.lag_shift(), Point<Dim>::Zero());
        sides_.push_back({LocalPolytope<Dim>::moved(shifted, set.volume.origin(), position.origin())});
      }
      position.cut_deepest(sides_, directions_.size() / 2, positions_.approximator().tolerance(position));
      position.fit_box();
    }
    // The two halves of the set can contradict each other unnoticed, if the bounds are broken.
    if (position.is_empty()) position.reset(box);
  }

 private:
  /// Where a point of the body is from the centre, as seen from above, at any heading of a set that is not empty.
  static Disc lever_of(const Offset& offset, const PoseSet<Dim>& set, const PoseFrame<Dim>& frame, double turn) {
    if (length_bound(offset, 2) == 0) return {Point<2>::Zero(), 0};
    return disc_around_arc({offset.x, offset.y}, frame.heading(set) + Ball{0, turn});
  }

  /// What a fix says of the steady position and heading. A sum of two headings has no meaning modulo 2π.
  template <class OfPosition, class OfHeading>
  void for_each_strip(const Fix& fix, const PoseMargin& margin, const OfPosition& of_position,
                      const OfHeading& of_heading) const {
    for (std::size_t k = 0; k < observation_of(fix).gauges.size(); ++k) {
      std::array<double, std::size_t{Dim} + 1> row{};
      const Interval range = gauge_strip(fix, k, anywhere_, row.data());
      const Point<Dim> normal(row.data());
      const auto axes = Dim - std::count(row.begin(), row.end() - 1, 0.0);
      const double spread = up(margin.position * norm_bound(normal));
      if (!range.is_bounded()) continue;
      if (row[Dim] == 0) of_position(normal, range + Interval{-spread, spread}, axes > 1);
      if (row[Dim] != 0 && axes == 0 && observation_of(fix).gauges[k].rows.size() == 1)
        of_heading(to_ball(range / row[Dim]) + Ball{0, margin.heading});
    }
  }

  [[nodiscard]] Point<Dim> level(std::size_t direction) const {
    Point<Dim> normal = Point<Dim>::Zero();
    normal.template head<2>() = directions_[direction];
    return normal;
  }

  [[nodiscard]] Box<double, Dim> box_of(const double* h, const PoseFrame<Dim>& frame) const {
    Box<double, Dim> box = Box<double, Dim>::whole();
    for (int i = 0; i < 2; ++i)
      box.set(i, directions_.extent(h, static_cast<std::size_t>(i)) + Interval::point(frame.origin()[i]));
    return box;
  }

  /// Writes the result to polygon_.
  void hull_of_point(const PoseSet<Dim>& set, const PoseFrame<Dim>& frame, const PoseMargin& margin,
                     const Point<2>& offset) {
    const GatheredMotion& gathered = frame.gathered();
    const bool is_centre = max_norm(offset) == 0;
    if (is_centre && gathered.empty()) {
      set.slices.hull(directions_, polygon_.data());
      directions_.set_disc(other_.data(), offset, margin.position);
      return directions_.add(polygon_.data(), other_.data());
    }
    const auto sweep = [&](std::vector<double>& h, const Point<2>& vector, Ball arc, double radius) {
      set_swept(directions_, h.data(), rotated(vector, arc.middle), unit_vector(std::min(arc.radius, kPi)), radius);
    };
    // The groups are too coarse to turn an offset by.
    const Slices& parts = is_centre ? gathered.groups() : set.slices;
    const PoseStep<2>& motion = gathered.total();
    directions_.fill(polygon_.data(), -kInfinity);
    for (std::size_t k = 0; k < parts.size(); ++k) {
      if (!parts.is_alive(k)) continue;
      const Ball arc = is_centre ? gathered.arc(k) : frame.grid().arc(k);
      sweep(other_, motion.shift, arc, up(motion.error + margin.position));
      if (!is_centre) {
        sweep(lever_, offset, arc + motion.turn + Ball{0, margin.heading}, 0);
        directions_.add(other_.data(), lever_.data());
      }
      directions_.add(other_.data(), parts[k]);
      directions_.unite(polygon_.data(), other_.data());
    }
  }

  void keep_headings(PoseSet<Dim>& set, const PoseFrame<Dim>& frame, Ball headings) const {
    for (std::size_t slot = 0; slot < set.slices.size(); ++slot) {
      if (!overlap(frame.grid().arc(slot), headings)) directions_.fill(set.slices[slot], -kInfinity);
    }
  }

  void intersect_each(Slices& slices) {
    for (std::size_t slot = 0; slot < slices.size(); ++slot)
      ring_.intersect(directions_, slices[slot], polygon_.data());
  }

  void clip(PoseSet<Dim>& set, const PoseFrame<Dim>& frame, const Box<double, Dim>& box) {
    if (box.is_empty()) return set.slices.reset(set.slices.size());
    directions_.set_box(polygon_.data(), box[0] - Interval::point(frame.origin().x()),
                        box[1] - Interval::point(frame.origin().y()));
    intersect_each(set.slices);
    if constexpr (Dim == 3) {
      positions_.approximator().clip(set.volume, box);
      reconcile(set, frame);
    }
  }

  /// normal·position ∈ range, which only a bounded set can use.
  void cut(PoseSet<Dim>& set, const PoseFrame<Dim>& frame, const Point<Dim>& normal, Interval range) {
    if constexpr (Dim == 3) {
      positions_.approximator().cut_to_strip(set.volume, normal, range);
      reconcile(set, frame);
    } else {
      const double length = norm(normal);
      const Interval local = (range - normal.x() * Interval::point(frame.origin().x()) -
                              normal.y() * Interval::point(frame.origin().y())) /
                             length;
      for (std::size_t slot = 0; slot < set.slices.size(); ++slot) {
        if (!directions_.is_bounded(set.slices[slot])) continue;
        ring_.load(directions_, set.slices[slot]);
        ring_.cut({normal / length, local.upper}, 0);
        ring_.cut({-normal / length, -local.lower}, 0);
        ring_.store(directions_, set.slices[slot]);
      }
    }
  }

  /// Cuts the slices to the volume's shadow, and the volume to the slices' box.
  void reconcile(PoseSet<Dim>& set, const PoseFrame<Dim>& frame) {
    if (set.volume.has_facets()) {
      const Point<Dim> origin(frame.origin().x(), frame.origin().y(), set.volume.origin().z());
      for (std::size_t i = 0; i < directions_.size(); ++i) polygon_[i] = set.volume.support(level(i), origin);
      intersect_each(set.slices);
    }
    if (set.is_empty()) return;
    set.slices.hull(directions_, polygon_.data());
    positions_.approximator().clip(set.volume, box_of(polygon_.data(), frame));
  }

  Directions directions_;
  std::size_t capacity_;  ///< Of slices.
  PositionSets<Dim> positions_;
  PolygonRing ring_;
  std::vector<double> polygon_, other_, lever_;
  Intervals anywhere_;
  LocalPolytope<Dim> volume_;
  Candidates<Dim> sides_;
};

}  // namespace zonoloc::detail
