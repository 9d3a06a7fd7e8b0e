#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "zonoloc/sets/detail/polytope/enclosing_ball.hpp"
#include "zonoloc/sets/detail/polytope/local_polytope.hpp"
#include "zonoloc/sets/detail/polytope/nearest_simplex.hpp"

namespace zonoloc {

template <int Dim>
class Polytope;

namespace detail {
template <int Dim>
LocalPolytope<Dim>& local_of(Polytope<Dim>& polytope);
template <int Dim>
const LocalPolytope<Dim>& local_of(const Polytope<Dim>& polytope);
}  // namespace detail

/// A convex polygon or polyhedron of positions: a box, cut by halfspaces. While the box is unbounded, it is just
/// that box. Cuts and queries round outward.
template <int Dim>
class Polytope {
 public:
  /// The whole space.
  Polytope() = default;
  explicit Polytope(const Box<double, Dim>& box) { local_.reset(box); }

  [[nodiscard]] const Box<double, Dim>& interval_hull() const { return local_.box(); }

  /// True only with proof.
  [[nodiscard]] bool is_empty() const { return local_.is_empty(); }

  /// False only with proof.
  [[nodiscard]] bool contains(const Point<Dim>& x) const {
    const auto& facets = local_.facets().list();
    return local_.box().contains(x) && std::all_of(facets.begin(), facets.end(), [&](const Halfspace<Dim>& facet) {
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
    return detail::up(farthest * (1 + 8 * detail::kEpsilon) + local_.corner_error(x));
  }

  /// The point with the least worst error. An unbounded set gives the center() of its box, and an empty one 0.
  [[nodiscard]] Point<Dim> center() const {
    if (!local_.has_facets()) return is_empty() ? Point<Dim>::Zero() : local_.box().center();
    const detail::Cloud<Dim>& corners = local_.facets().points();
    detail::EnclosingBall<Dim> ball(corners.front());
    for (int k = 0; k < 100 && ball.add(detail::farthest_point(corners, ball.center()));) ++k;
    return local_.origin() + ball.center();
  }

  /// The point of the set that is nearest to x, to within rounding. It is no farther than x from any point of the
  /// set, so it never makes an estimate worse. An empty set leaves x as it is.
  [[nodiscard]] Point<Dim> nearest(const Point<Dim>& x) const {
    detail::require(detail::all_finite(x), "x must be finite");
    if (is_empty() || contains(x)) return x;
    const auto clamped = [&](const Point<Dim>& point) -> Point<Dim> {
      return point.cwiseMax(local_.box().lower()).cwiseMin(local_.box().upper());
    };
    if (!local_.has_facets()) return clamped(x);
    const detail::Cloud<Dim>& corners = local_.facets().points();
    const Point<Dim> from = x - local_.origin();
    const Point<Dim> closest = from + detail::nearest_to_origin<Dim>([&](const Point<Dim>& direction) -> Point<Dim> {
                                 return detail::foremost_point(corners, direction) - from;
                               });
    // The corners lie outside by their rounding, so the result moves inward until the set contains it.
    Point<Dim> middle = Point<Dim>::Zero();
    for (const Point<Dim>& corner : corners) middle += corner / static_cast<double>(corners.size());
    for (int halvings = 44; halvings > 14; halvings -= 2) {
      Point<Dim> inward = clamped(local_.origin() + (closest + std::ldexp(1.0, -halvings) * (middle - closest)));
      if (contains(inward)) return inward;
    }
    return clamped(local_.origin() + closest);
  }

  /// Intersects with a halfspace. While the polytope is unbounded, it keeps only what that does to its box.
  void cut(const Halfspace<Dim>& side) {
    detail::require(detail::all_finite(side.normal) && detail::max_norm(side.normal) > 0,
                    "normal must be finite and not zero");
    detail::require(!std::isnan(side.offset), "offset must not be NaN");
    if (!local_.has_facets() && !is_empty()) local_.reset(box_within(side));
    if (!local_.has_facets()) return;
    local_.cut(local_.localized(side));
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

  friend detail::LocalPolytope<Dim>& detail::local_of<>(Polytope&);
  friend const detail::LocalPolytope<Dim>& detail::local_of<>(const Polytope&);

  detail::LocalPolytope<Dim> local_;
};

using Polygon = Polytope<2>;

namespace detail {
template <int Dim>
LocalPolytope<Dim>& local_of(Polytope<Dim>& polytope) {
  return polytope.local_;
}
template <int Dim>
const LocalPolytope<Dim>& local_of(const Polytope<Dim>& polytope) {
  return polytope.local_;
}
}  // namespace detail

}  // namespace zonoloc
