// Argument checks. Only an exception allocates.
#pragma once

#include <array>
#include <charconv>
#include <cstddef>
#include <cstdlib>
#include <stdexcept>
#include <type_traits>

#include "zonoloc/numeric/detail/platform.hpp"
#include "zonoloc/numeric/mistake_handler.hpp"

namespace zonoloc::detail {

/// The text of an error, which is cut off where it does not fit.
class ErrorText {
 public:
  void add(const char* text) {
    while (*text != 0 && size_ + 1 < characters_.size()) characters_[size_++] = *text++;
  }

  template <class Integer, class = std::enable_if_t<std::is_integral_v<Integer>>>
  void add(Integer number) {
    std::array<char, 24> digits{};  // With a sign and the final 0.
    std::to_chars(digits.data(), &digits.back(), number);
    add(digits.data());
  }

  [[nodiscard]] const char* c_str() const { return characters_.data(); }

 private:
  std::array<char, 256> characters_{};
  std::size_t size_ = 0;
};

/// Throws an Error whose text is made of these strings and integers. Without exceptions, the handler gets that text.
template <class Error, class... Parts>
[[noreturn]] ZONOLOC_COLD void fail(Parts... parts) {
  ErrorText text;
  text.add("zonoloc: ");
  (text.add(parts), ...);
#if ZONOLOC_HAS_EXCEPTIONS
  throw Error(text.c_str());
#else
  if (mistake_handler != nullptr) mistake_handler(text.c_str());
  std::abort();
#endif
}

template <class... Parts>
[[noreturn]] void reject(Parts... parts) {
  fail<std::invalid_argument>(parts...);
}

/// `message` names the argument and says what it must be.
inline void require(bool condition, const char* message) {
  if (!condition) reject(message);
}

inline void require_size(const char* what, long long actual, long long expected) {
  if (actual != expected) reject(what, " has size ", actual, ", expected ", expected);
}

}  // namespace zonoloc::detail
