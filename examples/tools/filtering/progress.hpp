#pragma once

#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <string>

/// Says on standard error what long work is doing. A terminal gets one line that changes, and a file a few lines.
class Progress {
 public:
  Progress() = default;
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  /// Short work stays silent.
  [[nodiscard]] bool is_due() const {
    return Clock::now() - last_shown_ >= std::chrono::milliseconds(is_terminal_ ? 500 : 3000);
  }

  void show(const std::string& text) {
    if (!is_due()) return;
    clear();
    last_shown_ = Clock::now();
    std::fprintf(stderr, is_terminal_ ? "%s\r" : "%s\n", text.c_str());
    shown_ = is_terminal_ ? static_cast<int>(text.size()) : 0;
  }

  void clear() {
    if (shown_ > 0) std::fprintf(stderr, "%*s\r", shown_, "");
    shown_ = 0;
  }

 private:
  using Clock = std::chrono::steady_clock;

  bool is_terminal_ = isatty(STDERR_FILENO) != 0;
  Clock::time_point last_shown_ = Clock::now();
  int shown_ = 0;  ///< Characters that are still on the terminal's line.
};
