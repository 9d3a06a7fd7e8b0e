#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "run_folder/run.hpp"
#include "run_folder/table.hpp"
#include "zonoloc/filter/frames.hpp"

/// The columns that can give a row its heading: `heading`, or a quaternion.
///
/// A folder may have spare columns with a quaternion's names. So only a row that could not be read without one must
/// have a valid one.
class HeadingCells {
 public:
  HeadingCells(Table& table, const Roster& roster)
      : table_(table),
        roster_(roster),
        heading_(roster.has_headings ? table.column("heading") : Table::Column{"heading", std::string::npos}) {}

  [[nodiscard]] const Table::Column& column() const { return heading_; }
  /// Whether the file has a quaternion in place of a heading.
  [[nodiscard]] bool has_only_quaternions() const { return table_.has("qw") && !table_.has("heading"); }

  void read_optional(Row& row, const Unit& unit) {
    if (roster_.members[row.agent].has_heading() && !table_.is_blank(heading_)) row.heading = angle(unit);
  }

  void read_required(Row& row) {
    if (!table_.is_blank(heading_) || !table_.has("qw")) {
      row.heading = angle(roster_.angle_unit);
      return;
    }
    Quaternion parts{};
    for (std::size_t i = 0; i < parts.size(); ++i) parts[i] = table_.number(table_.column(kNames[i]));
    if (!is_unit(parts)) table_.fail("has a quaternion in 'qx', 'qy', 'qz' and 'qw' whose length is not 1");
    take(parts, row);
  }

  /// Passes over whatever is no quaternion.
  void try_quaternion(Row& row) {
    Quaternion parts{};
    for (std::size_t i = 0; i < parts.size(); ++i) parts[i] = table_.loose_number(kNames[i]).value_or(NAN);
    if (!is_unit(parts)) return;
    for (const char* name : kNames) table_.column(name);  // They are in use.
    take(parts, row);
  }

 private:
  using Quaternion = std::array<double, 4>;
  static constexpr std::array<const char*, 4> kNames{"qx", "qy", "qz", "qw"};

  static double squared_length(const Quaternion& q) { return q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]; }
  /// As far as three digits can be.
  static bool is_unit(const Quaternion& q) { return std::abs(squared_length(q) - 1) <= 0.015; }

  double angle(const Unit& unit) { return table_.number(heading_) / unit.per_base; }

  void take(const Quaternion& q, Row& row) const {
    const auto [x, y, z, w] = q;
    row.tilt = static_cast<float>(2 * std::asin(std::sqrt((x * x + y * y) / squared_length(q))));
    if (roster_.members[row.agent].has_heading())
      row.heading = zonoloc::pose_from_quaternion<2>({0, 0}, x, y, z, w).heading;
  }

  Table& table_;
  const Roster& roster_;
  Table::Column heading_;
};
