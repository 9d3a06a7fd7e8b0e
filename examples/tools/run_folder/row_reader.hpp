#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "run_folder/heading_cells.hpp"
#include "run_folder/odometry_breaks.hpp"
#include "run_folder/range_cells.hpp"

/// Turns the current line of log.csv or truth.csv, which share their columns, into a row.
class RowReader : RowCells {
 public:
  enum class Layout {
    plain,
    with_quaternions,  ///< Its odometry needs them, so no earlier release can have read them as spare columns.
    wide,              ///< Only ranges, so its columns may have any name.
  };

  RowReader(Table& table, Roster& roster, Layout layout = Layout::plain)
      : RowCells(table, roster),
        time_(table.column("time")),
        agent_(table.column("agent")),
        position_(layout == Layout::wide ? Columns() : axes("")),
        velocity_(layout == Layout::wide ? Columns() : axes("v")),
        headings_(table, roster),
        layout_(layout) {}

  /// A row of truth.csv, or none if it has no position.
  std::optional<Row> state() {
    Row row = start(roster_.times.read(table_, time_));
    if (are_blank(position_)) return failed();
    append(row, position_);
    if (!are_blank(velocity_)) append(row, velocity_);
    headings_.read_optional(row, roster_.truth_frame.angle_unit);
    if (headings_.has_only_quaternions()) headings_.try_quaternion(row);
    return row;
  }

  /// A row of an estimator's track, or none if it has no position.
  std::optional<Row> estimate() {
    Row row = start(roster_.times.read_and_keep(table_, time_));
    if (are_blank(position_)) return failed();
    append(row, position_);
    return row;
  }

  /// A row of log.csv, or none if its measurement has failed.
  std::optional<Row> measurement() {
    if (!ranges_) find_log_columns();
    Row row = start(roster_.times.read_and_keep(table_, time_));
    const std::string kind = lower_case(table_.text(kind_));
    if (kind == "fix") read_fix_heading(row);
    const bool is_failed = has_failed(kind, row);
    if (kind == "odometry" && is_failed) reset_cells_.push_back({row.time, row.line, row.agent, {}, true});
    if (kind == "odometry" && reset_.index != std::string::npos && !(is_failed && table_.is_blank(reset_)))
      reset_cells_.push_back({row.time, row.line, row.agent, std::string(table_.text(reset_))});
    if (is_failed) return failed();
    if (kind == "fix")
      read_fix(row);
    else if (kind == "range")
      ranges_->read(row);
    else if (kind == "input")
      read_input(row);
    else if (kind == "odometry")
      read_odometry(row);
    else
      table_.fail("has the kind " + in_quotes(table_.text(kind_)) +
                  ", but the kinds are fix, range, input and odometry");

    const auto refuse = [&](const Columns& columns) {
      refuse_values(columns, "which a row of kind " + kind + " does not take");
    };
    const bool is_pose = row.kind == Kind::fix || row.kind == Kind::odometry;
    if (!is_pose && !are_blank(position_)) refuse(position_);
    if (!is_pose && roster_.members[row.agent].has_heading()) refuse({headings_.column()});
    if (row.kind != Kind::fix && !are_blank(velocity_)) refuse(velocity_);
    if (row.kind != Kind::range && !are_blank(ranges_->columns())) refuse(ranges_->columns());
    if (row.kind != Kind::input && !are_blank(acceleration_)) refuse(acceleration_);
    if (row.kind == Kind::fix || row.kind == Kind::range) read_stamp(row);
    return row;
  }

  /// Appends the ranges of a row of a wide log. `columns` has one for each member that is ranged.
  void wide_ranges(const std::map<std::size_t, Table::Column>& columns, std::vector<Row>& rows) {
    if (!ranges_) find_wide_columns();
    const double time = roster_.times.read_and_keep(table_, time_);
    const std::size_t agent = only_mover_ && table_.text(agent_).empty() ? *only_mover_ : member(agent_);
    for (const auto& [other, column] : columns) {
      if (table_.is_blank(column)) {
        if (other != agent) failed();
        continue;
      }
      Row& row = rows.emplace_back(Row{time, Kind::range, agent, other, {}, 0, table_.line()});
      ranges_->read_distance(row, column);
      read_stamp(row);
    }
  }

  [[nodiscard]] const std::vector<ResetCell>& reset_cells() const { return reset_cells_; }

  void add_notes(const TextFile& file, std::vector<std::string>& notes) const {
    table_.add_notes(notes);
    if (has_unnamed_speeds_) {
      notes.push_back(file.name + R"(: odometry without a pose has 'v' and 'omega'; to use them, declare "columns": )"
                                  R"({"speed": "v", "turn_rate": "omega"} in team.json)");
    }
    if (failures_ == 0) return;
    notes.push_back(file.name + ':' + std::to_string(first_failure_) + ": passed over " + std::to_string(failures_) +
                    (layout_ == Layout::wide ? " ranges that are" : " rows whose measurement is") + " empty or NaN");
  }

 private:
  [[nodiscard]] bool has_positions() const {
    return position_[0].index != std::string::npos || position_.back().index != std::string::npos;
  }

  /// A column that the header lacks is a mistake, and no failure.
  bool has_failed(const std::string& kind, const Row& row) {
    if (kind == "range") return ranges_->has_failed();
    const bool has_heading =
        row.heading || (roster_.members[row.agent].has_heading() && !table_.is_blank(headings_.column()));
    const bool is_blank = are_blank(position_) && are_blank(velocity_) && !has_heading;
    if (kind != "odometry") return kind == "fix" && has_positions() && is_blank;
    if (!speeds_.empty()) return is_blank && are_blank(speeds_);
    has_unnamed_speeds_ |= has_positions() && is_blank && table_.loose_number("v") && table_.loose_number("omega");
    return has_positions() && is_blank;
  }

  std::nullopt_t failed() {
    if (failures_++ == 0) first_failure_ = table_.line();
    return std::nullopt;
  }

  void read_stamp(Row& row) {
    if (table_.is_blank(stamp_)) return;
    const double time = roster_.times.read(table_, stamp_);
    if (time > row.time)
      table_.fail("was measured after its time: " + in_quotes(stamp_.name) + " is " + in_quotes(table_.text(stamp_)));
    if (time < row.time) row.measured_at = time;
  }

  Columns axes(const std::string& prefix) {
    Columns columns{table_.column(prefix + 'x'), table_.column(prefix + 'y')};
    (roster_.dimensions == 3 ? columns : heights_).push_back(table_.column(prefix + 'z'));
    return columns;
  }

  void find_log_columns() {
    kind_ = table_.column("kind");
    ranges_.emplace(table_, roster_, false);
    acceleration_ = axes("a");
    stamp_ = named_column(roster_.stamp_column);
    reset_ = named_column(roster_.reset_column);
    for (const std::string& name : roster_.fix_error_columns) fix_errors_.push_back(named_column(name));
    for (const std::string& name : roster_.speed_columns) speeds_.push_back(named_column(name));
    // Beside columns for a pose, a row without one has always been a failure, whatever else it has.
    if (speeds_.empty() && roster_.has_headings && !has_positions() && table_.has("v"))
      speeds_ = {table_.column("v"), table_.column("omega")};
  }

  void find_wide_columns() {
    ranges_.emplace(table_, roster_, true);
    stamp_ = named_column(roster_.stamp_column);
    const auto moves = [](const Member& member) { return member.moves(); };
    const std::vector<Member>& members = roster_.members;
    if (std::count_if(members.begin(), members.end(), moves) == 1)
      only_mover_ = static_cast<std::size_t>(std::find_if(members.begin(), members.end(), moves) - members.begin());
  }

  Row start(double time) {
    if (!are_blank(heights_)) refuse_values(heights_, "but team.json has 2 dimensions");
    const std::size_t agent = member(agent_);
    return {time, Kind::fix, agent, agent, {}, 0, table_.line()};
  }

  /// A quaternion counts only for a member that bounds the heading of its fixes.
  void read_fix_heading(Row& row) {
    const Member& agent = roster_.members[row.agent];
    headings_.read_optional(row, roster_.angle_unit);
    // Not wrapped, so that degrees can still be told from radians.
    if (row.heading && agent.compass_from_north) row.heading = M_PI / 2 - *row.heading;
    if (layout_ != Layout::with_quaternions) return;
    headings_.try_quaternion(row);
    if (agent.fix_error.size() <= roster_.dimensions) row.heading.reset();
  }

  void read_own_errors(Row& row) {
    for (std::size_t k = 0; k < fix_errors_.size(); ++k) {
      if (table_.is_blank(fix_errors_[k])) continue;
      row.own_errors[k] = table_.number(fix_errors_[k]);
      if (row.own_errors[k] > 0) continue;
      table_.fail("has " + in_quotes(table_.text(fix_errors_[k])) + " for " + in_quotes(fix_errors_[k].name) +
                  ", but a bound must be positive; if the receiver means that it has none, leave the cell empty");
    }
  }

  void read_fix(Row& row) {
    read_own_errors(row);
    for (std::size_t i = 0; i < 2 * roster_.dimensions; ++i) {
      const Table::Column& column = i < roster_.dimensions ? position_[i] : velocity_[i - roster_.dimensions];
      if (table_.is_blank(column)) continue;
      for (; row.count < i; ++row.count) row.gaps |= static_cast<std::uint8_t>(1U << row.count);
      row.values[row.count++] = table_.number(column);
    }
    if (row.count == 0 && !row.heading) append(row, position_);  // This names the column that is missing.
    const Member& agent = roster_.members[row.agent];
    const bool has_velocity = row.count > roster_.dimensions;
    bool is_bounded = !has_velocity || agent.has_velocity();
    for (std::size_t i = 0; i < (row.heading ? roster_.dimensions + 1 : row.count); ++i)
      is_bounded &= !std::isnan(fix_error_of(row, i, roster_)) || (i < roster_.dimensions && !row.has(i));
    if (is_bounded) return;
    table_.fail("is a fix of " + in_quotes(agent.name) + ", but team.json gives that agent no fix_error" +
                (agent.fix_error.empty() ? ""
                 : has_velocity          ? " for velocities"
                                         : " for the heading"));
  }

  void read_odometry(Row& row) {
    row.kind = Kind::odometry;
    const Member& agent = roster_.members[row.agent];
    if (!agent.has_heading())
      table_.fail("is odometry, but the model of " + in_quotes(agent.name) + " is not odometry");
    if (!agent.has_odometry)
      table_.fail("is odometry, but team.json gives " + in_quotes(agent.name) + " no position_error and heading_error");
    row.is_held = !speeds_.empty() && are_blank(position_) && table_.is_blank(headings_.column());
    if (row.is_held) {
      row.count = roster_.dimensions;
      row.values[Row::kSpeed] = table_.number(speeds_[0]);
      row.values[Row::kTurnRate] = table_.number(speeds_[1]) / roster_.angle_unit.per_base;
      return;
    }
    append(row, position_);
    headings_.read_required(row);
  }

  void read_input(Row& row) {
    row.kind = Kind::input;
    const Member& agent = roster_.members[row.agent];
    if (!agent.has_velocity())
      table_.fail("is an input for " + in_quotes(agent.name) +
                  ", which is no double_integrator or bounded_acceleration");
    append(row, acceleration_);
  }

  Table::Column time_, agent_, kind_{};
  Columns heights_;  ///< The z columns of a planar run.
  Columns position_, velocity_, acceleration_;
  HeadingCells headings_;
  std::optional<RangeCells> ranges_;  ///< Only a log has them.
  Layout layout_;
  Table::Column stamp_{}, reset_{};
  Columns fix_errors_, speeds_;
  std::optional<std::size_t> only_mover_;
  bool has_unnamed_speeds_ = false;
  std::vector<ResetCell> reset_cells_;
  std::size_t failures_ = 0;
  std::size_t first_failure_ = 0;
};
