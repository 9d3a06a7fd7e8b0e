#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "run_folder/cell_reader.hpp"
#include "run_folder/input_error.hpp"
#include "run_folder/text_file.hpp"

/// A CSV file as people save it, read row by row. The header is the first line that has the required columns, and
/// it also gives the separator. Every problem throws an InputError.
///
/// The table of a stream is given its lines one by one. It keeps none, and a problem concerns only its line.
class Table {
 public:
  struct Column {
    std::string name;
    std::size_t index;  ///< Past the last cell if the file has no such column.
  };

  /// The first required column holds a number in every row. The file must outlive the table.
  Table(const TextFile& file, const std::vector<std::string>& required);

  /// None if no line has those columns.
  static std::optional<Table> with_columns(const TextFile& file, const std::vector<std::string>& required);

  /// The table of a stream, if some separator makes a line a header that `is_header` accepts.
  static std::optional<Table> of_stream(const std::string& name, const TextLine& line,
                                        const std::function<bool(const Table&)>& is_header);

  /// These two do not count as a use of the column, and refuse nothing.
  [[nodiscard]] bool has(const std::string& name) const;
  [[nodiscard]] std::optional<double> loose_number(const std::string& name) const;

  Column column(const std::string& name);

  /// Moves to the next row that is not empty.
  bool next();
  /// For a stream: moves to a line, which must outlive the use of its cells. False if it is empty or a row of units.
  bool take(const TextLine& line);

  [[nodiscard]] std::size_t line() const { return reader_->line(); }
  [[nodiscard]] std::string_view text(const Column& column) const;
  [[nodiscard]] std::string_view required_text(const Column& column) const;
  /// Finite, with a decimal point or comma.
  double number(const Column& column, double limit = limits::kNumber);
  /// Empty or NaN, as drivers write a measurement that failed.
  [[nodiscard]] bool is_blank(const Column& column) const;
  [[noreturn]] void fail(const std::string& cause) const;

  /// Adds what was passed over: lines above the header, and columns that nobody asked for.
  void add_notes(std::vector<std::string>& notes) const;

 private:
  explicit Table(std::string name) : name_(std::move(name)) {}
  bool find_header(std::string_view file_text, const std::vector<std::string>& required);
  bool read_header(std::string_view rest, std::size_t line, char separator);
  void check_titles(std::string_view file_text, const Column& numeric) const;
  bool is_row();
  [[nodiscard]] bool is_row_of_units() const;
  void note_decimal_mark(std::string_view number, std::size_t mark);
  void check_decimal_mark() const;
  void weigh_decimal_mark(std::string_view number, std::size_t mark);

  std::string name_;
  bool is_stream_ = false;
  std::optional<CellReader> reader_;
  std::vector<std::string> header_;
  std::vector<bool> is_used_;
  std::size_t header_line_ = 0;
  std::size_t cell_count_ = 0;  ///< Of the header, with any unnamed columns at its end.
  std::size_t titles_ = 0;
  std::size_t numeric_ = 0;  ///< The index of the first required column.
  bool has_rows_ = false;
  std::string units_;  ///< A row of them under the header.
  bool may_be_cut_ = false;

  char decimal_mark_ = 0;
  std::string first_decimal_;
  std::size_t first_decimal_line_ = 0;
  bool mark_is_certain_ = false;     ///< Some number's mark cannot be a thousands separator.
  std::int64_t lead_of_points_ = 0;  ///< In a stream: how many more numbers have had a point than a comma.
};
