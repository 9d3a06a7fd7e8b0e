#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "zonoloc/filter/detail/paper/box_filter.hpp"
#include "zonoloc/filter/detail/paper/clipped_box.hpp"
#include "zonoloc/range/detail/sector_search.hpp"

namespace zonoloc::detail {

/// Algorithm 2 of the paper, with the corrections of docs/paper.md.
template <int Dim>
class SectorFilter : public BoxFilter<Dim> {
  using Base = BoxFilter<Dim>;
  using Base::axes_, Base::box_, Base::drift_, Base::dynamics_, Base::is_decoupled_, Base::previous_,
      Base::prior_position_, Base::solver_, Base::trial_;
  using Base::is_plain, Base::settle, Base::this_step;

 public:
  SectorFilter(Sector options, std::size_t states, const Axes<2>& axes)
      : Base({}, states, axes, options.path == SectorPath::literal ? LpSolver::glpk : LpSolver::automatic),
        partition_(options.sectors) {}

  using Base::update;

  Status update(const Constraint<2>& measurement, bool /*is_own*/) {
    if (measurement.as_range() == nullptr) return Status::skipped;
    const auto& constraint = *measurement.as_range();
    const Box<double, 2>& neighbour = constraint.neighbour.box();
    const Interval distances = constraint.separation;
    const Point<2> radius = neighbour.radius();
    const Ring ring{neighbour.center(), widened(distances, up(norm_bound(radius) + constraint.spread()))};
    if (distances.is_empty()) return Status::inconsistent;
    const std::optional<Arc> arc = search(ring);
    if (!arc) return Status::inconsistent;

    Sides sides;
    AnnularSector(ring.radius, partition_.angles(*arc)).for_each_side([&](const Halfspace<2>& side) {
      sides.add(side);
    });
    if (constraint.range.bearing) {
      AnnularSector(distances, true_angles(*constraint.range.bearing)).for_each_side([&](const Halfspace<2>& side) {
        // A product and 2 sums.
        const double spread = up(abs_dot(side.normal, radius) + ball_support(constraint.spread()), 3);
        sides.add({side.normal, up(side.offset + spread)});
      });
    }
    trial_ = box_;
    for (std::size_t i = 0; i < 2; ++i) {
      Interval& axis = trial_[axes_[i]];
      axis = intersect(axis, sector_reach(ring.radius) + Interval::point(ring.center.data()[i]));
      if (axis.is_empty()) return Status::inconsistent;
    }
    return is_plain() ? cut_by_geometry(sides, ring.center) : cut_by_lp(sides, ring.center);
  }

 private:
  /// Halfspaces relative to the ring's centre.
  struct Sides {
    void add(const Halfspace<2>& side) { list[size++] = side; }
    std::array<Halfspace<2>, 2 * AnnularSector::kMostSides> list;
    std::size_t size = 0;
  };

  /// Sectors are tested against the prior, without this step's measurements.
  [[nodiscard]] std::optional<Arc> search(const Ring& ring) const {
    std::optional<Arc> among = Arc{0, partition_.count() - 1};
    if (solver_ != LpSolver::glpk) among = search_by_geometry(prior_position_, ring, partition_);
    if (is_decoupled_ || !among) return among;

    // The prior's position, less the ring's centre, as the last two variables.
    Intervals reach(2, sector_reach(ring.radius));
    if (!dynamics_) {
      Trajectory prior({prior_position_[0], prior_position_[1]});
      prior.shift(ring.center, reach);
      return search_by_lp(prior.system(), prior.newest(), ring.radius, partition_, *among, solver_);
    }
    Intervals drift = drift_;
    for (std::size_t i = 0; i < 2; ++i) drift[axes_[i]] = drift[axes_[i]] - Interval::point(ring.center.data()[i]);
    Trajectory prior(previous_);
    prior.advance(*dynamics_, drift, reach, {axes_[0], axes_[1]});
    return search_by_lp(prior.system(), prior.newest(), ring.radius, partition_, *among, solver_);
  }

  Status cut_by_geometry(const Sides& sides, const Point<2>& center) {
    const auto local = clipped_box(trial_[axes_[0]] - Interval::point(center.x()),
                                   trial_[axes_[1]] - Interval::point(center.y()), sides.list.data(), sides.size);
    if (!local) return Status::inconsistent;
    for (std::size_t i = 0; i < 2; ++i) {
      Interval& axis = trial_[axes_[i]];
      axis = intersect(axis, (*local)[i] + Interval::point(center.data()[i]));
      if (axis.is_empty()) return Status::inconsistent;
    }
    return settle();
  }

  Status cut_by_lp(const Sides& sides, const Point<2>& center) {
    Trajectory trajectory = this_step();
    for (std::size_t i = 0; i < sides.size; ++i) trajectory.cut(axes_, sides.list[i], center);
    return settle(trajectory);
  }

  SectorPartition partition_;
};

}  // namespace zonoloc::detail
