#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "run_folder/csv_output.hpp"
#include "run_folder/input_error.hpp"
#include "run_folder/state.hpp"
#include "run_folder/table.hpp"

/// What the readers of all kinds of rows do with the cells of a table's current row.
class RowCells {
 protected:
  using Columns = std::vector<Table::Column>;

  RowCells(Table& table, const Declaration& team) : table_(table), team_(team) {
    for (const Member& member : team.members) numbers_.emplace(member.name, numbers_.size());
  }

  /// A column that means something only to some teams. To the others, it is a spare one.
  Table::Column column_if(bool is_meant, const std::string& name) {
    return is_meant ? table_.column(name) : Table::Column{name, std::string::npos};
  }

  Table::Column named_column(const std::string& name) {
    Table::Column column = column_if(!name.empty(), name);
    if (!name.empty() && column.index == std::string::npos)
      table_.fail("needs the column " + in_quotes(name) + ", which team.json names");
    return column;
  }

  Columns named_columns(const std::vector<std::string>& names) {
    Columns columns;
    for (const std::string& name : names) columns.push_back(named_column(name));
    return columns;
  }

  /// As "vx", "vy" and in space "vz".
  Columns axes(const std::string& prefix) {
    Columns columns{table_.column(prefix + 'x'), table_.column(prefix + 'y')};
    (team_.dimensions == 3 ? columns : heights_).push_back(table_.column(prefix + 'z'));
    return columns;
  }

  [[nodiscard]] bool are_blank(const Columns& columns) const {
    return std::all_of(columns.begin(), columns.end(), [&](const auto& column) { return table_.is_blank(column); });
  }

  void refuse_values(const Columns& columns, const std::string& cause) const {
    for (const Table::Column& column : columns) {
      if (!table_.is_blank(column))
        table_.fail("has " + in_quotes(table_.text(column)) + " for " + in_quotes(column.name) + ", " + cause);
    }
  }

  void refuse_heights() const {
    if (!are_blank(heights_)) refuse_values(heights_, "but team.json has 2 dimensions");
  }

  /// None if team.json has no such member.
  [[nodiscard]] std::optional<std::size_t> find_member(std::string_view name) const {
    auto found = numbers_.find(name);
    if (found == numbers_.end() && name.substr(0, 1) == "'" && looks_like_formula(name.substr(1)))
      found = numbers_.find(name.substr(1));
    return found == numbers_.end() ? std::nullopt : std::optional(found->second);
  }

  [[nodiscard]] std::size_t member(const Table::Column& column) const {
    const std::string_view name = table_.required_text(column);
    if (const std::optional<std::size_t> found = find_member(name)) return *found;
    const bool has_accents = std::any_of(name.begin(), name.end(), [](unsigned char c) { return c > 127; });
    table_.fail(
        "names the unknown agent " + in_quotes(name) + ", which is not in team.json" +
        (has_accents ? "; if it looks the same there, the files encode its letters differently, so copy it over" : ""));
  }

  Vector3 vector_in(const Columns& columns) {
    Vector3 vector{};
    for (std::size_t i = 0; i < columns.size(); ++i) vector[i] = table_.number(columns[i]);
    return vector;
  }

  Table& table_;
  const Declaration& team_;

 private:
  std::map<std::string, std::size_t, std::less<>> numbers_;
  Columns heights_;  ///< The z columns of a planar run.
};
