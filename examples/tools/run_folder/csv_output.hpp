// Cells for the CSV files that the examples write.
#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <string>
#include <string_view>

/// The shortest text that reads back as x, without an exponent where that stays short.
inline std::string number_text(double x) {
  std::array<char, 32> text{};
  char* const end = text.data() + text.size();
  auto result = std::to_chars(text.data(), end, x, std::chars_format::fixed);
  if (result.ec != std::errc()) result = std::to_chars(text.data(), end, x);
  return {text.data(), result.ptr};
}

/// To four digits, for a message.
inline std::string figure(double x) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.4g", x);
  return text.data();
}

/// The shortest text for a double may lie on either side of it, so this prints the next one outward.
inline std::string bound_text(double bound, double outward) {
  return number_text(bound == std::round(bound) ? bound : std::nextafter(bound, outward));
}

inline bool looks_like_formula(std::string_view text) { return text.find_first_of("=+-@") == 0; }

/// Quoted where needed. An apostrophe keeps spreadsheets from running it as a formula.
inline std::string text_cell(std::string_view text) {
  std::string cell = looks_like_formula(text) ? "'" : "";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return text.find_first_of("\",;\t\n") == std::string_view::npos ? cell : '"' + cell + '"';
}
