#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "zonoloc/filter/detail/constraints/constraint.hpp"
#include "zonoloc/filter/detail/tuning.hpp"
#include "zonoloc/filter/methods.hpp"
#include "zonoloc/sets/detail/polytope/outer_approximator.hpp"

namespace zonoloc::detail {

inline constexpr int kLeastResolution = 8;
inline constexpr int kMostResolution = 256;

/// What the tight filter does to a polytope of positions, whatever the model. It owns the scratch memory for that.
template <int Dim>
class PositionSets {
 public:
  explicit PositionSets(const Tight& options)
      : approximator_(options.resolution),
        has_outliers_(options.outliers.at_most > 0),
        resolution_share_(std::min(1.0, power<2>(static_cast<double>(Tight{}.resolution) / options.resolution))) {
    if (has_outliers_) approximator_.reserve_for_rough_growth();
    // Each exit from a hole has an edge of its own, and each corner in the hole gives way to at most Dim exits.
    const std::size_t corners = Facets<Dim>::points_for(most_facets());
    const std::size_t edges = Dim * corners / 2;
    survivors_.reserve(corners + (Dim - 1) * edges / Dim);
    is_lost_.reserve(corners);
  }

  [[nodiscard]] std::size_t most_facets() const { return approximator_.capacity(); }
  OuterApproximator<Dim>& approximator() { return approximator_; }

  /// The whole space, with all the memory that it will ever need.
  [[nodiscard]] LocalPolytope<Dim> blank() const {
    LocalPolytope<Dim> position;
    position.reserve(most_facets());
    return position;
  }

  /// For a model without a heading.
  void narrow(LocalPolytope<Dim>& position, const Constraint<Dim>& constraint) {
    if (!position.is_empty()) constraint.narrow(position, lever_at_any_heading(constraint.antenna()), *this);
  }

  /// A contractor begins with this. Its set has a `radius`, which may be infinite, and is as thick as `error`.
  void choose_tolerance(const LocalPolytope<Dim>& position, double radius, double error) {
    coarseness_ = coarseness(position, radius, error);
  }

  /// How far a corner may stick out of that set. It affects only width and time.
  [[nodiscard]] double tolerance(const LocalPolytope<Dim>& position) const {
    return coarseness_ * approximator_.tolerance(position);
  }

  /// What a hole must be smaller by, all round, for the rounding of the points where edges leave it.
  [[nodiscard]] static double rim_of_hole(const LocalPolytope<Dim>& position) { return 2 * position.facets().slack(); }

  /// position ← hull(position − hole), for a convex hole in the position's local coordinates. That hull is spanned by
  /// what survives of the edges. The hole offers contains() and exit_point(), as Hole does.
  template <class Hole>
  void carve(LocalPolytope<Dim>& position, const Hole& hole) {
    const std::size_t corners = find_survivors(position.facets(), hole);
    if (corners == position.facets().points().size()) return;
    if (survivors_.empty()) return position.reset(Box<double, Dim>::empty());
    typename Hole::Hint hint;
    const CloudHull<Dim> hull{survivors_, corners < survivors_.size() ? corners : 0, rim_of_hole(position)};
    approximator_.confine(position, hull, 0, tolerance(position),
                          [&](const Point<Dim>& corner) { return hole.contains(corner, hint); });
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

  [[nodiscard]] double coarseness(const LocalPolytope<Dim>& position, double radius, double error) const {
    const double size = position.box().width();
    if (!position.has_facets() || !(size > kTiny)) return 1;
    const double thickness = position.facets().thickness();
    const double fine = std::clamp(thickness / (tuning::kSliverShare * size), tuning::kFinestShare, 1.0);
    if (!has_outliers_ || !(radius > 0)) return fine;

    const double span = size / (2 * radius);
    const double futility = power<tuning::kFutilityPower>(std::min(span, 1 / span));
    constexpr tuning::Coarseness kBase = tuning::kWithOutliers;
    constexpr tuning::Coarseness kMore = tuning::kWhereFutile<Dim>;
    const double of_set = resolution_share_ * thickness * (kBase.of_thickness + futility * kMore.of_thickness);
    const double of_error = error * (kBase.of_error + futility * kMore.of_error);
    return std::max(fine, std::min(of_set, of_error) / approximator_.tolerance(position));
  }

  /// Writes the ends of what is left of a polytope's edges: its corners outside the hole, and then the exits from the
  /// hole. It returns how many are corners.
  template <class Hole>
  std::size_t find_survivors(const Facets<Dim>& polytope, const Hole& hole) {
    typename Hole::Hint hint;
    const Cloud<Dim>& points = polytope.points();
    is_lost_.resize(points.size());
    survivors_.clear();
    for (std::size_t i = 0; i < points.size(); ++i) {
      is_lost_[i] = hole.contains(points[i], hint);
      if (is_lost_[i] == 0) survivors_.push_back(points[i]);
    }
    const std::size_t corners = survivors_.size();
    if (corners == points.size()) return corners;
    polytope.for_each_edge([&](std::size_t i, std::size_t j) {
      if (is_lost_[i] == is_lost_[j]) return;
      survivors_.push_back(is_lost_[i] != 0 ? hole.exit_point(points[i], points[j])
                                            : hole.exit_point(points[j], points[i]));
    });
    return corners;
  }

  void confine(LocalPolytope<Dim>& position, const LocalPolytope<Dim>& part, const LocalPolytope<Dim>& other) {
    const Point<Dim> shift = position.origin() - part.origin();
    const double allowed = tolerance(position);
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
  bool has_outliers_;
  double resolution_share_;  ///< The tolerance beside the default one, if it is finer.
  double coarseness_ = 1;    ///< In tolerances of the approximator. It holds from a narrow() until a unite().
  Cloud<Dim> survivors_;     ///< Scratch of carve().
  ReservedVector<char> is_lost_;
};

}  // namespace zonoloc::detail
