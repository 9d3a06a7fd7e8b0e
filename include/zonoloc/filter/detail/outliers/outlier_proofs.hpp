#pragma once

#include <bitset>
#include <cstddef>
#include <vector>

#include "zonoloc/filter/detail/constraints/constraint.hpp"
#include "zonoloc/filter/sensor.hpp"

namespace zonoloc::detail {

/// Which of the latest 64 measurements are proven wrong. A plausible outlier can be convicted later, once others have
/// narrowed the set so far that the agent cannot have come from anywhere that fits it.
template <int Dim>
class OutlierProofs {
 public:
  explicit OutlierProofs(std::size_t facets) : cases_(wrong_.size()) { position_.reserve(facets); }

  /// Bit k stands for the k-th latest measurement.
  [[nodiscard]] std::bitset<64> wrong() const { return wrong_; }

  /// Between any two times, the agent's set may move this much farther than the travel() in between.
  void allow_lead(double distance) { lead_ = distance; }

  void count() {
    wrong_ <<= 1U;
    open_ <<= 1U;
    latest_ = (latest_ + 1) % cases_.size();
  }

  /// Notes the measurement that was counted last.
  void note(const Constraint<Dim>& constraint, bool is_wrong) {
    cases_[latest_] = {constraint.trace(), lead_};
    (is_wrong ? wrong_ : open_).set(0);
  }

  /// A fix is proven wrong at once or never.
  void note(const Fix& /*fix*/, bool is_wrong) { wrong_.set(0, is_wrong); }

  void travel(double distance) {
    if (distance == kInfinity) return close_cases();
    for (Case& each : cases_) each.travel = up(each.travel + distance);
  }

  /// For when the agent has moved by an unknown distance.
  void close_cases() { open_.reset(); }

  /// Where the owner puts the agent's position before a review.
  LocalPolytope<Dim>& position() { return position_; }

  void review() {
    for (std::size_t k = 0; k < cases_.size() && position_.has_facets(); ++k) {
      const Case& each = cases_[(latest_ + cases_.size() - k) % cases_.size()];
      if (open_[k] && each.trace.misses(position_, each.travel)) wrong_.set(k);
    }
  }

 private:
  struct Case {
    Trace<Dim> trace;
    double travel = 0;  ///< Since it was measured.
  };

  std::bitset<64> wrong_;
  std::bitset<64> open_;  ///< The cases that are still kept up to date.
  std::vector<Case> cases_;
  LocalPolytope<Dim> position_;
  std::size_t latest_ = 0;
  double lead_ = 0;
};

}  // namespace zonoloc::detail
