#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

/// Something wrong in a user's file, as "file:line: cause" or "file: key: cause".
struct InputError : std::runtime_error {
  InputError(const std::string& file, const std::string& cause) : std::runtime_error(file + ": " + cause) {}
  InputError(const std::string& file, std::size_t line, const std::string& cause)
      : InputError(file + ':' + std::to_string(line), cause) {}
};

/// A user's text for a message: short, and harmless to a terminal.
inline std::string in_quotes(std::string_view text) {
  std::string result = "'";
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (result.size() > 60 && (byte & 0xC0U) != 0x80) return result + "...'";
    result += byte < 32 || byte == 127 ? '?' : c;
  }
  return result + "'";
}

namespace limits {
inline constexpr std::size_t kTableBytes = std::size_t{512} << 20U;
inline constexpr std::size_t kTeamBytes = std::size_t{16} << 20U;
inline constexpr std::size_t kLineBytes = std::size_t{64} << 10U;
inline constexpr double kNumber = 1e15;
/// Steps of double integrators in a log: this many, and as many again for every 5,000 rows.
inline constexpr double kModelSteps = 1e6;
}  // namespace limits
