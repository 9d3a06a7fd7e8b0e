// One set within another, shown by an affine map between their factors. After Sadraddini and Tedrake, "Linear
// encodings for polytope containment problems" (2019).
#pragma once

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "zonoloc/sets/detail/polytope/local_polytope.hpp"
#include "zonoloc/sets/detail/tuning.hpp"
#include "zonoloc/sets/detail/zonotope/joined_factors.hpp"

namespace zonoloc::detail {

/// Writes each point of an inner set, with factors ξ, as a point of an outer one, with factors Γ·(ξ, 1).
///
/// With M for the outer G stacked on its A, that needs M·Γ = target + Π·(A, −b), where the last term vanishes on the
/// inner set. A solver proposes Γ and Π. What they miss is bounded in ball arithmetic, and charged to the outer
/// factors through a verified right inverse of M. The inner factors must be bounded.
template <class Scalar>
class FactorMap {
 public:
  using Set = ConstrainedZonotope<Scalar>;
  using Matrix = MatrixX<std::common_type_t<Scalar, double>>;
  using Vector = VectorX<std::common_type_t<Scalar, double>>;

  /// Without `is_affine`, the centres and the outer b play no part: the inner set is to be added to the outer.
  FactorMap(const Set& inner, const Set& outer, bool is_affine)
      : inner_(inner),
        outer_(outer),
        is_affine_(is_affine),
        M_(outer.dimension() + outer.constraint_count(), outer.generator_count()),
        gamma_(Matrix::Zero(M_.cols(), inner.generator_count() + 1)),
        pi_(Matrix::Zero(M_.rows(), inner.constraint_count())) {
    M_.topRows(outer.dimension()) = outer.G().template cast<double>();
    M_.bottomRows(outer.constraint_count()) = outer.A().template cast<double>();
  }

  /// Each outer factor is the inner one of the same index, as after an intersection.
  void propose_identity() {
    gamma_.setZero();
    gamma_.leftCols(inner_.generator_count()).setIdentity();
    pi_.setZero();
    pi_.bottomRows(outer_.constraint_count()).setIdentity();
  }

  /// Minimizes `peak` times the largest share of its bound that an outer factor uses, plus the length that they all
  /// use, after a linear map if one is given. No share may pass `most`. False if the program is too large.
  bool propose_by_program(double peak, double most, const Matrix& metric = {});

  /// Rounds to a few binary digits, which can make a map exact that is so up to the solver's tolerance.
  void snap() {
    for (Matrix* matrix : {&gamma_, &pi_})
      *matrix = matrix->unaryExpr([](double x) { return std::round(x * 0x1p20) * 0x1p-20; });
  }

  /// Bounds on the outer factors over the inner set. With a limit, linear programs sharpen those that pass it.
  /// `shift` bounds a further error in each coordinate.
  [[nodiscard]] std::optional<Vector> usage(const VectorX<Scalar>* limit = nullptr,
                                            const Vector* shift = nullptr) const {
    const std::optional<Vector> correction = correct(shift);
    if (!correction) return std::nullopt;
    Vector used(M_.cols());
    std::optional<Program> program;
    for (Eigen::Index i = 0; i < M_.cols(); ++i) {
      Ball sum{(*correction)[i], 0};
      for (Eigen::Index j = 0; j < columns(); ++j) sum = sum + Ball{std::abs(gamma_(i, j)), 0} * Ball{size(j), 0};
      used[i] = sum.interval().upper;
      if (limit == nullptr || used[i] <= (*limit)[i] || inner_.constraint_count() == 0) continue;
      if (!program) program.emplace(factor_system(inner_), LpSolver::automatic);
      const Vector row = gamma_.row(i);
      const Vector opposite = -row;
      const Interval values = Interval{-program->maximum(opposite.data()), program->maximum(row.data())} +
                              Interval::point(row[columns() - 1]);
      used[i] = up(values.magnitude() + (*correction)[i]);
    }
    return used;
  }

 private:
  [[nodiscard]] Eigen::Index columns() const { return gamma_.cols(); }
  /// The bound on entry j of (ξ, 1).
  [[nodiscard]] double size(Eigen::Index j) const { return j < inner_.generator_count() ? inner_.h()[j] : 1; }
  [[nodiscard]] double constraint(Eigen::Index k, Eigen::Index j) const {
    return j < inner_.generator_count() ? inner_.A()(k, j) : -inner_.b()[k];
  }

  [[nodiscard]] Ball target(Eigen::Index row, Eigen::Index j) const {
    const Eigen::Index n = outer_.dimension();
    if (j < inner_.generator_count()) return {row < n ? inner_.G()(row, j) : 0, 0};
    if (!is_affine_) return {};
    return row < n ? Ball{inner_.c()[row], 0} + Ball{-outer_.c()[row], 0} : Ball{outer_.b()[row - n], 0};
  }

  /// Bounds on a change of the outer factors that makes up for what the map misses.
  [[nodiscard]] std::optional<Vector> correct(const Vector* shift) const {
    std::vector<Eigen::Index> rows;
    std::vector<double> missed;
    for (Eigen::Index row = 0; row < M_.rows(); ++row) {
      double sum = shift != nullptr && row < shift->size() ? (*shift)[row] : 0;
      for (Eigen::Index j = 0; j < columns(); ++j) {
        Ball rest = target(row, j);
        for (Eigen::Index k = 0; k < pi_.cols(); ++k) rest = rest + Ball{pi_(row, k), 0} * Ball{constraint(k, j), 0};
        for (Eigen::Index i = 0; i < M_.cols(); ++i) rest = rest + Ball{-M_(row, i), 0} * Ball{gamma_(i, j), 0};
        if (!rest.is_zero() && size(j) > 0) sum = up(sum + up(rest.interval().magnitude() * size(j)));
      }
      bool is_free = false;
      for (Eigen::Index i = 0; i < M_.cols(); ++i) is_free |= M_(row, i) != 0 && outer_.h()[i] > 0;
      if (sum == 0 && !is_free) continue;
      rows.push_back(row);
      missed.push_back(sum);
    }
    if (std::all_of(missed.begin(), missed.end(), [](double x) { return x == 0; })) return Vector::Zero(M_.cols());
    return solve_for(rows, missed);
  }

  /// With E = I − M·D, the change D·y does it for a y with |y| ≤ missed + |E|·|y|. Rows are scaled by powers of two.
  [[nodiscard]] std::optional<Vector> solve_for(const std::vector<Eigen::Index>& rows,
                                                const std::vector<double>& missed) const {
    const auto count = static_cast<Eigen::Index>(rows.size());
    const Vector sizes = outer_.h().template cast<double>().unaryExpr([](double h) { return std::isinf(h) ? 1 : h; });
    Matrix scaled(count, M_.cols());
    Vector error(count);
    for (Eigen::Index k = 0; k < count; ++k) {
      const double scale = std::ldexp(1.0, -std::ilogb(M_.row(rows.data()[k]).cwiseAbs().dot(sizes) + kTiny));
      scaled.row(k) = scale * M_.row(rows.data()[k]);
      error[k] = up(scale * missed.data()[k]);
    }
    if (M_.cols() < count) return std::nullopt;
    const Eigen::FullPivLU<Matrix> lu(scaled * sizes.asDiagonal());
    const Matrix D = sizes.asDiagonal() * lu.solve(Matrix::Identity(count, count));
    // A product over the factors, a sum over the rows, and 4 sums and products that combine them.
    const double gamma = rounding_error(static_cast<double>(M_.cols() + count + 4), 1);
    const Vector defect =
        ((Matrix::Identity(count, count) - scaled * D).cwiseAbs() + gamma * (scaled.cwiseAbs() * D.cwiseAbs()))
            .rowwise()
            .sum();
    if (!defect.allFinite() || defect.maxCoeff() > 0.25) return std::nullopt;
    return Vector((1 + gamma) * (D.cwiseAbs() * (error + 2 * error.maxCoeff() * defect)));
  }

  const Set& inner_;
  const Set& outer_;
  bool is_affine_;
  Matrix M_;
  Matrix gamma_;
  Matrix pi_;
};

/// The variables are the positive and negative parts of each Γ(i, j)·size(j), then Π, and last the largest share.
template <class Scalar>
bool FactorMap<Scalar>::propose_by_program(double peak, double most, const Matrix& metric) {
  const auto at = [](Eigen::Index index) { return static_cast<std::size_t>(index); };
  const Eigen::Index first_pi = 2 * gamma_.size();
  const Eigen::Index share = first_pi + pi_.size();
  if (static_cast<double>(share) * static_cast<double>(M_.rows() * columns() + M_.cols()) >
      tuning::kLargestInclusionProgram)
    return false;
  const double reach = inner_.interval_hull().width() + (inner_.c() - outer_.c()).norm() + kTiny;

  System system;
  system.bounds.resize(at(share + 1), {0, most});
  std::vector<double> objective(system.variables());
  const Vector sizes = outer_.h().template cast<double>().unaryExpr([](double h) { return std::isinf(h) ? 0 : h; });
  const Matrix G = M_.topRows(outer_.dimension());
  const Vector lengths = (metric.size() > 0 ? Matrix(metric * G) : G).colwise().norm();
  for (Eigen::Index k = 0; k < first_pi; ++k) {
    const Eigen::Index i = k / 2 / columns();
    const double h = outer_.h()[i];
    system.bounds[at(k)].upper = std::isinf(h) ? 1e3 * reach / (M_.col(i).norm() + kTiny) : most * h;
    objective[at(k)] = -lengths[i] / (lengths.dot(sizes) + kTiny);
  }
  objective[at(share)] = -peak;
  for (Eigen::Index k = 0; k < pi_.size(); ++k) {
    const double largest = 100 * M_.row(k / pi_.cols()).cwiseAbs().dot(sizes) /
                           (inner_.A().row(k % pi_.cols()).cwiseAbs().dot(inner_.h()) + kTiny);
    system.bounds[at(first_pi + k)] = std::min(largest, kHuge) * Interval{-1, 1};
  }
  for (Eigen::Index row = 0; row < M_.rows(); ++row) {
    for (Eigen::Index j = 0; j < columns(); ++j) {
      double* const coefficients = system.add_row(Interval::point(target(row, j).middle * size(j)));
      for (Eigen::Index i = 0; i < M_.cols(); ++i) {
        coefficients[2 * (i * columns() + j)] = M_(row, i);
        coefficients[2 * (i * columns() + j) + 1] = -M_(row, i);
      }
      for (Eigen::Index k = 0; k < pi_.cols(); ++k)
        coefficients[first_pi + row * pi_.cols() + k] = -constraint(k, j) * size(j);
    }
  }
  for (Eigen::Index i = 0; i < M_.cols(); ++i) {
    if (std::isinf(outer_.h()[i])) continue;
    double* const coefficients = system.add_row({-kInfinity, 0});
    std::fill_n(coefficients + 2 * i * columns(), 2 * columns(), 1.0);
    coefficients[share] = -outer_.h()[i];
  }
  Program program(system, LpSolver::automatic);
  program.maximum(objective.data());
  const std::vector<double> x = program.point();
  for (Eigen::Index k = 0; k < gamma_.size(); ++k) {
    const double bound = size(k % columns());
    gamma_(k / columns(), k % columns()) = bound > 0 ? (x[at(2 * k)] - x[at(2 * k + 1)]) / bound : 0;
  }
  for (Eigen::Index k = 0; k < pi_.size(); ++k) pi_(k / pi_.cols(), k % pi_.cols()) = x[at(first_pi + k)];
  return true;
}

}  // namespace zonoloc::detail
