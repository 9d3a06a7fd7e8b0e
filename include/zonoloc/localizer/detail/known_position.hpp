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
  explicit KnownPosition(std::size_t facets) : room_(facets) { local_of(posterior_.position).reserve(facets); }
  KnownPosition(const Point<Dim>& position, double survey_error)
      : posterior_(Posterior<Dim>::beacon(position, survey_error)) {}

  [[nodiscard]] const Posterior<Dim>& posterior() const { return posterior_; }

  /// The posterior is about some time among `times`.
  void hear(const Posterior<Dim>& posterior, Interval times) {
    keep(local_of(posterior.position));
    posterior_.sender = posterior.sender;
    posterior_.has_outliers = posterior.has_outliers;
    posterior_.antenna = posterior.antenna;
    posterior_.max_tilt = posterior.max_tilt;
    posterior_.time = posterior.time;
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
  /// Of a set with more facets than there is room for, it keeps the first. In a message, those cut deepest.
  void keep(const LocalPolytope<Dim>& set) {
    LocalPolytope<Dim>& kept = local_of(posterior_.position);
    if (set.facets().list().size() <= room_ && set.facets().points().size() <= Facets<Dim>::points_for(room_)) {
      kept = set;
      return;
    }
    kept.reset(set.box());
    for (const Halfspace<Dim>& facet : set.facets().list()) {
      if (kept.facets().list().size() < room_) kept.cut(LocalPolytope<Dim>::moved(facet, set.origin(), kept.origin()));
    }
    kept.fit_box();
  }

  std::size_t room_ = 0;
  Posterior<Dim> posterior_;
  Interval times_;
};

}  // namespace zonoloc::detail
