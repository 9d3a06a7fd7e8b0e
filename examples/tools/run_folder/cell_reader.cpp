#include "run_folder/cell_reader.hpp"

#include <algorithm>

#include "run_folder/input_error.hpp"

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\xC2\xA0";
  while (!text.empty()) {
    if (text.front() == ' ' || text.front() == '\t')
      text.remove_prefix(1);
    else if (text.back() == ' ' || text.back() == '\t')
      text.remove_suffix(1);
    else if (text.front() == '\xC2' && text.substr(0, 2) == kNoBreakSpace)
      text.remove_prefix(2);
    else if (text.back() == '\xA0' && text.size() >= 2 && text.substr(text.size() - 2) == kNoBreakSpace)
      text.remove_suffix(2);
    else
      break;
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

void CellReader::restart(std::string_view text, std::size_t first_line) {
  rest_ = text;
  line_ = next_line_ = first_line;
  problem_ = nullptr;
  cells_.clear();
}

bool CellReader::next() {
  if (rest_.empty()) return false;
  cells_.clear();
  unquoted_.clear();
  line_ = next_line_++;
  const std::string_view row = rest_.substr(0, limits::kLineBytes + 1);
  std::size_t end = 0;
  for (std::size_t start = 0; problem_ == nullptr; start = end + 1) {
    end = start;
    while (end < row.size() && row[end] == ' ') ++end;
    const bool is_quoted = end < row.size() && row[end] == '"';
    if (is_quoted) start = end = read_quoted(row, end + 1);
    while (end < row.size() && row[end] != separator_ && row[end] != '\n') ++end;
    const std::string_view plain = trimmed(row.substr(start, end - start));
    if (is_quoted && !plain.empty()) problem_ = "has text after a closing quote";
    cells_.push_back(is_quoted ? trimmed(unquoted_.back()) : plain);
    if (end == row.size() || row[end] == '\n') break;
  }
  if (end > limits::kLineBytes && problem_ == nullptr) problem_ = "is longer than the limit of 64 KiB";
  lacks_line_end_ = end == rest_.size();
  rest_.remove_prefix(std::min(end + 1, rest_.size()));
  return true;
}

/// Returns the position after the closing quote.
std::size_t CellReader::read_quoted(std::string_view row, std::size_t start) {
  std::string& cell = unquoted_.emplace_back();
  for (std::size_t i = start; i < row.size(); ++i) {
    if (row[i] == '"' && row.substr(++i, 1) != "\"") return i;
    next_line_ += row[i] == '\n' ? 1 : 0;
    cell += row[i];
  }
  problem_ = row.size() > limits::kLineBytes ? "has a quote that is not closed within the limit of 64 KiB for a line"
                                             : "has a quote that is not closed";
  return row.size();
}
