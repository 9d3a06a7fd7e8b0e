#include "run_folder/text_file.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <string_view>
#include <utility>

#include "run_folder/input_error.hpp"

namespace {

using namespace std::string_view_literals;

/// Converts to UTF-8. Where the bytes stop being valid, `repair` gets the next `unit` of them, and gives their text.
template <class Repair>
std::string convert(const char* encoding, std::string& bytes, std::size_t unit, const Repair& repair) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw std::runtime_error(std::string("iconv lacks ") + encoding);
  std::string text;
  std::array<char, 1 << 14> buffer{};
  char* in = bytes.data();
  for (std::size_t left = bytes.size(); left > 0;) {
    char* out = buffer.data();
    std::size_t room = buffer.size();
    const bool is_invalid = iconv(converter, &in, &left, &out, &room) == static_cast<std::size_t>(-1) && errno != E2BIG;
    text.append(buffer.data(), out);
    if (!is_invalid) continue;
    text += repair(*in);
    in += std::min(unit, left);
    left -= std::min(unit, left);
  }
  iconv_close(converter);
  return text;
}

/// What fits no encoding becomes the replacement character, which no name or number matches.
std::string unknown_character(char /*byte*/) { return "\xEF\xBF\xBD"; }

/// Stray bytes in one column must not change how the names in another are read, so each is repaired alone.
std::string from_unmarked(std::string& bytes) {
  std::array<std::string, 128> windows_1252;
  return convert("UTF-8", bytes, 1, [&](char byte) {
    std::string& text = windows_1252[static_cast<unsigned char>(byte) % 128];
    std::string alone(1, byte);
    return text.empty() ? text = convert("CP1252", alone, 1, unknown_character) : text;
  });
}

/// The encoding that a byte-order mark gives, or that the zero byte in an ASCII first letter gives away.
const char* marked_encoding(std::string_view bytes) {
  const auto starts_with = [&](std::string_view mark) { return bytes.substr(0, mark.size()) == mark; };
  if (starts_with("\xEF\xBB\xBF")) return "UTF-8";
  if (starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

bool is_ascii(std::string_view bytes) {
  return std::all_of(bytes.begin(), bytes.end(), [](char c) { return (c & 0x80) == 0; });
}

/// Those of the byte order, and the end-of-file mark of DOS.
void remove_marks(std::string& text) {
  std::size_t marks = 0;
  while (text.compare(marks, 3, "\xEF\xBB\xBF") == 0) marks += 3;
  text.erase(0, marks);
  if (!text.empty() && text.back() == '\x1A') text.pop_back();
}

void unify_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  std::size_t size = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[size++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(size);
}

std::size_t line_at(const std::string& text, std::size_t offset) {
  return 1 + static_cast<std::size_t>(std::count(text.data(), text.data() + offset, '\n'));
}

}  // namespace

TextFile decode_text(std::string name, std::string bytes) {
  TextFile file{std::move(name), {}};
  const char* const encoding = marked_encoding(bytes);
  if (encoding == nullptr && is_ascii(bytes)) {
    file.text = std::move(bytes);
  } else if (encoding == nullptr) {
    file.text = from_unmarked(bytes);
  } else {
    file.text = convert(encoding, bytes, encoding[4] == '8' ? 1 : encoding[4] == '1' ? 2 : 4, unknown_character);
  }
  remove_marks(file.text);
  unify_line_ends(file.text);
  if (const std::size_t zero = file.text.find('\0'); zero != std::string::npos) {
    throw InputError(file.name, line_at(file.text, zero), "has a zero byte, so it is not a text file");
  }
  return file;
}

TextFile read_text(const std::filesystem::path& path, std::size_t most_bytes) {
  // Some standard libraries read a folder as an empty file.
  if (std::error_code ignored; std::filesystem::is_directory(path, ignored))
    throw InputError(path.string(), "cannot be read: it is a folder");
  const auto too_large = [&] {
    return InputError(path.string(), "is larger than the limit of " + std::to_string(most_bytes >> 20U) + " MiB");
  };
  std::error_code no_size;
  const std::uintmax_t size = std::filesystem::file_size(path, no_size);
  if (!no_size && size > most_bytes) throw too_large();

  std::ifstream in(path, std::ios::binary);
  if (!in) throw InputError(path.string(), std::string("cannot be opened: ") + std::strerror(errno));
  std::string bytes;
  bytes.reserve(no_size ? 0 : size);
  for (std::array<char, 1 << 16> buffer{}; in;) {
    in.read(buffer.data(), buffer.size());
    bytes.append(buffer.data(), static_cast<std::size_t>(in.gcount()));
    if (bytes.size() > most_bytes) throw too_large();
  }
  if (in.bad()) throw InputError(path.string(), std::string("cannot be read: ") + std::strerror(errno));
  return decode_text(path.string(), std::move(bytes));
}

std::optional<TextLine> LineSplitter::next(std::string_view& bytes) {
  // A line ends at its carriage return, since waiting for a line feed would hold it back.
  if (!bytes.empty() && std::exchange(follows_return_, false) && bytes.front() == '\n') bytes.remove_prefix(1);
  const auto length = static_cast<std::size_t>(
      std::find_if(bytes.begin(), bytes.end(), [](char c) { return c == '\n' || c == '\r'; }) - bytes.begin());
  unfinished_ += bytes.substr(0, std::min(length, limits::kLineBytes + 1 - unfinished_.size()));
  bytes.remove_prefix(length);
  if (bytes.empty()) return std::nullopt;
  follows_return_ = bytes.front() == '\r';
  bytes.remove_prefix(1);
  line_ = is_ascii(unfinished_) ? unfinished_ : from_unmarked(unfinished_);
  if (unfinished_.size() <= limits::kLineBytes) remove_marks(line_);
  unfinished_.clear();
  return TextLine{line_, ++number_};
}
