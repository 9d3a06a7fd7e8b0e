#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "zonoloc/filter/detail/core/noise.hpp"
#include "zonoloc/filter/detail/tuning.hpp"
#include "zonoloc/lp/detail/tableau.hpp"

namespace zonoloc::detail {

/// Which states are the position.
template <int Dim>
using Axes = std::array<std::size_t, static_cast<std::size_t>(Dim)>;

template <int Dim>
Axes<Dim> first_axes() {
  Axes<Dim> axes;
  for (std::size_t i = 0; i < Dim; ++i) axes[i] = i;
  return axes;
}

template <int Dim>
Box<double, Dim> position_of(const Intervals& box, const Axes<Dim>& axes) {
  const Interval x = box[axes[0]];
  const Interval y = box[axes[1]];
  if constexpr (Dim == 2) {
    return {Point<2>(x.lower, y.lower), Point<2>(x.upper, y.upper)};
  } else {
    return {Point<3>(x.lower, y.lower, box[axes[2]].lower), Point<3>(x.upper, y.upper, box[axes[2]].upper)};
  }
}

template <int Dim>
void set_position(Intervals& box, const Axes<Dim>& axes, const Box<double, Dim>& position) {
  for (int i = 0; i < Dim; ++i) box[axes.data()[i]] = position[i];
}

/// A checked linear model, with what the filters derive from it.
struct Dynamics {
  /// State `state` grows by gain·(state `rate`) in each step, and `rate` only by input and noise.
  struct Coupling {
    std::size_t state;
    std::size_t rate;
    double gain;
  };

  Dynamics(Eigen::MatrixXd transition, Eigen::MatrixXd input_gain, const ConstrainedZonotope<double>& noise_set,
           double duration, std::vector<int> position_states)
      : A(std::move(transition)),
        B(std::move(input_gain)),
        noise(noise_set, "noise"),
        step(duration),
        position(std::move(position_states)) {
    if (B.size() == 0) B.resize(A.rows(), 0);
    require_size("a row of A", A.cols(), A.rows());
    require_size("a column of B", B.rows(), A.rows());
    require_size("noise", noise_set.dimension(), A.rows());
    require(is_moderate(A.data(), A.size()), "A must be finite");
    require(is_moderate(B.data(), B.size()), "B must be finite");
    require(step > 0 && is_moderate(step), "step must be positive and finite");
    for (const int state : position) {
      require(state >= 0 && state < A.rows(), "position must list states of the model");
      require(std::count(position.begin(), position.end(), state) == 1, "position must not list a state twice");
    }
    for (Eigen::Index i = 0; i < A.size(); ++i) by_columns.push_back(A(i % A.rows(), i / A.rows()));
    find_couplings();
    invert();
  }

  [[nodiscard]] std::size_t states() const { return noise.box.size(); }
  [[nodiscard]] double a(std::size_t row, std::size_t column) const { return by_columns[column * states() + row]; }

  template <int Dim>
  [[nodiscard]] Axes<Dim> axes() const {
    if (!position.empty()) require_size("the model's position", static_cast<long long>(position.size()), Dim);
    require(states() >= Dim, "the model must have at least as many states as a position has dimensions");
    Axes<Dim> result;
    for (std::size_t i = 0; i < Dim; ++i) result[i] = position.empty() ? i : static_cast<std::size_t>(position[i]);
    return result;
  }

  /// Encloses B·u. An input of size 0 stands for zeros.
  void drift(const VectorView& input, Intervals& out) const {
    for (Eigen::Index i = 0; i < A.rows(); ++i) {
      double sum = 0;
      double magnitude = 0;
      for (Eigen::Index j = 0; j < input.size(); ++j) {
        sum += B(i, j) * input[j];
        magnitude += std::abs(B(i, j) * input[j]);
      }
      const double error = rounding_error(static_cast<double>(input.size()), magnitude);  // One for each term.
      out.data()[i] = {sum - error, sum + error};
    }
  }

  /// Encloses start + (A·box)[state].
  [[nodiscard]] Interval image(std::size_t state, const Intervals& box, IntervalSum start) const {
    for (const Entry& entry : entries_[state]) start.add(entry.value, box[entry.column]);
    return start.result();
  }

  /// The interval hull of A·box + drift + W.
  void advance(const Intervals& box, const Intervals& drift, Intervals& out) const {
    for (std::size_t i = 0; i < states(); ++i)
      out[i] = tamed(image(i, box, IntervalSum(drift[i]).add(1, noise.box[i])));
  }

  Eigen::MatrixXd A;
  Eigen::MatrixXd B;
  std::vector<double> by_columns;  ///< A, whatever storage order Eigen has been told to use.
  std::vector<double> inverse;     ///< By columns, approximate, and empty if A is singular. Nothing relies on it.
  Noise noise;
  double step;
  std::vector<int> position;
  bool is_decoupled = false;  ///< The noise is a box, and A splits into single states and `couplings`.
  std::vector<Coupling> couplings;

 private:
  struct Entry {
    std::size_t column;
    double value;
  };

  std::vector<std::vector<Entry>> entries_;  ///< Those of each row of A that are not zero.

  void find_couplings() {
    std::vector<int> partners(states());
    entries_.resize(states());
    is_decoupled = !noise.shape;
    for (std::size_t i = 0; i < states(); ++i) {
      for (std::size_t j = 0; j < states(); ++j) {
        if (a(i, j) != 0) entries_[i].push_back({j, a(i, j)});
        if (i == j || a(i, j) == 0) continue;
        couplings.push_back({i, j, a(i, j)});
        is_decoupled &= a(j, j) == 1 && ++partners[i] == 1 && ++partners[j] == 1;
      }
    }
  }

  /// By the simplex's exchanges, which spares every user the compile time of Eigen's LU.
  void invert() {
    const std::size_t n = states();
    Tableau tableau;
    tableau.reset(n, n);
    for (std::size_t i = 0; i < n * n; ++i) tableau(i % n, i / n) = by_columns[i];
    std::vector<std::size_t> pivots;
    std::vector<double> row(n);
    for (std::size_t i = 0; i < n; ++i) {
      std::size_t best = n;
      for (std::size_t j = 0; j < n; ++j) {
        const bool is_unused = std::count(pivots.begin(), pivots.end(), j) == 0;
        if (is_unused && std::abs(tableau(i, j)) > (best < n ? std::abs(tableau(i, best)) : tuning::kLeastInversePivot))
          best = j;
      }
      if (best == n) return;
      tableau.exchange(i, best, n, row.data());
      pivots.push_back(best);
    }
    inverse.resize(n * n);
    for (std::size_t i = 0; i < n * n; ++i) inverse[i / n * n + pivots[i % n]] = tableau(i % n, pivots[i / n]);
  }
};

}  // namespace zonoloc::detail
