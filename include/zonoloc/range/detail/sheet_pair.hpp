#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>

#include "zonoloc/numeric/interval.hpp"
#include "zonoloc/range/detail/bowl.hpp"
#include "zonoloc/sets/detail/polytope/local_polytope.hpp"

namespace zonoloc::detail {

/// The points whose distance to the first focus, less that to the second, is among some values. They lie between two
/// sheets of hyperboloids.
///
/// Each sheet says that one focus is farther than the other by at most some k. For k ≤ 0, that is the inside of a bowl.
/// For k > 0, it is all but the inside of one, which is a convex hole like that of a range's inner radius.
template <int Dim>
struct SheetPair {
  /// The greatest slope of a difference, along any way.
  static constexpr double kSteepest = 2;

  std::array<Focus<Dim>, 2> foci;
  Interval values;

  /// As seen from a point, and then from a way further on.
  [[nodiscard]] SheetPair seen_from(const Point<Dim>& origin, const Point<Dim>& way = Point<Dim>::Zero()) const {
    SheetPair local = *this;
    double magnitude = 0;
    for (Focus<Dim>& focus : local.foci) {
      focus.center -= origin;
      magnitude += norm1(focus.center) + norm1(way);
      focus.center -= way;
    }
    return local.widened(rounding_error(2, magnitude));
  }

  [[nodiscard]] SheetPair widened(double doubt) const { return {foci, values + Interval{-doubt, doubt}}; }

  /// The bowl that the points lie in, if there is one.
  [[nodiscard]] std::optional<Bowl<Dim>> bowl() const {
    if (values.upper <= 0) return Bowl<Dim>(foci[0], foci[1], -values.upper);
    if (values.lower >= 0) return Bowl<Dim>(foci[1], foci[0], values.lower);
    return std::nullopt;
  }

  /// The bowl around one focus that they do not enter, if there is one. It is smaller by `rim` all round.
  [[nodiscard]] std::optional<Bowl<Dim>> hole(std::size_t focus, double rim = 0) const {
    const double lead = focus == 0 ? -values.lower : values.upper;
    if (!(lead > 0)) return std::nullopt;
    return Bowl<Dim>(foci[focus], foci[1 - focus], up(lead + kSteepest * rim));
  }

  /// True only with proof.
  [[nodiscard]] bool misses(const LocalPolytope<Dim>& position) const {
    if (!position.has_facets()) return false;
    const Point<Dim>& middle = position.origin();
    if (values.contains(foci[0].distance(middle) - foci[1].distance(middle))) return false;  // It only ever acquits.
    const Facets<Dim>& facets = position.facets();
    const SheetPair local = seen_from(middle);
    if (const std::optional<Bowl<Dim>> around = local.bowl()) {
      const auto side = around->tangent_towards(Point<Dim>::Zero(), facets.reach());
      if (around->is_empty() || (side && -extent<Dim>(facets.points(), -side->normal) - facets.slack() > side->offset))
        return true;
    }
    const auto swallows = [&](const std::optional<Bowl<Dim>>& gap) {
      typename Bowl<Dim>::Hint hint;
      return gap && std::all_of(facets.points().begin(), facets.points().end(),
                                [&](const Point<Dim>& corner) { return gap->contains(corner, hint); });
    };
    return swallows(local.hole(0)) || swallows(local.hole(1));
  }
};

}  // namespace zonoloc::detail
