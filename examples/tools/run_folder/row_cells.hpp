#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "run_folder/csv_output.hpp"
#include "run_folder/input_error.hpp"
#include "run_folder/run.hpp"
#include "run_folder/table.hpp"

/// What the readers of all kinds of rows do with the cells of a table's current row.
class RowCells {
 protected:
  using Columns = std::vector<Table::Column>;

  RowCells(Table& table, Roster& roster) : table_(table), roster_(roster) {}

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

  [[nodiscard]] bool are_blank(const Columns& columns) const {
    return std::all_of(columns.begin(), columns.end(), [&](const auto& column) { return table_.is_blank(column); });
  }

  void refuse_values(const Columns& columns, const std::string& cause) const {
    for (const Table::Column& column : columns) {
      if (!table_.is_blank(column))
        table_.fail("has " + in_quotes(table_.text(column)) + " for " + in_quotes(column.name) + ", " + cause);
    }
  }

  [[nodiscard]] std::size_t member(const Table::Column& column) const {
    const std::string_view name = table_.required_text(column);
    auto found = roster_.by_name.find(name);
    if (found == roster_.by_name.end() && name[0] == '\'' && looks_like_formula(name.substr(1))) {
      found = roster_.by_name.find(name.substr(1));
    }
    if (found != roster_.by_name.end()) return found->second;
    const bool has_accents = std::any_of(name.begin(), name.end(), [](unsigned char c) { return c > 127; });
    table_.fail(
        "names the unknown agent " + in_quotes(name) + ", which is not in team.json" +
        (has_accents ? "; if it looks the same there, the files encode its letters differently, so copy it over" : ""));
  }

  void append(Row& row, const Columns& columns) {
    for (const Table::Column& column : columns) row.values.at(row.count++) = table_.number(column);
  }

  Table& table_;
  Roster& roster_;
};
