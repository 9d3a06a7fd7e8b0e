#pragma once

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <string>
#include <type_traits>
#include <utility>

#include "zonoloc/numeric/detail/require.hpp"
#include "zonoloc/numeric/eigen.hpp"

namespace zonoloc::detail {

/// A vector parameter that takes a row, a column or a list in braces, and throws for a wrong shape. Eigen's own
/// types would assert instead, and would read {2, 1} as a size.
template <class Scalar, int Size = Eigen::Dynamic>
class VectorArgument {
 public:
  using Vector = Eigen::Matrix<Scalar, Size, 1>;

  VectorArgument() : VectorArgument(std::initializer_list<Scalar>()) {}

  VectorArgument(std::initializer_list<Scalar> list) : size_(static_cast<Eigen::Index>(list.size())) {
    if (resize()) std::copy(list.begin(), list.end(), values_.data());
  }

  template <class Derived>
  VectorArgument(const Eigen::DenseBase<Derived>& vector)
      : size_(vector.size()), is_vector_(vector.rows() <= 1 || vector.cols() <= 1) {
    static_assert(std::is_same_v<typename Derived::Scalar, Scalar>, "a vector must have the same Scalar as its set");
    const auto& stored = vector.derived().eval();
    if (resize()) std::copy_n(stored.data(), size_, values_.data());
  }

  [[nodiscard]] Eigen::Index size() const { return size_; }

  /// The values, of which none is NaN.
  [[nodiscard]] const Vector& get(const char* name, Eigen::Index size) const {
    if (!is_vector_) reject(name, " must be a vector");
    require_size(name, size_, Size == Eigen::Dynamic ? size : Size);
    bool has_nan = false;
    for (Eigen::Index i = 0; i < values_.size(); ++i) has_nan |= std::isnan(values_.data()[i]);
    if (has_nan) reject(name, " must not be NaN");
    return values_;
  }

  [[nodiscard]] Vector&& take(const char* name, Eigen::Index size) {
    static_cast<void>(get(name, size));
    return std::move(values_);
  }

  [[nodiscard]] const Vector& finite(const char* name, Eigen::Index size) const {
    if (!all_finite(get(name, size))) reject(name, " must be finite");
    return values_;
  }

  [[nodiscard]] const Vector& not_negative(const char* name, Eigen::Index size) const {
    if (!none_negative(get(name, size))) reject(name, " must not be negative");
    return values_;
  }

 private:
  bool resize() {
    if constexpr (Size == Eigen::Dynamic) {
      values_.resize(size_);
    } else if (size_ != Size) {
      values_.setZero();
    }
    return size_ == values_.size();
  }

  Vector values_;
  Eigen::Index size_;
  bool is_vector_ = true;
};

}  // namespace zonoloc::detail
