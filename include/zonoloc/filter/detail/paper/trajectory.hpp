#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "zonoloc/filter/detail/core/dynamics.hpp"
#include "zonoloc/filter/sensor.hpp"
#include "zonoloc/sets/halfspace.hpp"

namespace zonoloc::detail {

/// A few consecutive states and their measurements as one linear program: Lemma 1, with each state a variable of its
/// own. No matrices are multiplied, so the coefficients are the model's exact numbers, even for unbounded states.
class Trajectory {
 public:
  explicit Trajectory(Intervals box) : bounds_(std::move(box)), states_(bounds_.size()) {}

  /// The index of the first variable of the newest state.
  [[nodiscard]] std::size_t newest() const { return newest_; }

  /// Whether it has grown so much that its owner should start over from a box, which bounds time and memory.
  [[nodiscard]] bool is_full() const { return rows_.size() > 256 || tightenings_ > 2 * states_ + 2; }

  /// Appends x' = A·x + drift + w, which is known to lie in `box`.
  void advance(const Dynamics& dynamics, const Intervals& drift, const Intervals& box) {
    std::vector<std::size_t> all(states_);
    std::iota(all.begin(), all.end(), 0);
    advance(dynamics, drift, box, all);
  }

  /// The same for only the `wanted` states of x', which `box` describes in that order.
  void advance(const Dynamics& dynamics, const Intervals& drift, const Intervals& box,
               const std::vector<std::size_t>& wanted) {
    const std::size_t factors = add_factors(dynamics.noise);
    const std::size_t previous = append(box);
    for (std::size_t k = 0; k < wanted.size(); ++k) {
      Row row{drift[wanted[k]], {{newest_ + k, 1}}};
      for (std::size_t j = 0; j < dynamics.states(); ++j)
        row.terms.push_back({previous + j, -dynamics.a(wanted[k], j)});
      add_noisy(std::move(row), dynamics.noise, wanted[k], factors, 1);
    }
  }

  /// Appends x' = x − origin, which is known to lie in `box`.
  void shift(const VectorView& origin, const Intervals& box) {
    const std::size_t previous = append(box);
    for (std::size_t i = 0; i < states_; ++i) {
      rows_.push_back({Interval::point(origin.data()[i]), {{previous + i, 1}, {newest_ + i, -1}}});
    }
  }

  void observe(const Fix& fix) {
    const Observation& sensor = observation_of(fix);
    const std::size_t factors = add_factors(sensor.noise);
    for (Eigen::Index i = 0; i < sensor.C.rows(); ++i) {
      Row row{reading(fix, i), {}};
      for (Eigen::Index j = 0; j < sensor.C.cols(); ++j) row.terms.push_back({newest_ + at(j), sensor.C(i, j)});
      add_noisy(std::move(row), sensor.noise, at(i), factors, -1);
    }
  }

  /// normal·(position − origin) ≤ offset
  void cut(const Axes<2>& axes, const Halfspace<2>& side, const Point<2>& origin) {
    const Interval shift =
        side.normal.x() * Interval::point(origin.x()) + side.normal.y() * Interval::point(origin.y());
    rows_.push_back({{-kInfinity, up(side.offset + shift.upper)},
                     {{newest_ + axes[0], side.normal.x()}, {newest_ + axes[1], side.normal.y()}}});
  }

  /// Whether a box says more about the newest state than its own bounds do.
  [[nodiscard]] bool is_narrowed_by(const Intervals& box) const {
    for (std::size_t i = 0; i < states_; ++i) {
      if (box[i].lower > bounds_[newest_ + i].lower || box[i].upper < bounds_[newest_ + i].upper) return true;
    }
    return false;
  }

  /// Shrinks `box` to the hull of the newest state within it. False, with `box` spoilt, if that is proven empty.
  bool tighten(Intervals& box, LpSolver solver) {
    ++tightenings_;
    for (std::size_t i = 0; i < states_; ++i) {
      bounds_[newest_ + i] = intersect(bounds_[newest_ + i], box[i]);
      if (bounds_[newest_ + i].is_empty()) return false;
    }
    Program program(system(), solver);
    for (std::size_t i = 0; i < states_; ++i) {
      box[i] = intersect(bounds_[newest_ + i], tamed(program.range_of(newest_ + i)));
      if (box[i].is_empty()) return false;
    }
    std::copy(box.begin(), box.end(), bounds_.begin() + static_cast<std::ptrdiff_t>(newest_));
    return true;
  }

  [[nodiscard]] System system() const {
    System system;
    system.bounds = bounds_;
    for (const Row& row : rows_) {
      double* const coefficients = system.add_row(row.range);
      for (const Term& term : row.terms) coefficients[term.variable] = term.coefficient;
    }
    return system;
  }

 private:
  struct Term {
    std::size_t variable;
    double coefficient;
  };
  struct Row {
    Interval range;
    std::vector<Term> terms;
  };

  static std::size_t at(Eigen::Index index) { return static_cast<std::size_t>(index); }

  /// Adds the variables of a new state, and returns the index of the one before.
  std::size_t append(const Intervals& box) {
    states_ = box.size();
    bounds_.insert(bounds_.end(), box.begin(), box.end());
    return std::exchange(newest_, bounds_.size() - states_);
  }

  /// Adds the factors and constraints of a noise set that is no box, and returns the index of the first factor.
  std::size_t add_factors(const Noise& noise) {
    const std::size_t first = bounds_.size();
    if (!noise.shape) return first;
    const System factors = factor_system(*noise.shape);
    bounds_.insert(bounds_.end(), factors.bounds.begin(), factors.bounds.end());
    for (std::size_t i = 0; i < factors.rows(); ++i) {
      rows_.push_back({factors.ranges[i], {}});
      for (std::size_t j = 0; j < factors.variables(); ++j)
        rows_.back().terms.push_back({first + j, factors.row(i)[j]});
    }
    return first;
  }

  /// Adds terms ∈ range + sign·noise[axis].
  void add_noisy(Row row, const Noise& noise, std::size_t axis, std::size_t first_factor, double sign) {
    const auto i = static_cast<Eigen::Index>(axis);
    row.range = row.range + sign * (noise.shape ? Interval::point(noise.shape->c()[i]) : noise.box[axis]);
    for (Eigen::Index j = 0; noise.shape && j < noise.shape->generator_count(); ++j) {
      row.terms.push_back({first_factor + at(j), -sign * noise.shape->G()(i, j)});
    }
    rows_.push_back(std::move(row));
  }

  Intervals bounds_;
  std::vector<Row> rows_;
  std::size_t states_;
  std::size_t newest_ = 0;
  std::size_t tightenings_ = 0;
};

}  // namespace zonoloc::detail
