#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "zonoloc/filter/detail/core/dynamics.hpp"
#include "zonoloc/filter/detail/linear/linear_estimate.hpp"
#include "zonoloc/numeric/detail/vector_loops.hpp"

namespace zonoloc::detail {

/// A transition, in which the position also moves by at most `travel`.
struct TransitionStep {
  ConstTransition transition;
  double travel = kInfinity;

  [[nodiscard]] double distance() const { return travel; }
};

/// Bounds the position after a step with no linear program, by taking it and the other states as independent.
template <int Dim>
class MovedPosition {
 public:
  MovedPosition(const Axes<Dim>& axes, std::size_t states) : axes_(axes), n_(states), pulled_(states) {}

  /// An upper bound on direction·position after the step, for a direction of length 1.
  double support(const LinearEstimate<Dim>& estimate, const Point<Dim>& direction, const TransitionStep& step) {
    const ConstTransition& link = step.transition;
    IntervalSum sum({0, 0});
    double spread = 0;
    double magnitude = 0;  // Of the terms of the direction's products with the matrix and the generators.
    std::fill(pulled_.begin(), pulled_.end(), 0.0);
    for (std::size_t i = 0; i < Dim; ++i) {
      const double weight = direction.data()[i];
      add_scaled(pulled_.data(), weight, link.row(axes_[i]), n_);
      sum.add(weight, Interval::point(link.shift()[axes_[i]]));
      double error = link.axes()[axes_[i]];
      for (std::size_t j = 0; j < n_; ++j) {
        error += link.doubt(axes_[i])[j] * estimate.box[j].magnitude();
        magnitude += std::abs(weight * link.row(axes_[i])[j]) * estimate.box[j].magnitude();
      }
      spread += std::abs(weight) * error;
    }
    for (std::size_t k = 0, count = link.generators(); k < count; ++k) {
      double reach = 0;
      for (std::size_t i = 0; i < Dim; ++i) {
        reach += direction.data()[i] * link.generator(k)[axes_[i]];
        magnitude += std::abs(link.generator(k)[axes_[i]]);
      }
      spread += std::abs(reach);
    }
    Point<Dim> along;
    for (std::size_t i = 0; i < Dim; ++i) along.data()[i] = std::exchange(pulled_[axes_[i]], 0);
    for (std::size_t j = 0; j < n_; ++j) sum.add(pulled_[j], estimate.box[j]);
    // A power of two scales exactly.
    const double scale = std::ldexp(4.0, std::ilogb(max_norm(along) + kTiny));
    sum.add(scale, Interval::point(estimate.position.support(along / scale, Point<Dim>::Zero())));
    // A term of the spread has 2 products, n sums in its error, and one for each axis and generator after that.
    const auto roundings = static_cast<double>(2 + n_ + Dim + link.generators());
    spread = up(spread, roundings) + rounding_error(Dim, magnitude);
    const double reachable = up(estimate.position.support(direction, Point<Dim>::Zero()) + ball_support(step.travel));
    return std::min(sum.add(1, Interval::point(spread)).result().upper, reachable);
  }

 private:
  Axes<Dim> axes_;
  std::size_t n_;
  std::vector<double> pulled_;  ///< The direction, pulled back through the step.
};

}  // namespace zonoloc::detail
