#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "run_folder/heading_cells.hpp"
#include "run_folder/range_cells.hpp"
#include "run_folder/units.hpp"

/// Turns the current line of a log into rows. It looks at no other line, so a file and a stream are read alike.
class LogReader : RowCells {
 public:
  /// Whether a header is that of a wide log, which has no kinds, and a column for each member that is ranged.
  static bool is_wide(const Table& table, const Declaration& team);

  /// The table and the team must outlive it. This and read() throw InputError.
  LogReader(Table& table, const Declaration& team);

  /// Appends one row, or for a wide log one for each column of ranges. `time` is that of the line.
  void read(double time, TimeFormat& times, std::vector<Row>& rows);

  /// For a line that read() has refused: whose measurement it was, if that can be told.
  [[nodiscard]] std::optional<Failure> failure() const;

  /// Whether the line is a query, whatever else is wrong with it, and the name that it asks for.
  [[nodiscard]] bool is_query() const { return kind() == "query"; }
  [[nodiscard]] std::string_view agent_name() const { return table_.text(agent_); }

  /// Whether some row of odometry had speeds in spare columns, and no pose.
  [[nodiscard]] bool has_unnamed_speeds() const { return has_unnamed_speeds_; }

 private:
  [[nodiscard]] std::string kind() const { return lower_case(table_.text(kind_)); }
  [[nodiscard]] bool has_positions() const;
  [[nodiscard]] bool lacks_state(std::size_t agent) const;
  [[nodiscard]] std::size_t agent_or_only_mover() const;
  [[nodiscard]] std::optional<std::uint64_t> reset_count(bool has_failed) const;

  void find_wide_columns();
  void read_wide(double time, TimeFormat& times, std::vector<Row>& rows);
  void read_stamp(Row& row, TimeFormat& times);
  void read_fix(std::size_t agent, Row& row);
  std::optional<double> own_error(std::size_t index);
  void check_bounded(const FixReading& fix) const;
  void read_odometry(std::size_t agent, Row& row);
  InputReading read_input(std::size_t agent);
  void refuse_other_values(const Row& row) const;

  bool is_wide_;
  Table::Column agent_, kind_, stamp_, reset_{"", std::string::npos};
  Columns position_, velocity_, acceleration_, fix_errors_, speeds_;
  HeadingCells headings_;
  RangeCells ranges_;
  std::map<std::size_t, Table::Column> wide_columns_;  ///< By the member that they are named after.
  std::optional<std::size_t> only_mover_;
  bool has_unnamed_speeds_ = false;
};
