#pragma once

#include <array>
#include <bitset>
#include <cstddef>

#include "zonoloc/filter/sensor.hpp"
#include "zonoloc/range/detail/shell.hpp"

namespace zonoloc::detail {

/// Which of the latest 64 ranges are proven wrong. A plausible outlier can be convicted later, once other ranges
/// have narrowed the set so far that the agent cannot have come from that range's ring.
template <int Dim>
class OutlierProofs {
 public:
  explicit OutlierProofs(std::size_t facets) { position_.reserve(facets); }

  /// Bit k stands for the k-th latest range.
  [[nodiscard]] std::bitset<64> wrong() const { return wrong_; }

  /// Between any two times, the agent's set may move this much farther than the travel() in between.
  void allow_lead(double distance) { lead_ = distance; }

  void count() {
    wrong_ <<= 1U;
    open_ <<= 1U;
    latest_ = (latest_ + 1) % rings_.size();
  }

  /// Notes the measurement that was counted last.
  void note(const RangeConstraint<Dim>& constraint, bool is_wrong) {
    rings_[latest_] = Shell<Dim>::around(constraint);
    if (lead_ > 0) rings_[latest_].radius = widened(rings_[latest_].radius, lead_);
    (is_wrong ? wrong_ : open_).set(0);
  }

  /// A fix is proven wrong at once or never.
  void note(const Fix& /*fix*/, bool is_wrong) { wrong_.set(0, is_wrong); }

  void travel(double distance) {
    if (distance == kInfinity) return close_cases();
    for (Shell<Dim>& ring : rings_) ring.radius = widened(ring.radius, distance);
  }

  /// For when the agent has moved by an unknown distance.
  void close_cases() { open_.reset(); }

  /// Where the owner puts the agent's position before a review.
  LocalPolytope<Dim>& position() { return position_; }

  void review() {
    for (std::size_t k = 0; k < rings_.size() && position_.has_facets(); ++k) {
      if (open_[k] && rings_[(latest_ + rings_.size() - k) % rings_.size()].misses(position_)) wrong_.set(k);
    }
  }

 private:
  LocalPolytope<Dim> position_;
  std::array<Shell<Dim>, 64> rings_;
  std::size_t latest_ = 0;
  double lead_ = 0;
  std::bitset<64> wrong_;
  std::bitset<64> open_;  ///< Ranges whose ring is still kept up to date.
};

}  // namespace zonoloc::detail
