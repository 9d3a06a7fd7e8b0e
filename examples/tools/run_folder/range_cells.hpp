#pragma once

#include "run_folder/row_cells.hpp"

/// The columns of a range.
class RangeCells : RowCells {
 public:
  /// A wide log names the other member in its header, and has no bearings.
  RangeCells(Table& table, Roster& roster, bool is_wide) : RowCells(table, roster) {
    const bool has_antennas = roster.has_member([](const Member& member) { return member.has_antennas(); });
    other_ = column_if(!is_wide, "other");
    range_ = column_if(!is_wide, "range");
    bearing_ = column_if(!is_wide, "bearing");
    body_bearing_ = column_if(!is_wide && roster.has_headings, "body_bearing");
    antenna_ = column_if(has_antennas, "antenna");
    other_antenna_ = column_if(!is_wide && has_antennas, "other_antenna");
    errors_ = {named_column(roster.error_columns[0]), named_column(roster.error_columns[1])};
    all_ = {other_, range_, bearing_, body_bearing_, antenna_, other_antenna_};
  }

  /// Those that a row of another kind must leave empty.
  [[nodiscard]] const Columns& columns() const { return all_; }
  /// A column that the header lacks is a mistake, and no failure.
  [[nodiscard]] bool has_failed() const { return range_.index != std::string::npos && table_.is_blank(range_); }

  void read(Row& row) {
    row.kind = Kind::range;
    row.other = member(other_);
    read_distance(row, range_);
    if (!table_.is_blank(bearing_)) {
      if (roster_.dimensions == 3) table_.fail("has a bearing, but bearings work only in 2 dimensions");
      row.values[row.count++] = bearing(bearing_);
    }
    // In a team that mixes models, an agent without a heading has no use for this.
    if (roster_.members[row.agent].has_heading() && !table_.is_blank(body_bearing_))
      row.heading = bearing(body_bearing_);
  }

  /// For a row that has its other member.
  void read_distance(Row& row, const Table::Column& distance) {
    if (row.other == row.agent) table_.fail("is a range from an agent to itself");
    const auto metres = [&](const Table::Column& column) {
      return table_.number(column) / roster_.range_unit.per_base;
    };
    row.values[row.count++] = metres(distance);
    if (!are_blank(errors_)) row.error = {metres(errors_[0]), metres(errors_[1])};
    if (row.error && row.error->is_empty())
      table_.fail("has " + in_quotes(errors_[0].name) + " above " + in_quotes(errors_[1].name));
    row.antenna = antenna(roster_.members[row.agent], antenna_);
    row.other_antenna = antenna(roster_.members[row.other], other_antenna_);
  }

 private:
  /// A member's only antenna needs no name.
  [[nodiscard]] std::uint8_t antenna(const Member& member, const Table::Column& column) const {
    if (member.antennas.size() == 1 && table_.text(column).empty()) return 0;
    const std::string_view name = table_.required_text(column);
    for (std::size_t i = 0; i < member.antennas.size(); ++i) {
      if (member.antennas[i].name == name) return static_cast<std::uint8_t>(i);
    }
    table_.fail("names the antenna " + in_quotes(name) + ", which team.json does not give " + in_quotes(member.name));
  }

  double bearing(const Table::Column& column) {
    if (!roster_.bearing_error) table_.fail("has a bearing, but team.json has no bearing_error");
    return table_.number(column) / roster_.angle_unit.per_base;
  }

  Table::Column other_{}, range_{}, bearing_{}, body_bearing_{}, antenna_{}, other_antenna_{};
  Columns errors_, all_;
};
