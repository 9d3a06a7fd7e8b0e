#pragma once

#include <string_view>

namespace zonoloc {

/// What became of a message that was read.
enum class DecodeStatus {
  ok,               ///< It was read whole.
  truncated,        ///< It is shorter than its header says.
  oversized,        ///< It is longer than its header says.
  corrupt,          ///< Its first byte or its checksum is wrong, or a field has a value that no sender writes.
  non_finite,       ///< It holds NaN or an infinity.
  unknown_version,  ///< It has a format that this release does not know.
  wrong_dimension,  ///< It is from the plane and was read in space, or the reverse.
};

/// The name of a status, as it is written here.
inline std::string_view to_string(DecodeStatus status) {
  constexpr std::string_view kNames[] = {"ok",         "truncated",       "oversized",      "corrupt",
                                         "non_finite", "unknown_version", "wrong_dimension"};
  return kNames[static_cast<int>(status)];
}

}  // namespace zonoloc
