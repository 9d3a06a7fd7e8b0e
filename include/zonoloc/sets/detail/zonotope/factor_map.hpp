// One set within another, shown by an affine map between their factors. After Sadraddini and Tedrake, "Linear
// encodings for polytope containment problems" (2019).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "zonoloc/numeric/detail/magnitudes.hpp"
#include "zonoloc/sets/detail/tuning.hpp"
#include "zonoloc/sets/detail/zonotope/joined_factors.hpp"
#include "zonoloc/sets/detail/zonotope/shortest_combination.hpp"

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
  using Matrix = Columns<Scalar>;
  using Bounds = std::vector<double>;

  /// Without `is_affine`, the centres and the outer b play no part: the inner set is to be added to the outer.
  FactorMap(const Set& inner, const Set& outer, bool is_affine)
      : inner_(inner),
        outer_(outer),
        is_affine_(is_affine),
        M_(stacked<Matrix>(outer)),
        gamma_(zeros<Matrix>(M_.cols(), inner.generator_count() + 1)),
        pi_(zeros<Matrix>(M_.rows(), inner.constraint_count())) {}

  /// Each outer factor is the inner one of the same index, as after an intersection.
  void propose_identity() {
    gamma_.setZero();
    gamma_.leftCols(inner_.generator_count()).setIdentity();
    pi_.setZero();
    pi_.bottomRows(outer_.constraint_count()).setIdentity();
  }

  /// Spreads each inner generator over all outer factors, by least squares in shares of their bounds. That takes no
  /// program, and serves where there is room to spare.
  void propose_evenly() {
    using Index = Eigen::Index;
    const Matrix sideways = transposed(M_);
    const auto weighted = tabulated<Matrix>(
        M_.cols(), M_.rows(), [&](Index i, Index row) { return outer_size(i) * outer_size(i) * sideways(i, row); });
    const auto targets =
        tabulated<Matrix>(M_.rows(), columns(), [&](Index row, Index j) { return target(row, j).middle; });
    gamma_ = product(weighted, product(Pivoting<Matrix>(product(M_, weighted), 0).left_inverse, targets));
    pi_.setZero();
  }

  /// Minimizes `peak` times the largest share of its bound that an outer factor uses, plus the length that they all
  /// use. No share may pass `most`. False if the program is too large.
  bool propose_by_program(double peak, double most);

  /// Minimizes only the length, as measured after the map `metric`. That falls apart into a small program for each
  /// inner generator. Both sets must be zonotopes with the same centre.
  void propose_by_generator(const Matrix& metric) {
    const Matrix outer = product(metric, M_);
    const Matrix inner = product(metric, stacked<Matrix>(inner_));
    Program program(LpSolver::dense);
    for (Eigen::Index j = 0; j < inner.cols(); ++j) {
      const std::vector<double> weights = shortest_combination(outer, column(inner, j), program);
      std::copy(weights.begin(), weights.end(), column(gamma_, j));
    }
  }

  /// Rounds to a few binary digits, which can make a map exact that is so up to the solver's tolerance.
  void snap() {
    for (Matrix* matrix : {&gamma_, &pi_})
      *matrix = matrix->unaryExpr([](double x) { return std::round(x * 0x1p20) * 0x1p-20; });
  }

  /// Bounds on the outer factors over the inner set. With a limit, linear programs sharpen those that pass it.
  /// `shift` bounds a further error in each coordinate.
  [[nodiscard]] std::optional<Bounds> usage(const VectorX<Scalar>* limit = nullptr, const Bounds& shift = {}) const {
    std::optional<Bounds> used = correct(shift);
    std::optional<Program> program;
    for (Eigen::Index i = 0; used && i < M_.cols(); ++i) {
      double& bound = used->data()[i];
      const double correction = bound;
      Ball sum{correction, 0};
      for (Eigen::Index j = 0; j < columns(); ++j) sum = sum + Ball{std::abs(gamma_(i, j)), 0} * Ball{size(j), 0};
      bound = sum.interval().upper;
      if (limit == nullptr || bound <= (*limit)[i] || inner_.constraint_count() == 0) continue;
      if (!program) program.emplace(factor_system(inner_), LpSolver::automatic);
      const auto row = tabulated<Matrix>(columns(), 1, [&](Eigen::Index j, Eigen::Index) { return gamma_(i, j); });
      const auto opposite = tabulated<Matrix>(columns(), 1, [&](Eigen::Index j, Eigen::Index) { return -row(j, 0); });
      const Interval values = Interval{-program->maximum(opposite.data()), program->maximum(row.data())} +
                              Interval::point(row(columns() - 1, 0));
      bound = up(values.magnitude() + correction);
    }
    return used;
  }

 private:
  [[nodiscard]] Eigen::Index columns() const { return gamma_.cols(); }
  /// The bound on entry j of (ξ, 1).
  [[nodiscard]] double size(Eigen::Index j) const { return j < inner_.generator_count() ? inner_.h()[j] : 1; }
  /// The bound on an outer factor, for choices of scale.
  [[nodiscard]] double outer_size(Eigen::Index i) const { return std::isinf(outer_.h()[i]) ? 1.0 : outer_.h()[i]; }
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
  [[nodiscard]] std::optional<Bounds> correct(const Bounds& shift) const {
    std::vector<Eigen::Index> rows;
    std::vector<double> missed;
    for (Eigen::Index row = 0; row < M_.rows(); ++row) {
      double sum = row < static_cast<Eigen::Index>(shift.size()) ? shift.data()[row] : 0;
      for (Eigen::Index j = 0; j < columns(); ++j) {
        Ball rest = target(row, j);
        for (Eigen::Index k = 0; k < pi_.cols(); ++k) rest = rest + Ball{pi_(row, k), 0} * Ball{constraint(k, j), 0};
        for (Eigen::Index i = 0; i < M_.cols(); ++i) {
          if (gamma_(i, j) != 0) rest = rest + Ball{-M_(row, i), 0} * Ball{gamma_(i, j), 0};
        }
        if (!rest.is_zero() && size(j) > 0) sum = up(sum + up(rest.interval().magnitude() * size(j)));
      }
      bool is_free = false;
      for (Eigen::Index i = 0; i < M_.cols(); ++i) is_free |= M_(row, i) != 0 && outer_.h()[i] > 0;
      if (sum == 0 && !is_free) continue;
      rows.push_back(row);
      missed.push_back(sum);
    }
    if (largest_of(missed) == 0) return Bounds(column_size(gamma_));
    return solve_for(rows, missed);
  }

  /// With E = I − M·D, the change D·y does it for a y with |y| ≤ missed + |E|·|y|. Rows are scaled by powers of two.
  [[nodiscard]] std::optional<Bounds> solve_for(const std::vector<Eigen::Index>& rows, Bounds missed) const {
    using Index = Eigen::Index;
    const auto count = static_cast<Index>(rows.size());
    if (M_.cols() < count) return std::nullopt;
    Matrix scaled(count, M_.cols());
    for (Index k = 0; k < count; ++k) {
      double reach = kTiny;
      for (Index i = 0; i < M_.cols(); ++i) reach += std::abs(M_(rows.data()[k], i)) * outer_size(i);
      const double scale = std::ldexp(1.0, -std::ilogb(reach));
      for (Index i = 0; i < M_.cols(); ++i) scaled(k, i) = scale * M_(rows.data()[k], i);
      missed.data()[k] = up(scale * missed.data()[k]);
    }
    const Pivoting<Matrix> pivoting(
        tabulated<Matrix>(M_.cols(), count, [&](Index i, Index k) { return scaled(k, i) * outer_size(i); }), 0);
    const auto D = tabulated<Matrix>(M_.cols(), count,
                                     [&](Index i, Index k) { return outer_size(i) * pivoting.left_inverse(k, i); });
    // A product over the factors, a sum over the rows, and 4 sums and products that combine them.
    const double gamma = rounding_error(static_cast<double>(M_.cols() + count + 4), 1);
    const std::vector<double> defects = inverse_defects(scaled, D, gamma);
    if (!(largest_of(defects) <= 0.25)) return std::nullopt;
    const double most_missed = largest_of(missed);
    Bounds change(column_size(D));
    for (Index k = 0; k < count; ++k) {
      const double y = missed.data()[k] + 2 * most_missed * defects.data()[k];
      for (Index i = 0; i < M_.cols(); ++i) change.data()[i] += std::abs(D(i, k)) * y;
    }
    for (double& bound : change) bound *= 1 + gamma;
    return change;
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
bool FactorMap<Scalar>::propose_by_program(double peak, double most) {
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
  using Vector = VectorX<typename Matrix::Scalar>;
  const Vector sizes = outer_.h().template cast<double>().unaryExpr([](double h) { return std::isinf(h) ? 0 : h; });
  const Vector lengths = M_.topRows(outer_.dimension()).colwise().norm();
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
  // GLPK starts with all parts at 0, which is near the answer. The dense simplex starts far from it.
  if (system.coefficients.size() > tuning::kLargestDenseInclusion) program.let_glpk_go_first();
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
