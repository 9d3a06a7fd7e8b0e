#pragma once

#include <cstddef>

#include "zonoloc/sets/detail/polytope/local_polytope.hpp"

namespace zonoloc::detail {

/// A box that a position never leaves, with the scratch memory to cut a polytope down to it.
template <int Dim>
class Region {
 public:
  /// What a polytope can gain by that.
  static constexpr std::size_t kFacets = std::size_t{2} * Dim;

  /// For polytopes that have up to so many facets before.
  Region(const Box<double, Dim>& box, std::size_t facets) : box_(box) { reserve(facets); }

  void reserve(std::size_t facets) { scratch_.reserve(facets); }

  /// False if the two do not meet, which breaks some claim. The polytope is then still not empty: it is left where it
  /// was, or is the common part of the two boxes.
  bool clip(LocalPolytope<Dim>& position) {
    const Box<double, Dim> common = intersect(position.box(), box_);
    if (common.is_empty()) return false;
    position.clip(box_, scratch_);
    if (!position.is_empty()) return true;
    position.reset(common);
    return false;
  }

 private:
  Box<double, Dim> box_;
  Candidates<Dim> scratch_;
};

}  // namespace zonoloc::detail
