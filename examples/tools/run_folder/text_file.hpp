#pragma once

#include <filesystem>
#include <string>

/// A file's contents, with the name that messages give it.
struct TextFile {
  std::string name;
  std::string text;  ///< UTF-8 without a byte-order mark, and with '\n' as the only line end.
};

/// Takes UTF-8, UTF-16 and UTF-32, and reads anything else as Windows-1252.
TextFile decode_text(std::string name, std::string bytes);

TextFile read_text(const std::filesystem::path& path, std::size_t most_bytes);
