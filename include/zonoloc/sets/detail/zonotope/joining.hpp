// Chooses fewer generators for a zonotope. They only give directions, whose lengths are found and proven afterwards.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "zonoloc/numeric/detail/rounding.hpp"
#include "zonoloc/sets/detail/zonotope/plain_algebra.hpp"

namespace zonoloc::detail {

/// Adds up the two generators that are most nearly parallel, again and again.
///
/// Each generator remembers its best partner among the longer ones. That is looked up again only when its turn comes,
/// so the whole takes about g² comparisons and not g³.
template <class Matrix>
class Joiner {
 public:
  /// Lengths and angles are measured after the map `metric`.
  Joiner(const Matrix& generators, const Matrix& metric)
      : generators_(generators), round_(product(metric, generators)) {
    for (Eigen::Index j = 0; j < round_.cols(); ++j) left_.push_back({j, column_dot(round_, j, round_, j)});
    for (Generator& generator : left_) find_partner(generator);
  }

  /// `count` must be at least 1.
  Matrix join_until(Eigen::Index count) {
    const auto wastes_less = [](const Generator& a, const Generator& b) { return a.waste < b.waste; };
    while (static_cast<Eigen::Index>(left_.size()) > count) {
      const auto next = std::min_element(left_.begin(), left_.end(), wastes_less);
      const double remembered = next->waste;
      Generator* const partner = find_partner(*next);
      if (next->waste > remembered) continue;
      // Without a partner, no waste is finite. Any directions will do then.
      const Eigen::Index absorbed = next->index;
      const Eigen::Index grown = partner != nullptr ? partner->index : -1;
      if (partner != nullptr) add_to(*partner, absorbed);
      left_.erase(next);
      for (Generator& generator : left_) {
        if (generator.index == grown) find_partner(generator);
      }
    }
    return tabulated<Matrix>(generators_.rows(), static_cast<Eigen::Index>(left_.size()),
                             [&](Eigen::Index i, Eigen::Index j) { return generators_(i, left_.data()[j].index); });
  }

 private:
  struct Generator {
    Eigen::Index index;
    double squared_length;
    double waste = kInfinity;  ///< With its best partner, when that was last looked up.
  };

  Generator* find_partner(Generator& own) {
    Generator* best = nullptr;
    own.waste = kInfinity;
    for (Generator& other : left_) {
      if (&other == &own || other.squared_length < own.squared_length) continue;
      const double along = std::abs(column_dot(round_, own.index, round_, other.index));
      // The area between the two over the length of their sum, squared: how far the shorter one sticks out.
      const double waste = (own.squared_length * other.squared_length - along * along) /
                           (own.squared_length + other.squared_length + 2 * along + kTiny);
      if (!(waste < own.waste)) continue;
      own.waste = waste;
      best = &other;
    }
    return best;
  }

  void add_to(Generator& sum, Eigen::Index index) {
    const double sign = std::copysign(1.0, column_dot(round_, sum.index, round_, index));
    for (Matrix* matrix : {&generators_, &round_})
      add_scaled(column(*matrix, sum.index), sign, column(*matrix, index), column_size(*matrix));
    sum.squared_length = column_dot(round_, sum.index, round_, sum.index);
  }

  Matrix generators_;
  Matrix round_;  ///< The same after the metric.
  std::vector<Generator> left_;
};

}  // namespace zonoloc::detail
