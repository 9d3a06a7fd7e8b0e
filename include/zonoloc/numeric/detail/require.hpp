// Argument checks. They allocate only when they throw.
#pragma once

#include <stdexcept>
#include <string>

namespace zonoloc::detail {

[[noreturn]] inline void reject(const std::string& message) { throw std::invalid_argument("zonoloc: " + message); }

[[noreturn]] inline void reject(const char* message) { reject(std::string(message)); }

[[noreturn]] inline void reject(const char* name, const char* rule) { reject(std::string(name) + rule); }

[[noreturn]] inline void reject_size(const char* what, long long actual, long long expected) {
  reject(std::string(what) + " has size " + std::to_string(actual) + ", expected " + std::to_string(expected));
}

/// `message` names the argument and says what it must be.
inline void require(bool condition, const char* message) {
  if (!condition) reject(message);
}

inline void require_size(const char* what, long long actual, long long expected) {
  if (actual != expected) reject_size(what, actual, expected);
}

}  // namespace zonoloc::detail
