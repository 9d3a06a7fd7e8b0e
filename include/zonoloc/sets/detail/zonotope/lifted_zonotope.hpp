#pragma once

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "zonoloc/sets/detail/tuning.hpp"
#include "zonoloc/sets/operations.hpp"

namespace zonoloc::detail {

/// A constrained zonotope as the slice {x : (x, 0) ∈ L} of the zonotope L = {Mξ + center : |ξ| ≤ h} ⊕ [−error, error],
/// where M stacks G on A. Whatever enlarges L enlarges the set, and every step here adds its rounding to `error`.
/// All h are finite.
template <class Scalar>
class LiftedZonotope {
 public:
  // Doubles. Spelt through Scalar, they cost no compile time in a program that reduces nothing.
  using Matrix = MatrixX<std::common_type_t<Scalar, double>>;
  using Vector = VectorX<std::common_type_t<Scalar, double>>;

  /// Centres each factor on the range that it is known to lie in.
  template <int Dim>
  LiftedZonotope(const ConstrainedZonotope<Scalar, Dim>& z, const std::vector<Interval>& ranges)
      : dimension_(z.dimension()),
        M_(z.dimension() + z.constraint_count(), z.generator_count()),
        center_(M_.rows()),
        error_(Vector::Zero(M_.rows())),
        h_(M_.cols()) {
    M_.topRows(dimension_) = z.G().template cast<double>();
    M_.bottomRows(constraints()) = z.A().template cast<double>();
    center_.head(dimension_) = z.c().template cast<double>();
    center_.tail(constraints()) = -z.b().template cast<double>();
    for (Eigen::Index j = 0; j < M_.cols(); ++j) {
      const Interval range = ranges.data()[j];
      const Ball factor = range.lower == -range.upper ? Ball{0, range.upper} : to_ball(range);
      h_[j] = factor.radius;
      for (Eigen::Index i = 0; i < M_.rows(); ++i) add_product(center_[i], M_(i, j), factor.middle, i, 1);
    }
    keep_columns([&](Eigen::Index j) { return h_[j] > 0 && !M_.col(j).isZero(0); });
  }

  [[nodiscard]] Eigen::Index constraints() const { return M_.rows() - dimension_; }
  [[nodiscard]] Eigen::Index generators() const { return M_.cols(); }
  [[nodiscard]] auto G() const { return M_.topRows(dimension_); }
  [[nodiscard]] auto A() const { return M_.bottomRows(constraints()); }
  [[nodiscard]] Vector b() const { return -center_.tail(constraints()); }
  [[nodiscard]] const Vector& h() const { return h_; }

  /// Solves a constraint for a factor, and drops both. Only that factor's own bound is lost.
  void eliminate(Eigen::Index constraint, Eigen::Index factor) {
    const Eigen::Index row = dimension_ + constraint;
    for (Eigen::Index i = 0; i < M_.rows(); ++i) {
      const double multiple = -M_(i, factor) / M_(row, factor);
      if (i == row || multiple == 0) continue;
      for (Eigen::Index j = 0; j < M_.cols(); ++j) add_product(M_(i, j), multiple, M_(row, j), i, h_[j]);
      add_product(center_[i], multiple, center_[row], i, 1);
      charge(i, multiple, error_[row]);
    }
    drop_constraint(constraint);
    dissolve(factor);
  }

  void drop_constraint(Eigen::Index constraint) {
    const Eigen::Index row = dimension_ + constraint;
    const Eigen::Index last = M_.rows() - 1;
    M_.row(row) = M_.row(last);
    center_[row] = center_[last];
    error_[row] = error_[last];
    M_.conservativeResize(last, Eigen::NoChange);
    center_.conservativeResize(last);
    error_.conservativeResize(last);
  }

  /// Folds each column into an earlier one that is parallel to it but for rounding.
  void merge_parallel_columns() {
    for (Eigen::Index j = M_.cols(); j-- > 0;) {
      for (Eigen::Index k = 0; k < j; ++k) {
        const double ratio = M_.col(j).dot(M_.col(k)) / M_.col(k).squaredNorm();
        const double precision = 4 * std::numeric_limits<Scalar>::epsilon();
        if (!((M_.col(j) - ratio * M_.col(k)).array().abs() <= precision * M_.col(j).array().abs()).all()) continue;
        for (Eigen::Index i = 0; i < M_.rows(); ++i) add_product(M_(i, j), -ratio, M_(i, k), i, h_[j]);
        h_[k] = up(h_[k] + up(std::abs(ratio) * h_[j]));
        dissolve(j);
        break;
      }
    }
  }

  /// The result, with at most `limit` generators, which must be at least the number of rows.
  ///
  /// Surplus generators and the error are written in a basis among the generators, whose bounds grow to cover them.
  /// Those that enlarge the basis's parallelotope least go first. Without a good basis, the axes serve as one.
  ConstrainedZonotope<Scalar> finish(Eigen::Index limit) {
    for (Eigen::Index i = 0; i < M_.rows(); ++i) {
      for (Eigen::Index j = 0; j < M_.cols(); ++j) round_to_scalar(M_(i, j), i, h_[j]);
      round_to_scalar(center_[i], i, 1);
    }
    if ((generators() > limit || !error_.isZero(0)) && !absorb_in_basis(limit)) absorb_in_axes(limit);
    const VectorX<Scalar> h = h_.unaryExpr([](double x) { return cast_up<Scalar>(x); });
    return {G().template cast<Scalar>(), center_.head(dimension_).template cast<Scalar>(), A().template cast<Scalar>(),
            b().template cast<Scalar>(), h};
  }

 private:
  void charge(Eigen::Index row, double amount, double weight) {
    if (amount != 0 && weight != 0) error_[row] = up(error_[row] + up(std::abs(amount) * weight));
  }

  /// sum += a·b, for an entry of `row` whose factor is at most `weight`.
  void add_product(double& sum, double a, double b, Eigen::Index row, double weight) {
    const Ball exact = Ball{sum, 0} + Ball{a, 0} * Ball{b, 0};
    sum = exact.middle;
    charge(row, exact.radius, weight);
  }

  void round_to_scalar(double& entry, Eigen::Index row, double weight) {
    const double rounded = static_cast<Scalar>(entry);
    charge(row, entry - rounded, weight);
    entry = rounded;
  }

  template <class Predicate>
  void keep_columns(const Predicate& is_kept) {
    Eigen::Index count = 0;
    for (Eigen::Index j = 0; j < M_.cols(); ++j) {
      if (!is_kept(j)) continue;
      M_.col(count) = M_.col(j);
      h_[count++] = h_[j];
    }
    M_.conservativeResize(Eigen::NoChange, count);
    h_.conservativeResize(count);
  }

  /// Moves a column into the error.
  void dissolve(Eigen::Index column) {
    for (Eigen::Index i = 0; i < M_.rows(); ++i) charge(i, M_(i, column), h_[column]);
    keep_columns([&](Eigen::Index j) { return j != column; });
  }

  /// The columns with each row scaled to a 1-norm of 1, for choices that should not depend on units.
  [[nodiscard]] Matrix balanced() const {
    const Matrix scaled = M_ * h_.asDiagonal();
    return scaled.array().colwise() / (scaled.cwiseAbs().rowwise().sum().array() + kTiny);
  }

  bool absorb_in_basis(Eigen::Index limit) {
    const Eigen::Index n = M_.rows();
    if (generators() < n) return false;
    const Eigen::FullPivLU<Matrix> lu(balanced());
    if (lu.rank() < n) return false;
    const auto& order = lu.permutationQ().indices();
    const Matrix sorted = M_ * lu.permutationQ();
    const Matrix basis = sorted.leftCols(n);
    const Vector row_scale = basis.cwiseAbs().rowwise().maxCoeff().cwiseInverse();
    const Matrix inverse = (row_scale.asDiagonal() * basis).partialPivLu().inverse() * row_scale.asDiagonal();

    // With E = I − inverse·basis, the coordinates t of a vector v satisfy |t| ≤ |inverse·v| + |E|·|t|.
    // A product over the rows, a sum over the columns, and 4 sums and products that combine them.
    const double gamma = rounding_error(static_cast<double>(n + M_.cols() + 4), 1);
    const Matrix coordinates = inverse * sorted;
    const Matrix doubt = gamma * (inverse.cwiseAbs() * sorted.cwiseAbs());
    const Vector defect =
        ((Matrix::Identity(n, n) - coordinates.leftCols(n)).cwiseAbs() + doubt.leftCols(n)).rowwise().sum();
    if (!defect.allFinite() || defect.maxCoeff() > tuning::kMostBasisDefect) return false;

    Vector sizes(n);
    for (Eigen::Index i = 0; i < n; ++i) sizes[i] = h_[order[i]];
    Vector growth = inverse.cwiseAbs() * error_;
    // A flat set has a nearly singular basis, which would blow the error up. The axes do better if there is room.
    const Vector tolerable =
        tuning::kMostBasisGrowth * (error_ + std::numeric_limits<Scalar>::epsilon() * (M_.cwiseAbs() * h_));
    if (generators() + n <= limit && (basis.cwiseAbs() * growth - tolerable).maxCoeff() > 0) return false;
    for (Eigen::Index surplus = generators() - limit; surplus > 0; --surplus) {
      Eigen::Index best = -1;
      double least = kInfinity;
      for (Eigen::Index k = n; k < generators(); ++k) {
        // The volume that the larger parallelotope has beyond the zonotope, relative to the parallelotope.
        const Vector shares = coordinates.col(k).array().abs() * h_[order[k]] / (sizes + growth).array();
        const double waste = shares.array().log1p().sum() - std::log1p(shares.sum());
        if (h_[order[k]] > 0 && (best < 0 || waste < least)) {
          best = k;
          least = waste;
        }
      }
      growth += (coordinates.col(best).cwiseAbs() + doubt.col(best)) * std::exchange(h_[order[best]], 0);
    }
    for (Eigen::Index i = 0; i < n; ++i) {
      h_[order[i]] = up(sizes[i] + up((growth[i] + 2 * defect[i] * growth.maxCoeff()) * (1 + gamma)));
    }
    keep_columns([&](Eigen::Index j) { return h_[j] > 0; });
    return true;
  }

  void absorb_in_axes(Eigen::Index limit) {
    while (generators() + (error_.array() > 0).count() > limit) {
      const Matrix sizes = balanced().cwiseAbs();
      Eigen::Index nearest_to_an_axis = 0;
      (sizes.colwise().sum() - sizes.colwise().maxCoeff()).minCoeff(&nearest_to_an_axis);
      dissolve(nearest_to_an_axis);
    }
    for (Eigen::Index i = 0; i < M_.rows(); ++i) {
      if (error_[i] == 0) continue;
      M_.conservativeResize(Eigen::NoChange, M_.cols() + 1);
      h_.conservativeResize(M_.cols());
      M_.rightCols(1) = Vector::Unit(M_.rows(), i);
      h_[h_.size() - 1] = error_[i];
    }
  }

  Eigen::Index dimension_;
  Matrix M_;
  Vector center_;
  Vector error_;
  Vector h_;
};

}  // namespace zonoloc::detail
