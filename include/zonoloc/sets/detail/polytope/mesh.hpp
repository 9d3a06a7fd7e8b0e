#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "zonoloc/sets/detail/polytope/cloud.hpp"
#include "zonoloc/sets/halfspace.hpp"

namespace zonoloc::detail {

/// A closed curve in the plane, or a closed surface in space, in which Dim edges meet at each corner. Its faces carry
/// numbers that the owner gives them.
///
/// A clip removes the corners beyond a plane, puts a new one on each edge that led to them, and joins those by walking
/// round the faces. That gives a closed mesh whichever corners go, so rounding cannot break it.
template <int Dim>
class Mesh {
  static_assert(Dim == 2 || Dim == 3, "positions have 2 or 3 dimensions");

 public:
  using Index = std::uint32_t;
  static constexpr Index kSlots = Dim;  ///< For the edges of a corner.
  using Faces = std::array<Index, kSlots>;

  /// By Euler's formula, a polygon has as many corners as faces and a polyhedron fewer than twice as many. The rest is
  /// room for a mesh that rounding has folded.
  static constexpr std::size_t corners_for(std::size_t faces) { return (kSlots - 1) * faces + std::size_t{2} * kSlots; }

  void reserve(std::size_t faces) {
    // A clip adds its corners before it drops any: two in the plane, and in space one for each face that it meets.
    const std::size_t room = corners_for(faces) + (Dim == 2 ? 2 : corners_for(faces));
    points_.reserve(room);
    corners_.reserve(room);
    beyond_.reserve(corners_for(faces));
  }

  [[nodiscard]] const Cloud<Dim>& points() const { return points_; }
  /// Those that meet at a corner.
  [[nodiscard]] const Faces& faces(std::size_t corner) const { return corners_[corner].faces; }
  /// The face of the clip that made a corner.
  [[nodiscard]] Index maker(std::size_t corner) const { return corners_[corner].faces[kMakerSlot]; }
  /// The corner at the far end of an edge.
  [[nodiscard]] std::size_t neighbour(std::size_t corner, Index slot) const {
    return corners_[corner].neighbours[slot];
  }

  /// Whether every edge leads to a corner from which the same edge leads back.
  [[nodiscard]] bool is_closed() const {
    for (Index corner = 0; corner < corners_.size(); ++corner) {
      for (Index slot = 0; slot < kSlots; ++slot) {
        const End there = corners_[corner].far_end(slot);
        if (there.corner >= corners_.size() || far_end(there).corner != corner || far_end(there).slot != slot)
          return false;
      }
    }
    return corners_.size() == points_.size();
  }

  void clear() {
    points_.clear();
    corners_.clear();
  }

  /// Becomes the box 0 ± radius. Its faces are numbered from `first_face`: low and then high, axis by axis.
  void make_box(const Point<Dim>& radius, Index first_face) {
    static constexpr auto kBox = box_corners();
    corners_.assign(kBox.begin(), kBox.end());
    points_.resize(kBox.size());
    for (Index i = 0; i < kBox.size(); ++i) {
      for (Index axis = 0; axis < kSlots; ++axis)
        points_[i].data()[axis] = is_high(i, axis) ? radius.data()[axis] : -radius.data()[axis];
      for (Index& face : corners_[i].faces) face += first_face;
    }
  }

  void move(std::size_t corner, const Point<Dim>& to) { points_[corner] = to; }

  template <class Numbers>
  void renumber_faces(const Numbers& new_numbers) {
    for (Corner& corner : corners_) {
      for (Index& face : corner.faces) face = new_numbers[face];
    }
  }

  /// Cuts off what is beyond a side, if some corner is more than `least_depth` beyond, and says whether it did. The cut
  /// becomes a face with that number. If no corner stays, the mesh is left empty.
  ZONOLOC_INLINE_CALLEES bool clip(const Halfspace<Dim>& side, double least_depth, Index face) {
    const bool is_deep = list_beyond(side) > least_depth;
    if (is_deep && beyond_.size() == points_.size()) clear();
    if (is_deep && !points_.empty()) replace_beyond(side, face);
    beyond_.clear();
    ZONOLOC_ASSERT(is_closed());
    return is_deep;
  }

 private:
  // The slots of a corner that a clip has made. In the plane, its last edge is its second.
  static constexpr Index kInwardSlot = 0;  ///< The edge to the corner that stayed.
  static constexpr Index kMakerSlot = 1;   ///< An edge along the new face, and that face.
  static constexpr Index kLastSlot = kSlots - 1;

  /// Where an edge arrives.
  struct End {
    Index corner;
    Index slot;
  };

  struct Corner {
    std::array<Index, kSlots> neighbours;  ///< At the far end of each edge.
    Faces faces;  ///< In the plane that of edge k, and in space that between edges k and k + 1.
    std::array<std::uint8_t, kSlots> arrivals;  ///< The slot of each edge at its far end.
    bool is_beyond;                             ///< Only during a clip.

    [[nodiscard]] constexpr End far_end(Index slot) const { return {neighbours[slot], arrivals[slot]}; }
    constexpr void lead(Index slot, End to) {
      neighbours[slot] = to.corner;
      arrivals[slot] = static_cast<std::uint8_t>(to.slot);
    }
  };

  static constexpr Index next(Index slot) { return slot == kLastSlot ? 0 : slot + 1; }
  static constexpr Index previous(Index slot) { return slot == 0 ? kLastSlot : slot - 1; }

  [[nodiscard]] End far_end(End end) const { return corners_[end.corner].far_end(end.slot); }

  void join(End a, End b) {
    corners_[a.corner].lead(a.slot, b);
    corners_[b.corner].lead(b.slot, a);
  }

  /// A corner of a box has a number whose binary digits say at which end of each axis it is.
  static constexpr bool is_high(Index corner, Index axis) { return (corner >> axis) % 2 == 1; }

  /// In space, the edges of every corner go round it in the same sense. Neighbours are mirror images of each other, so
  /// they list the axes in opposite orders.
  static constexpr std::array<Corner, 1U << kSlots> box_corners() {
    std::array<Corner, 1U << kSlots> corners{};
    for (Index i = 0; i < corners.size(); ++i) {
      const bool is_mirrored = Dim == 3 && (is_high(i, 0) != is_high(i, 1)) != is_high(i, 2);
      const auto axis_of = [&](Index slot) { return is_mirrored ? kLastSlot - slot : slot; };
      for (Index slot = 0; slot < kSlots; ++slot) {
        const Index stride = 1U << axis_of(slot);
        corners[i].lead(slot,
                        {is_high(i, axis_of(slot)) ? i - stride : i + stride, Dim == 3 ? kLastSlot - slot : slot});
        const Index across = axis_of(previous(slot));
        corners[i].faces[slot] = 2 * across + (is_high(i, across) ? 1 : 0);
      }
    }
    return corners;
  }

  /// Lists the corners beyond a side, in order, and returns how far the farthest is.
  double list_beyond(const Halfspace<Dim> side) {
    const Point<Dim>* const points = points_.data();
    double deepest = 0;
    for (Index i = 0, count = static_cast<Index>(points_.size()); i < count; ++i) {
      const double along = side.normal.dot(points[i]);
      if (along <= side.offset) continue;
      beyond_.push_back(i);
      deepest = std::max(deepest, along - side.offset);
    }
    return deepest;
  }

  void replace_beyond(const Halfspace<Dim>& side, Index face) {
    const auto old_count = static_cast<Index>(points_.size());
    for (const Index beyond : beyond_) corners_[beyond].is_beyond = true;
    for (const Index beyond : beyond_) {
      for (Index slot = 0; slot < kSlots; ++slot) {
        if (!corners_[neighbour(beyond, slot)].is_beyond) split_edge(beyond, slot, side, face);
      }
    }
    // From each new corner, the edges of one old face lead past the corners that go, to the next new corner.
    for (Index added = old_count; added < corners_.size(); ++added) {
      End end = corners_[added].far_end(kMakerSlot);
      if (end.corner >= old_count) continue;  // In the plane, its partner has come first.
      while (end.corner < old_count) end = far_end({end.corner, next(end.slot)});
      join({added, kMakerSlot}, {end.corner, kLastSlot});
    }
    for (auto beyond = beyond_.rbegin(); beyond != beyond_.rend(); ++beyond) remove(*beyond);
  }

  /// Puts a new corner on an edge from a corner that goes to one that stays. For now, it is joined to both.
  void split_edge(Index beyond, Index slot, const Halfspace<Dim>& side, Index face) {
    const auto added = static_cast<Index>(corners_.size());
    const End kept = far_end({beyond, slot});
    corners_[beyond].lead(slot, {added, kInwardSlot});
    const Point<Dim> from = points_[beyond];
    const Point<Dim> to = points_[kept.corner];
    const double depth = std::max(kTiny, side.normal.dot(from) - side.offset);
    const double room = std::max(0.0, side.offset - side.normal.dot(to));
    points_.push_back(stepped<Dim>(from, depth / (depth + room), to - from));

    Corner& corner = corners_.emplace_back();
    const Faces& old_faces = corners_[kept.corner].faces;
    corner.lead(kMakerSlot, {beyond, slot});
    corner.faces[kMakerSlot] = face;
    corner.faces[kInwardSlot] = old_faces[Dim == 2 ? kept.slot : previous(kept.slot)];
    if constexpr (Dim == 3) corner.faces[kLastSlot] = old_faces[kept.slot];
    join({added, kInwardSlot}, kept);
  }

  /// The last corner takes its place.
  void remove(Index corner) {
    if (corner + 1 < corners_.size()) {
      corners_[corner] = corners_.back();
      points_[corner] = points_.back();
      for (Index slot = 0; slot < kSlots; ++slot) join({corner, slot}, corners_[corner].far_end(slot));
    }
    corners_.pop_back();
    points_.pop_back();
  }

  Cloud<Dim> points_;
  ReservedVector<Corner> corners_;  ///< One for each point.
  ReservedVector<Index> beyond_;    ///< Scratch of clip().
};

}  // namespace zonoloc::detail
