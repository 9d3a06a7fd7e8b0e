#include "run_folder/text_file.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <string_view>

#include "run_folder/input_error.hpp"

namespace {

using namespace std::string_view_literals;

/// Converts to UTF-8, and says whether all of the bytes were valid. If not, `text` ends where they stopped being so.
bool convert(const char* encoding, std::string& bytes, std::string& text) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw std::runtime_error(std::string("iconv lacks ") + encoding);
  text.clear();
  char* in = bytes.data();
  std::size_t left = bytes.size();
  for (bool has_more = true; has_more;) {
    std::array<char, 1 << 14> buffer{};
    char* out = buffer.data();
    std::size_t room = buffer.size();
    has_more = iconv(converter, &in, &left, &out, &room) == static_cast<std::size_t>(-1) && errno == E2BIG;
    text.append(buffer.data(), out);
  }
  iconv_close(converter);
  return left == 0;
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
  if (encoding == nullptr && std::all_of(bytes.begin(), bytes.end(), [](char c) { return (c & 0x80) == 0; })) {
    file.text = std::move(bytes);
  } else if (encoding != nullptr ? !convert(encoding, bytes, file.text)
                                 : !convert("UTF-8", bytes, file.text) && !convert("CP1252", bytes, file.text)) {
    throw InputError(
        file.name, line_at(file.text, file.text.size()),
        std::string("is not valid ") + (encoding != nullptr ? encoding : "UTF-8 or Windows-1252") + " text");
  }
  std::size_t marks = 0;
  while (file.text.compare(marks, 3, "\xEF\xBB\xBF") == 0) marks += 3;
  file.text.erase(0, marks);
  if (!file.text.empty() && file.text.back() == '\x1A') file.text.pop_back();  // The end-of-file mark of DOS.
  unify_line_ends(file.text);
  if (const std::size_t zero = file.text.find('\0'); zero != std::string::npos) {
    throw InputError(file.name, line_at(file.text, zero), "has a zero byte, so it is not a text file");
  }
  return file;
}

TextFile read_text(const std::filesystem::path& path, std::size_t most_bytes) {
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
