#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "zonoloc/sets/detail/polytope/local_polytope.hpp"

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

  /// Intersects with a halfspace. An unbounded polytope stays as it is.
  void cut(const Halfspace<Dim>& side) {
    detail::require(side.normal.allFinite() && !side.normal.isZero(0), "normal must be finite and not zero");
    detail::require(!std::isnan(side.offset), "offset must not be NaN");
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
        return (corner - point).norm() <= 1e-9 * local_.facets().reach();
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
