// Outer sets that are built from a set's supports, and so do not depend on how it is written.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "zonoloc/sets/detail/tuning.hpp"
#include "zonoloc/sets/detail/zonotope/cuts.hpp"
#include "zonoloc/sets/detail/zonotope/factor_map.hpp"
#include "zonoloc/sets/detail/zonotope/joining.hpp"

namespace zonoloc::detail {

/// Measures one set along many directions.
template <class Scalar>
class Calipers {
 public:
  explicit Calipers(const ConstrainedZonotope<Scalar>& z) : z_(z), oracle_(z) {}

  /// Contains direction·x over the set.
  Interval range(const double* direction) {
    const double lower = -oracle_.support(opposite(direction));
    return {lower, oracle_.support(direction)};
  }

  /// About the length of that range. A zonotope's takes no linear program.
  double width(const double* direction) {
    if (!is_zonotope(z_)) {
      const Interval values = range(direction);
      return values.upper - values.lower;
    }
    double sum = 0;
    for (Eigen::Index j = 0; j < z_.generator_count(); ++j) {
      double along = 0;
      for (Eigen::Index i = 0; i < z_.dimension(); ++i) along += direction[i] * z_.G()(i, j);
      sum += std::abs(along) * z_.h()[j];
    }
    return 2 * sum;
  }

  /// Replaces a direction by about the chord between the set's two extreme points along it.
  void to_chord(double* direction) {
    oracle_.support(direction);
    const auto ahead = oracle_.maximizer();
    oracle_.support(opposite(direction));
    const auto behind = oracle_.maximizer();
    for (Eigen::Index i = 0; i < z_.dimension(); ++i) direction[i] = ahead[i] - behind[i];
  }

 private:
  const double* opposite(const double* direction) {
    opposite_.assign(direction, direction + z_.dimension());
    for (double& entry : opposite_) entry = -entry;
    return opposite_.data();
  }

  const ConstrainedZonotope<Scalar>& z_;
  SupportOracle<Scalar, Eigen::Dynamic> oracle_;
  std::vector<double> opposite_;
};

/// Measures a bounded set along directions that are spread evenly once it is stretched to be round, so that its thin
/// sides count as much as its long ones.
template <class Scalar>
class SupportFit {
 public:
  using Set = ConstrainedZonotope<Scalar>;
  using Matrix = Columns<Scalar>;
  using Index = Eigen::Index;

  explicit SupportFit(const Set& z) : z_(z), n_(z.dimension()), axes_(identity<Matrix>(n_, n_)), whitening_(axes_) {
    Calipers<Scalar> own(z_);
    for (int pass = 0; pass < 2; ++pass) find_axes(own);
    probes_ = spread(std::min<Index>(tuning::kProbesPerDimension * n_, tuning::kMostProbes));
    for (Index k = 0; k < probes_.cols(); ++k) widths_.push_back(own.width(column(probes_, k)));
  }

  /// The mean ratio of another set's widths to this one's.
  [[nodiscard]] double excess(const Set& other) const {
    Calipers<Scalar> calipers(other);
    double sum = 0;
    for (Index k = 0; k < probes_.cols(); ++k) sum += ratio(calipers, k);
    return sum / static_cast<double>(probes_.cols());
  }

  /// A box along the set's own axes, cut by the `count` strips that it then most needs.
  [[nodiscard]] Set by_strips(Index count) const {
    Calipers<Scalar> own(z_);
    Set outer = turned_box(own);
    const std::vector<double> origin(column_size(probes_));
    std::vector<double> ratios(widths_.size(), kInfinity);  // They only fall, so most need no second look.
    for (; count > 0; --count) {
      Calipers<Scalar> calipers(outer);
      auto best = std::max_element(ratios.begin(), ratios.end());
      for (auto measured = ratios.end(); best != measured; best = std::max_element(ratios.begin(), ratios.end())) {
        *best = std::min(*best, ratio(calipers, best - ratios.begin()));
        measured = best;
      }
      if (*best < 1 + tuning::kFitPrecision) break;
      const double* const normal = column(probes_, best - ratios.begin());
      add_strip(outer, in_factors(outer, normal, origin.data(), own.range(normal)));
    }
    return outer;
  }

  /// For a zonotope: joins the generators that are most nearly parallel until `count` are left, and writes each of
  /// the original ones as their shortest combination. That tells how long they must be.
  [[nodiscard]] std::optional<Set> by_joining(Index count) const {
    const auto generators = tabulated<Matrix>(
        n_, z_.generator_count(), [&](Index i, Index j) { return static_cast<double>(z_.G()(i, j)) * z_.h()[j]; });
    const Matrix joined = Joiner<Matrix>(generators, whitening_).join_until(count);
    const auto G = tabulated<MatrixX<Scalar>>(n_, count, [&](Index i, Index j) { return joined(i, j); });
    if (!all_finite(G)) return std::nullopt;
    const Set directions = with_bounds(G, z_.c(), std::vector<double>(static_cast<std::size_t>(count), 1));
    FactorMap<Scalar> map(z_, directions, true);
    map.propose_by_generator(whitening_);
    const std::optional<std::vector<double>> used = map.usage();
    if (!used || !std::isfinite(largest_of(*used))) return std::nullopt;
    return with_bounds(G, z_.c(), *used);
  }

 private:
  /// The zonotope with these bounds on its factors, rounded up.
  static Set with_bounds(const MatrixX<Scalar>& G, const VectorX<Scalar>& center, const std::vector<double>& h) {
    const auto rounded_up = [&](Index j, Index) { return cast_up<Scalar>(h.data()[j]); };
    return {G, center, {}, {}, tabulated<VectorX<Scalar>>(G.cols(), 1, rounded_up)};
  }

  double ratio(Calipers<Scalar>& other, Index probe) const {
    return (other.width(column(probes_, probe)) + kTiny) / (widths_.data()[probe] + kTiny);
  }

  /// For the set made round: the axes, and then a fixed sequence of directions that fills the sphere.
  [[nodiscard]] Matrix spread(Index count) const {
    auto directions = identity<Matrix>(n_, n_ + count);
    for (Index k = 0; k < count; ++k) {
      for (Index i = 0; i < n_; ++i)
        directions(i, n_ + k) =
            std::sin(static_cast<double>((k + 1) * (k + 7)) * std::sqrt(2.1 + static_cast<double>(i)));
      normalize_column(directions, n_ + k);
    }
    return product(transposed(whitening_), directions);
  }

  /// From chords between opposite extreme points: the longest, the longest across that, and so on.
  void find_axes(Calipers<Scalar>& own) {
    Matrix chords = spread(3 * n_);
    double squares = 0;
    for (Index k = 0; k < chords.cols(); ++k) {
      own.to_chord(column(chords, k));
      squares += column_dot(chords, k, chords, k);
    }
    const double least = tuning::kLeastChord * std::sqrt(squares) + kTiny;
    auto rest = tabulated<Matrix>(n_, chords.cols() + n_, [&](Index i, Index k) {
      return k < chords.cols() ? chords(i, k) : k - chords.cols() == i ? least : 0.0;
    });
    for (Index i = 0; i < n_; ++i) {
      const Matrix sideways = transposed(rest);
      Matrix axis = main_direction(rest, sideways);
      for (Index k = 0; k < i; ++k) project_out(axis, 0, axes_, k);
      normalize_column(axis, 0);
      const double extent = column_norm(product(sideways, axis), 0);
      for (Index k = 0; k < n_; ++k) {
        axes_(k, i) = axis(k, 0);
        whitening_(i, k) = axis(k, 0) / extent;
      }
      for (Index k = 0; k < rest.cols(); ++k) project_out(rest, k, axis, 0);
    }
  }

  /// The direction in which some chords reach farthest, by a few steps of the power method from the longest.
  static Matrix main_direction(const Matrix& chords, const Matrix& sideways) {
    Index longest = 0;
    for (Index k = 1; k < chords.cols(); ++k)
      longest = column_norm(chords, k) > column_norm(chords, longest) ? k : longest;
    auto axis = tabulated<Matrix>(chords.rows(), 1, [&](Index i, Index) { return chords(i, longest); });
    normalize_column(axis, 0);
    for (int pass = 0; pass < 4; ++pass) {
      axis = product(chords, product(sideways, axis));
      normalize_column(axis, 0);
    }
    return axis;
  }

  /// The axes Q are orthonormal only nearly. The coordinates y of x − c = Q·y are Qᵀ(x − c) + (I − QᵀQ)·y.
  [[nodiscard]] Set turned_box(Calipers<Scalar>& own) const {
    const auto G = tabulated<MatrixX<Scalar>>(n_, n_, [&](Index i, Index j) { return axes_(i, j); });
    const auto Q = tabulated<Matrix>(n_, n_, [&](Index i, Index j) { return G(i, j); });
    // A product over the rows, and a sum over the columns.
    const double defect = largest_of(inverse_defects(transposed(Q), Q, rounding_error(static_cast<double>(2 * n_), 1)));
    if (!(defect < tuning::kMostAxesDefect)) return z_.interval_hull();
    std::vector<Interval> ranges;
    Matrix middle(n_, 1);
    for (Index i = 0; i < n_; ++i) middle(i, 0) = to_ball(ranges.emplace_back(own.range(column(Q, i)))).middle;
    middle = product(Q, middle);
    const auto center = tabulated<VectorX<Scalar>>(n_, 1, [&](Index i, Index) { return middle(i, 0); });
    std::vector<double> reach;
    for (Index i = 0; i < n_; ++i) {
      for (Index j = 0; j < n_; ++j) ranges.data()[i] = ranges.data()[i] - Q(j, i) * Interval::point(center[j]);
      reach.push_back(ranges.data()[i].magnitude());
    }
    const double error = up(2 * defect * largest_of(reach));
    for (double& h : reach) h = up(h + error);
    return with_bounds(G, center, reach);
  }

  Set z_;
  Index n_;
  Matrix axes_;       ///< Orthonormal columns, from the set's longest direction to its thinnest.
  Matrix whitening_;  ///< Makes the set about round.
  Matrix probes_;
  std::vector<double> widths_;  ///< Of the set, along each probe.
};

}  // namespace zonoloc::detail
