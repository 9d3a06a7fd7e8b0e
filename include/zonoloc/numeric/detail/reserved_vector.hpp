// Vectors for steps that must not allocate.
#pragma once

#include <cstddef>
#include <vector>

#include "zonoloc/numeric/detail/invariant.hpp"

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

/// One that starts empty, with all the room that it will ever need.
template <class T>
struct FixedVector : ReservedVector<T> {
  explicit FixedVector(std::size_t room) { this->reserve(room); }

  [[nodiscard]] bool is_full() const { return this->size() == this->capacity(); }

  void push_back(const T& value) {
    ZONOLOC_ASSERT(!is_full());
    std::vector<T>::push_back(value);
  }

  void append(const T* values, std::size_t count) {
    ZONOLOC_ASSERT(this->size() + count <= this->capacity());
    this->insert(this->end(), values, values + count);
  }

  void resize(std::size_t count) {
    ZONOLOC_ASSERT(count <= this->capacity());
    std::vector<T>::resize(count);
  }
};

}  // namespace zonoloc::detail
