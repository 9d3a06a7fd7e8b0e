// Outer sets that are built from a set's supports, and so do not depend on how it is written.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "zonoloc/sets/detail/tuning.hpp"
#include "zonoloc/sets/detail/zonotope/cuts.hpp"
#include "zonoloc/sets/detail/zonotope/factor_map.hpp"

namespace zonoloc::detail {

/// Measures a bounded set along directions that are spread evenly once it is stretched to be round, so that its thin
/// sides count as much as its long ones.
template <class Scalar>
class SupportFit {
 public:
  using Set = ConstrainedZonotope<Scalar>;
  using Matrix = MatrixX<std::common_type_t<Scalar, double>>;
  using Vector = VectorX<std::common_type_t<Scalar, double>>;

  explicit SupportFit(const Set& z) : z_(z), n_(z.dimension()), axes_(Matrix::Identity(n_, n_)), whitening_(axes_) {
    Oracle oracle(z_);
    for (int pass = 0; pass < 2; ++pass) find_axes(oracle);
    probes_ = whitening_.transpose() * spread(std::min<Eigen::Index>(24 * n_, 160));
    for (Eigen::Index k = 0; k < probes_.cols(); ++k) ranges_.push_back(range(oracle, probes_.col(k)));
  }

  /// The mean ratio of another set's widths to this one's.
  [[nodiscard]] double excess(const Set& other) const {
    Oracle oracle(other);
    double sum = 0;
    for (Eigen::Index k = 0; k < probes_.cols(); ++k) sum += ratio(oracle, k);
    return sum / static_cast<double>(probes_.cols());
  }

  /// A box along the set's own axes, cut by the `count` strips that it then most needs.
  [[nodiscard]] Set by_strips(Eigen::Index count) const {
    Set outer = turned_box();
    const Vector origin = Vector::Zero(n_);
    std::vector<double> ratios(ranges_.size(), kInfinity);  // They only fall, so most need no second look.
    for (; count > 0; --count) {
      Oracle oracle(outer);
      auto best = std::max_element(ratios.begin(), ratios.end());
      for (auto measured = ratios.end(); best != measured; best = std::max_element(ratios.begin(), ratios.end())) {
        *best = std::min(*best, ratio(oracle, best - ratios.begin()));
        measured = best;
      }
      if (*best < 1 + tuning::kFitPrecision) break;
      outer = cut(outer, Vector(probes_.col(best - ratios.begin())), origin, ranges_.data()[best - ratios.begin()]);
    }
    return outer;
  }

  /// For a zonotope: joins the generators that are most nearly parallel until `count` are left, and has a linear
  /// program find how long those must be.
  [[nodiscard]] std::optional<Set> by_joining(Eigen::Index count) const {
    Matrix generators = z_.G().template cast<double>() * z_.h().template cast<double>().asDiagonal();
    while (generators.cols() > count) join_nearest(generators);
    const Set directions(generators.template cast<Scalar>(), z_.c(), {}, {}, VectorX<Scalar>::Ones(count));
    FactorMap<Scalar> map(z_, directions, true);
    const auto used = map.propose_by_program(0, 100, whitening_) ? map.usage() : std::nullopt;
    if (!used || !used->allFinite()) return std::nullopt;
    return Set(directions.G(), z_.c(), {}, {}, used->unaryExpr([](double h) { return cast_up<Scalar>(h); }));
  }

 private:
  using Oracle = SupportOracle<Scalar, Eigen::Dynamic>;

  static Interval range(Oracle& oracle, const Vector& direction) {
    const Vector opposite = -direction;
    return {-oracle.support(opposite.data()), oracle.support(direction.data())};
  }

  double ratio(Oracle& oracle, Eigen::Index probe) const {
    const Interval own = ranges_.data()[probe];
    const Interval other = range(oracle, probes_.col(probe));
    return (other.upper - other.lower + kTiny) / (own.upper - own.lower + kTiny);
  }

  /// The axes, and then a fixed sequence of directions that fills the sphere.
  [[nodiscard]] Matrix spread(Eigen::Index count) const {
    Matrix directions = Matrix::Identity(n_, n_ + count);
    for (Eigen::Index k = 0; k < count; ++k) {
      for (Eigen::Index i = 0; i < n_; ++i)
        directions(i, n_ + k) =
            std::sin(static_cast<double>((k + 1) * (k + 7)) * std::sqrt(2.1 + static_cast<double>(i)));
    }
    return directions.colwise().normalized();
  }

  /// From chords between opposite extreme points: the longest, the longest across that, and so on.
  void find_axes(Oracle& oracle) {
    Matrix chords = whitening_.transpose() * spread(3 * n_);
    for (Eigen::Index k = 0; k < chords.cols(); ++k) {
      Vector direction = chords.col(k);
      chords.col(k).setZero();
      for (const double sign : {1.0, -1.0}) {
        oracle.support(direction.data());
        chords.col(k) += sign * oracle.maximizer();
        direction = -direction;
      }
    }
    const double least = tuning::kLeastChord * chords.norm() + kTiny;
    Matrix rest(n_, chords.cols() + n_);
    rest << chords, least * Matrix::Identity(n_, n_);
    for (Eigen::Index i = 0; i < n_; ++i) {
      Eigen::Index longest = 0;
      rest.colwise().squaredNorm().maxCoeff(&longest);
      Vector axis = rest.col(longest).normalized();
      for (int pass = 0; pass < 4; ++pass) axis = (rest * (rest.transpose() * axis)).stableNormalized();
      axis = (axis - axes_.leftCols(i) * (axes_.leftCols(i).transpose() * axis)).normalized();
      axes_.col(i) = axis;
      whitening_.row(i) = axis.transpose() / (rest.transpose() * axis).norm();
      rest -= axis * (axis.transpose() * rest);
    }
  }

  /// The axes Q are orthonormal only nearly. The coordinates y of x − c = Q·y are Qᵀ(x − c) + (I − QᵀQ)·y.
  [[nodiscard]] Set turned_box() const {
    const MatrixX<Scalar> G = axes_.template cast<Scalar>();
    const Matrix& Q = G.template cast<double>();
    const Box<Scalar> hull = z_.interval_hull();
    // Each of a row's n entries is a product of n terms.
    const double defect = (Matrix::Identity(n_, n_) - Q.transpose() * Q).cwiseAbs().rowwise().sum().maxCoeff() +
                          rounding_error(static_cast<double>(n_ * n_), 2);
    if (!(defect < tuning::kMostAxesDefect)) return hull;
    Oracle oracle(z_);
    std::vector<Interval> ranges;
    Vector middle(n_);
    for (Eigen::Index i = 0; i < n_; ++i) middle[i] = to_ball(ranges.emplace_back(range(oracle, Q.col(i)))).middle;
    const VectorX<Scalar> center = (Q * middle).template cast<Scalar>();
    Vector reach(n_);
    for (Eigen::Index i = 0; i < n_; ++i) {
      for (Eigen::Index j = 0; j < n_; ++j) ranges.data()[i] = ranges.data()[i] - Q(j, i) * Interval::point(center[j]);
      reach[i] = ranges.data()[i].magnitude();
    }
    const double error = up(2 * defect * reach.maxCoeff());
    return {G, center, {}, {}, reach.unaryExpr([&](double h) { return cast_up<Scalar>(up(h + error)); })};
  }

  void join_nearest(Matrix& generators) const {
    const Matrix round = whitening_ * generators;
    const Matrix products = round.transpose() * round;
    Eigen::Index first = 0;
    Eigen::Index second = 1;
    double least = kInfinity;
    for (Eigen::Index j = 0; j < products.cols(); ++j) {
      for (Eigen::Index i = 0; i < j; ++i) {
        // The area between the two over the length of their sum: how far the shorter one sticks out.
        const double waste = (products(i, i) * products(j, j) - products(i, j) * products(i, j)) /
                             (products(i, i) + products(j, j) + 2 * std::abs(products(i, j)) + kTiny);
        if (!(waste < least)) continue;
        first = i;
        second = j;
        least = waste;
      }
    }
    generators.col(first) += std::copysign(1.0, products(first, second)) * generators.col(second);
    generators.col(second) = generators.rightCols(1);
    generators.conservativeResize(Eigen::NoChange, generators.cols() - 1);
  }

  Set z_;
  Eigen::Index n_;
  Matrix axes_;       ///< Orthonormal columns, from the set's longest direction to its thinnest.
  Matrix whitening_;  ///< Makes the set about round.
  Matrix probes_;
  std::vector<Interval> ranges_;  ///< Of the set, along each probe.
};

}  // namespace zonoloc::detail
