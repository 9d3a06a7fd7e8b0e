#pragma once

#include <cstddef>

#include "zonoloc/sets/detail/polytope/local_polytope.hpp"

namespace zonoloc::detail {

/// A box that a position never leaves, with the scratch memory to cut a polytope down to it.
///
/// A set that allows for jitter serves at other times too, because the position is then within the way since of one of
/// its points. That point may be outside the box, but the nearest one inside is no farther from the position. So such a
/// set keeps those nearest points, and not only its own.
template <int Dim>
class Region {
 public:
  /// What a polytope can gain by that.
  static constexpr std::size_t kFacets = std::size_t{2} * Dim;

  /// For polytopes that have up to so many facets before.
  Region(const Box<double, Dim>& box, std::size_t facets, bool has_jitter) : box_(box), has_jitter_(has_jitter) {
    reserve(facets);
  }

  void reserve(std::size_t facets) { scratch_.reserve(facets); }

  /// False if the two do not meet, which breaks some claim. The polytope is then still not empty: it is left where it
  /// was, or is the common part of the two boxes.
  bool clip(LocalPolytope<Dim>& position) {
    const Box<double, Dim> common = intersect(position.box(), box_);
    if (common.is_empty()) return false;
    if (has_jitter_ && position.has_facets())
      project(position, common);
    else
      position.clip(box_, scratch_);
    if (!position.is_empty()) return true;
    position.reset(common);
    return false;
  }

 private:
  /// A facet still holds if no point moves towards it on any axis.
  void project(LocalPolytope<Dim>& position, const Box<double, Dim>& common) {
    const Box<double, Dim>& whole = position.box();
    if (whole.lower() == common.lower() && whole.upper() == common.upper()) return;
    scratch_.clear();
    for (const Halfspace<Dim>& facet : position.facets().list()) {
      bool holds = true;
      for (int i = 0; i < Dim; ++i) {
        if (facet.normal[i] > 0) holds &= whole[i].lower == common[i].lower;
        if (facet.normal[i] < 0) holds &= whole[i].upper == common[i].upper;
      }
      if (holds) scratch_.push_back({facet});
    }
    position.reset(common, scratch_);
    position.cut_deepest(scratch_, scratch_.size(), 0);
    position.fit_box();
  }

  Box<double, Dim> box_;
  bool has_jitter_;
  Candidates<Dim> scratch_;
};

}  // namespace zonoloc::detail
