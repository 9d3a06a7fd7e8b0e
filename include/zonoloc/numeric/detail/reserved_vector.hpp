#pragma once

#include <vector>

namespace zonoloc::detail {

/// A vector whose copies keep its capacity, so that a copied filter allocates no more than the original.
template <class T>
struct ReservedVector : std::vector<T> {
  ReservedVector() = default;
  ReservedVector(const ReservedVector& other) : std::vector<T>() {
    this->reserve(other.capacity());
    *this = other;
  }
  ReservedVector(ReservedVector&&) noexcept = default;
  ReservedVector& operator=(const ReservedVector&) = default;
  ReservedVector& operator=(ReservedVector&&) noexcept = default;
  ~ReservedVector() = default;
};

}  // namespace zonoloc::detail
