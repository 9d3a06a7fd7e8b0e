// The steps of the paper's update, each on its own.
#pragma once

#include <optional>
#include <vector>

#include "zonoloc/range/detail/sector_search.hpp"
#include "zonoloc/sets/strips.hpp"

namespace zonoloc {

/// Lemma 2: a constrained zonotope that contains a sector. Up to a span of 2π/3 it is the paper's trapezoid. That
/// swells without bound towards π, so a wider sector gets a polygon round its outer arc. Throws std::invalid_argument
/// for a negative radius, or a centre or an angle that is not finite.
inline ConstrainedZonotope<double, 2> to_zonotope(const RingSector& sector) {
  using Set = ConstrainedZonotope<double, 2>;
  detail::check(sector.ring);
  detail::require(sector.angle.is_bounded(), "sector.angle must be finite");
  if (sector.ring.radius.is_empty() || sector.angle.is_empty()) return Set::empty();
  if (!sector.ring.radius.is_bounded()) return Set::whole();
  const Point<2> reach = Point<2>::Constant(detail::sector_reach(sector.ring.radius).upper);
  Set set = Box<double, 2>::around(sector.ring.center, reach);
  detail::AnnularSector(sector.ring.radius, sector.angle).for_each_side([&](const Halfspace<2>& side) {
    set = detail::cut(set, side.normal, sector.ring.center, {-detail::kInfinity, side.offset});
  });
  return set;
}

/// Cuts a ring into equal sectors, anticlockwise from angle 0. Throws std::invalid_argument unless their number is from
/// 8 to 1,000,000.
inline std::vector<RingSector> split(const Ring& ring, int sectors) {
  detail::check(ring);
  const detail::SectorPartition partition(sectors);
  std::vector<RingSector> parts;
  parts.reserve(static_cast<std::size_t>(sectors));
  for (int index = 0; index < sectors; ++index) parts.push_back({ring, partition.angles({index, index})});
  return parts;
}

/// Corollary 1: the shortest arc that covers each sector of the split whose trapezoid meets the prior. There is none if
/// the ring is proven to miss the prior. It throws as split() does.
inline std::optional<RingSector> merged_sector(const Ring& ring, const ConstrainedZonotope<double, 2>& prior,
                                               int sectors) {
  detail::check(ring);
  const detail::SectorPartition partition(sectors);
  const Box<double, 2> hull = prior.interval_hull();
  if (ring.radius.is_empty() || hull.is_empty()) return std::nullopt;
  if (!ring.radius.is_bounded()) return RingSector{ring, partition.angles({0, sectors - 1})};

  detail::System system = detail::factor_system(prior, 2);
  const Eigen::Index x = prior.generator_count();
  for (Eigen::Index i = 0; i < 2; ++i) {
    system.bounds.data()[x + i] = detail::sector_reach(ring.radius);
    double* const row = system.add_row(Interval::point(ring.center[i]) - Interval::point(prior.c()[i]));
    for (Eigen::Index j = 0; j < x; ++j) row[j] = prior.G()(i, j);
    row[x + i] = -1;
  }
  std::optional<detail::Arc> arc = detail::search_by_geometry(hull, ring, partition);
  if (arc)
    arc = detail::search_by_lp(system, static_cast<std::size_t>(x), ring.radius, partition, *arc, LpSolver::automatic);
  if (!arc) return std::nullopt;
  return RingSector{ring, partition.angles(*arc)};
}

}  // namespace zonoloc
