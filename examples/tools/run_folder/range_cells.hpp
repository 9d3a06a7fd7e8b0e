#pragma once

#include "run_folder/row.hpp"
#include "run_folder/row_cells.hpp"

/// The columns of a range, and of a difference.
class RangeCells : RowCells {
 public:
  /// A wide log names the other member in its header, and has no bearings.
  RangeCells(Table& table, const Declaration& team, bool is_wide) : RowCells(table, team) {
    const bool has_antennas = has_member(team, [](const Member& member) { return !member.antennas.empty(); });
    other_ = column_if(!is_wide, "other");
    reference_ = column_if(!is_wide && team.tdoa_error, "reference");
    range_ = column_if(!is_wide, "range");
    bearing_ = column_if(!is_wide, "bearing");
    body_bearing_ = column_if(!is_wide && has_headings(team), "body_bearing");
    antenna_ = column_if(has_antennas, "antenna");
    other_antenna_ = column_if(!is_wide && has_antennas, "other_antenna");
    errors_ = named_columns(team.log_format.range_error_columns);
    all_ = {other_, reference_, range_, bearing_, body_bearing_, antenna_, other_antenna_};
  }

  /// Those that a row of another kind must leave empty.
  [[nodiscard]] const Columns& columns() const { return all_; }
  /// A column that the header lacks is a mistake, and no failure.
  [[nodiscard]] bool has_failed() const { return range_.index != std::string::npos && table_.is_blank(range_); }

  DifferenceReading read_difference(std::size_t agent) {
    if (!team_.tdoa_error) table_.fail("is a tdoa, but team.json has no tdoa_error");
    const DifferenceReading reading{agent,          member(other_), member(reference_),
                                    metres(range_), own_error(),    antenna(team_.members[agent], antenna_)};
    if (reading.other == reading.reference) table_.fail("is a tdoa with one anchor as both 'other' and 'reference'");
    if (!team_.members[agent].moves() || team_.members[reading.other].moves() ||
        team_.members[reading.reference].moves())
      table_.fail("is a tdoa, which needs an 'agent' that moves, and an 'other' and a 'reference' that are fixed");
    for (const Table::Column* column : {&bearing_, &body_bearing_, &other_antenna_}) {
      if (!table_.is_blank(*column)) refuse_values({*column}, "which a row of kind tdoa does not take");
    }
    return reading;
  }

  RangeReading read(std::size_t agent) {
    if (!table_.is_blank(reference_)) refuse_values({reference_}, "which a row of kind range does not take");
    RangeReading range = read_distance(agent, member(other_), range_);
    if (!table_.is_blank(bearing_)) {
      if (team_.dimensions == 3) table_.fail("has a bearing, but bearings work only in 2 dimensions");
      range.bearing = bearing(bearing_);
    }
    // In a team that mixes models, an agent without a heading has no use for this.
    if (team_.members[agent].has_heading() && !table_.is_blank(body_bearing_))
      range.body_bearing = bearing(body_bearing_);
    return range;
  }

  RangeReading read_distance(std::size_t agent, std::size_t other, const Table::Column& distance) {
    if (other == agent) table_.fail("is a range from an agent to itself");
    RangeReading range{agent, other, metres(distance), own_error()};
    if (!team_.error_of(range).is_bounded()) table_.fail("is a range, but team.json has no range_error");
    range.antenna = antenna(team_.members[agent], antenna_);
    range.other_antenna = antenna(team_.members[other], other_antenna_);
    return range;
  }

 private:
  double metres(const Table::Column& column) { return table_.number(column) / team_.log_format.range_unit.per_base; }

  std::optional<zonoloc::Interval> own_error() {
    if (are_blank(errors_)) return std::nullopt;
    const zonoloc::Interval error{metres(errors_[0]), metres(errors_[1])};
    if (error.is_empty()) table_.fail("has " + in_quotes(errors_[0].name) + " above " + in_quotes(errors_[1].name));
    return error;
  }

  /// A member's only antenna needs no name.
  [[nodiscard]] std::size_t antenna(const Member& member, const Table::Column& column) const {
    if (member.antennas.size() <= 1 && table_.text(column).empty()) return 0;
    const std::string_view name = table_.required_text(column);
    for (std::size_t i = 0; i < member.antennas.size(); ++i) {
      if (member.antennas[i].name == name) return i;
    }
    table_.fail("names the antenna " + in_quotes(name) + ", which team.json does not give " + in_quotes(member.name));
  }

  double bearing(const Table::Column& column) {
    if (!team_.bearing_error) table_.fail("has a bearing, but team.json has no bearing_error");
    return table_.number(column) / team_.log_format.angle_unit.per_base;
  }

  Table::Column other_{}, reference_{}, range_{}, bearing_{}, body_bearing_{}, antenna_{}, other_antenna_{};
  Columns errors_, all_;
};
