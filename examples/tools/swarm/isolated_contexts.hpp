#pragma once

#include <chrono>
#include <deque>
#include <future>
#include <system_error>
#include <thread>
#include <vector>
#include <zmq.hpp>

/// ZeroMQ contexts for one peer each.
///
/// ZeroMQ looks a host name up at every attempt to connect, and its context's I/O thread does nothing else until the
/// answer comes. In a context of its own, a slow name holds up only the peer that has it.
class IsolatedContexts {
 public:
  /// How long a closed socket may go on sending.
  static constexpr std::chrono::milliseconds kLinger{200};

  IsolatedContexts() = default;
  IsolatedContexts(const IsolatedContexts&) = delete;
  IsolatedContexts& operator=(const IsolatedContexts&) = delete;

  /// The sockets must be closed. A look-up cannot be cancelled, so a context that is in one is left to end by itself.
  ~IsolatedContexts() {
    const auto deadline = std::chrono::steady_clock::now() + 2 * kLinger;
    std::vector<std::future<void>> endings;
    for (zmq::context_t& context : contexts_) {
      std::packaged_task<void()> end([own = std::move(context)]() mutable { own.close(); });
      endings.push_back(end.get_future());
      try {
        std::thread(std::move(end)).detach();
      } catch (const std::system_error&) {
        endings.pop_back();  // The context has ended on this thread instead.
      }
    }
    for (const std::future<void>& ending : endings) ending.wait_until(deadline);
  }

  zmq::context_t& add() { return contexts_.emplace_back(); }

 private:
  std::deque<zmq::context_t> contexts_;
};
