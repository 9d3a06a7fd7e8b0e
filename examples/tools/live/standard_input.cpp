#include "live/standard_input.hpp"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cmath>
#include <system_error>

double steady_time() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

namespace {

[[noreturn]] void fail_to_read() {
  throw std::system_error(errno, std::generic_category(), "standard input: cannot be read");
}

bool is_ready(double patience) {
  pollfd input{STDIN_FILENO, POLLIN, 0};
  const int count = poll(&input, 1, static_cast<int>(std::ceil(1000 * std::max(patience, 0.0))));
  if (count < 0 && errno != EINTR) fail_to_read();
  return count > 0;
}

}  // namespace

std::string_view StandardInput::read(double patience) {
  if (const double now = steady_time(); !is_ready(0)) {
    last_empty_ = now;
    if (!is_ready(patience)) return {};
  }
  const double start = steady_time();
  const ssize_t size = ::read(STDIN_FILENO, buffer_.data(), buffer_.size());
  if (size < 0 && (errno == EINTR || errno == EAGAIN)) return {};
  if (size < 0) fail_to_read();
  const double now = steady_time();
  reception_ = {now, now - last_empty_};
  has_ended_ = size == 0;
  if (static_cast<std::size_t>(size) < buffer_.size()) last_empty_ = start;
  return {buffer_.data(), static_cast<std::size_t>(size)};
}
