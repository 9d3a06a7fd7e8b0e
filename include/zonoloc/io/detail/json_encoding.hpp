// JSON is UTF-8, but editors and shells on Windows also save it in UTF-16 and in their own code page.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace zonoloc::detail {

inline constexpr std::uint32_t kUnknownCharacter = 0xFFFD;

inline void append_utf8(std::uint32_t code, std::string& text) {
  if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) code = kUnknownCharacter;
  constexpr std::uint32_t kFirstBits[] = {0, 0xC0, 0xE0, 0xF0};
  unsigned more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(kFirstBits[more] | code >> 6 * more);
  while (more-- > 0) text += static_cast<char>(0x80U | (code >> 6 * more & 0x3FU));
}

/// From UTF-16 or UTF-32, whose units have 2 or 4 bytes.
inline std::string from_wide(std::string_view bytes, std::size_t width, bool is_big_endian) {
  const auto unit_at = [&](std::size_t start) {
    if (start + width > bytes.size()) return kUnknownCharacter;
    std::uint32_t unit = 0;
    for (std::size_t i = 0; i < width; ++i)
      unit = unit << 8U | static_cast<unsigned char>(bytes[start + (is_big_endian ? i : width - 1 - i)]);
    return unit;
  };
  std::string text;
  for (std::size_t start = 0; start < bytes.size(); start += width) {
    std::uint32_t code = unit_at(start);
    const bool is_pair = width == 2 && (code & 0xFC00U) == 0xD800 && (unit_at(start + 2) & 0xFC00U) == 0xDC00;
    if (is_pair) code = 0x10000 + ((code & 0x3FFU) << 10U | (unit_at(start += 2) & 0x3FFU));
    append_utf8(code, text);
  }
  return text;
}

/// The size of the character of UTF-8 at the start of some bytes, or 0 if there is none.
inline std::size_t size_of_character(std::string_view bytes) {
  const auto byte = [&](std::size_t i) { return i < bytes.size() ? static_cast<unsigned char>(bytes[i]) : 0U; };
  const std::size_t size = byte(0) < 0x80 ? 1 : byte(0) < 0xC2 ? 0 : byte(0) < 0xE0 ? 2 : byte(0) < 0xF0 ? 3 : 4;
  for (std::size_t i = 1; i < size; ++i) {
    if ((byte(i) & 0xC0U) != 0x80) return 0;
  }
  // These rule out forms that are too long, surrogates, and codes beyond Unicode.
  const unsigned start = byte(0) << 8U | byte(1);
  if (size == 3) return start >= 0xE0A0 && (start < 0xEDA0 || start >= 0xEE00) ? size : 0;
  return size < 4 || (start >= 0xF090 && start < 0xF490) ? size : 0;
}

inline std::uint32_t from_windows_1252(unsigned char byte) {
  constexpr std::u16string_view kFrom0x80 =
      u"\u20AC\uFFFD\u201A\u0192\u201E\u2026\u2020\u2021\u02C6\u2030\u0160\u2039\u0152\uFFFD\u017D\uFFFD"
      u"\uFFFD\u2018\u2019\u201C\u201D\u2022\u2013\u2014\u02DC\u2122\u0161\u203A\u0153\uFFFD\u017E\u0178";
  return byte >= 0x80 && byte < 0xA0 ? kFrom0x80[byte - 0x80U] : std::uint32_t{byte};
}

/// Each byte that is no part of UTF-8 counts as Windows-1252, unless the text is marked as UTF-8.
inline std::string from_narrow(std::string_view bytes, bool is_marked) {
  std::string text;
  while (!bytes.empty()) {
    const std::size_t size = size_of_character(bytes);
    text += bytes.substr(0, size);
    if (size == 0)
      append_utf8(is_marked ? kUnknownCharacter : from_windows_1252(static_cast<unsigned char>(bytes[0])), text);
    bytes.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return text;
}

/// A file's bytes as UTF-8, without the marks at its ends. A byte-order mark gives the encoding, and so does the zero
/// byte in an ASCII first letter.
inline std::string to_utf8(std::string_view bytes) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  constexpr char kEndOfDosFile = '\x1A';
  const auto starts_with = [&](std::string_view mark) { return bytes.substr(0, mark.size()) == mark; };
  const bool has_one_zero = bytes.size() > 1 && (bytes[0] == 0) != (bytes[1] == 0);
  std::string text;
  if (starts_with({"\xFF\xFE\0\0", 4}) || starts_with({"\0\0\xFE\xFF", 4}))
    text = from_wide(bytes, 4, bytes[0] == 0);
  else if (starts_with("\xFF\xFE") || starts_with("\xFE\xFF") || has_one_zero)
    text = from_wide(bytes, 2, bytes[0] == 0 || starts_with("\xFE\xFF"));
  else
    text = from_narrow(bytes, starts_with(kByteOrderMark));

  std::size_t marks = 0;
  while (text.compare(marks, kByteOrderMark.size(), kByteOrderMark) == 0) marks += kByteOrderMark.size();
  text.erase(0, marks);
  if (!text.empty() && text.back() == kEndOfDosFile) text.pop_back();
  if (text.find('\n') == std::string::npos) std::replace(text.begin(), text.end(), '\r', '\n');  // For lines' numbers.
  return text;
}

}  // namespace zonoloc::detail
