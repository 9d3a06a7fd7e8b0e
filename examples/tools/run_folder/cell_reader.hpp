#pragma once

#include <cstddef>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

/// Without spaces, tabs and no-break spaces at either end.
std::string_view trimmed(std::string_view text);

std::string lower_case(std::string_view text);

/// Splits text into rows of trimmed cells. Cells may be quoted as in RFC 4180, and then may span lines.
class CellReader {
 public:
  CellReader(std::string_view text, std::size_t first_line, char separator)
      : rest_(text), next_line_(first_line), separator_(separator) {}

  /// Goes on with another text, even after a problem.
  void restart(std::string_view text, std::size_t first_line);

  /// False at the end of the text. A row that cannot be split sets problem().
  bool next();

  [[nodiscard]] const std::vector<std::string_view>& cells() const { return cells_; }
  [[nodiscard]] const char* problem() const { return problem_; }
  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] char separator() const { return separator_; }
  [[nodiscard]] bool lacks_line_end() const { return lacks_line_end_; }

 private:
  std::size_t read_quoted(std::string_view row, std::size_t start);

  std::string_view rest_;
  std::size_t next_line_;
  char separator_;
  std::size_t line_ = 0;
  const char* problem_ = nullptr;
  bool lacks_line_end_ = false;
  std::vector<std::string_view> cells_;
  std::deque<std::string> unquoted_;  ///< A deque, since cells point into these strings.
};
