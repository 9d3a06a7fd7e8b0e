#pragma once

#include <cmath>
#include <cstddef>

#include "zonoloc/filter/posterior.hpp"

namespace zonoloc::detail {

/// What a localizer knows of a member that it does not run: a beacon's place, or a neighbour's latest posterior.
template <int Dim>
class KnownPosition {
 public:
  /// A neighbour that has not been heard, with room for so many facets.
  explicit KnownPosition(std::size_t facets) { local_of(posterior_.position).reserve(facets); }
  KnownPosition(const Point<Dim>& position, double survey_error)
      : posterior_(Posterior<Dim>::beacon(position, survey_error)) {}

  [[nodiscard]] const Posterior<Dim>& posterior() const { return posterior_; }

  /// The posterior is about some time among `times`.
  void hear(const Posterior<Dim>& posterior, Interval times) {
    posterior_ = posterior;
    posterior_.max_speed = speed_of_agent(posterior.max_speed);
    times_ = times;
  }

  void forget() {
    if (!is_beacon(posterior_)) local_of(posterior_.position).reset(Box<double, Dim>::whole());
  }

  /// The posterior with the one of its possible times that is farthest from any of a range's. The agent then widens it
  /// by enough for all of them.
  const Posterior<Dim>& for_range_at(Interval times) {
    posterior_.time = times.upper - times_.lower >= times_.upper - times.lower ? times_.lower : times_.upper;
    return posterior_;
  }

 private:
  Posterior<Dim> posterior_;
  Interval times_;
};

}  // namespace zonoloc::detail
