#include "run_folder/wide_log.hpp"

#include <algorithm>
#include <map>

#include "run_folder/row_reader.hpp"

namespace {

/// A header does not keep letter case, or spaces apart from underscores.
std::string as_title(const std::string& name) {
  std::string title = lower_case(name);
  std::replace(title.begin(), title.end(), ' ', '_');
  return title;
}

/// By the member that they are named after.
std::map<std::size_t, Table::Column> range_columns(Table& table, const Roster& roster) {
  std::map<std::size_t, Table::Column> columns;
  std::map<std::string, std::string> owners{{"time", "the time"}, {"agent", "the agent"}, {"antenna", "the antenna"}};
  if (!roster.stamp_column.empty()) owners.emplace(as_title(roster.stamp_column), "the time of measuring");
  for (std::size_t i = 0; i < roster.members.size(); ++i) {
    const std::string& name = roster.members[i].name;
    if (!table.has(as_title(name))) continue;
    const auto [owner, is_new] = owners.emplace(as_title(name), "the ranges to " + in_quotes(name));
    if (!is_new) {
      table.fail("has the column " + in_quotes(owner->first) + ", which could be " + owner->second +
                 " or the ranges to " + in_quotes(name) + "; rename that member");
    }
    columns.emplace(i, table.column(as_title(name)));
  }
  return columns;
}

}  // namespace

bool read_wide_log(const TextFile& file, Run& run) {
  std::optional<Table> table = Table::with_columns(file, {"time"});
  if (!table || table->has("kind") || (table->has("other") && table->has("range"))) return false;
  const std::map<std::size_t, Table::Column> columns = range_columns(*table, run.roster);
  if (columns.empty()) return false;
  RowReader reader(*table, run.roster, RowReader::Layout::wide);
  while (table->next()) reader.wide_ranges(columns, run.rows);
  if (run.rows.empty()) table->fail("has no range below the header that is not empty or NaN");
  reader.add_notes(file, run.notes);
  return true;
}
