#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>

#include "zonoloc/filter/detail/tight/position_sets.hpp"
#include "zonoloc/range/detail/sheet_pair.hpp"
#include "zonoloc/range/range_difference.hpp"
#include "zonoloc/sets/detail/polygon/cut.hpp"

namespace zonoloc::detail {

/// An anchor as a difference sees it: within `radius` of a point.
template <int Dim>
struct AnchorBall {
  Point<Dim> center;
  double radius;
};

/// Cuts a set down to the hull of its part between the two sheets of a difference.
///
/// The sheets are those of the anchors' middles and of the middle heights. All doubt about those, and about where the
/// antenna is from a point of the set, widens the values that the difference may have. That is by the doubt times the
/// steepest slope of the difference over the set, which is far less than the worst one once the set is small.
template <int Dim>
class DifferenceContractor final : public Constraint<Dim> {
 public:
  /// The antenna is within `drift` of where it measured, and the agent has turned by up to `turn` since. In the plane
  /// that drift is level, so the agent's height must allow for any other.
  DifferenceContractor(const RangeDifference& measured, const std::array<AnchorBall<Dim>, 2>& anchors, double drift,
                       double turn)
      : antenna_(measured.antenna), drift_(drift), turn_(turn) {
    const double own_height = middle_of(measured.height, own_height_doubt_);
    double doubt = 0;
    for (std::size_t i = 0; i < 2; ++i) {
      const double height = middle_of(i == 0 ? measured.other_height : measured.reference_height, height_doubts_[i]);
      Focus<Dim>& focus = sheets_.foci[i];
      focus.center = anchors[i].center;
      double& level = Dim == 3 ? focus.center[Dim - 1] : focus.depth;
      const double magnitude = std::abs(level) + std::abs(height) + std::abs(own_height) + std::abs(antenna_.z);
      level += height - own_height - antenna_.z;
      doubt = up(doubt + anchors[i].radius + rounding_error(3, magnitude), 2);  // Two sums.
    }
    sheets_.values = Interval::point(measured.difference) - measured.error + Interval{-doubt, doubt};
    around_ = anchors[0].center;
    reach_ = up(RangeDifference::kReach + anchors[0].radius);
  }

  [[nodiscard]] Offset antenna() const override { return antenna_; }
  [[nodiscard]] double turn() const override { return turn_; }
  [[nodiscard]] Box<double, Dim> enclosure() const override {
    return grown(Box<double, Dim>(around_, around_), reach_);
  }

  [[nodiscard]] Point<Dim> gradient(const Point<Dim>& x) const override {
    const auto away_from = [&](const Focus<Dim>& focus) -> Point<Dim> {
      return (x - focus.center) / (focus.distance(x) + kTiny);
    };
    return away_from(sheets_.foci[0]) - away_from(sheets_.foci[1]);
  }

  [[nodiscard]] Trace<Dim> trace() const override {
    const auto test = [](const Trace<Dim>& trace, const LocalPolytope<Dim>& position, double travel) {
      const SheetPair<Dim> sheets{{{{trace.points[0], trace.heights[0]}, {trace.points[1], trace.heights[1]}}},
                                  trace.values};
      return sheets.widened(kSteepest * travel).misses(position);
    };
    const auto& [other, reference] = sheets_.foci;
    const double doubt = doubt_over(sheets_, Box<double, Dim>::whole(), length_bound(antenna_, 2)).total();
    return {test, sheets_.widened(doubt).values, {other.center, reference.center}, {other.depth, reference.depth}};
  }

  void narrow(LocalPolytope<Dim>& position, const Disc& lever, PositionSets<Dim>& sets) const override {
    if (!position.has_facets() || position.box().width() > 2 * reach_)
      sets.approximator().clip(position, grown(enclosure(), lever.radius));
    if (!position.has_facets()) return;
    Box<double, Dim> box = position.box();
    for (int i = 0; i < Dim; ++i) box.set(i, box[i] - Interval::point(position.origin()[i]));
    const SheetPair<Dim> local = seen_from(position.origin(), lever);
    const Doubt doubt = doubt_over(local, box, lever.radius);
    sets.choose_tolerance(position, kInfinity, width(local.values) + 2 * doubt.total());
    cut_between(local.widened(doubt.total()), 0, position, sets);
    // A way that is long beside the baseline lets the difference have any value. But far off it changes little.
    if (doubt.way > tuning::kLongWayInBaselines * local.foci[0].baseline_to(local.foci[1]))
      cut_between(local.widened(doubt.of_heights), doubt.way, position, sets);
  }

  void narrow_slice(SupportPolygon& slice, const Directions& directions, const Point<2>& origin, const Disc& lever,
                    double tolerance) const override {
    if constexpr (Dim == 2) {
      Box<double, 2> box = Box<double, 2>::whole();
      for (int i = 0; i < 2; ++i) box.set(i, slice.extent(static_cast<std::size_t>(i)));
      const SheetPair<2> local = seen_from(origin, lever);
      const SheetPair<2> sheets = local.widened(doubt_over(local, box, lever.radius).total());
      if (const auto bowl = sheets.bowl()) confine(slice, directions, *bowl, tolerance);
      for (std::size_t focus = 0; focus < 2 && !slice.is_empty(); ++focus) {
        if (const auto hole = sheets.hole(focus)) carve(slice, directions, *hole, 0, directions.size());
      }
    }
  }

 private:
  static constexpr double kSteepest = SheetPair<Dim>::kSteepest;

  /// How far the difference at a point of a set can be from the true one at its antenna.
  struct Doubt {
    double way = 0;  ///< From that point to the antenna.
    double of_way = 0;
    double of_heights = 0;

    [[nodiscard]] double total() const { return up(of_way + of_heights); }
  };

  /// Also writes how far the interval's ends are from there.
  static double middle_of(Interval x, double& radius) {
    const double middle = (x.lower + x.upper) / 2;
    radius = x.lower < x.upper ? (x - Interval::point(middle)).magnitude() : 0;
    return middle;
  }

  [[nodiscard]] SheetPair<Dim> seen_from(const Point<Dim>& origin, const Disc& lever) const {
    Point<Dim> way = Point<Dim>::Zero();
    for (int i = 0; i < 2; ++i) way[i] = lever.center[i];
    return sheets_.seen_from(origin, way);
  }

  /// For the points of a box, in the coordinates of the sheets.
  [[nodiscard]] Doubt doubt_over(const SheetPair<Dim>& sheets, const Box<double, Dim>& box, double lever) const {
    const double heights = own_height_doubt_ + height_doubts_[0] + height_doubts_[1];
    if (drift_ == 0 && lever == 0 && heights == 0) return {};
    const double way = up(drift_ + lever);
    std::array<Interval, 2> sines;
    double distances = 0;
    for (std::size_t i = 0; i < 2; ++i) {
      const Focus<Dim>& focus = sheets.foci[i];
      const Interval level = distances_over(box, focus.center, way);
      const double rise = up(own_height_doubt_ + height_doubts_[i] + way, 2);
      const Interval depth = Interval::point(focus.depth) + Interval{-rise, rise};
      sines[i] = heights > 0 ? sines_of(depth, level) : Interval{};
      distances += std::max(level.lower, std::abs(focus.depth) - way);
    }
    // The gradient is the difference of two unit vectors. By Dunkl and Williams, that is at most twice the baseline
    // over the sum of the distances. The count is for that sum with its difference, and the quotient.
    const double slope =
        std::min(kSteepest, up(2 * sheets.foci[0].baseline_to(sheets.foci[1]) / (distances + kTiny), 4));
    // A height changes a distance by the sine of the slant. The agent's own changes both, so that mostly cancels.
    const double of_heights = own_height_doubt_ * (sines[0] - sines[1]).magnitude() +
                              height_doubts_[0] * sines[0].magnitude() + height_doubts_[1] * sines[1].magnitude();
    return {way, up(slope * way), up(of_heights, 3)};  // A product and 2 sums.
  }

  /// From a centre to the points within `way` of a box.
  static Interval distances_over(const Box<double, Dim>& box, const Point<Dim>& center, double way) {
    Point<Dim> nearest;
    Point<Dim> farthest;
    for (int i = 0; i < Dim; ++i) {
      const Interval along = box[i] - Interval::point(center[i]);
      nearest[i] = std::max({along.lower, -along.upper, 0.0});
      farthest[i] = along.magnitude();
    }
    return widened({down(norm(nearest), 3), norm_bound(farthest)}, way);  // The same count as norm_bound().
  }

  /// Of the slant, for any of these depths and level distances. It grows with the depth, and fades with the distance.
  static Interval sines_of(Interval depth, Interval level) {
    const auto greatest = [&](double most) {
      const double distance = most > 0 ? level.lower : level.upper;
      const double slant = std::sqrt(most * most + distance * distance);
      return slant > kTiny ? most / slant + rounding_error(3, 1) : 1;  // The root has 2, and the quotient 1.
    };
    return {-greatest(-depth.lower), greatest(depth.upper)};
  }

  /// The tangent that cuts deepest into some corners, if that is by more than `tolerance`.
  template <class Corners>
  static std::optional<Halfspace<Dim>> deepest_tangent(const Corners& corners, std::size_t count, double reach,
                                                       const Bowl<Dim>& bowl, double tolerance) {
    std::optional<Halfspace<Dim>> deepest;
    for (std::size_t i = 0; i < count; ++i) {
      const Point<Dim>& corner = corners[i];
      const std::optional<Halfspace<Dim>> side = bowl.tangent_towards(corner, reach);
      const double depth = side ? side->normal.dot(corner) - side->offset : 0;
      if (!(depth > tolerance)) continue;
      deepest = side;
      tolerance = depth;
    }
    return deepest;
  }

  /// Keeps the points that are within `way` of the part between two sheets.
  static void cut_between(const SheetPair<Dim>& sheets, double way, LocalPolytope<Dim>& position,
                          PositionSets<Dim>& sets) {
    const auto inset = [](const std::optional<Bowl<Dim>>& bowl, double by) {
      return bowl && by != 0 ? bowl->inset(by) : bowl;
    };
    if (const auto bowl = inset(sheets.bowl(), -way)) confine(position, *bowl, sets);
    for (std::size_t focus = 0; focus < 2 && position.has_facets(); ++focus) {
      if (const auto hole = inset(sheets.hole(focus, sets.rim_of_hole(position)), way)) sets.carve(position, *hole);
    }
  }

  static void confine(LocalPolytope<Dim>& position, const Bowl<Dim>& bowl, PositionSets<Dim>& sets) {
    if (bowl.is_empty()) return position.reset(Box<double, Dim>::empty());
    const double tolerance = sets.tolerance(position);
    const Facets<Dim>& facets = position.facets();
    std::size_t cuts = 0;
    for (; cuts < tuning::kTangentsPerAxis * Dim && position.has_facets(); ++cuts) {
      const auto side = deepest_tangent(facets.points(), facets.points().size(), facets.reach(), bowl, tolerance);
      if (!side || !sets.approximator().cut(position, *side, 0)) break;
    }
    if (cuts > 0) position.fit_box();
  }

  static void confine(SupportPolygon& slice, const Directions& directions, const Bowl<Dim>& bowl, double tolerance) {
    if (bowl.is_empty()) return slice.clear();
    for (std::size_t cuts = 0; cuts < tuning::kTangentsPerAxis * Dim && !slice.is_empty(); ++cuts) {
      const auto side = deepest_tangent(Corners(slice, directions), directions.size(), slice.reach(), bowl, tolerance);
      if (!side || !cut(slice, directions, {*side, directions.cone_of(side->normal)}, 0)) return;
    }
  }

  SheetPair<Dim> sheets_;  ///< In the world. The other anchor is the first focus.
  Offset antenna_;
  double drift_;
  double turn_;
  double own_height_doubt_ = 0;
  std::array<double, 2> height_doubts_{};  ///< Of the anchors.
  Point<Dim> around_;                      ///< The agent is within reach_ of this.
  double reach_ = 0;
};

}  // namespace zonoloc::detail
