#pragma once

#include <string_view>

namespace zonoloc {

enum class DecodeStatus { ok, truncated, oversized, corrupt, non_finite, unknown_version, wrong_dimension };

inline std::string_view to_string(DecodeStatus status) {
  constexpr std::string_view kNames[] = {"ok",         "truncated",       "oversized",      "corrupt",
                                         "non_finite", "unknown_version", "wrong_dimension"};
  return kNames[static_cast<int>(status)];
}

}  // namespace zonoloc
