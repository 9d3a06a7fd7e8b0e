#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

#include "zonoloc/filter/detail/core/noise.hpp"

namespace zonoloc::detail {

inline constexpr int kMostFixRows = 16;

/// A checked sensor, with what the filters derive from it.
struct Observation {
  /// A signed sum of rows, and the values that the same sum of the noise can take.
  struct Gauge {
    std::vector<std::pair<Eigen::Index, double>> rows;
    Interval noise;
  };

  /// The noise is a Box or a ConstrainedZonotope.
  template <class Set>
  ZONOLOC_COLD Observation(Eigen::MatrixXd output, const Set& noise_set, bool fits_any_state)
      : C(std::move(output)), noise(noise_set, "noise"), is_prefix(fits_any_state) {
    require(C.rows() >= 1 && C.rows() <= kMostFixRows, "a sensor must have between 1 and 16 rows");
    require_size("noise", noise_set.dimension(), C.rows());
    require(is_moderate(C.data(), C.size()), "C must be finite");
    for (Eigen::Index i = 0; i < C.rows(); ++i) {
      add_selection(i);
      gauges.push_back({{{i, 1}}, noise.box.data()[i]});
      if constexpr (!std::is_same_v<Set, Box<>>) {
        for (Eigen::Index k = 0; k < 2 * i && noise.shape; ++k) add_gauge(i, k / 2, k % 2 == 0 ? 1 : -1);
      }
    }
    if (noise.shape || selected.size() != noise.box.size()) selected.clear();
  }

  /// For a sensor whose rows each select a state: lets one read another, to within ± `error`.
  void reselect(std::size_t row, std::size_t state, double error) {
    C(static_cast<Eigen::Index>(row), static_cast<Eigen::Index>(std::exchange(selected[row], state))) = 0;
    C(static_cast<Eigen::Index>(row), static_cast<Eigen::Index>(state)) = 1;
    gauges[row].noise = noise.box[row] = {-error, error};
  }

  Eigen::MatrixXd C;
  Noise noise;
  bool is_prefix;                     ///< C goes on with columns of zeros, for however many states there are.
  std::vector<std::size_t> selected;  ///< The state that each row reads, if all just read one and V is a box.
  std::vector<Gauge> gauges;          ///< Each row, and if V is no box, each sum and difference of two.

 private:
  void add_selection(Eigen::Index row) {
    int states_read = 0;
    Eigen::Index last = 0;
    for (Eigen::Index j = 0; j < C.cols(); ++j) {
      if (C(row, j) == 0) continue;
      ++states_read;
      last = j;
    }
    if (states_read == 1 && C(row, last) == 1) selected.push_back(static_cast<std::size_t>(last));
  }

  void add_gauge(Eigen::Index first, Eigen::Index second, double sign) {
    const auto support = [&](double side) {
      std::vector<double> direction(noise.box.size());
      direction.data()[first] = side;
      direction.data()[second] = side * sign;
      return noise.support(direction.data());
    };
    gauges.push_back({{{first, 1}, {second, sign}}, {-support(-1), support(1)}});
  }
};

}  // namespace zonoloc::detail
