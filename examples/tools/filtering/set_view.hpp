#pragma once

#include <array>
#include <variant>
#include <vector>

#include "zonoloc/numeric/interval.hpp"

namespace zonoloc {
template <int Dim>
struct Posterior;
}

/// An agent's posterior in the plane or in space. In the plane, a point's third coordinate is 0.
struct SetView {
  /// The corners of a polygon around the set as seen from above.
  [[nodiscard]] std::vector<std::array<double, 2>> outline() const;
  [[nodiscard]] std::array<double, 3> center() const;
  [[nodiscard]] std::array<double, 3> nearest(const std::array<double, 3>& x) const;
  /// Certified bounds on how far the agent is from x.
  [[nodiscard]] zonoloc::Interval error_of(const std::array<double, 3>& x) const;
  /// At least how far the agent can get by its top speed until a time.
  [[nodiscard]] double travel_until(double time) const;

  std::variant<const zonoloc::Posterior<2>*, const zonoloc::Posterior<3>*> posterior;
};
