#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "zonoloc/sets/detail/polytope/mesh.hpp"
#include "zonoloc/sets/detail/polytope/vertex.hpp"
#include "zonoloc/sets/detail/tuning.hpp"

namespace zonoloc::detail {

/// side ⊕ ball, for a normal of length 1.
template <int Dim>
Halfspace<Dim> pushed_out(const Halfspace<Dim>& side, double radius) {
  return {side.normal, up(side.offset + ball_support(radius))};
}

/// A bounded polygon or polyhedron near the origin, as halfspaces with unit normals and a mesh around them.
///
/// Each face of the mesh lies a margin outside its halfspace, and that is more than its corners can drift. What a cut
/// changes is therefore outside the set, and the mesh keeps winding round every point of the set. So the set lies in
/// the hull of points(), and its part in any halfspace in the hull of the edges' parts.
template <int Dim>
class Facets {
  using Index = typename Mesh<Dim>::Index;
  static constexpr Index kSlots = Mesh<Dim>::kSlots;
  static constexpr std::size_t kBoxSides = std::size_t{2} * Dim;

 public:
  static constexpr std::size_t points_for(std::size_t facets) { return Mesh<Dim>::corners_for(facets); }

  void reserve(std::size_t facets) {
    facets_.reserve(facets + kBoxSides);
    new_numbers_.reserve(facets + kBoxSides);
    mesh_.reserve(facets);
  }

  /// The latest come last. Some may be redundant until prune().
  [[nodiscard]] const ReservedVector<Halfspace<Dim>>& list() const { return facets_; }
  [[nodiscard]] const Cloud<Dim>& points() const { return mesh_.points(); }
  /// The margin. It also exceeds the rounding of a product of a point with a normal.
  [[nodiscard]] double slack() const { return slack_; }
  /// No point of the set or of the mesh is farther from the origin, even in the 1-norm.
  [[nodiscard]] double reach() const { return reach_; }

  /// About the least width of a set that is not empty: twice the distance from its mean corner to the nearest facet.
  [[nodiscard]] double thickness() const {
    Point<Dim> middle = Point<Dim>::Zero();
    for (const Point<Dim>& point : points()) middle = stepped(middle, 1 / static_cast<double>(points().size()), point);
    double nearest = kInfinity;
    for (const Halfspace<Dim>& facet : facets_) nearest = std::min(nearest, facet.offset - facet.normal.dot(middle));
    return 2 * std::max(nearest, 0.0);
  }

  /// How far the set sticks out of a halfspace.
  [[nodiscard]] double depth(const Halfspace<Dim>& side) const { return extent(points(), side.normal) - side.offset; }

  /// Calls visit(i, j) with the indices of the ends of each edge.
  template <class Visit>
  void for_each_edge(const Visit& visit) const {
    for (std::size_t i = 0; i < points().size(); ++i) {
      for (Index slot = 0; slot < kSlots; ++slot) {
        if (mesh_.neighbour(i, slot) > i) visit(i, mesh_.neighbour(i, slot));
      }
    }
  }

  /// Follows edges from a corner for as long as they lead further along a direction.
  [[nodiscard]] std::size_t climb(std::size_t corner, const Point<Dim>& direction) const {
    double reached = direction.dot(points()[corner]);
    for (std::size_t from = points().size(); from != corner;) {
      from = corner;
      for (Index slot = 0; slot < kSlots; ++slot) {
        const double along = direction.dot(points()[mesh_.neighbour(from, slot)]);
        corner = along > reached ? mesh_.neighbour(from, slot) : corner;
        reached = std::max(reached, along);
      }
    }
    // An edge that is as short as the rounding can hide the way on.
    for (Index slot = 0; slot < kSlots; ++slot) {
      if (squared_distance(points()[mesh_.neighbour(corner, slot)], points()[corner]) < slack_ * slack_)
        return static_cast<std::size_t>(&foremost_point(points(), direction) - points().data());
    }
    return corner;
  }

  [[nodiscard]] Vertex<Dim> vertex(std::size_t corner) const {
    Vertex<Dim> vertex{points()[corner], {}};
    for (Index k = 0; k < kSlots; ++k) vertex.normals[k] = facets_[mesh_.faces(corner)[k]].normal;
    return vertex;
  }

  /// Whether the latest cut has made a corner.
  [[nodiscard]] bool is_new(std::size_t corner) const { return mesh_.maker(corner) + 1 == facets_.size(); }

  void clear() {
    facets_.clear();
    mesh_.clear();
  }

  /// Becomes the box 0 ± radius.
  void reset(const Point<Dim>& radius) {
    radius_ = radius;
    reach_ = norm1(radius) * kRoomForMargins + kTiny;
    lead_ = 0;
    facets_.clear();
    start_mesh(tuning::kCutsPerMesh<Dim>);
  }

  /// Intersects with a halfspace if that removes more than `tolerance`, and says whether it did.
  bool cut(const Halfspace<Dim>& side, double tolerance) {
    if (cuts_left_ == 0 && !facets_.empty()) {
      rebuild();
      if (facets_.empty()) return true;
    }
    if (!clip(side, std::max(tolerance, 0.0) + tuning::kLeastCutInMargins * slack_, facets_.size())) return false;
    facets_.push_back(side);
    if (points().empty()) clear();
    return true;
  }

  /// Moves every halfspace out by a distance and the corners with them, which is far cheaper than a new mesh. All
  /// along the way each face stays outside its halfspace, so the mesh keeps winding round the set. Corners run ahead
  /// of the facets; it does nothing and returns false if that would add up to `allowed` since the last reset().
  /// `velocities` is scratch.
  bool push_out(double distance, double allowed, Cloud<Dim>& velocities) {
    velocities.resize(points().size());
    double fastest_squared = 1;
    for (std::size_t i = 0; i < points().size(); ++i) {
      velocities[i] = vertex(i).velocity();
      fastest_squared = std::max(fastest_squared, squared_norm(velocities[i]));
    }
    const double fastest = std::sqrt(fastest_squared);
    const double lead = lead_ + (fastest - 1) * distance;
    if (!(lead < allowed)) return false;

    // A corner moves by `fastest` times the stride, and Dim times that in the 1-norm. The factor 2 covers the stride's
    // allowances on the distance, and the count covers its 4 roundings on the reach, which rounding_error() makes 10.
    const double scale = up(1 + 2 * Dim * fastest * distance / reach_, 10 * Dim * Vertex<Dim>::kFastest);
    // A facet moves by ball_support(), which adds 2·kUnitRoundings, and a velocity may fall short by its own count. The
    // margin grows with the reach. A facet's offset gains 2 roundings on the reach, and a corner 2 more.
    const double stride = up(distance, 2 * kUnitRoundings + Vertex<Dim>::kVelocityRoundings) + (scale - 1) * slack_ +
                          rounding_error(4, scale * reach_);
    for (std::size_t i = 0; i < points().size(); ++i) mesh_.move(i, stepped(points()[i], stride, velocities[i]));
    for (Halfspace<Dim>& facet : facets_) facet = pushed_out(facet, distance);
    for (int axis = 0; axis < Dim; ++axis) radius_[axis] = up(radius_[axis] + distance);
    reach_ *= scale;
    slack_ *= scale;
    lead_ = lead;
    return true;
  }

  /// Drops the halfspaces that have no corner left.
  void prune() {
    constexpr Index kUnused = ~Index{0};
    new_numbers_.assign(facets_.size(), kUnused);
    for (std::size_t corner = 0; corner < points().size(); ++corner) {
      for (const Index face : mesh_.faces(corner)) new_numbers_[face] = face;
    }
    Index kept = 0;
    for (std::size_t i = 0; i < facets_.size(); ++i) {
      facets_[kept] = facets_[i];
      const bool is_used = new_numbers_[i] != kUnused;
      new_numbers_[i] = kept;
      kept += is_used ? 1 : 0;
    }
    if (kept < facets_.size()) mesh_.renumber_faces(new_numbers_);
    facets_.resize(kept);
    new_numbers_.clear();
  }

 private:
  /// The reach exceeds the box by this factor, which holds the margins of up to 10¹⁰ cuts.
  static constexpr double kRoomForMargins = 1.001;

  /// Appends the box's facets, and makes its mesh with a margin for so many cuts.
  void start_mesh(std::size_t cuts) {
    cuts_left_ = cuts;
    // A new corner is within 5 roundings of the reach from its edge: 2 in the edge's vector, which can be twice as
    // long, 2 in a share of that, and 1 in the sum. Those add up from cut to cut. It misses its own plane by those 5,
    // by 3 in the products with the normal, by 1 in the offset, and by 4 in the share, again on twice the reach.
    // Products with the finished corner take 3 more.
    slack_ = rounding_error(5 * static_cast<double>(cuts) + (5 + 3 + 1 + 8) + 3, reach_);
    Point<Dim> corner = radius_;
    for (int axis = 0; axis < Dim; ++axis) corner[axis] += slack_;
    mesh_.make_box(corner, static_cast<Index>(facets_.size()));
    facets_.reserve(facets_.size() + kBoxSides);
    for (int axis = 0; axis < Dim; ++axis) {
      facets_.push_back({on_axis<Dim>(axis, -1), radius_[axis]});
      facets_.push_back({on_axis<Dim>(axis, 1), radius_[axis]});
    }
  }

  /// Clips the mesh a margin outside the facet of that number.
  bool clip(const Halfspace<Dim>& side, double least_depth, std::size_t number) {
    const bool is_cut = mesh_.clip({side.normal, side.offset + slack_}, least_depth, static_cast<Index>(number));
    ZONOLOC_ASSERT(!is_cut || cuts_left_ > 0);
    cuts_left_ -= is_cut ? 1 : 0;
    return is_cut;
  }

  /// Makes the mesh again from the halfspaces, once the margin is used up. It then lasts for as many cuts again.
  void rebuild() {
    prune();
    const std::size_t count = facets_.size();
    start_mesh(2 * count + tuning::kCutsPerMesh<2>);
    for (std::size_t i = 0; i < count; ++i) clip(facets_[i], 0, i);
    prune();
  }

  ReservedVector<Halfspace<Dim>> facets_;
  Mesh<Dim> mesh_;
  ReservedVector<Index> new_numbers_;       ///< Scratch of prune().
  Point<Dim> radius_ = Point<Dim>::Zero();  ///< Of a box around the set.
  double reach_ = 0;
  double slack_ = 0;
  double lead_ = 0;  ///< How far corners have run ahead in push_out().
  std::size_t cuts_left_ = 0;
};

}  // namespace zonoloc::detail
