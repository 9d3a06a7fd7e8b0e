#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "zonoloc/filter/detail/tuning.hpp"
#include "zonoloc/filter/methods.hpp"
#include "zonoloc/range/detail/ring_contractor.hpp"

namespace zonoloc::detail {

inline constexpr int kLeastResolution = 8;
inline constexpr int kMostResolution = 256;

/// What the tight filter does to a polytope of positions, whatever the model. It owns the scratch memory for that.
template <int Dim>
class PositionSets {
 public:
  explicit PositionSets(const Tight& options)
      : approximator_(options.resolution),
        contractor_(approximator_.capacity()),
        has_outliers_(options.outliers.at_most > 0),
        resolution_share_(std::min(1.0, power<2>(static_cast<double>(Tight{}.resolution) / options.resolution))) {
    if (has_outliers_) approximator_.reserve_for_rough_growth();
  }

  [[nodiscard]] std::size_t most_facets() const { return approximator_.capacity(); }
  OuterApproximator<Dim>& approximator() { return approximator_; }

  /// The whole space, with all the memory that it will ever need.
  [[nodiscard]] LocalPolytope<Dim> blank() const {
    LocalPolytope<Dim> position;
    position.reserve(most_facets());
    return position;
  }

  void narrow(LocalPolytope<Dim>& position, const RangeConstraint<Dim>& constraint) {
    if (position.is_empty()) return;
    coarseness_ = coarseness(position, constraint.distances());
    contractor_.narrow(position, constraint, approximator_, coarseness_);
  }

  void keep_away(LocalPolytope<Dim>& position, const NeighbourCorners<Dim>& neighbour, double distance) {
    contractor_.keep_away(position, neighbour, distance, approximator_, coarseness_);
  }

  /// position ← position ∩ hull(part ∪ other), where `part` is what a measurement has left of the position.
  void unite(LocalPolytope<Dim>& position, const LocalPolytope<Dim>& part, const LocalPolytope<Dim>& other) {
    Box<double, Dim> joint = other.box();
    for (int i = 0; i < Dim; ++i) joint.set(i, spanning(joint[i], part.box()[i]));
    approximator_.clip(position, joint);
    if (position.has_facets() && part.has_facets() && other.has_facets()) confine(position, part, other);
    coarseness_ = 1;
  }

 private:
  /// std::pow would cost a microcontroller some kilobytes of code.
  template <int kExponent>
  static double power(double x) {
    double product = 1;
    for (int k = 0; k < kExponent; ++k) product *= x;
    return product;
  }

  /// How many tolerances a corner may stick out of a range's set. It affects only width and time.
  [[nodiscard]] double coarseness(const LocalPolytope<Dim>& position, Interval distances) const {
    const double size = position.box().width();
    if (!position.has_facets() || !(size > kTiny)) return 1;
    const double thickness = position.facets().thickness();
    const double fine = std::clamp(thickness / (tuning::kSliverShare * size), tuning::kFinestShare, 1.0);
    if (!has_outliers_ || !(distances.upper > 0)) return fine;

    const double span = size / (2 * distances.upper);
    const double futility = power<tuning::kFutilityPower>(std::min(span, 1 / span));
    constexpr tuning::Coarseness kBase = tuning::kWithOutliers;
    constexpr tuning::Coarseness kMore = tuning::kWhereFutile<Dim>;
    const double of_set = resolution_share_ * thickness * (kBase.of_thickness + futility * kMore.of_thickness);
    const double of_error = width(distances) * (kBase.of_error + futility * kMore.of_error);
    return std::max(fine, std::min(of_set, of_error) / approximator_.tolerance(position));
  }

  void confine(LocalPolytope<Dim>& position, const LocalPolytope<Dim>& part, const LocalPolytope<Dim>& other) {
    const Point<Dim> shift = position.origin() - part.origin();
    const double allowed = coarseness_ * approximator_.tolerance(position);
    // The facets that the measurement has added follow those that the two have in common.
    const auto& sides = part.facets().list();
    auto added = sides.begin();
    for (const Halfspace<Dim>& side : position.facets().list()) {
      if (added != sides.end() && squared_distance(added->normal, side.normal) == 0 &&
          added->offset >= side.offset + side.normal.dot(shift))
        ++added;
    }
    const auto is_cut_off = [&](const Point<Dim>& corner) {
      const Point<Dim> local = corner + shift;
      return std::any_of(added, sides.end(),
                         [&](const Halfspace<Dim>& side) { return side.normal.dot(local) > side.offset + allowed; });
    };
    approximator_.confine(position, JointHull<Dim>{{part, position.origin()}, {other, position.origin()}}, 0, allowed,
                          is_cut_off);
  }

  OuterApproximator<Dim> approximator_;
  RingContractor<Dim> contractor_;
  bool has_outliers_;
  double resolution_share_;  ///< The tolerance beside the default one, if it is finer.
  double coarseness_ = 1;    ///< Of the latest narrow(), for the keep_away() or unite() that follows it.
};

}  // namespace zonoloc::detail
