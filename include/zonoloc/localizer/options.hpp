// How a Localizer runs. None of this is a claim about the world, so none of it can lose a state.
#pragma once

#include <cstddef>
#include <optional>

#include "zonoloc/filter/methods.hpp"

namespace zonoloc {

/// What a Localizer is told beside its Declaration.
template <class Method = Tight>
struct LocalizerOptions {
  /// The one member that it runs, whose neighbours' posteriors come by Localizer::receive(). By default it runs all.
  std::optional<std::size_t> only_member = {};
  Method method = {};     ///< Such as the resolution of Tight. Outliers belong in the declaration.
  TeamOptions team = {};  ///< How often the ranges of a step are passed back and forth.
  /// It has room for so many readings of one time, beside odometry. Any more begin another step at that time.
  std::size_t step_capacity = 64;
  bool uses_ranges = true;  ///< False gives the baseline that shows what ranges and differences gain.
};

/// The motion models of a Declaration that a Localizer is compiled for, as in `Models<BoundedSpeed>{}`. Fewer make
/// a smaller program, which compiles sooner.
template <class... Motion>
struct Models {};

}  // namespace zonoloc
