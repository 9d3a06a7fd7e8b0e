#pragma once

#include <algorithm>
#include <limits>
#include <type_traits>

#include "zonoloc/numeric/detail/ball.hpp"
#include "zonoloc/numeric/detail/vector_argument.hpp"
#include "zonoloc/numeric/interval.hpp"

namespace zonoloc {

/// The set {x : lower ≤ x ≤ upper}. Bounds may be infinite, and it is empty if lower > upper on some axis.
template <class Scalar = double, int Dim = Eigen::Dynamic>
class Box {
  static_assert(std::is_same_v<Scalar, float> || std::is_same_v<Scalar, double>, "Scalar must be float or double");
  static constexpr Scalar kInfinity = std::numeric_limits<Scalar>::infinity();
  using Argument = detail::VectorArgument<Scalar, Dim>;

 public:
  using Vector = Eigen::Matrix<Scalar, Dim, 1>;  ///< A point.

  /// Each may be an Eigen vector or a list in braces. Throws std::invalid_argument for NaN or a wrong size, as every
  /// member does.
  Box(Argument lower, Argument upper)
      : lower_(lower.take("lower", lower.size())), upper_(upper.take("upper", lower.size())) {}

  /// Converts between fixed and dynamic dimension.
  template <int OtherDim, class = std::enable_if_t<Dim == Eigen::Dynamic || OtherDim == Eigen::Dynamic>>
  Box(const Box<Scalar, OtherDim>& other) : Box(other.lower(), other.upper()) {}

  /// The whole space. The dimension must be given if Dim is dynamic.
  static Box whole(Eigen::Index dimension = Dim) { return filled(dimension, -kInfinity, kInfinity); }
  /// No point. The dimension must be given if Dim is dynamic.
  static Box empty(Eigen::Index dimension = Dim) { return filled(dimension, kInfinity, -kInfinity); }

  /// center ± radius, rounded outward. The centre must be finite, and the radius not negative.
  static Box around(const Argument& center, const Argument& radius) {
    Box box(center.finite("center", center.size()), center);
    const Vector& half = radius.not_negative("radius", center.size());
    for (Eigen::Index i = 0; i < box.dimension(); ++i) {
      if (half[i] > 0) box.set(i, box[i] + Interval{-half[i], half[i]});
    }
    return box;
  }

  /// 0 ± radius, the usual noise set.
  static Box symmetric(const Argument& radius) { return Box(-radius.not_negative("radius", radius.size()), radius); }

  /// The number of axes.
  [[nodiscard]] Eigen::Index dimension() const { return lower_.size(); }
  /// The lower bound on each axis.
  [[nodiscard]] const Vector& lower() const { return lower_; }
  /// The upper bound on each axis.
  [[nodiscard]] const Vector& upper() const { return upper_; }
  /// The bounds on one axis, which counts from 0. Throws std::invalid_argument if there is no such axis.
  [[nodiscard]] Interval operator[](Eigen::Index axis) const {
    check_axis(axis);
    return {lower_[axis], upper_[axis]};
  }

  /// Replaces one axis, rounded outward.
  void set(Eigen::Index axis, Interval bounds) {
    check_axis(axis);
    detail::require(!std::isnan(bounds.lower) && !std::isnan(bounds.upper), "bounds must not be NaN");
    lower_[axis] = detail::cast_down<Scalar>(bounds.lower);
    upper_[axis] = detail::cast_up<Scalar>(bounds.upper);
  }

  /// Whether it has no point.
  [[nodiscard]] bool is_empty() const {
    for (Eigen::Index i = 0; i < dimension(); ++i) {
      if (lower_[i] > upper_[i] || lower_[i] == kInfinity || upper_[i] == -kInfinity) return true;
    }
    return false;
  }

  /// Whether every bound is finite.
  [[nodiscard]] bool is_bounded() const {
    for (Eigen::Index i = 0; i < dimension(); ++i) {
      if (!(*this)[i].is_bounded()) return false;
    }
    return true;
  }

  /// Whether x is in the box or on its edge.
  [[nodiscard]] bool contains(const Argument& x) const {
    const Vector& point = x.get("x", dimension());
    bool is_inside = true;
    for (Eigen::Index i = 0; i < dimension(); ++i) is_inside &= (*this)[i].contains(point[i]);
    return is_inside;
  }

  /// The midpoint. On an unbounded axis, the point nearest to 0.
  [[nodiscard]] Vector center() const {
    Vector middle = lower_;
    for (Eigen::Index i = 0; i < dimension(); ++i) {
      const Scalar nearest_to_zero = std::min(std::max(Scalar{0}, lower_[i]), upper_[i]);
      middle[i] = (*this)[i].is_bounded() ? lower_[i] / 2 + upper_[i] / 2 : nearest_to_zero;
    }
    return middle;
  }

  /// Half-widths such that center() ± radius() contains the box.
  [[nodiscard]] Vector radius() const {
    Vector half = center();
    for (Eigen::Index i = 0; i < dimension(); ++i) {
      const auto distance = [&](double end) {
        return (detail::Ball{end, 0} + detail::Ball{-half[i], 0}).interval().magnitude();
      };
      half[i] =
          lower_[i] >= upper_[i] ? 0 : detail::cast_up<Scalar>(std::max(distance(lower_[i]), distance(upper_[i])));
    }
    return half;
  }

  /// The longest edge, which is the paper's measure of a set. It is 0 for an empty box.
  [[nodiscard]] Scalar width() const {
    Scalar longest = 0;
    for (Eigen::Index i = 0; i < dimension(); ++i) longest = std::max(longest, upper_[i] - lower_[i]);
    return is_empty() ? 0 : longest;
  }

 private:
  void check_axis(Eigen::Index axis) const {
    detail::require(axis >= 0 && axis < dimension(), "axis must be an axis of the box");
  }

  static Box filled(Eigen::Index dimension, Scalar lower, Scalar upper) {
    detail::require(dimension >= 0, "dimension must be given for a box of dynamic size");
    if constexpr (Dim != Eigen::Dynamic) detail::require_size("dimension", dimension, Dim);
    return Box(Vector::Constant(dimension, lower), Vector::Constant(dimension, upper));
  }

  Vector lower_;
  Vector upper_;
};

/// The points of both boxes. Throws std::invalid_argument unless they have the same dimension.
template <class Scalar, int Dim, int OtherDim>
Box<Scalar, Dim> intersect(Box<Scalar, Dim> a, const Box<Scalar, OtherDim>& b) {
  detail::require_size("the second box", b.dimension(), a.dimension());
  for (Eigen::Index i = 0; i < a.dimension(); ++i) a.set(i, intersect(a[i], b[i]));
  return a;
}

}  // namespace zonoloc
