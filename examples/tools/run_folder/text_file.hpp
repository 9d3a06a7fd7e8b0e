#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

/// A file's contents, with the name that messages give it.
struct TextFile {
  std::string name;
  std::string text;  ///< UTF-8 without a byte-order mark, and with '\n' as the only line end.
};

/// Takes UTF-8, UTF-16 and UTF-32, and reads anything else as Windows-1252.
TextFile decode_text(std::string name, std::string bytes);

TextFile read_text(const std::filesystem::path& path, std::size_t most_bytes);

/// One line of a stream, without its end.
struct TextLine {
  std::string_view text;
  std::size_t number;
};

/// Cuts bytes into lines as they come, in bounded memory. It reads UTF-8 and Windows-1252, and any line ends.
class LineSplitter {
 public:
  /// Consumes `bytes` up to the next line end, and gives that line, which is valid until the next call. Of a line that
  /// is longer than the limit, it keeps just enough to show that.
  std::optional<TextLine> next(std::string_view& bytes);

 private:
  std::string unfinished_;
  std::string line_;
  std::size_t number_ = 0;
  bool follows_return_ = false;
};
