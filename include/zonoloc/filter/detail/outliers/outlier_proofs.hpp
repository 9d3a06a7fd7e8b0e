#pragma once

#include <algorithm>
#include <array>
#include <bitset>
#include <cstddef>

#include "zonoloc/range/detail/range_constraint.hpp"

namespace zonoloc::detail {

/// Which of the latest 64 ranges are proven wrong. A plausible outlier can be convicted later, once other ranges
/// have narrowed the set so far that the agent cannot have come from that range's ring.
template <int Dim>
class OutlierProofs {
 public:
  explicit OutlierProofs(std::size_t facets) { position_.reserve(facets); }

  /// Bit k stands for the k-th latest range.
  [[nodiscard]] std::bitset<64> wrong() const { return wrong_; }

  void count_range() {
    wrong_ <<= 1U;
    open_ <<= 1U;
    latest_ = (latest_ + 1) % rings_.size();
  }

  /// Notes the range that was counted last.
  void note(const RangeConstraint<Dim>& constraint, bool is_wrong) {
    const Box<double, Dim>& neighbour = constraint.neighbour.box();
    rings_[latest_] = {neighbour.center(), widened(constraint.distances(), norm_bound(neighbour.radius()))};
    (is_wrong ? wrong_ : open_).set(0);
  }

  void travel(double distance) {
    if (distance == kInfinity) return close_cases();
    for (Shell& ring : rings_) ring.radius = widened(ring.radius, distance);
  }

  /// For when the agent has moved by an unknown distance.
  void close_cases() { open_.reset(); }

  /// Where the owner puts the agent's position before a review.
  LocalPolytope<Dim>& position() { return position_; }

  void review() {
    for (std::size_t k = 0; k < rings_.size() && position_.has_facets(); ++k) {
      if (open_[k] && misses(rings_[(latest_ + rings_.size() - k) % rings_.size()], position_)) wrong_.set(k);
    }
  }

 private:
  struct Shell {
    Point<Dim> center = Point<Dim>::Zero();
    Interval radius;
  };

  static bool misses(const Shell& ring, const LocalPolytope<Dim>& position) {
    const Point<Dim> center = ring.center - position.origin();
    const double middle = center.norm();
    if (ring.radius.contains(middle)) return false;  // A shortcut; it only ever acquits.
    const double error = 2 * position.facets().slack() + rounding_error(16, middle + position.facets().reach());
    if (middle > ring.radius.upper) {
      return -position.support(center / middle, ring.center) > ring.radius.upper + error;
    }
    const Cloud<Dim>& corners = position.facets().points();
    return std::all_of(corners.begin(), corners.end(),
                       [&](const Point<Dim>& x) { return (x - center).norm() + error < ring.radius.lower; });
  }

  LocalPolytope<Dim> position_;
  std::array<Shell, 64> rings_;
  std::size_t latest_ = 0;
  std::bitset<64> wrong_;
  std::bitset<64> open_;  ///< Ranges whose ring is still kept up to date.
};

}  // namespace zonoloc::detail
