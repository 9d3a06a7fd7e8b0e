#pragma once

#include <algorithm>
#include <array>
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
        guess_(limits.strip_room()),
        knots_(limits.knot_room(), Knot(n_)),
        strips_(limits.strip_room()),
        objective_(most_columns(limits)),
        costate_(n_),
        pulled_costate_(n_),
        axis_(n_) {}

  static std::size_t most_columns(const WindowLimits& limits) {
    return limits.knot_room() * (limits.states + Transition::generators_for(limits.states));
  }

  /// Every query is about the window that was loaded last, and gets it again.
  ZONOLOC_INLINE_CALLEES void load(const Window& window) {
    for (std::size_t knot = 0; knot < window.knots(); ++knot) localize(window, knot);
    simplex_.reset(columns_ = knots_[window.newest()].columns);
    solutions_ = 0;
    for (std::size_t i = 0; i < window.strips().size(); ++i) {
      const auto& [knot, range, serial] = window.strips()[i];
      Strip& strip = strips_[i] = {range - at_center(window.normal(i), knot)};
      double* const row = simplex_.coefficients(i);
      const double offset = expand(window, knot, window.normal(i), row);
      strip.scale = normalize(row, knots_[knot].columns);
      // A scaled row stays within ±1, so an end that is far beyond that says no more than one at ±2.
      const auto scaled = [&](double end) { return std::clamp((end - offset) * strip.scale, -2.0, 2.0); };
      simplex_.add(knots_[knot].columns, {scaled(strip.range.lower), scaled(strip.range.upper)});
    }
  }

  /// Bounds direction·x at a knot. The result is empty if the window is proven so.
  Interval solve(const Window& window, std::size_t knot, const double* direction) {
    const auto nothing = [](std::size_t /*side*/) {};
    return solve_both(window, knot, direction, nothing, nothing);
  }

  /// The same for one state. At the newest knot, it starts from the window's last solution and leaves it this one.
  Interval solve_state(Window& window, std::size_t knot, std::size_t state) {
    if (knot != window.newest()) return solve(window, knot, make_axis(state));
    return solve_both(
        window, knot, make_axis(state),
        [&](std::size_t side) {
          if (reach_ < tuning::kVast) recall(window, window.witnesses(2 * state + side));
        },
        [&](std::size_t side) { remember(window, window.witnesses(2 * state + side)); });
  }

  /// The half-width that the last range would have had without strips. Precision is relative to this.
  [[nodiscard]] double reach() const { return reach_; }

  [[nodiscard]] const StripSimplex& rows() const { return simplex_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }

  /// Writes a state of the newest knot as a row like the others.
  void write_state_row(const Window& window, std::size_t state, double* row) {
    write_objective(window, window.newest(), make_axis(state), row);
  }

  /// How far a strip's row is from its nearer end at the mean of the solutions so far, which lies inside the set.
  [[nodiscard]] double slack(std::size_t strip) const {
    const double activity = strips_[strip].activities / solutions_;
    return std::min(simplex_.range(strip).upper - activity, activity - simplex_.range(strip).lower);
  }

 private:
  /// With y = x − center, each knot has |y| ≤ radius and y = Φ·(y before) + shift + Z·ξ + e, with |e| ≤ axes.
  struct Knot {
    explicit Knot(std::size_t n) : center(n), radius(n), shift(n), axes(n), terms(n) {}

    std::vector<double> center, radius, shift, axes;
    std::vector<double> terms;  ///< Bounds the sum of the terms of y, for the rounding.
    std::size_t generators = 0;
    std::size_t first_column = 0;  ///< Those of its axes are followed by those of its generators.
    std::size_t columns = 0;       ///< Up to and including its own.
  };
  struct Strip {
    Interval range;  ///< Relative to the centre of its knot.
    double scale = 0;
    double activities = 0;
  };

  const double* make_axis(std::size_t state) {
    for (std::size_t j = 0; j < n_; ++j) axis_[j] = j == state ? 1 : 0;
    return axis_.data();
  }

  [[nodiscard]] Interval at_center(const double* direction, std::size_t knot) const {
    IntervalSum sum({0, 0});
    for (std::size_t j = 0; j < n_; ++j) {
      if (direction[j] != 0) sum.add(direction[j], Interval::point(knots_[knot].center[j]));
    }
    return sum.result();
  }

  void localize(const Window& window, std::size_t knot) {
    const std::size_t count = knot > 0 ? window.link(knot).generators() : 0;
    knots_[knot].generators = count;
    knots_[knot].first_column = knot > 0 ? knots_[knot - 1].columns : 0;
    knots_[knot].columns = knots_[knot].first_column + n_ + count;
    for (std::size_t i = 0; i < n_; ++i) {
      const Ball ball = to_ball(window.box(knot)[i]);
      knots_[knot].center[i] = ball.middle;
      knots_[knot].terms[i] = knots_[knot].axes[i] = knots_[knot].radius[i] = ball.radius;
      knots_[knot].shift[i] = 0;
      if (knot == 0) continue;
      const ConstTransition link = window.link(knot);
      IntervalSum moved(Interval::point(link.shift()[i]));
      double spread = link.axes()[i];
      for (std::size_t j = 0; j < n_; ++j) {
        if (link.row(i)[j] != 0) moved.add(link.row(i)[j], Interval::point(knots_[knot - 1].center[j]));
        spread += link.doubt(i)[j] * window.box(knot - 1)[j].magnitude();
      }
      const Ball rest = to_ball(moved.add(-1, Interval::point(ball.middle)).result());
      knots_[knot].shift[i] = rest.middle;
      knots_[knot].axes[i] =
          up(spread + rest.radius, static_cast<double>(n_ + 2));  // A product, and a sum for each term.
      knots_[knot].terms[i] =
          abs_dot(link.row(i), knots_[knot - 1].radius.data(), n_) + std::abs(rest.middle) + knots_[knot].axes[i];
      for (std::size_t k = 0; k < count; ++k) knots_[knot].terms[i] += std::abs(link.generator(k)[i]);
    }
  }

  void pull_back(const ConstTransition& link) {
    for (std::size_t j = 0; j < n_; ++j) pulled_costate_[j] = costate_[0] * link.row(0)[j];
    for (std::size_t i = 1; i < n_; ++i) {
      if (costate_[i] != 0) add_scaled(pulled_costate_.data(), costate_[i], link.row(i), n_);
    }
    costate_.swap(pulled_costate_);
  }

  /// Writes direction·y at a knot as row·ξ + the result.
  double expand(const Window& window, std::size_t knot, const double* direction, double* row) {
    std::copy_n(direction, n_, costate_.begin());
    double offset = 0;
    for (;; --knot) {
      double* const own = row + knots_[knot].first_column;
      for (std::size_t i = 0; i < n_; ++i) own[i] = costate_[i] * knots_[knot].axes[i];
      if (knot == 0) return offset;
      const ConstTransition link = window.link(knot);
      for (std::size_t k = 0; k < knots_[knot].generators; ++k)
        own[n_ + k] = dot(costate_.data(), link.generator(k), n_);
      offset += dot(costate_.data(), knots_[knot].shift.data(), n_);
      pull_back(link);
    }
  }

  /// Entries too small to matter become zeros, which keeps the solver out of the slow subnormal range.
  static double normalize(double* row, std::size_t size) {
    const double scale = 1 / (norm1(row, size) + kTiny);
    for (std::size_t j = 0; j < size; ++j)
      row[j] = std::abs(row[j] * scale) > tuning::kNegligibleEntry ? row[j] * scale : 0;
    return scale;
  }

  /// Returns the scale.
  double write_objective(const Window& window, std::size_t knot, const double* direction, double* row) {
    expand(window, knot, direction, row);
    std::fill(row + knots_[knot].columns, row + columns_, 0.0);
    return normalize(row, columns_);
  }

  /// Bounds direction·x from both sides. Each is solved between before(side) and after(side), for sides 0 and 1.
  template <class Before, class After>
  Interval solve_both(const Window& window, std::size_t knot, const double* direction, const Before& before,
                      const After& after) {
    const double scale = write_objective(window, knot, direction, objective_.data());
    reach_ = 1 / scale;
    std::array<double, 2> supports{};
    for (std::size_t side = 0; side < 2; ++side) {
      guess_.clear();
      before(side);
      supports[side] = solve_support(window, knot, direction, side == 0 ? 1 : -1, scale);
      after(side);
      for (std::size_t j = 0; j < columns_; ++j) objective_[j] = -objective_[j];
    }
    const Interval local{-supports[1], supports[0]};
    return local.is_empty() ? local : local + at_center(direction, knot);
  }

  /// Guesses the basis from what is left of an earlier one.
  void recall(const Window& window, const FixedVector<Window::Witness>& witnesses) {
    for (const Window::Witness& witness : witnesses) {
      const std::size_t row = window.find_strip(witness.strip);
      const Knot& knot = knots_[window.find_knot(witness.knot)];
      const std::size_t column = knot.first_column + witness.variable;
      if (row < simplex_.size()) guess_.rows.push_back(row);
      if (column < knot.columns) guess_.columns.push_back(column);
    }
  }

  void remember(const Window& window, FixedVector<Window::Witness>& witnesses) const {
    witnesses.clear();
    for (std::size_t k = 0; k < simplex_.rank() && !witnesses.is_full(); ++k) {
      const std::size_t column = simplex_.basic_column(k);
      std::size_t knot = 0;
      while (knots_[knot].columns <= column) ++knot;
      witnesses.push_back(
          {window.strips()[simplex_.active_row(k)].serial, window.serial_of(knot), column - knots_[knot].first_column});
    }
  }

  double solve_support(const Window& window, std::size_t knot, const double* direction, double sign, double scale) {
    const bool is_feasible = simplex_.maximize(objective_.data(), guess_);
    const double bound = certify(window, knot, direction, sign, scale);
    ++solutions_;
    for (std::size_t i = 0; i < simplex_.size(); ++i) strips_[i].activities += simplex_.activity(i);
    if (is_feasible) return bound;
    simplex_.take_ray();
    return certify(window, knot, direction, 0, 1) < 0 ? -kInfinity : bound;
  }

  /// An upper bound on sign·direction·y at the target knot. The box of any knot up to that one can close the sum.
  ZONOLOC_INLINE_CALLEES double certify(const Window& window, std::size_t target, const double* direction, double sign,
                                        double scale) {
    std::fill(costate_.begin(), costate_.end(), 0.0);
    // A term has a product, and then joins a sum: the costate's at its knot, or the support's, which takes each strip
    // and each link. On its way there it passes a product of n terms, the noise's sum over the generators, and 3 more
    // sums that close the bound. A costate's error is charged where it arises, and is not passed on.
    const auto operations =
        static_cast<double>(1 + simplex_.size() + window.knots() + n_ + Transition::generators_for(n_) + 3);
    double best = kInfinity;
    double sum = 0;
    double magnitude = 0;
    std::size_t strip = simplex_.size();
    for (std::size_t knot = window.newest();; --knot) {
      magnitude += abs_dot(costate_.data(), knots_[knot].radius.data(), n_);
      const auto take = [&](double factor, const double* normal) {
        add_scaled(costate_.data(), factor, normal, n_);
        magnitude += std::abs(factor) * abs_dot(normal, knots_[knot].radius.data(), n_);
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
      const double bound = sum + abs_dot(costate_.data(), knots_[knot].radius.data(), n_) +
                           rounding_error(operations, magnitude) + kUnderflow;
      if (knot <= target && std::isfinite(bound)) best = std::min(best, bound);
      if (knot == 0) return best;
      const ConstTransition link = window.link(knot);
      double noise =
          dot(costate_.data(), knots_[knot].shift.data(), n_) + abs_dot(costate_.data(), knots_[knot].axes.data(), n_);
      for (std::size_t k = 0; k < knots_[knot].generators; ++k)
        noise += std::abs(dot(costate_.data(), link.generator(k), n_));
      sum += noise;
      magnitude += abs_dot(costate_.data(), knots_[knot].terms.data(), n_);
      pull_back(link);
    }
  }

  /// Covers a costate that underflows, times a radius of kUnknown and a matrix as large.
  static constexpr double kUnderflow = 1e-150;

  std::size_t n_;
  StripSimplex simplex_;
  StripSimplex::Guess guess_;
  std::vector<Knot> knots_;
  std::vector<Strip> strips_;
  std::vector<double> objective_;
  std::vector<double> costate_, pulled_costate_;  ///< Scratch of a walk back through the knots.
  std::vector<double> axis_;                      ///< Scratch of make_axis().
  std::size_t columns_ = 0;
  double solutions_ = 0;
  double reach_ = 0;
};

}  // namespace zonoloc::detail
