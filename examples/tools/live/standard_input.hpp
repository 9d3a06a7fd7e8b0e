#pragma once

#include <array>
#include <cstddef>
#include <string_view>

/// Seconds on the steady clock, as other programs on this computer read it.
double steady_time();

/// When bytes came, on the steady clock.
struct Reception {
  double time;
  double waited;  ///< The longest that they may have lain unread before that.
};

/// Reads standard input as its bytes come.
class StandardInput {
 public:
  /// What has come, after a wait of so many seconds at most. It is valid until the next call, and may be empty. Throws
  /// std::system_error.
  std::string_view read(double patience);

  [[nodiscard]] const Reception& reception() const { return reception_; }
  [[nodiscard]] bool has_ended() const { return has_ended_; }

 private:
  static constexpr std::size_t kBufferBytes = std::size_t{64} << 10U;

  std::array<char, kBufferBytes> buffer_{};
  double last_empty_ = steady_time();  ///< All that had come by then has been read.
  Reception reception_{};
  bool has_ended_ = false;
};
