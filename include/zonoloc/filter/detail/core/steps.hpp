// What a motion model hands to a filter. Each step can say how far the position moves at most.
#pragma once

#include <memory>

#include "zonoloc/filter/detail/core/dynamics.hpp"

namespace zonoloc::detail {

/// What counts towards a bound on outliers.
enum class Counted { fix, range };

/// The position moves by at most `radius`.
struct BallStep {
  double radius;

  [[nodiscard]] double distance() const { return radius; }
};

/// x' = A·x + drift + w, `count` times over.
struct LinearStep {
  const std::shared_ptr<const Dynamics>& dynamics;
  const Intervals& drift;
  double count;

  [[nodiscard]] static double distance() { return kInfinity; }
};

}  // namespace zonoloc::detail
