#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "zonoloc/filter/detail/linear/linear_estimate.hpp"
#include "zonoloc/lp/detail/halfspace_program.hpp"

namespace zonoloc::detail {

/// Puts a box with its couplings into a linear program, and builds the list of rows that will replace its own.
template <int Dim>
class StateProgram : protected SmallVectors<2 * std::size_t{Dim}> {
 protected:
  static constexpr std::size_t N = 2 * std::size_t{Dim};
  using Loops = SmallVectors<N>;
  using Loops::each, Loops::n, Loops::weighted;
  using Vector = typename Loops::template Vector<>;

  StateProgram(const Axes<Dim>& axes, std::size_t most_rows)
      : Loops(N), axes_(axes), most_numbers_(most_rows * (N + 2)), program_(N, most_rows) {
    rows_.reserve(most_numbers_);
  }

  /// Sets normal_ to a direction among the positions.
  void embed(const Point<Dim>& direction) {
    each([&](std::size_t j) { normal_[j] = 0; });
    for (std::size_t i = 0; i < Dim; ++i) normal_[axes_[i]] = direction.data()[i];
  }

  [[nodiscard]] Point<Dim> position_part(const double* state) const {
    Point<Dim> position;
    for (std::size_t i = 0; i < Dim; ++i) position.data()[i] = state[axes_[i]];
    return position;
  }

  /// Adds normal_·(x − origin) ≤ offset to the new rows, while there is room.
  bool append(double offset, double idle = 0) {
    if (!is_moderate(offset) || rows_.size() >= most_numbers_) return false;
    rows_.resize(rows_.size() + n() + 2);
    double* const row = &rows_[rows_.size() - n() - 2];
    each([&](std::size_t j) { row[j] = normal_[j]; });
    row[n()] = offset;
    row[n() + 1] = idle;
    return true;
  }

  /// Starts the program on the state's box, and moves the state's origin to the middle of it.
  void begin(const Intervals& box, Couplings& state) {
    each([&](std::size_t j) {
      const double middle = box[j].is_bounded() ? box[j].lower / 2 + box[j].upper / 2 : 0;
      shift_[j] = middle - std::exchange(state.origin[j], middle);
      distance_[j] = std::abs(shift_[j]);
      radius_[j] = (box[j] - Interval::point(middle)).magnitude();
    });
    program_.reset(radius_);
    rows_.clear();
  }

  /// Adds a row with normal_ to the program and to the new rows, if it cuts the box.
  void offer(double offset, double idle = 0) {
    const double reach = weighted(normal_.data(), radius_.data());
    if (offset < reach * (1 - tuning::kLeastCoupling) && reach < kInfinity && append(offset, idle))
      program_.add(normal_, offset);
  }

  /// Offers the state's own rows, and gives it the new ones. They are then in the order of the program's.
  void finish(Couplings& state) {
    for (const double* row = state.rows.data(); row != state.rows.data() + state.rows.size(); row += n() + 2) {
      each([&](std::size_t j) { normal_[j] = row[j]; });
      // The shift's difference, n in its product with the row, and the difference from the offset.
      const double error =
          rounding_error(static_cast<double>(n() + 2), weighted(row, distance_.data()) + std::abs(row[n()]));
      offer(row[n()] - this->dot(row, shift_.data()) + error, row[n() + 1]);
    }
    state.rows = rows_;
  }

  /// An upper bound on direction·(x − origin), or −∞ if the state is proven empty.
  double support(const Vector& direction) {
    return weighted(direction.data(), radius_.data()) < kInfinity ? program_.maximum(direction) : kInfinity;
  }

  void mark_used_rows(Couplings& state) const {
    for (std::size_t i = 0, size = state.size(); i < size; ++i) {
      double& idle = state.rows[i * (n() + 2) + n() + 1];
      idle = program_.is_used(i) ? std::min(idle, 0.0) : idle;
    }
  }

  Axes<Dim> axes_;
  std::size_t most_numbers_;
  HalfspaceProgram<N> program_;
  ReservedVector<double> rows_;
  Vector normal_ = this->zeros();
  Vector radius_ = normal_;  ///< Of the box around the origin; infinite on unbounded axes.

 private:
  Vector shift_ = normal_;  ///< Of the origin, in begin().
  Vector distance_ = normal_;
};

}  // namespace zonoloc::detail
