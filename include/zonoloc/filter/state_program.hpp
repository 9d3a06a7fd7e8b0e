#pragma once

#include <cmath>
#include <cstddef>

#include "zonoloc/filter/estimate.hpp"
#include "zonoloc/lp/halfspace_program.hpp"

namespace zonoloc::detail {

/// Puts a state polytope into a linear program, and builds the list of rows that will replace its own.
/// N is the number of states, or Eigen::Dynamic.
template <int Dim, int N>
class StateProgram {
 public:
  using Vector = Eigen::Matrix<double, N, 1>;

  StateProgram(std::size_t states, const Axes<Dim>& axes, std::size_t most_rows)
      : n_(static_cast<Eigen::Index>(states)),
        axes_(axes),
        most_numbers_(most_rows * (states + 2)),
        program_(n_, most_rows) {
    for (Vector* vector : {&radius_, &normal_, &shift_}) vector->setZero(n_);
    rows_.reserve(most_numbers_);
  }

 protected:
  [[nodiscard]] Eigen::Index n() const { return N == Eigen::Dynamic ? n_ : N; }

  /// |weights|·sizes, where no weight on an infinite size counts as 0.
  [[nodiscard]] double weighted(const Vector& weights, const Vector& sizes) const {
    double sum = 0;
    for (Eigen::Index j = 0; j < n(); ++j) sum += weights[j] == 0 ? 0 : std::abs(weights[j]) * sizes[j];
    return sum;
  }

  /// Sets normal_ to a direction among the positions.
  void embed(const Point<Dim>& direction) {
    normal_.setZero();
    for (int i = 0; i < Dim; ++i) normal_.data()[axes_.data()[i]] = direction[i];
  }

  [[nodiscard]] Point<Dim> position_part(const double* state) const {
    Point<Dim> position;
    for (int i = 0; i < Dim; ++i) position[i] = state[axes_.data()[i]];
    return position;
  }

  /// Adds normal_·(x − origin) ≤ offset to the new rows, while there is room.
  bool append(double offset, double idle = 0) {
    if (!(std::abs(offset) <= kHuge) || rows_.size() >= most_numbers_) return false;
    for (Eigen::Index j = 0; j < n(); ++j) rows_.push_back(normal_[j]);
    rows_.push_back(offset);
    rows_.push_back(idle);
    return true;
  }

  /// Starts the program on the state's box, and moves the state's origin to the middle of it.
  void begin(StatePolytope& state) {
    for (Eigen::Index j = 0; j < n(); ++j) {
      const Interval axis = state.box.data()[j];
      const double middle = axis.is_bounded() ? axis.lower / 2 + axis.upper / 2 : 0;
      shift_[j] = middle - std::exchange(state.origin.data()[j], middle);
      radius_[j] = (axis - Interval::point(middle)).magnitude();
    }
    program_.reset(radius_);
    rows_.clear();
  }

  /// Adds a row with normal_ to the program and to the new rows, if it cuts the box.
  void offer(double offset, double idle = 0) {
    const double reach = weighted(normal_, radius_);
    if (offset < reach * (1 - 1e-9) && reach < kInfinity && append(offset, idle)) program_.add(normal_, offset);
  }

  /// Offers the state's own rows, and gives it the new ones. They are then in the order of the program's.
  void finish(StatePolytope& state) {
    for (const double* row = state.rows.data(); row != state.rows.data() + state.rows.size(); row += n() + 2) {
      normal_ = Eigen::Map<const Vector>(row, n());
      const double magnitude = normal_.cwiseAbs().dot(shift_.cwiseAbs()) + std::abs(row[n()]);
      offer(row[n()] - normal_.dot(shift_) + rounding_error(static_cast<double>(n() + 2), magnitude), row[n() + 1]);
    }
    state.rows = rows_;
  }

  /// An upper bound on direction·(x − origin), or −∞ if the state is proven empty.
  double support(const Vector& direction) {
    return weighted(direction, radius_) < kInfinity ? program_.maximum(direction) : kInfinity;
  }

  void mark_used_rows(StatePolytope& state) const {
    for (std::size_t i = 0; i < state.size(); ++i) {
      double& idle = state.rows[(i + 1) * state.stride() - 1];
      if (program_.is_used(i)) idle = std::min(idle, 0.0);
    }
  }

  Eigen::Index n_;
  Axes<Dim> axes_;
  std::size_t most_numbers_;
  HalfspaceProgram<N> program_;
  ReservedVector<double> rows_;
  Vector radius_;  ///< Of the box around the origin; infinite on unbounded axes.
  Vector normal_;
  Vector shift_;
};

}  // namespace zonoloc::detail
