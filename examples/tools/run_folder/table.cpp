#include "run_folder/table.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#ifdef RUN_FOLDER_USES_FAST_FLOAT
#include <fast_float/fast_float.h>
#endif

namespace {

constexpr std::size_t kMostTitleLines = 100;
constexpr std::array<char, 4> kSeparators{',', ';', '\t', '|'};
constexpr const char* kAmbiguousMark =
    " may have a decimal mark or a thousands separator: save the file with commas between cells and decimal points";

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// std::from_chars, which libc++ 19 lacks for double.
std::from_chars_result parse_double(std::string_view text, double& value) {
#ifdef RUN_FOLDER_USES_FAST_FLOAT
  const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  // Its version 3 does not report an underflow.
  const bool underflows = value == 0 && text.find_first_of("123456789") < text.find_first_of("eE");
  return {end, error == std::errc() && underflows ? std::errc::result_out_of_range : error};
#else
  return std::from_chars(text.data(), text.data() + text.size(), value);
#endif
}

/// As in 1,234 or 12.345, but not 0.123 or 1234.567.
bool could_be_thousands(std::string_view number, std::size_t mark) {
  const std::size_t first = number.find_first_of("0123456789");
  return first < mark && mark - first <= 3 && number[first] != '0' && number.size() == mark + 4 &&
         std::all_of(number.begin() + static_cast<std::ptrdiff_t>(mark) + 1, number.end(), is_digit);
}

/// Whether a title is a name, with spaces perhaps for its underscores.
auto titled(const std::string& name) {
  return [&name](const std::string& title) {
    return std::equal(title.begin(), title.end(), name.begin(), name.end(),
                      [](char written, char meant) { return written == meant || (written == ' ' && meant == '_'); });
  };
}

}  // namespace

Table::Table(const TextFile& file, const std::vector<std::string>& required) : name_(file.name) {
  if (find_header(file.text, required)) return;
  std::string names;
  for (const std::string& name : required) names += (names.empty() ? "" : ", ") + in_quotes(name);
  throw InputError(file.name, 1, "has no header line with the columns " + names);
}

std::optional<Table> Table::with_columns(const TextFile& file, const std::vector<std::string>& required) {
  Table table(file.name);
  return table.find_header(file.text, required) ? std::optional(std::move(table)) : std::nullopt;
}

std::optional<Table> Table::of_stream(const std::string& name, const TextLine& line,
                                      const std::function<bool(const Table&)>& is_header) {
  if (line.text.empty()) return std::nullopt;
  Table table(name);
  table.is_stream_ = true;
  for (const char separator : kSeparators) {
    if (!table.read_header(line.text, line.number, separator) || !is_header(table)) continue;
    table.numeric_ = table.column("time").index;
    table.has_rows_ = !table.has("time");  // Without times, a row need have no number, and could pass for units.
    return table;
  }
  return std::nullopt;
}

bool Table::find_header(std::string_view file_text, const std::vector<std::string>& required) {
  const auto is_title = [&](const std::string& name) {
    return std::find(header_.begin(), header_.end(), name) != header_.end();
  };
  std::string_view rest = file_text;
  for (std::size_t line = 1; !rest.empty() && titles_ <= kMostTitleLines; ++line) {
    const std::string_view text = rest.substr(0, rest.find('\n'));
    if (text.size() > limits::kLineBytes) throw InputError(name_, line, "is longer than the limit of 64 KiB");
    if (text.find_first_not_of(" \t,;") != std::string_view::npos) {
      for (const char separator : kSeparators) {
        if (!read_header(rest, line, separator) || !std::all_of(required.begin(), required.end(), is_title)) continue;
        numeric_ = column(required.front()).index;
        check_titles(file_text, column(required.front()));
        return true;
      }
      ++titles_;
    }
    rest.remove_prefix(std::min(text.size() + 1, rest.size()));
  }
  return false;
}

bool Table::read_header(std::string_view rest, std::size_t line, char separator) {
  reader_.emplace(rest, line, separator).next();
  header_.clear();
  for (const std::string_view cell : reader_->cells()) header_.push_back(lower_case(cell));
  if (header_[0].compare(0, 1, "#") == 0)
    header_[0] = std::string(trimmed(header_[0].substr(1)));  // As NumPy writes it.
  cell_count_ = header_.size();
  while (header_.size() > 1 && header_.back().empty()) header_.pop_back();
  header_line_ = line;
  is_used_.assign(header_.size(), false);
  return reader_->problem() == nullptr;
}

/// Sorting a sheet can move its header below the data, which must not pass for a title.
void Table::check_titles(std::string_view file_text, const Column& numeric) const {
  std::string_view rest = file_text;
  for (std::size_t line = 1; line < header_line_; ++line) {
    const std::string_view text = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(text.size() + 1);
    CellReader title(text, line, reader_->separator());
    if (!title.next() || title.cells().size() <= numeric.index) continue;
    const auto filled =
        std::count_if(title.cells().begin(), title.cells().end(), [](auto cell) { return !cell.empty(); });
    const std::string_view cell = title.cells()[numeric.index];
    if (filled >= 4 && !cell.empty() && cell.find_first_not_of("0123456789.,+-eE") == std::string_view::npos) {
      throw InputError(name_, line,
                       "looks like data, but stands above the header on line " + std::to_string(header_line_));
    }
  }
}

bool Table::has(const std::string& name) const { return std::any_of(header_.begin(), header_.end(), titled(name)); }

std::optional<double> Table::loose_number(const std::string& name) const {
  if (std::count_if(header_.begin(), header_.end(), titled(name)) != 1) return std::nullopt;
  const auto index = std::find_if(header_.begin(), header_.end(), titled(name)) - header_.begin();
  std::string cell(text({name, static_cast<std::size_t>(index)}));
  std::replace(cell.begin(), cell.end(), ',', '.');
  double value = 0;
  const auto [end, error] = parse_double(cell, value);
  return error == std::errc() && end == cell.data() + cell.size() ? std::optional(value) : std::nullopt;
}

Table::Column Table::column(const std::string& name) {
  const auto is_named = titled(name);
  if (std::count_if(header_.begin(), header_.end(), is_named) > 1) {
    throw InputError(name_, header_line_, "has the column " + in_quotes(name) + " twice");
  }
  const auto index = static_cast<std::size_t>(std::find_if(header_.begin(), header_.end(), is_named) - header_.begin());
  if (index == header_.size()) return {name, std::string::npos};
  is_used_[index] = true;
  return {name, index};
}

bool Table::next() {
  while (reader_->next()) {
    if (is_row()) return true;
  }
  check_decimal_mark();
  return false;
}

bool Table::take(const TextLine& line) {
  reader_->restart(line.text, line.number);
  const bool has_cells = reader_->next();
  if (line.text.find('\0') != std::string_view::npos) fail("has a zero byte, so it is not text");
  return has_cells && is_row();
}

bool Table::is_row() {
  if (reader_->problem() != nullptr) fail(reader_->problem());
  const bool ends_file = !is_stream_ && reader_->lacks_line_end();
  const auto& cells = reader_->cells();
  const auto last = std::find_if(cells.rbegin(), cells.rend(), [](std::string_view cell) { return !cell.empty(); });
  if (last == cells.rend()) return false;
  if (static_cast<std::size_t>(cells.rend() - last) > header_.size()) {
    fail("has more cells than the header has columns; with decimal commas, separate cells by semicolons");
  }
  if (cells.size() < cell_count_ && ends_file) fail("is cut off: the file ends within this row");
  if (!std::exchange(has_rows_, true) && is_row_of_units()) {
    for (const std::string_view cell : cells)
      units_ += cell.empty() ? "" : (units_.empty() ? "" : " ") + std::string(cell);
    return false;
  }
  may_be_cut_ = ends_file && !cells.back().empty();
  return true;
}

/// It has no cell that starts like a number, and names a unit of time or length. Or it has only dashes.
bool Table::is_row_of_units() const {
  const auto& cells = reader_->cells();
  if (std::all_of(cells.begin(), cells.end(), [](std::string_view cell) { return cell.empty() || cell == "-"; }))
    return true;
  const auto is_number = [](std::string_view cell) {
    return cell.find_first_of("0123456789") < 2 && cell.find('/') == std::string_view::npos &&
           cell.find('^') == std::string_view::npos;
  };
  const auto is_length = [](std::string_view cell) {
    const std::size_t first = std::min(cell.find_first_not_of("[("), cell.size());
    const std::string_view name = cell.substr(first, cell.find_first_of("])") - first);
    return name == "m" || name == "cm" || name == "mm";
  };
  const bool names_time = numeric_ < cells.size() && cells[numeric_].find_first_of("sS") != std::string_view::npos;
  return (names_time || std::any_of(cells.begin(), cells.end(), is_length)) &&
         std::none_of(cells.begin(), cells.end(), is_number);
}

bool Table::is_blank(const Column& column) const {
  const std::string_view cell = text(column);
  if (cell.empty() || is_digit(cell.back())) return cell.empty();
  const std::string word = lower_case(cell.substr(cell[0] == '-' || cell[0] == '+' ? 1 : 0));
  return word == "nan" || word == "nan(ind)" || word == "na" || word == "n/a" || word == "#n/a" || word == "null" ||
         word == "none";
}

std::string_view Table::text(const Column& column) const {
  return column.index < reader_->cells().size() ? reader_->cells()[column.index] : std::string_view();
}

std::string_view Table::required_text(const Column& column) const {
  if (column.index == std::string::npos)
    fail("needs the column " + in_quotes(column.name) + ", which the header lacks");
  if (text(column).empty()) fail("has no value for " + in_quotes(column.name));
  return text(column);
}

double Table::number(const Column& column, double limit) {
  const std::string_view cell = required_text(column);
  constexpr std::string_view kMinusSign = "\xE2\x88\x92";
  std::string respelt;
  std::string_view digits = cell.substr(cell.size() > 1 && cell[0] == '+' && cell[1] != '-' ? 1 : 0);
  const auto mark = static_cast<std::size_t>(
      std::find_if(cell.begin(), cell.end(), [](char c) { return c == '.' || c == ','; }) - cell.begin());
  if (cell.substr(0, 3) == kMinusSign || (mark < cell.size() && cell[mark] == ',')) {
    respelt = cell.substr(0, 3) == kMinusSign ? '-' + std::string(cell.substr(3)) : std::string(digits);
    std::replace(respelt.begin(), respelt.end(), ',', '.');
    digits = respelt;
  }
  double value = 0;
  const auto [end, error] = parse_double(digits, value);
  const auto refuse = [&](const char* cause) { fail(in_quotes(column.name) + " is " + in_quotes(cell) + cause); };
  if (end != digits.data() + digits.size())
    refuse(", which is not a plain number without units or thousands separators");
  if (error != std::errc() || !(std::abs(value) <= limit)) refuse(", but must be finite and within ±1e15");
  if (mark < cell.size()) note_decimal_mark(cell, mark);
  return value;
}

void Table::note_decimal_mark(std::string_view number, std::size_t mark) {
  if (is_stream_) return weigh_decimal_mark(number, mark);
  if (decimal_mark_ == 0) {
    decimal_mark_ = number[mark];
    first_decimal_ = number;
    first_decimal_line_ = line();
  }
  if (number[mark] != decimal_mark_) {
    fail("has " + in_quotes(number) + ", but line " + std::to_string(first_decimal_line_) + " has " +
         in_quotes(first_decimal_) + ": use one decimal mark, and no thousands separators");
  }
  mark_is_certain_ = mark_is_certain_ || !could_be_thousands(number, mark);
}

/// Semicolons go with decimal commas, and other separators with points. The opposite needs evidence.
void Table::check_decimal_mark() const {
  if (decimal_mark_ == 0 || mark_is_certain_ || (decimal_mark_ == ',') == (reader_->separator() == ';')) return;
  throw InputError(name_, first_decimal_line_, in_quotes(first_decimal_) + kAmbiguousMark);
}

/// A stream cannot wait for evidence, and no garbled line may decide for all that follow. So a mark that could be a
/// thousands separator must be the one that most numbers so far have had.
void Table::weigh_decimal_mark(std::string_view number, std::size_t mark) {
  const bool has_points = lead_of_points_ == 0 ? reader_->separator() != ';' : lead_of_points_ > 0;
  const bool is_point = number[mark] == '.';
  if (is_point != has_points && could_be_thousands(number, mark)) fail(in_quotes(number) + kAmbiguousMark);
  lead_of_points_ += is_point ? 1 : -1;
}

void Table::fail(const std::string& cause) const { throw InputError(name_, line(), cause); }

void Table::add_notes(std::vector<std::string>& notes) const {
  if (titles_ > 0)
    notes.push_back(name_ + ": passed over the text above the header on line " + std::to_string(header_line_));
  if (!units_.empty()) {
    notes.push_back(name_ + ": passed over the row of units " + in_quotes(units_) +
                    "; only the key \"units\" of team.json sets them");
  }
  if (may_be_cut_) notes.push_back(name_ + ": the last row has no line end; check that its last value is complete");
  std::string unused;
  for (std::size_t i = 0; i < header_.size() && unused.size() < 400; ++i) {
    if (!is_used_[i]) unused += (unused.empty() ? "" : ", ") + in_quotes(header_[i]);
  }
  if (!unused.empty()) notes.push_back(name_ + ": did not use the columns " + unused);
}
