#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "zonoloc/filter/state_program.hpp"
#include "zonoloc/sets/sculptor.hpp"

namespace zonoloc::detail {

/// Carries a state polytope through predictions and fixes, with a bounded number of rows.
///
/// A row a·x ≤ b becomes (A⁻ᵀa)·x' ≤ b + the noise's support, which is exact for that direction. Linear programs add
/// what the sum with the noise creates anew: the box, and the position along the normals that it had. A row that has
/// decided no program for a few steps is dropped if it is also shallow. That is the order reduction.
template <int Dim, int N>
class Propagator : StateProgram<Dim, N> {
  using Base = StateProgram<Dim, N>;
  using Base::append, Base::axes_, Base::embed, Base::n, Base::normal_, Base::radius_, Base::weighted;
  using Vector = typename Base::Vector;
  using MatrixView = Eigen::Map<const Eigen::Matrix<double, N, N>>;

 public:
  Propagator(std::size_t states, const Axes<Dim>& axes, std::size_t most_rows)
      : Base(states, axes, most_rows), box_(states) {
    for (Vector* vector : {&center_, &bias_, &spread_, &growth_, &pulled_}) vector->setZero(n());
  }

  void predict(Estimate<Dim>& estimate, const Dynamics& dynamics, const Intervals& drift) {
    StatePolytope& state = estimate.state;
    this->begin(state);
    const Point<Dim> origin = this->position_part(state.origin.data());
    for (const Halfspace<Dim>& facet : estimate.position.facets().list()) {
      embed(facet.normal);
      this->offer(Shape<Dim>::moved(facet, estimate.position.origin(), origin).offset);
    }
    this->finish(state);
    choose_directions(estimate.position);
    split_motion(state, dynamics, drift);

    if (!bound_image(state, dynamics, drift)) {
      // Earlier data contradicted each other unnoticed. The box is all that can be kept.
      state.rows.clear();
      dynamics.advance(state.box, drift, box_);
      direction_count_ = 0;
    }
    this->mark_used_rows(state);
    this->rows_.clear();
    estimate.position.reset(position_of<Dim>(box_, axes_));
    for (std::size_t k = 0; k < direction_count_; ++k) {
      embed(directions_[k].normal);
      if (!append(directions_[k].offset)) continue;
      const Point<Dim> center = this->position_part(center_.data());
      estimate.position.cut(Shape<Dim>::moved(directions_[k], center, estimate.position.origin()));
    }
    if (estimate.position.is_empty()) estimate.position.reset(position_of<Dim>(box_, axes_));
    if (dynamics.inverse.size() > 0) carry_rows(state, dynamics);
    state.rows = this->rows_;
    state.box = box_;
    std::copy_n(center_.data(), n(), state.origin.begin());
  }

  /// Adds the rows of a fix that is no box, and narrows the position to what the state now allows.
  void observe(Estimate<Dim>& estimate, const Fix& fix, Sculptor<Dim>& sculptor) {
    StatePolytope& state = estimate.state;
    Shape<Dim>& position = estimate.position;
    this->begin(state);
    if (observation_of(fix).selected.empty()) offer_fix(estimate, fix, sculptor);
    this->finish(state);
    if (position.is_empty() || state.rows.empty()) return;

    Box<double, Dim> box = position.box();
    for (int i = 0; i < Dim; ++i) {
      embed(Point<Dim>::Unit(i));
      const double upper = this->support(normal_);
      normal_ = -normal_;
      const Interval local{-this->support(normal_), upper};
      box.set(i, local.is_empty() ? local : local + Interval::point(state.origin[axes_.data()[i]]));
    }
    this->mark_used_rows(state);
    sculptor.clip(position, box);
  }

 private:
  static constexpr double kMostIdleSteps = 2;
  static constexpr double kLeastDepth = 0.05;
  static constexpr double kLeaseSteps = 4;  ///< The extra steps that an idle but deep row gets before its next test.
  static constexpr std::size_t kMostDirections = 4 * Dim;

  /// The position's oblique normals, in opposite pairs and not too close to each other or to an axis.
  void choose_directions(const Shape<Dim>& position) {
    direction_count_ = 0;
    for (const Halfspace<Dim>& facet : position.facets().list()) {
      double closest = facet.normal.cwiseAbs().maxCoeff();
      for (std::size_t k = 0; k < direction_count_; ++k) {
        closest = std::max(closest, directions_[k].normal.dot(facet.normal));
      }
      if (closest > 0.985 || direction_count_ == kMostDirections) continue;
      directions_[direction_count_++].normal = facet.normal;
      directions_[direction_count_++].normal = -facet.normal;
    }
  }

  /// Writes the step as x' − center = A·(x − origin) + s, with s in bias ± spread, plus the noise if it is no box.
  void split_motion(const StatePolytope& state, const Dynamics& dynamics, const Intervals& drift) {
    for (std::size_t j = 0; j < box_.size(); ++j) box_[j] = Interval::point(state.origin[j]);
    for (Eigen::Index i = 0; i < n(); ++i) {
      const Interval noise = dynamics.noise.box.data()[i];
      const Interval moved = dynamics.image(static_cast<std::size_t>(i), box_, IntervalSum(drift.data()[i]));
      center_[i] = to_ball(moved + noise).middle;
      const Ball rest = to_ball((dynamics.noise.shape ? moved : moved + noise) - Interval::point(center_[i]));
      bias_[i] = rest.middle;
      spread_[i] = rest.radius;
      pulled_ = dynamics.A.row(i).transpose();
      growth_[i] = weighted(pulled_, radius_) + std::abs(rest.middle) + rest.radius;
    }
  }

  /// Sets pulled_ to Aᵀ·normal_, and bounds normal_·(x' − center) − pulled_·(x − origin) with the rounding of both.
  double pull_back(const Dynamics& dynamics) {
    pulled_.noalias() = MatrixView(dynamics.A.data(), n(), n()).transpose().lazyProduct(normal_);
    const double margin = normal_.dot(bias_) + normal_.cwiseAbs().dot(spread_) +
                          rounding_error(static_cast<double>(2 * n() + 2), weighted(normal_, growth_));
    return dynamics.noise.shape ? up(margin + dynamics.noise.shape->support(normal_)) : margin;
  }

  /// The support of the prediction along normal_, relative to center_.
  double image_support(const Dynamics& dynamics) {
    const double margin = pull_back(dynamics);
    return margin < kInfinity ? up(this->support(pulled_) + margin) : kInfinity;
  }

  /// Finds box_ and the offsets of directions_. False if the state turns out empty.
  bool bound_image(const StatePolytope& state, const Dynamics& dynamics, const Intervals& drift) {
    dynamics.advance(state.box, drift, box_);
    for (Eigen::Index i = 0; i < n(); ++i) {
      normal_.setZero();
      normal_[i] = 1;
      const double upper = image_support(dynamics);
      normal_[i] = -1;
      const Interval local{-image_support(dynamics), upper};
      if (local.is_empty()) return false;
      box_.data()[i] = intersect(box_.data()[i], tamed(local + Interval::point(center_[i])));
      if (box_.data()[i].is_empty()) return false;
    }
    for (std::size_t k = 0; k < direction_count_; ++k) {
      embed(directions_[k].normal);
      directions_[k].offset = image_support(dynamics);
    }
    return true;
  }

  /// Moves the sides of the box and the useful rows forward. What the inverse gets wrong is charged to the box.
  void carry_rows(const StatePolytope& state, const Dynamics& dynamics) {
    const MatrixView inverse(dynamics.inverse.data(), n(), n());
    const auto carry = [&](const auto& normal, double offset, double idle) {
      normal_.noalias() = inverse.transpose().lazyProduct(normal);
      if (!(normal_.cwiseAbs().maxCoeff() <= kHuge)) return;
      const double margin = pull_back(dynamics);
      pulled_ -= normal;
      append(up(offset + up(margin + 2 * weighted(pulled_, radius_))), idle);
    };
    for (Eigen::Index j = 0; j < 2 * n(); ++j) {
      this->shift_.setZero();
      this->shift_[j / 2] = j % 2 == 0 ? 1 : -1;
      carry(Eigen::Map<const Vector>(this->shift_.data(), n()), radius_[j / 2], 0);
    }
    for (std::size_t i = 0; i < state.size(); ++i) {
      const double* const row = state.rows.data() + i * state.stride();
      const bool is_due = row[n() + 1] > kMostIdleSteps;
      if (is_due && !this->program_.keep_if_deep(i, kLeastDepth)) continue;
      carry(Eigen::Map<const Vector>(row, n()), row[n()], is_due ? -kLeaseSteps : row[n() + 1] + 1);
    }
  }

  /// For each gauge g: (Cᵀg)·(x − origin) ∈ g·(y − C·origin) − g·V. A row about the position alone cuts that too.
  void offer_fix(Estimate<Dim>& estimate, const Fix& fix, Sculptor<Dim>& sculptor) {
    const Observation& sensor = observation_of(fix);
    for (const Observation::Gauge& gauge : sensor.gauges) {
      Interval range = -gauge.noise;
      double magnitude = 0;
      normal_.setZero();
      for (const auto& [row, sign] : gauge.rows) {
        range = range + sign * Interval::point(fix.value()[row]);
        for (Eigen::Index j = 0; j < sensor.C.cols(); ++j) {
          if (sensor.C(row, j) == 0) continue;
          normal_[j] += sign * sensor.C(row, j);
          range = range - sign * sensor.C(row, j) * Interval::point(estimate.state.origin.data()[j]);
          magnitude += std::abs(sensor.C(row, j)) * radius_[j];
        }
      }
      for (const double offset : {range.upper, -range.lower}) {
        offer_and_cut(estimate, up(offset + rounding_error(2, magnitude)), sculptor);
        normal_ = -normal_;
      }
    }
    estimate.position.fit_box();
  }

  void offer_and_cut(Estimate<Dim>& estimate, double offset, Sculptor<Dim>& sculptor) {
    this->offer(offset);
    const Point<Dim> normal = this->position_part(normal_.data());
    const bool is_positional = (normal.array() != 0).count() == (normal_.array() != 0).count() && !normal.isZero(0);
    if (!is_positional || !estimate.position.has_facets()) return;
    const Point<Dim> shift = this->position_part(estimate.state.origin.data()) - estimate.position.origin();
    const double error = rounding_error(Dim + 2, normal.cwiseAbs().dot(shift.cwiseAbs()) + std::abs(offset));
    sculptor.cut(estimate.position, estimate.position.normalized({normal, offset + normal.dot(shift) + error}), 0);
  }

  Intervals box_;
  std::array<Halfspace<Dim>, kMostDirections> directions_{};
  std::size_t direction_count_ = 0;
  Vector center_;
  Vector bias_;
  Vector spread_;
  Vector growth_;  ///< Bounds the terms of each predicted state, for the rounding error.
  Vector pulled_;
};

}  // namespace zonoloc::detail
