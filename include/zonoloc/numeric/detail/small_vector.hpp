#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <type_traits>
#include <vector>

namespace zonoloc::detail {

/// Stands for a length that is known only at run time.
inline constexpr std::size_t kAnyLength = 0;

/// Loops over vectors of one length, which unroll if N gives it. The inner loops of the tight filter use these
/// because Eigen's expressions, once for each N, would double the compile time of a user's program.
template <std::size_t N>
class SmallVectors {
 public:
  template <class T = double>
  using Vector = std::conditional_t<N == kAnyLength, std::vector<T>, std::array<T, N>>;

  explicit SmallVectors(std::size_t length) : length_(length) {}

  [[nodiscard]] std::size_t n() const { return N == kAnyLength ? length_ : N; }

  template <class T = double>
  [[nodiscard]] Vector<T> zeros() const {
    if constexpr (N == kAnyLength) {
      return Vector<T>(length_);
    } else {
      return {};
    }
  }

  /// Calls visit(j) for each index.
  template <class Visit>
  void each(const Visit& visit) const {
    for (std::size_t j = 0; j < n(); ++j) visit(j);
  }

  [[nodiscard]] double dot(const double* a, const double* b) const {
    double sum = 0;
    for (std::size_t j = 0; j < n(); ++j) sum += a[j] * b[j];
    return sum;
  }

  [[nodiscard]] double norm1(const double* a) const {
    double sum = 0;
    for (std::size_t j = 0; j < n(); ++j) sum += std::abs(a[j]);
    return sum;
  }

  /// |weights|·sizes, where no weight on an infinite size counts as 0.
  [[nodiscard]] double weighted(const double* weights, const double* sizes) const {
    double sum = 0;
    for (std::size_t j = 0; j < n(); ++j) sum += std::abs(weights[j]) * sizes[j];
    if (!std::isnan(sum)) return sum;
    sum = 0;
    for (std::size_t j = 0; j < n(); ++j) sum += weights[j] == 0 ? 0 : std::abs(weights[j]) * sizes[j];
    return sum;
  }

  /// a −= factor·b
  void subtract(double* a, double factor, const double* b) const {
    for (std::size_t j = 0; j < n(); ++j) a[j] -= factor * b[j];
  }

  /// out = Mᵀ·x, for a square matrix that is stored by columns.
  void transposed_product(const double* matrix, const double* x, Vector<>& out) const {
    for (std::size_t j = 0; j < n(); ++j) out[j] = dot(matrix + j * n(), x);
  }

  /// Sets `out` to the outward normal of one of the 2n sides of a box.
  void side_normal(std::size_t side, Vector<>& out) const {
    each([&](std::size_t j) { out[j] = j != side / 2 ? 0 : side % 2 == 0 ? 1 : -1; });
  }

 private:
  std::size_t length_;
};

}  // namespace zonoloc::detail
