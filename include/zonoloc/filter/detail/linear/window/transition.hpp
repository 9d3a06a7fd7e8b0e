#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "zonoloc/filter/detail/core/noise.hpp"
#include "zonoloc/numeric/detail/reserved_vector.hpp"
#include "zonoloc/numeric/detail/vector_loops.hpp"

namespace zonoloc::detail {

/// A linear filter takes every state to lie within ± this, so that even an unknown one has finite bounds, to which
/// a certificate can charge its rounding.
inline constexpr double kUnknown = 1e60;

/// The bounds that a linear filter works with.
inline Interval enclosed(Interval x) {
  return {std::abs(x.lower) < kUnknown ? x.lower : -kUnknown, std::abs(x.upper) < kUnknown ? x.upper : kUnknown};
}

/// The bounds that it reports. What a measurement leaves of kUnknown by rounding alone is still no bound.
inline Interval disclosed(Interval x) {
  return {std::abs(x.lower) < 1e30 ? x.lower : -kInfinity, std::abs(x.upper) < 1e30 ? x.upper : kInfinity};
}

/// Any number of steps as one: x' = Φ·x + shift + Z·ξ + e, with |ξ| ≤ 1 and |e| ≤ axes. Each entry of the true Φ is
/// within `doubt` of the stored one. This is a view of numbers that a Transitions owns; Real is double, const or not.
template <class Real>
class TransitionView {
 public:
  TransitionView(Real* numbers, std::size_t states) : numbers_(numbers), n_(states) {}
  template <class Other>
  TransitionView(const TransitionView<Other>& other) : TransitionView(other.data(), other.states()) {}

  /// The columns of Z. Those that are not needed are zero, and come last.
  static constexpr std::size_t generators_for(std::size_t states) { return states; }
  static constexpr std::size_t numbers_for(std::size_t n) { return (2 * n + 2 + generators_for(n)) * n + 1; }

  [[nodiscard]] Real* data() const { return numbers_; }
  [[nodiscard]] std::size_t states() const { return n_; }
  [[nodiscard]] Real* row(std::size_t i) const { return numbers_ + i * n_; }
  [[nodiscard]] Real* doubt(std::size_t i) const { return row(n_ + i); }
  [[nodiscard]] Real* shift() const { return row(2 * n_); }
  [[nodiscard]] Real* axes() const { return row(2 * n_ + 1); }
  [[nodiscard]] Real* generator(std::size_t k) const { return row(2 * n_ + 2 + k); }
  /// How many steps it stands for.
  [[nodiscard]] Real& span() const { return *generator(generators_for(n_)); }

  [[nodiscard]] std::size_t generators() const {
    std::size_t count = generators_for(n_);
    while (count > 0 && norm1(generator(count - 1), n_) == 0) --count;
    return count;
  }

  void assign(const TransitionView<const double>& other) const { std::copy_n(other.data(), numbers_for(n_), numbers_); }
  void clear() const { std::fill_n(numbers_, numbers_for(n_), 0.0); }

  /// A box around the image of an enclosed box.
  void map(const Interval* box, Interval* image) const {
    const std::size_t count = generators();
    for (std::size_t i = 0; i < n_; ++i) {
      IntervalSum sum(Interval::point(shift()[i]));
      double spread = axes()[i];
      for (std::size_t j = 0; j < n_; ++j) {
        if (row(i)[j] != 0) sum.add(row(i)[j], box[j]);
        spread += doubt(i)[j] * box[j].magnitude();
      }
      for (std::size_t k = 0; k < count; ++k) spread += std::abs(generator(k)[i]);
      spread = up(spread, static_cast<double>(1 + n_ + count));  // A product, and a sum for each term.
      image[i] = enclosed(sum.add(1, {-spread, spread}).result());
    }
  }

 private:
  Real* numbers_;
  std::size_t n_;
};

using Transition = TransitionView<double>;
using ConstTransition = TransitionView<const double>;

/// A list of transitions in one block of memory.
class Transitions {
 public:
  Transitions(std::size_t states, std::size_t capacity)
      : n_(states), stride_(Transition::numbers_for(states)), numbers_(capacity * stride_) {}

  [[nodiscard]] std::size_t size() const { return numbers_.size() / stride_; }
  Transition operator[](std::size_t index) { return {&numbers_[index * stride_], n_}; }
  ConstTransition operator[](std::size_t index) const { return {&numbers_[index * stride_], n_}; }

  /// Appends one that is all zeros.
  Transition add() {
    numbers_.resize(numbers_.size() + stride_);
    return (*this)[size() - 1];
  }

  void erase(std::size_t index) {
    const auto first = numbers_.begin() + static_cast<std::ptrdiff_t>(index * stride_);
    numbers_.erase(first, first + static_cast<std::ptrdiff_t>(stride_));
  }

  void clear() { numbers_.clear(); }

 private:
  std::size_t n_;
  std::size_t stride_;
  FixedVector<double> numbers_;
};

}  // namespace zonoloc::detail
