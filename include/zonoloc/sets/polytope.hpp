#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "zonoloc/sets/detail/polytope/enclosing_ball.hpp"
#include "zonoloc/sets/detail/polytope/local_polytope.hpp"
#include "zonoloc/sets/detail/polytope/projection.hpp"

namespace zonoloc {

template <int Dim>
class Polytope;

template <int Dim>
bool is_inside(const Polytope<Dim>& polytope, const Polytope<Dim>& fence);

namespace detail {
template <int Dim>
LocalPolytope<Dim>& local_of(Polytope<Dim>& polytope);
template <int Dim>
const LocalPolytope<Dim>& local_of(const Polytope<Dim>& polytope);
}  // namespace detail

/// A convex polygon or polyhedron of positions: a box, cut by halfspaces. While the box is unbounded, the halfspaces
/// wait: they count for contains() and in a fence, and the other queries see only the box. Cuts and queries round
/// outward. That is the wrong way for a fence, so it also keeps its cuts as they were given. Lengths are in the unit of
/// the positions. A member that takes a point throws std::invalid_argument for NaN, and all but contains() for an
/// infinity too.
template <int Dim>
class Polytope {
 public:
  /// The whole space.
  Polytope() = default;
  /// The points of a box, which may be unbounded.
  explicit Polytope(const Box<double, Dim>& box) {
    local_.reset(box);
    // Its own box is wider where a bound is beyond kHuge.
    for (int i = 0; i < Dim; ++i) {
      if (box[i].upper < local_.box()[i].upper) cuts_.push_back({detail::on_axis<Dim>(i, 1), box[i].upper});
      if (box[i].lower > local_.box()[i].lower) cuts_.push_back({detail::on_axis<Dim>(i, -1), -box[i].lower});
    }
  }

  /// The box around the set.
  [[nodiscard]] const Box<double, Dim>& interval_hull() const { return local_.box(); }

  /// Whether the set has no point. True only with proof.
  [[nodiscard]] bool is_empty() const { return local_.is_empty(); }

  /// Whether x is in the set. False only with proof.
  [[nodiscard]] bool contains(const Point<Dim>& x) const {
    const auto& facets = local_.facets().list();
    const auto is_beyond = [&](const Halfspace<Dim>& side) {
      Interval along{0, 0};
      for (int i = 0; i < Dim; ++i) along = along + side.normal[i] * Interval::point(x[i]);
      return along.lower > side.offset;
    };
    return local_.box().contains(x) && (local_.has_facets() || std::none_of(cuts_.begin(), cuts_.end(), is_beyond)) &&
           std::all_of(facets.begin(), facets.end(), [&](const Halfspace<Dim>& facet) {
             return detail::LocalPolytope<Dim>::moved(facet, local_.origin(), x).offset >= 0;
           });
  }

  /// An upper bound on direction·x over the set: −∞ if it is empty, and +∞ if it is unbounded that way.
  [[nodiscard]] double support(const Point<Dim>& direction) const {
    detail::require(detail::all_finite(direction), "direction must be finite");
    if (is_empty()) return -detail::kInfinity;
    detail::Ball corner;  // Exact where the arithmetic is.
    for (int i = 0; i < Dim; ++i)
      corner = corner + detail::Ball{direction[i], 0} *
                            detail::Ball{direction[i] > 0 ? local_.box()[i].upper : local_.box()[i].lower, 0};
    const double largest = detail::max_norm(direction);
    if (!local_.has_facets() || !(largest > 1e-100 && largest < 1e100)) return corner.interval().upper;
    const double scale = std::ldexp(4.0, std::ilogb(largest));
    return std::min(corner.interval().upper, detail::up(scale * local_.support(direction / scale, Point<Dim>::Zero())));
  }

  /// No point of the set is farther from x. For a set that holds the true position, this is the protection level of
  /// any estimate x. It is infinite for an unbounded set, and 0 for an empty one.
  [[nodiscard]] double worst_error(const Point<Dim>& x) const {
    detail::require(detail::all_finite(x), "x must be finite");
    if (!local_.has_facets()) return is_empty() ? 0 : detail::kInfinity;
    const Point<Dim> from = x - local_.origin();
    const double farthest = detail::norm_bound<Dim>(detail::farthest_point(local_.facets().points(), from) - from);
    // The corner was chosen by rounded squares, which may hide 4 roundings. The difference and the sum have 1 each.
    return detail::up(farthest + local_.corner_error(x), 6);
  }

  /// The point with the least worst error. An unbounded set gives the center() of its box, and an empty one 0.
  [[nodiscard]] Point<Dim> center() const {
    if (!local_.has_facets()) return is_empty() ? Point<Dim>::Zero() : local_.box().center();
    const detail::Cloud<Dim>& corners = local_.facets().points();
    detail::EnclosingBall<Dim> ball(corners.front());
    for (int k = 0; k < detail::tuning::kCenterSteps && ball.add(detail::farthest_point(corners, ball.center()));) ++k;
    return local_.origin() + ball.center();
  }

  /// The point of the set that is nearest to x, to within rounding. It is no farther than x from any point of the
  /// set, so it never makes an estimate worse. An empty set leaves x as it is.
  [[nodiscard]] Point<Dim> nearest(const Point<Dim>& x) const {
    detail::require(detail::all_finite(x), "x must be finite");
    if (is_empty() || contains(x)) return x;
    if (!local_.has_facets()) return detail::clamped_to(local_.box(), x);
    return detail::nearest_point(local_, x, [&](const Point<Dim>& point) { return contains(point); });
  }

  /// Intersects with a halfspace. While the polytope is unbounded, that narrows its box if it can, and waits. Throws
  /// std::invalid_argument for a normal that is 0 or not finite, or an offset that is NaN.
  void cut(const Halfspace<Dim>& side) {
    detail::require(detail::all_finite(side.normal) && detail::max_norm(side.normal) > 0,
                    "normal must be finite and not zero");
    detail::require(!std::isnan(side.offset), "offset must not be NaN");
    if (is_empty()) return;
    if (local_.has_facets()) {
      // A side that provably follows from the earlier ones need not be kept.
      if (support(side.normal) > side.offset) cuts_.push_back(side);
      local_.cut(local_.localized(side));
    } else {
      cuts_.push_back(side);
      for (int pass = 0; pass < Dim; ++pass) {
        for (const Halfspace<Dim>& each : cuts_) local_.reset(is_empty() ? local_.box() : box_within(each));
      }
      for (const Halfspace<Dim>& each : cuts_) {
        if (local_.has_facets()) local_.cut(local_.localized(each));
      }
    }
    local_.fit_box();
  }

  /// With interval_hull(), these contain the set. Their normals have length 1.
  [[nodiscard]] std::vector<Halfspace<Dim>> halfspaces() const {
    std::vector<Halfspace<Dim>> sides;
    for (const Halfspace<Dim>& facet : local_.facets().list()) {
      sides.push_back(detail::LocalPolytope<Dim>::moved(facet, local_.origin(), Point<Dim>::Zero()));
    }
    return sides;
  }

  /// The corners, for drawing: anticlockwise in the plane, and accurate to 1e-9 of the size but not rounded outward.
  /// An unbounded or empty polytope has none.
  [[nodiscard]] std::vector<Point<Dim>> vertices() const {
    std::vector<Point<Dim>> corners;
    for (const Point<Dim>& point : local_.facets().points()) {
      const auto is_same = [&](const Point<Dim>& corner) {
        return detail::norm<Dim>(corner - point) <= 1e-9 * local_.facets().reach();
      };
      if (std::none_of(corners.begin(), corners.end(), is_same)) corners.push_back(point);
    }
    Point<Dim> middle = Point<Dim>::Zero();
    for (const Point<Dim>& corner : corners) middle += corner / static_cast<double>(corners.size());
    const auto angle = [&](const Point<Dim>& p) { return std::atan2(p.y() - middle.y(), p.x() - middle.x()); };
    std::sort(corners.begin(), corners.end(), [&](const auto& a, const auto& b) { return angle(a) < angle(b); });
    for (Point<Dim>& corner : corners) corner += local_.origin();
    return corners;
  }

  /// The area of a polygon, as accurate as its vertices.
  [[nodiscard]] double area() const {
    static_assert(Dim == 2, "only a polygon has an area");
    if (!local_.has_facets()) return is_empty() ? 0 : detail::kInfinity;
    const std::vector<Point<2>> corners = vertices();
    double twice = 0;
    for (std::size_t i = 2; i < corners.size(); ++i) {
      twice += detail::cross(Point<2>(corners[i - 1] - corners[0]), Point<2>(corners[i] - corners[0]));
    }
    return twice / 2;
  }

 private:
  [[nodiscard]] Box<double, Dim> box_within(const Halfspace<Dim>& side) const {
    if (side.offset == -detail::kInfinity) return Box<double, Dim>::empty();
    Box<double, Dim> box = local_.box();
    for (int i = 0; i < Dim; ++i) {
      Interval rest{-detail::kInfinity, side.offset};
      for (int j = 0; j < Dim; ++j) rest = j == i ? rest : rest - side.normal[j] * local_.box()[j];
      if (side.normal[i] != 0) box.set(i, intersect(box[i], rest / side.normal[i]));
    }
    return box;
  }

  friend bool is_inside<>(const Polytope&, const Polytope&);
  friend detail::LocalPolytope<Dim>& detail::local_of<>(Polytope&);
  friend const detail::LocalPolytope<Dim>& detail::local_of<>(const Polytope&);

  detail::LocalPolytope<Dim> local_;
  std::vector<Halfspace<Dim>> cuts_;  ///< As they were given. Without facets, they are still waiting.
  bool is_written_ = false;  ///< Whether local_of() has handed it out, so that it may have facets that are not cuts.
};

/// A polytope in the plane.
using Polygon = Polytope<2>;

namespace detail {
template <int Dim>
LocalPolytope<Dim>& local_of(Polytope<Dim>& polytope) {
  polytope.cuts_.clear();  // The caller writes another set.
  polytope.is_written_ = true;
  return polytope.local_;
}
template <int Dim>
const LocalPolytope<Dim>& local_of(const Polytope<Dim>& polytope) {
  return polytope.local_;
}
}  // namespace detail

}  // namespace zonoloc
