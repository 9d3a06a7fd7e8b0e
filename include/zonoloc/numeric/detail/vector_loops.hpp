// Loops over long vectors. They go four entries at a time, which compilers vectorize at -O2 already, and they cost
// a program that does not use them none of the compile time of Eigen's expressions.
#pragma once

#include <cmath>
#include <cstddef>

namespace zonoloc::detail {

/// a += factor·b
inline void add_scaled(double* a, double factor, const double* b, std::size_t size) {
  std::size_t i = 0;
  for (; i + 4 <= size; i += 4) {
    const double sums[] = {a[i] + factor * b[i], a[i + 1] + factor * b[i + 1], a[i + 2] + factor * b[i + 2],
                           a[i + 3] + factor * b[i + 3]};
    a[i] = sums[0], a[i + 1] = sums[1], a[i + 2] = sums[2], a[i + 3] = sums[3];
  }
  for (; i < size; ++i) a[i] += factor * b[i];
}

inline double dot(const double* a, const double* b, std::size_t size) {
  double sums[] = {0, 0, 0, 0};
  std::size_t i = 0;
  for (; i + 4 <= size; i += 4) {
    sums[0] += a[i] * b[i], sums[1] += a[i + 1] * b[i + 1], sums[2] += a[i + 2] * b[i + 2],
        sums[3] += a[i + 3] * b[i + 3];
  }
  for (; i < size; ++i) sums[0] += a[i] * b[i];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

/// |a|·b
inline double abs_dot(const double* a, const double* b, std::size_t size) {
  double sum = 0;
  for (std::size_t i = 0; i < size; ++i) sum += std::abs(a[i]) * b[i];
  return sum;
}

inline double norm1(const double* a, std::size_t size) {
  double sums[] = {0, 0, 0, 0};
  std::size_t i = 0;
  for (; i + 4 <= size; i += 4)
    sums[0] += std::abs(a[i]), sums[1] += std::abs(a[i + 1]), sums[2] += std::abs(a[i + 2]),
        sums[3] += std::abs(a[i + 3]);
  for (; i < size; ++i) sums[0] += std::abs(a[i]);
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

}  // namespace zonoloc::detail
