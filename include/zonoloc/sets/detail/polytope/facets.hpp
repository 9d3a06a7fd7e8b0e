#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "zonoloc/sets/detail/polytope/cloud.hpp"
#include "zonoloc/sets/detail/polytope/vertex.hpp"
#include "zonoloc/sets/halfspace.hpp"

namespace zonoloc::detail {

/// side ⊕ ball, for a normal of length 1.
template <int Dim>
Halfspace<Dim> pushed_out(const Halfspace<Dim>& side, double radius) {
  return {side.normal, up(side.offset + radius * (1 + 8 * kEpsilon))};
}

/// A bounded polygon or polyhedron near the origin, as halfspaces with unit normals and a mesh around them.
///
/// The mesh is a closed curve or surface in which Dim edges meet at each corner. A cut removes some corners, puts a new
/// one on each edge that led to them, and joins those by walking round the faces. That gives a closed mesh whichever
/// corners go, so rounding cannot break it. Each face lies a margin outside its halfspace, and that is more than its
/// corners can drift. What a cut changes is therefore outside the set, and the mesh keeps winding round every point of
/// the set. So the set lies in the hull of points(), and its part in any halfspace in the hull of the edges' parts.
template <int Dim>
class Facets {
  static_assert(Dim == 2 || Dim == 3, "positions have 2 or 3 dimensions");
  static constexpr std::size_t kSides = std::size_t{2} * Dim;  ///< Of a box.

 public:
  /// By Euler's formula, and with room for the corners that a cut is about to remove.
  static constexpr std::size_t points_for(std::size_t facets) { return facets * (kSides - 3) + 2 * kSides; }

  void reserve(std::size_t facets) {
    facets_.reserve(facets + kSides);
    points_.reserve(5 * points_for(facets) / 2);
    corners_.reserve(5 * points_for(facets) / 2);
    removed_.reserve(points_for(facets) + kSides);
  }

  /// The latest come last. Some may be redundant until prune().
  [[nodiscard]] const ReservedVector<Halfspace<Dim>>& list() const { return facets_; }
  [[nodiscard]] const Cloud<Dim>& points() const { return points_; }
  /// The margin. It also exceeds the rounding of a product of a point with a normal.
  [[nodiscard]] double slack() const { return slack_; }
  /// No point of the set is farther from the origin.
  [[nodiscard]] double reach() const { return reach_; }

  /// About the least width of a set that is not empty: twice the distance from its mean corner to the nearest facet.
  [[nodiscard]] double thickness() const {
    Point<Dim> middle = Point<Dim>::Zero();
    for (const Point<Dim>& point : points_) middle = stepped(middle, 1 / static_cast<double>(points_.size()), point);
    double nearest = kInfinity;
    for (const Halfspace<Dim>& facet : facets_) nearest = std::min(nearest, facet.offset - facet.normal.dot(middle));
    return 2 * std::max(nearest, 0.0);
  }

  /// Calls visit(i, j) with the indices of the ends of each edge.
  template <class Visit>
  void for_each_edge(const Visit& visit) const {
    for (std::size_t i = 0; i < corners_.size(); ++i) {
      for (const End end : corners_[i].ends) {
        if (corner_of(end) > i) visit(i, std::size_t{corner_of(end)});
      }
    }
  }

  /// Follows edges from a corner for as long as they lead further along a direction.
  [[nodiscard]] std::size_t climb(std::size_t corner, const Point<Dim>& direction) const {
    double reached = direction.dot(points_[corner]);
    for (std::size_t from = points_.size(); from != corner;) {
      from = corner;
      for (const End end : corners_[from].ends) {
        const double along = direction.dot(points_[corner_of(end)]);
        corner = along > reached ? corner_of(end) : corner;
        reached = std::max(reached, along);
      }
    }
    // An edge that is as short as the rounding can hide the way on.
    for (const End end : corners_[corner].ends) {
      if (squared_distance(points_[corner_of(end)], points_[corner]) < slack_ * slack_)
        return static_cast<std::size_t>(&foremost_point(points_, direction) - points_.data());
    }
    return corner;
  }

  [[nodiscard]] Vertex<Dim> vertex(std::size_t corner) const {
    Vertex<Dim> vertex{points_[corner], {}};
    for (Index k = 0; k < kSlots; ++k) vertex.normals[k] = facets_[corners_[corner].facets[k]].normal;
    return vertex;
  }

  /// Whether the latest cut has made a corner.
  [[nodiscard]] bool is_new(std::size_t corner) const { return corners_[corner].facets[1] + 1 == facets_.size(); }

  void clear() {
    facets_.clear();
    points_.clear();
    corners_.clear();
  }

  /// Becomes the box 0 ± radius.
  void reset(const Point<Dim>& radius) {
    radius_ = radius;
    reach_ = norm1(radius) * 1.001 + kTiny;
    lead_ = 0;
    facets_.clear();
    start_mesh(Dim == 2 ? 128 : 512);
  }

  /// How far the set sticks out of a halfspace.
  [[nodiscard]] double depth(const Halfspace<Dim>& side) const { return extent(points_, side.normal) - side.offset; }

  /// Intersects with a halfspace if that removes more than `tolerance`, and says whether it did.
  bool cut(const Halfspace<Dim>& side, double tolerance) {
    if (cuts_left_ == 0 && !facets_.empty()) {
      rebuild();
      if (facets_.empty()) return true;
    }
    const bool is_deep = find_removed(side) > std::max(tolerance, 0.0) + 3 * slack_;
    if (is_deep) {
      facets_.push_back(side);
      replace_removed(side, facets_.size() - 1);
    }
    removed_.clear();
    return is_deep;
  }

  /// Moves every halfspace out by a distance and the corners with them, which is far cheaper than a new mesh. All
  /// along the way each face stays outside its halfspace, so the mesh keeps winding round the set. Corners run ahead
  /// of the facets; it does nothing and returns false if that would add up to `allowed` since the last reset().
  bool push_out(double distance, double allowed) {
    const std::size_t count = corners_.size();
    points_.resize(2 * count);  // The second half is scratch, for the velocities.
    double fastest = 1;
    for (std::size_t i = 0; i < count; ++i) {
      points_[count + i] = vertex(i).velocity();
      fastest = std::max(fastest, squared_norm(points_[count + i]));
    }
    fastest = std::sqrt(fastest);
    const double lead = lead_ + (fastest - 1) * distance;
    if (lead < allowed) {
      // The margin grows with the reach, and the corners also move by that growth and by their own rounding.
      const double scale = 1 + 1e-9 + 2 * Dim * fastest * distance / reach_;
      const double stride = distance * (1 + 1e-12) + (scale - 1) * slack_ + 16 * kEpsilon * scale * reach_;
      for (std::size_t i = 0; i < count; ++i) points_[i] = stepped(points_[i], stride, points_[count + i]);
      for (Halfspace<Dim>& facet : facets_) facet = pushed_out(facet, distance);
      for (int a = 0; a < Dim; ++a) radius_[a] = up(radius_[a] + distance);
      reach_ *= scale;
      slack_ *= scale;
      lead_ = lead;
    }
    points_.resize(count);
    return lead < allowed;
  }

  /// Drops the halfspaces that have no corner left.
  void prune() {
    removed_.resize(facets_.size());  // As scratch, for their new indices.
    for (const Corner& corner : corners_) {
      for (const Index facet : corner.facets) removed_[facet].index = 1;
    }
    Index kept = 0;
    for (std::size_t i = 0; i < facets_.size(); ++i) {
      facets_[kept] = facets_[i];
      kept += std::exchange(removed_[i].index, kept);
    }
    for (std::size_t i = 0; i < corners_.size() && kept < facets_.size(); ++i) {
      for (Index& facet : corners_[i].facets) facet = removed_[facet].index;
    }
    facets_.resize(kept);
    removed_.clear();
  }

 private:
  using Index = std::uint32_t;
  using End = std::uint32_t;  ///< Of an edge: 4 × its corner + its slot there.
  static constexpr Index kGone = ~Index{0};
  static constexpr Index kSlots = Dim;

  struct Corner {
    std::array<End, kSlots> ends;      ///< The far end of each edge.
    std::array<Index, kSlots> facets;  ///< In the plane that of edge k, and in space that between edges k and k + 1.
  };

  struct Removed {
    Index index;
    double excess;
  };

  static constexpr Index corner_of(End end) { return end / 4; }
  static constexpr Index slot_of(End end) { return end % 4; }
  /// (slot + 1) % Dim, without a branch or a division.
  static constexpr Index next(Index slot) { return Dim == 2 ? slot ^ 1U : (9U >> (2 * slot)) & 3U; }
  End& far_end(End end) { return corners_[corner_of(end)].ends[slot_of(end)]; }

  /// Bit a of a corner's index says on which side of axis a it is. Mirror images list their edges in reverse.
  static constexpr std::array<Corner, 1U << kSlots> box_corners() {
    std::array<Corner, 1U << kSlots> corners{};
    for (Index i = 0; i < corners.size(); ++i) {
      const bool is_mirrored = Dim == 3 && ((i ^ (i >> 1U) ^ (i >> 2U)) & 1U) != 0;
      const auto axis = [&](Index slot) { return is_mirrored ? 2 - slot : slot; };
      for (Index slot = 0; slot < kSlots; ++slot) {
        corners[i].ends[slot] = 4 * (i ^ (1U << axis(slot))) + (Dim == 3 ? 2 - slot : slot);
        const Index across = axis(Dim == 3 ? next(next(slot)) : next(slot));
        corners[i].facets[slot] = 2 * across + ((i >> across) & 1U);
      }
    }
    return corners;
  }

  /// Appends the box's facets, and makes its mesh with a margin for so many cuts. A new corner is within 9ε·reach of
  /// its plane, and within 3ε·reach of its edge.
  void start_mesh(std::size_t cuts) {
    cuts_left_ = cuts;
    slack_ = static_cast<double>(3 * cuts + 16) * kEpsilon * reach_ + kTiny;
    static constexpr auto kBox = box_corners();
    corners_.assign(kBox.begin(), kBox.end());
    points_.resize(kBox.size());
    for (Index i = 0; i < kBox.size(); ++i) {
      for (int a = 0; a < Dim; ++a) points_[i][a] = ((i >> a) & 1U) != 0 ? radius_[a] + slack_ : -(radius_[a] + slack_);
      for (Index& facet : corners_[i].facets) facet += static_cast<Index>(facets_.size());
    }
    for (int a = 0; a < Dim; ++a) {
      facets_.push_back({on_axis<Dim>(a, -1), radius_[a]});
      facets_.push_back({on_axis<Dim>(a, 1), radius_[a]});
    }
  }

  /// Makes the mesh again from the halfspaces, once the margin is used up.
  void rebuild() {
    prune();
    const std::size_t count = facets_.size();
    start_mesh(2 * count + 128);
    for (std::size_t i = 0; i < count && !points_.empty(); ++i) {
      if (find_removed(facets_[i]) > 0) replace_removed(facets_[i], i);
      removed_.clear();
    }
    prune();
  }

  /// Lists the corners beyond a side and its margin, in order, and returns how far the farthest is.
  double find_removed(const Halfspace<Dim>& side) {
    const Point<Dim> normal = side.normal;
    const double limit = side.offset + slack_;
    const Point<Dim>* const points = points_.data();
    double most = 0;
    for (Index i = 0, count = static_cast<Index>(points_.size()); i < count; ++i) {
      const double along = normal.dot(points[i]);
      if (along <= limit) continue;
      removed_.push_back({i, along - limit});
      most = std::max(most, along - limit);
    }
    return most;
  }

  void replace_removed(const Halfspace<Dim>& side, std::size_t facet) {
    if (removed_.size() == points_.size()) return clear();
    --cuts_left_;
    const auto old_count = static_cast<Index>(points_.size());
    const std::size_t room = old_count + kSlots * std::min(removed_.size(), old_count - removed_.size());
    points_.resize(room);
    corners_.resize(room);
    Index count = old_count;
    for (const Removed& removed : removed_) corners_[removed.index].facets[0] = kGone;
    for (const Removed& removed : removed_) {
      for (Index slot = 0; slot < kSlots; ++slot) {
        if (corners_[corner_of(corners_[removed.index].ends[slot])].facets[0] == kGone) continue;
        corners_[count].facets[1] = static_cast<Index>(facet);
        split_edge(removed, slot, side, count++);
      }
    }
    for (Index i = old_count; i < count; ++i) {
      End end = corners_[i].ends[1];
      if (corner_of(end) >= old_count) continue;  // In the plane, its partner has come first.
      while (corner_of(end) < old_count) end = corners_[corner_of(end)].ends[next(slot_of(end))];
      corners_[i].ends[1] = end + kSlots - 1;
      far_end(end + kSlots - 1) = 4 * i + 1;
    }
    for (auto removed = removed_.rbegin(); removed != removed_.rend(); ++removed) move(--count, removed->index);
    points_.resize(count);
    corners_.resize(count);
  }

  /// Puts a new corner on an edge from a removed corner to one that stays. Its slot 0 faces the one that stays, and
  /// slot 1 for now the removed one.
  void split_edge(const Removed& removed, Index slot, const Halfspace<Dim>& side, Index added) {
    const End kept = std::exchange(corners_[removed.index].ends[slot], 4 * added);
    far_end(kept) = 4 * added;
    const Point<Dim>& from = points_[removed.index];
    const Point<Dim>& to = points_[corner_of(kept)];
    const double room = std::max(0.0, side.offset + slack_ - side.normal.dot(to));
    points_[added] = stepped<Dim>(from, removed.excess / (removed.excess + room), to - from);

    Corner& corner = corners_[added];
    const auto& facets = corners_[corner_of(kept)].facets;
    corner.ends[0] = kept;
    corner.ends[1] = 4 * removed.index + slot;
    corner.facets[Dim == 2 ? 0 : 2] = facets[slot_of(kept)];
    if constexpr (Dim == 3) corner.facets[0] = facets[next(next(slot_of(kept)))];
  }

  void move(Index from, Index to) {
    if (from == to) return;
    for (Index slot = 0; slot < kSlots; ++slot) far_end(corners_[from].ends[slot]) = 4 * to + slot;
    corners_[to] = corners_[from];
    points_[to] = points_[from];
  }

  ReservedVector<Halfspace<Dim>> facets_;
  Cloud<Dim> points_;
  ReservedVector<Corner> corners_;   ///< One for each point.
  ReservedVector<Removed> removed_;  ///< Empty between calls.
  Point<Dim> radius_ = Point<Dim>::Zero();
  double reach_ = 0;
  double slack_ = 0;
  double lead_ = 0;
  std::size_t cuts_left_ = 0;
};

}  // namespace zonoloc::detail
