#pragma once

#include <cstddef>
#include <vector>

#include "zonoloc/numeric/eigen.hpp"

namespace zonoloc::detail {

/// The dense matrix T of a simplex dictionary, basic = value − T·nonbasic.
///
/// It is stored in panels of eight rows. An exchange then streams through memory once while the pivot column and
/// the row norms stay in vector registers, at any optimization level that inlines Eigen.
class Tableau {
  static constexpr std::size_t kPanel = 8;
  static constexpr std::size_t kExtra = 3;  ///< Each panel starts with the values, weights and coefficients.
  using Lanes = Eigen::Array<double, kPanel, 1>;

 public:
  /// Fills the matrix and the values with zeros.
  void reset(std::size_t rows, std::size_t columns) {
    panels_ = (rows + kPanel - 1) / kPanel;
    stride_ = columns + kExtra;
    cells_.assign(panels_ * stride_, Lanes::Zero());
  }

  double& operator()(std::size_t row, std::size_t column) { return cell(row, column + kExtra); }
  double& value(std::size_t row) { return cell(row, 0); }
  /// 1 + the squared length of a row, as of the last exchange.
  double weight(std::size_t row) { return cell(row, 1); }

  double& coefficient(std::size_t row) { return cell(row, 2); }

  /// The sum over the rows of coefficient(row)·T(row, column).
  [[nodiscard]] double combination(std::size_t column) const {
    Lanes sum = Lanes::Zero();
    for (std::size_t p = 0; p < panels_; ++p) sum += cells_[p * stride_ + 2] * cells_[p * stride_ + kExtra + column];
    return sum.sum();
  }

  /// Updates the values for a nonbasic variable that moves by `step`.
  void move(std::size_t column, double step) {
    for (std::size_t p = 0; p < panels_; ++p) cells_[p * stride_] -= step * cells_[p * stride_ + kExtra + column];
  }

  void swap_columns(std::size_t a, std::size_t b) {
    for (std::size_t p = 0; p < panels_; ++p) cells_[p * stride_ + kExtra + a].swap(cells_[p * stride_ + kExtra + b]);
  }

  /// Swaps the roles of a basic and a nonbasic variable in the first `columns` columns, and leaves the values alone.
  /// Writes the new pivot row to `new_row`. Rows that do not change may be skipped, if their weights are already
  /// those of these columns.
  void exchange(std::size_t row, std::size_t column, std::size_t columns, double* new_row, bool skips_zeros = false) {
    const double inverse = 1 / (*this)(row, column);
    for (std::size_t j = 0; j < columns; ++j) new_row[j] = (*this)(row, j) * inverse;
    new_row[column] = inverse;
    // With the pivot column cleared and pivot − 1 as the pivot row's factor, one formula serves every entry.
    (*this)(row, column) -= 1;
    for (std::size_t p = 0; p < panels_; ++p) {
      Lanes* const panel = &cells_[p * stride_ + kExtra];
      const Lanes factors = panel[column];
      if (skips_zeros && (factors == 0).all()) continue;
      panel[column].setZero();
      Lanes weights = Lanes::Ones();
      for (std::size_t j = 0; j < columns; ++j) {
        const Lanes updated = panel[j] - factors * new_row[j];
        panel[j] = updated;
        weights += updated * updated;
      }
      cells_[p * stride_ + 1] = weights;
    }
    (*this)(row, column) = inverse;
  }

 private:
  double& cell(std::size_t row, std::size_t slot) { return cells_[row / kPanel * stride_ + slot].data()[row % kPanel]; }

  std::vector<Lanes> cells_;
  std::size_t panels_ = 0;
  std::size_t stride_ = 0;
};

}  // namespace zonoloc::detail
