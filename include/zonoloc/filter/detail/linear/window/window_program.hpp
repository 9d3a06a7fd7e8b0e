#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "zonoloc/filter/detail/linear/window/window.hpp"
#include "zonoloc/lp/detail/strip_simplex.hpp"

namespace zonoloc::detail {

/// Certified supports of the states in a window.
///
/// The solver sees each strip as a row over the first box and all the noise, and proposes multipliers λ. The
/// certificate then walks back from knot to knot with a costate p: a strip takes λ·normal from p and adds λ·bound to
/// the support, a link adds its noise along p and turns p into Φᵀp, and the first box closes the sum. That holds for
/// any λ, and its rounding is charged to the box of each knot, whatever the matrices' products grow to.
class WindowProgram {
 public:
  explicit WindowProgram(const WindowLimits& limits)
      : n_(limits.states),
        simplex_(limits.strip_room(), most_columns(limits)),
        knots_(limits.knot_room()),
        vectors_(limits.knot_room() * kVectors * n_),
        strips_(limits.strip_room()),
        objective_(most_columns(limits)),
        costate_(n_),
        next_(n_),
        axis_(n_) {}

  static std::size_t most_columns(const WindowLimits& limits) {
    return limits.knot_room() * (limits.states + Transition::generators_for(limits.states));
  }

  /// Every query is about the window that was loaded last, and gets it again.
  void load(const Window& window) {
    for (std::size_t knot = 0; knot < window.knots(); ++knot) localize(window, knot);
    simplex_.reset(columns_ = knots_[window.newest()].columns);
    solutions_ = 0;
    for (std::size_t i = 0; i < window.strips().size(); ++i) {
      const auto& [knot, range] = window.strips()[i];
      Strip& strip = strips_[i] = {range - at_center(window.normal(i), knot)};
      double* const row = simplex_.coefficients(i);
      const double offset = expand(window, knot, window.normal(i), row);
      strip.scale = normalize(row, knots_[knot].columns);
      simplex_.add(knots_[knot].columns, {std::clamp((strip.range.lower - offset) * strip.scale, -2.0, 2.0),
                                          std::clamp((strip.range.upper - offset) * strip.scale, -2.0, 2.0)});
    }
  }

  /// Bounds direction·x at a knot. The result is empty if the window is proven so.
  Interval range(const Window& window, std::size_t knot, const double* direction) {
    const double scale = objective(window, knot, direction, objective_.data());
    reach_ = 1 / scale;
    const double upper = support(window, knot, direction, 1, scale);
    for (std::size_t j = 0; j < columns_; ++j) objective_[j] = -objective_[j];
    const Interval local{-support(window, knot, direction, -1, scale), upper};
    return local.is_empty() ? local : local + at_center(direction, knot);
  }

  Interval range(const Window& window, std::size_t knot, std::size_t state) { return range(window, knot, axis(state)); }

  /// The half-width that the last range would have had without strips. Precision is relative to this.
  [[nodiscard]] double reach() const { return reach_; }

  [[nodiscard]] const StripSimplex& rows() const { return simplex_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }

  /// Writes a state of the newest knot as a row like the others.
  void state_row(const Window& window, std::size_t state, double* row) {
    objective(window, window.newest(), axis(state), row);
  }

  /// How far a strip's row is from its nearer end at the mean of the solutions so far, which lies inside the set.
  [[nodiscard]] double slack(std::size_t strip) const {
    const double activity = strips_[strip].activities / solutions_;
    return std::min(simplex_.range(strip).upper - activity, activity - simplex_.range(strip).lower);
  }

 private:
  static constexpr std::size_t kVectors = 5;

  struct Knot {
    std::size_t generators = 0;
    std::size_t columns = 0;  ///< Up to and including its own.
  };
  struct Strip {
    Interval range;  ///< Relative to the centre of its knot.
    double scale = 0;
    double activities = 0;
  };

  // With y = x − center, each knot has |y| ≤ radius and y = Φ·(y before) + shift + Z·ξ + e, with |e| ≤ axes.
  double* center(std::size_t knot) { return &vectors_[knot * kVectors * n_]; }
  double* radius(std::size_t knot) { return center(knot) + n_; }
  double* shift(std::size_t knot) { return center(knot) + 2 * n_; }
  double* axes(std::size_t knot) { return center(knot) + 3 * n_; }
  /// Bounds the sum of the terms of y, for the rounding.
  double* terms(std::size_t knot) { return center(knot) + 4 * n_; }

  const double* axis(std::size_t state) {
    for (std::size_t j = 0; j < n_; ++j) axis_[j] = j == state ? 1 : 0;
    return axis_.data();
  }

  Interval at_center(const double* direction, std::size_t knot) {
    IntervalSum sum({0, 0});
    for (std::size_t j = 0; j < n_; ++j) {
      if (direction[j] != 0) sum.add(direction[j], Interval::point(center(knot)[j]));
    }
    return sum.result();
  }

  void localize(const Window& window, std::size_t knot) {
    const std::size_t count = knot > 0 ? window.link(knot).generators() : 0;
    knots_[knot] = {count, (knot > 0 ? knots_[knot - 1].columns : 0) + n_ + count};
    for (std::size_t i = 0; i < n_; ++i) {
      const Ball ball = to_ball(window.box(knot)[i]);
      center(knot)[i] = ball.middle;
      terms(knot)[i] = axes(knot)[i] = radius(knot)[i] = ball.radius;
      shift(knot)[i] = 0;
      if (knot == 0) continue;
      const ConstTransition link = window.link(knot);
      IntervalSum moved(Interval::point(link.shift()[i]));
      double spread = link.axes()[i];
      for (std::size_t j = 0; j < n_; ++j) {
        if (link.row(i)[j] != 0) moved.add(link.row(i)[j], Interval::point(center(knot - 1)[j]));
        spread += link.doubt(i)[j] * window.box(knot - 1)[j].magnitude();
      }
      const Ball rest = to_ball(moved.add(-1, Interval::point(ball.middle)).result());
      shift(knot)[i] = rest.middle;
      axes(knot)[i] = spread + rest.radius + rounding_error(static_cast<double>(n_ + 3), spread + rest.radius);
      terms(knot)[i] = abs_dot(link.row(i), radius(knot - 1), n_) + std::abs(rest.middle) + axes(knot)[i];
      for (std::size_t k = 0; k < count; ++k) terms(knot)[i] += std::abs(link.generator(k)[i]);
    }
  }

  void pull_back(const ConstTransition& link) {
    std::fill(next_.begin(), next_.end(), 0.0);
    for (std::size_t i = 0; i < n_; ++i) {
      if (costate_[i] != 0) add_scaled(next_.data(), costate_[i], link.row(i), n_);
    }
    costate_.swap(next_);
  }

  /// Writes direction·y at a knot as row·ξ + the result.
  double expand(const Window& window, std::size_t knot, const double* direction, double* row) {
    std::copy_n(direction, n_, costate_.begin());
    double offset = 0;
    for (;; --knot) {
      double* const own = row + knots_[knot].columns - n_ - knots_[knot].generators;
      for (std::size_t i = 0; i < n_; ++i) own[i] = costate_[i] * axes(knot)[i];
      if (knot == 0) return offset;
      const ConstTransition link = window.link(knot);
      for (std::size_t k = 0; k < knots_[knot].generators; ++k)
        own[n_ + k] = dot(costate_.data(), link.generator(k), n_);
      offset += dot(costate_.data(), shift(knot), n_);
      pull_back(link);
    }
  }

  /// Entries too small to matter become zeros, which keeps the solver out of the slow subnormal range.
  static double normalize(double* row, std::size_t size) {
    const double scale = 1 / (norm1(row, size) + kTiny);
    for (std::size_t j = 0; j < size; ++j) row[j] = std::abs(row[j] * scale) > 1e-20 ? row[j] * scale : 0;
    return scale;
  }

  double objective(const Window& window, std::size_t knot, const double* direction, double* row) {
    expand(window, knot, direction, row);
    std::fill(row + knots_[knot].columns, row + columns_, 0.0);
    return normalize(row, columns_);
  }

  double support(const Window& window, std::size_t knot, const double* direction, double sign, double scale) {
    const bool is_feasible = simplex_.maximize(objective_.data());
    const double bound = certify(window, knot, direction, sign, scale);
    ++solutions_;
    for (std::size_t i = 0; i < simplex_.size(); ++i) strips_[i].activities += simplex_.activity(i);
    if (is_feasible) return bound;
    simplex_.take_ray();
    return certify(window, knot, direction, 0, 1) < 0 ? -kInfinity : bound;
  }

  /// An upper bound on sign·direction·y at the target knot. The box of any knot up to that one can close the sum.
  double certify(const Window& window, std::size_t target, const double* direction, double sign, double scale) {
    std::fill(costate_.begin(), costate_.end(), 0.0);
    const auto operations =
        static_cast<double>(simplex_.size() + window.knots() + 3 * n_ + Transition::generators_for(n_) + 4);
    double best = kInfinity;
    double sum = 0;
    double magnitude = 0;
    std::size_t strip = simplex_.size();
    for (std::size_t knot = window.newest();; --knot) {
      magnitude += abs_dot(costate_.data(), radius(knot), n_);
      const auto take = [&](double factor, const double* normal) {
        add_scaled(costate_.data(), factor, normal, n_);
        magnitude += std::abs(factor) * abs_dot(normal, radius(knot), n_);
      };
      if (knot == target) take(sign, direction);
      for (; strip > 0 && window.strips()[strip - 1].knot == knot; --strip) {
        const double multiplier = simplex_.multiplier(strip - 1) * strips_[strip - 1].scale / scale;
        if (multiplier == 0) continue;
        const double term =
            multiplier * (multiplier > 0 ? strips_[strip - 1].range.upper : strips_[strip - 1].range.lower);
        sum += term;
        magnitude += std::abs(term);
        take(-multiplier, window.normal(strip - 1));
      }
      const double bound =
          sum + abs_dot(costate_.data(), radius(knot), n_) + rounding_error(operations, magnitude) + kUnderflow;
      if (knot <= target && std::isfinite(bound)) best = std::min(best, bound);
      if (knot == 0) return best;
      const ConstTransition link = window.link(knot);
      double noise = dot(costate_.data(), shift(knot), n_) + abs_dot(costate_.data(), axes(knot), n_);
      for (std::size_t k = 0; k < knots_[knot].generators; ++k)
        noise += std::abs(dot(costate_.data(), link.generator(k), n_));
      sum += noise;
      magnitude += abs_dot(costate_.data(), terms(knot), n_);
      pull_back(link);
    }
  }

  /// Covers a costate that underflows, times a radius of kUnknown and a matrix as large.
  static constexpr double kUnderflow = 1e-150;

  std::size_t n_;
  StripSimplex simplex_;
  std::vector<Knot> knots_;
  std::vector<double> vectors_;
  std::vector<Strip> strips_;
  std::vector<double> objective_, costate_, next_, axis_;
  std::size_t columns_ = 0;
  double solutions_ = 0;
  double reach_ = 0;
};

}  // namespace zonoloc::detail
