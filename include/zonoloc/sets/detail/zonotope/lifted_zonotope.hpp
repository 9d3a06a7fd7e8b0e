#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "zonoloc/sets/detail/tuning.hpp"
#include "zonoloc/sets/detail/zonotope/joined_factors.hpp"

namespace zonoloc::detail {

/// A constrained zonotope as the slice {x : (x, 0) ∈ L} of the zonotope L = {Mξ + center : |ξ| ≤ h} ⊕ [−error, error],
/// where M stacks G on A. Whatever enlarges L enlarges the set, and every step here adds its rounding to `error`.
/// All h are finite.
template <class Scalar>
class LiftedZonotope {
 public:
  using Matrix = Columns<Scalar>;
  using Index = Eigen::Index;

  /// Centres each factor on the range that it is known to lie in.
  template <int Dim>
  LiftedZonotope(const ConstrainedZonotope<Scalar, Dim>& z, const std::vector<Interval>& ranges)
      : dimension_(z.dimension()), M_(stacked<Matrix>(z)), error_(column_size(M_)) {
    for (Index i = 0; i < rows(); ++i) center_.push_back(i < dimension_ ? z.c()[i] : -z.b()[i - dimension_]);
    for (Index j = 0; j < generators(); ++j) {
      const Interval range = ranges.data()[j];
      const Ball factor = range.lower == -range.upper ? Ball{0, range.upper} : to_ball(range);
      h_.push_back(factor.radius);
      for (Index i = 0; i < rows(); ++i) add_product(center_.data()[i], M_(i, j), factor.middle, i, 1);
    }
    keep_columns([&](Index j) { return h(j) > 0 && norm1(column(M_, j), column_size(M_)) > 0; });
  }

  [[nodiscard]] Index dimension() const { return dimension_; }
  [[nodiscard]] Index constraints() const { return rows() - dimension_; }
  [[nodiscard]] Index generators() const { return M_.cols(); }
  /// The entries of G and A for factors within ±1.
  [[nodiscard]] double scaled_G(Index i, Index j) const { return M_(i, j) * h(j); }
  [[nodiscard]] double scaled_A(Index i, Index j) const { return M_(dimension_ + i, j) * h(j); }
  [[nodiscard]] double b(Index i) const { return -center_.data()[dimension_ + i]; }

  /// Solves a constraint for a factor, and drops both. Only that factor's own bound is lost.
  void eliminate(Index constraint, Index factor) {
    const Index row = dimension_ + constraint;
    for (Index i = 0; i < rows(); ++i) {
      const double multiple = -M_(i, factor) / M_(row, factor);
      if (i == row || multiple == 0) continue;
      for (Index j = 0; j < generators(); ++j) add_product(M_(i, j), multiple, M_(row, j), i, h(j));
      add_product(center_.data()[i], multiple, center_.data()[row], i, 1);
      charge(i, multiple, error(row));
    }
    drop_constraint(constraint);
    dissolve(factor);
  }

  /// The last constraint takes its place.
  void drop_constraint(Index constraint) {
    const Index row = dimension_ + constraint;
    const Index last = rows() - 1;
    M_ = tabulated<Matrix>(last, generators(), [&](Index i, Index j) { return M_(i == row ? last : i, j); });
    for (std::vector<double>* numbers : {&center_, &error_}) {
      numbers->data()[row] = numbers->back();
      numbers->pop_back();
    }
  }

  /// Folds each column into an earlier one that is parallel to it but for rounding.
  void merge_parallel_columns() {
    for (Index j = generators(); j-- > 0;) {
      for (Index k = 0; k < j; ++k) {
        const double ratio = column_dot(M_, j, M_, k) / column_dot(M_, k, M_, k);
        if (!is_multiple(j, ratio, k)) continue;
        for (Index i = 0; i < rows(); ++i) add_product(M_(i, j), -ratio, M_(i, k), i, h(j));
        h_.data()[k] = up(h(k) + up(std::abs(ratio) * h(j)));
        dissolve(j);
        break;
      }
    }
  }

  /// The result, with at most `limit` generators, which must be at least the number of rows.
  ///
  /// Surplus generators and the error are written in a basis among the generators, whose bounds grow to cover them.
  /// Those that enlarge the basis's parallelotope least go first. Without a good basis, the axes serve as one.
  ConstrainedZonotope<Scalar> finish(Index limit) {
    for (Index i = 0; i < rows(); ++i) {
      for (Index j = 0; j < generators(); ++j) round_to_scalar(M_(i, j), i, h(j));
      round_to_scalar(center_.data()[i], i, 1);
    }
    if ((generators() > limit || rows_with_error() > 0) && !absorb_in_basis(limit)) absorb_in_axes(limit);
    using Entries = MatrixX<Scalar>;
    using Vector = VectorX<Scalar>;
    return {tabulated<Entries>(dimension_, generators(), [&](Index i, Index j) { return M_(i, j); }),
            tabulated<Vector>(dimension_, 1, [&](Index i, Index) { return center_.data()[i]; }),
            tabulated<Entries>(constraints(), generators(), [&](Index i, Index j) { return M_(dimension_ + i, j); }),
            tabulated<Vector>(constraints(), 1, [&](Index i, Index) { return b(i); }),
            tabulated<Vector>(generators(), 1, [&](Index j, Index) { return cast_up<Scalar>(h(j)); })};
  }

 private:
  [[nodiscard]] Index rows() const { return M_.rows(); }
  [[nodiscard]] double h(Index j) const { return h_.data()[j]; }
  [[nodiscard]] double error(Index i) const { return error_.data()[i]; }
  [[nodiscard]] Index rows_with_error() const {
    return rows() - static_cast<Index>(std::count(error_.begin(), error_.end(), 0.0));
  }

  /// How far a row of L reaches from its centre, without the error.
  [[nodiscard]] double reach(Index i) const {
    double sum = 0;
    for (Index j = 0; j < generators(); ++j) sum += std::abs(M_(i, j)) * h(j);
    return sum;
  }

  [[nodiscard]] bool is_multiple(Index j, double ratio, Index k) const {
    const double precision = 4 * std::numeric_limits<Scalar>::epsilon();
    for (Index i = 0; i < rows(); ++i) {
      if (!(std::abs(M_(i, j) - ratio * M_(i, k)) <= precision * std::abs(M_(i, j)))) return false;
    }
    return true;
  }

  void charge(Index row, double amount, double weight) {
    if (amount != 0 && weight != 0) error_.data()[row] = up(error(row) + up(std::abs(amount) * weight));
  }

  /// sum += a·b, for an entry of `row` whose factor is at most `weight`.
  void add_product(double& sum, double a, double b, Index row, double weight) {
    const Ball exact = Ball{sum, 0} + Ball{a, 0} * Ball{b, 0};
    sum = exact.middle;
    charge(row, exact.radius, weight);
  }

  void round_to_scalar(double& entry, Index row, double weight) {
    const double rounded = static_cast<Scalar>(entry);
    charge(row, entry - rounded, weight);
    entry = rounded;
  }

  template <class Predicate>
  void keep_columns(const Predicate& is_kept) {
    std::vector<Index> kept;
    for (Index j = 0; j < generators(); ++j) {
      if (is_kept(j)) kept.push_back(j);
    }
    M_ = columns_of(M_, kept);
    for (std::size_t k = 0; k < kept.size(); ++k) h_[k] = h(kept[k]);
    h_.resize(kept.size());
  }

  static Matrix columns_of(const Matrix& matrix, const std::vector<Index>& chosen) {
    return tabulated<Matrix>(matrix.rows(), static_cast<Index>(chosen.size()),
                             [&](Index i, Index k) { return matrix(i, chosen.data()[k]); });
  }

  /// Moves a column into the error.
  void dissolve(Index dissolved) {
    for (Index i = 0; i < rows(); ++i) charge(i, M_(i, dissolved), h(dissolved));
    keep_columns([&](Index j) { return j != dissolved; });
  }

  /// The columns with each row scaled to a 1-norm of 1, for choices that should not depend on units.
  [[nodiscard]] Matrix balanced() const {
    const auto reaches = tabulated<Matrix>(rows(), 1, [&](Index i, Index) { return reach(i) + kTiny; });
    return tabulated<Matrix>(rows(), generators(), [&](Index i, Index j) { return M_(i, j) * h(j) / reaches(i, 0); });
  }

  /// About the inverse of a square matrix whose rows have any units.
  static Matrix inverse_of(const Matrix& basis) {
    const Index n = basis.rows();
    const Matrix sideways = transposed(basis);
    const auto sizes =
        tabulated<Matrix>(n, 1, [&](Index i, Index) { return norm1(column(sideways, i), column_size(sideways)); });
    const Pivoting<Matrix> scaled(tabulated<Matrix>(n, n, [&](Index i, Index j) { return basis(i, j) / sizes(i, 0); }),
                                  0);
    return tabulated<Matrix>(n, n, [&](Index i, Index j) { return scaled.left_inverse(i, j) / sizes(j, 0); });
  }

  bool absorb_in_basis(Index limit) {
    const Index n = rows();
    if (generators() < n) return false;
    const std::vector<Index> members =
        Pivoting<Matrix>(transposed(balanced()), rounding_error(static_cast<double>(n), 1)).rows;
    if (static_cast<Index>(members.size()) < n) return false;
    const Matrix basis = columns_of(M_, members);
    const Matrix inverse = inverse_of(basis);

    // With E = I − inverse·basis, the coordinates t of a vector v satisfy |t| ≤ |inverse·v| + |E|·|t|.
    // A product over the rows, a sum over the columns, and 4 sums and products that combine them.
    const double gamma = rounding_error(static_cast<double>(n + generators() + 4), 1);
    const std::vector<double> defects = inverse_defects(inverse, basis, gamma);
    if (!(largest_of(defects) <= tuning::kMostBasisDefect)) return false;

    Matrix growth = product(absolute(inverse), tabulated<Matrix>(n, 1, [&](Index i, Index) { return error(i); }));
    // A flat set has a nearly singular basis, which would blow the error up. The axes do better if there is room.
    if (generators() + n <= limit && swells(product(absolute(basis), growth))) return false;
    const Matrix coordinates = product(inverse, M_);
    const Matrix magnitudes = product(absolute(inverse), absolute(M_));
    std::vector<Index> others;
    for (Index j = 0; j < generators(); ++j) {
      if (std::count(members.begin(), members.end(), j) == 0) others.push_back(j);
    }
    for (Index surplus = generators() - limit; surplus > 0; --surplus) {
      const auto sides = tabulated<Matrix>(n, 1, [&](Index i, Index) { return h(members.data()[i]) + growth(i, 0); });
      const Index j = take_least_wasteful(others, coordinates, sides);
      const double size = std::exchange(h_.data()[j], 0);
      for (Index i = 0; i < n; ++i) growth(i, 0) += (std::abs(coordinates(i, j)) + gamma * magnitudes(i, j)) * size;
    }
    const double most_growth = largest_of(std::vector<double>(growth.data(), growth.data() + n));
    for (Index i = 0; i < n; ++i) {
      double& size = h_.data()[members.data()[i]];
      const double added = up((growth(i, 0) + 2 * defects.data()[i] * most_growth) * (1 + gamma));
      size = std::isnan(added) ? kInfinity : up(size + added);
    }
    keep_columns([&](Index j) { return h(j) != 0; });
    return true;
  }

  /// Whether the error would become much larger than it is, and than the rounding of the set's own size.
  [[nodiscard]] bool swells(const Matrix& new_error) const {
    for (Index i = 0; i < rows(); ++i) {
      if (new_error(i, 0) > tuning::kMostBasisGrowth * (error(i) + std::numeric_limits<Scalar>::epsilon() * reach(i)))
        return true;
    }
    return false;
  }

  /// Removes and returns the candidate that a parallelotope with these sides absorbs at the least cost in volume. With
  /// s for the shares by which the sides grow, its volume grows by Π(1 + s), and that of the zonotope by 1 + Σs.
  Index take_least_wasteful(std::vector<Index>& candidates, const Matrix& coordinates, const Matrix& sides) const {
    auto best = candidates.begin();
    double least = kInfinity;
    for (auto j = candidates.begin(); j != candidates.end(); ++j) {
      double sum = 0;
      double surplus = 0;  // Π(1 + s) − (1 + Σs), kept apart so that tiny shares still count.
      for (Index i = 0; i < rows(); ++i) {
        const double share = std::abs(coordinates(i, *j)) * h(*j) / sides(i, 0);
        surplus += share * (sum + surplus);
        sum += share;
      }
      if (!(surplus / (1 + sum) < least)) continue;
      least = surplus / (1 + sum);
      best = j;
    }
    const Index taken = *best;
    candidates.erase(best);
    return taken;
  }

  [[nodiscard]] Index nearest_to_an_axis() const {
    const Matrix sizes = absolute(balanced());
    Index nearest = 0;
    double least = kInfinity;
    for (Index j = 0; j < generators(); ++j) {
      const double* const entries = column(sizes, j);
      const double off_axis = norm1(entries, column_size(sizes)) - *std::max_element(entries, entries + rows());
      nearest = off_axis < least ? j : nearest;
      least = std::min(least, off_axis);
    }
    return nearest;
  }

  void absorb_in_axes(Index limit) {
    while (generators() + rows_with_error() > limit) dissolve(nearest_to_an_axis());
    const Index count = generators();
    M_ = tabulated<Matrix>(rows(), count + rows(), [&](Index i, Index j) {
      return j < count ? M_(i, j) : j - count == i ? 1.0 : 0.0;
    });
    h_.insert(h_.end(), error_.begin(), error_.end());
    keep_columns([&](Index j) { return h(j) != 0; });
  }

  Index dimension_;
  Matrix M_;
  std::vector<double> center_;
  std::vector<double> error_;
  std::vector<double> h_;
};

}  // namespace zonoloc::detail
