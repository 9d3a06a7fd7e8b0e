#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "zonoloc/filter/detail/linear/polytope/state_program.hpp"
#include "zonoloc/sets/detail/polytope/outer_approximator.hpp"

namespace zonoloc::detail {

/// Carries a polytope of positions and velocities through a step, for an invertible A and a box of noise.
///
/// A row a·x ≤ b becomes (A⁻ᵀa)·x' ≤ b + the noise's support, which is exact if the row touches the set. Linear
/// programs add what the sum with the noise creates anew: the box, and the position along the normals that it had. A
/// row that has decided no program for a few steps is dropped if it is also shallow. That is the order reduction.
template <int Dim>
class Propagator : StateProgram<Dim> {
  using Base = StateProgram<Dim>;
  using Base::append, Base::axes_, Base::each, Base::embed, Base::n, Base::normal_, Base::radius_, Base::weighted;
  using Vector = typename Base::Vector;

 public:
  Propagator(const Axes<Dim>& axes, std::size_t most_rows) : Base(axes, most_rows), box_(Base::N) {}

  void predict(LinearEstimate<Dim>& estimate, const Dynamics& dynamics, const Intervals& drift) {
    Couplings& state = estimate.couplings;
    this->begin(estimate.box, state);
    const Point<Dim> origin = this->position_part(state.origin.data());
    for (const Halfspace<Dim>& facet : estimate.position.facets().list()) {
      embed(facet.normal);
      this->offer(LocalPolytope<Dim>::moved(facet, estimate.position.origin(), origin).offset);
    }
    this->finish(state);
    choose_directions(estimate.position);
    split_motion(state, dynamics, drift);

    if (!bound_image(estimate.box, dynamics, drift)) {
      // Earlier data contradicted each other unnoticed. The box is all that can be kept.
      state.rows.clear();
      dynamics.advance(estimate.box, drift, box_);
      direction_count_ = 0;
    }
    this->mark_used_rows(state);
    this->rows_.clear();
    estimate.position.reset(position_of<Dim>(box_, axes_));
    for (std::size_t k = 0; k < direction_count_; ++k) {
      embed(directions_[k].normal);
      if (!append(directions_[k].offset)) continue;
      const Point<Dim> center = this->position_part(center_.data());
      estimate.position.cut(LocalPolytope<Dim>::moved(directions_[k], center, estimate.position.origin()));
    }
    if (estimate.position.is_empty()) estimate.position.reset(position_of<Dim>(box_, axes_));
    carry_rows(state, dynamics);
    state.rows = this->rows_;
    std::transform(box_.begin(), box_.end(), estimate.box.begin(), enclosed);
    std::copy_n(center_.data(), n(), state.origin.begin());
  }

  /// Narrows the position to what the box and the couplings allow.
  void narrow_position(LinearEstimate<Dim>& estimate, OuterApproximator<Dim>& approximator) {
    Couplings& state = estimate.couplings;
    LocalPolytope<Dim>& position = estimate.position;
    this->begin(estimate.box, state);
    this->finish(state);
    if (state.rows.empty()) return;

    Box<double, Dim> box = position.box();
    for (int i = 0; i < Dim; ++i) {
      const std::size_t axis = axes_.data()[i];
      const Interval local = bound_axis(axis, [&] { return this->support(normal_); });
      box.set(i, local.is_empty() ? local : local + Interval::point(state.origin[axis]));
    }
    this->mark_used_rows(state);
    approximator.clip(position, box);
  }

 private:
  static constexpr std::size_t kMostDirections = tuning::kMovedFacetsPerAxis * Dim;

  /// The position's oblique normals, in opposite pairs and not too close to each other or to an axis.
  void choose_directions(const LocalPolytope<Dim>& position) {
    direction_count_ = 0;
    for (const Halfspace<Dim>& facet : position.facets().list()) {
      double closest = max_norm(facet.normal);
      for (std::size_t k = 0; k < direction_count_; ++k) {
        closest = std::max(closest, directions_[k].normal.dot(facet.normal));
      }
      if (closest > tuning::kFastParallelCosine || direction_count_ == kMostDirections) continue;
      directions_[direction_count_++].normal = facet.normal;
      directions_[direction_count_++].normal = -facet.normal;
    }
  }

  /// Bounds one state by a support along normal_, from both sides.
  template <class Support>
  Interval bound_axis(std::size_t axis, const Support& support) {
    this->side_normal(2 * axis, normal_);
    const double upper = support();
    this->side_normal(2 * axis + 1, normal_);
    return {-support(), upper};
  }

  /// Writes the step as x' − center = A·(x − origin) + s, with s in bias ± spread.
  void split_motion(const Couplings& state, const Dynamics& dynamics, const Intervals& drift) {
    each([&](std::size_t j) { box_[j] = Interval::point(state.origin[j]); });
    each([&](std::size_t i) {
      const Interval noisy = dynamics.image(i, box_, IntervalSum(drift[i])) + dynamics.noise.box[i];
      center_[i] = to_ball(noisy).middle;
      const Ball rest = to_ball(noisy - Interval::point(center_[i]));
      bias_[i] = rest.middle;
      spread_[i] = rest.radius;
      each([&](std::size_t j) { pulled_[j] = dynamics.a(i, j); });
      growth_[i] = weighted(pulled_.data(), radius_.data()) + std::abs(rest.middle) + rest.radius;
    });
  }

  /// Sets pulled_ to Aᵀ·normal_, and bounds normal_·(x' − center) − pulled_·(x − origin) with the rounding of both.
  double pull_back(const Dynamics& dynamics) {
    const double* const normal = normal_.data();
    this->transposed_product(dynamics.by_columns.data(), normal, pulled_);
    // n in the product with A, n in those with the bias and the spread, and 2 sums.
    return this->dot(normal, bias_.data()) + weighted(normal, spread_.data()) +
           rounding_error(static_cast<double>(2 * n() + 2), weighted(normal, growth_.data()));
  }

  /// The support of the prediction along normal_, relative to center_.
  double image_support(const Dynamics& dynamics) {
    const double margin = pull_back(dynamics);
    return margin < kInfinity ? up(this->support(pulled_) + margin) : kInfinity;
  }

  /// Finds box_ and the offsets of directions_. False if the state turns out empty.
  bool bound_image(const Intervals& box, const Dynamics& dynamics, const Intervals& drift) {
    dynamics.advance(box, drift, box_);
    for (std::size_t i = 0; i < n(); ++i) {
      const Interval local = bound_axis(i, [&] { return image_support(dynamics); });
      if (local.is_empty()) return false;
      box_[i] = intersect(box_[i], tamed(local + Interval::point(center_[i])));
      if (box_[i].is_empty()) return false;
    }
    for (std::size_t k = 0; k < direction_count_; ++k) {
      embed(directions_[k].normal);
      directions_[k].offset = image_support(dynamics);
    }
    return true;
  }

  /// Moves one row forward. What the inverse gets wrong is charged to the box.
  void carry(const Dynamics& dynamics, const double* normal, double offset, double idle) {
    this->transposed_product(dynamics.inverse.data(), normal, normal_);
    if (!is_moderate(this->norm1(normal_.data()))) return;
    const double margin = pull_back(dynamics);
    this->subtract(pulled_.data(), 1, normal);
    append(up(offset + up(margin + 2 * weighted(pulled_.data(), radius_.data()))), idle);
  }

  /// The sides of the box, and the rows that are still of use.
  void carry_rows(const Couplings& state, const Dynamics& dynamics) {
    for (std::size_t side = 0; side < 2 * n(); ++side) {
      this->side_normal(side, side_);
      carry(dynamics, side_.data(), radius_[side / 2], 0);
    }
    for (std::size_t i = 0, size = state.size(); i < size; ++i) {
      const double* const row = &state.rows[i * (n() + 2)];
      const bool is_due = row[n() + 1] > tuning::kMostIdleSteps;
      if (is_due && !this->program_.keep_if_deep(i, tuning::kLeastIdleDepth)) continue;
      carry(dynamics, row, row[n()], is_due ? -tuning::kLeaseSteps : row[n() + 1] + 1);
    }
  }

  Intervals box_;
  std::array<Halfspace<Dim>, kMostDirections> directions_{};
  std::size_t direction_count_ = 0;
  Vector center_ = this->zeros();
  Vector growth_ = center_;  ///< Bounds the terms of each predicted state, for the rounding error.
  Vector bias_ = center_, spread_ = center_, pulled_ = center_, side_ = center_;
};

}  // namespace zonoloc::detail
