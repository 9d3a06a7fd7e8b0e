// What a mistake in a call leads to, in a build without exceptions.
#pragma once

#include <utility>

namespace zonoloc {

/// Gets the text that std::invalid_argument would have had, which is valid during the call. It must not return: it may
/// log, go to a safe state or reset the board. If it does return, the program aborts.
using MistakeHandler = void (*)(const char* message);

namespace detail {
inline MistakeHandler mistake_handler = nullptr;
}  // namespace detail

/// Replaces the handler for all threads, and returns the one before. Call it at start-up. With nullptr, which is the
/// default, a mistake just aborts. A build with exceptions throws instead, and never calls a handler.
inline MistakeHandler set_mistake_handler(MistakeHandler handler) {
  return std::exchange(detail::mistake_handler, handler);
}

}  // namespace zonoloc
