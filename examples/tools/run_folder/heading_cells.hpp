#pragma once

#include <array>
#include <cmath>
#include <optional>

#include "run_folder/row.hpp"
#include "run_folder/table.hpp"
#include "zonoloc/filter/frames.hpp"

/// The columns that can give a row its heading: `heading`, or a quaternion.
///
/// A folder may have spare columns with a quaternion's names. So only a row that could not be read without one must
/// have a valid one.
class HeadingCells {
 public:
  HeadingCells(Table& table, const Declaration& team, const Unit& unit)
      : table_(table),
        per_radian_(unit.per_base),
        heading_(has_headings(team) ? table.column("heading") : Table::Column{"heading", std::string::npos}),
        has_quaternions_(table.has("qw")),
        has_only_quaternions_(has_quaternions_ && !table.has("heading")) {}

  [[nodiscard]] const Table::Column& column() const { return heading_; }
  /// Whether the file has a quaternion in place of a heading.
  [[nodiscard]] bool has_only_quaternions() const { return has_only_quaternions_; }
  /// For a row that must have a heading.
  [[nodiscard]] bool needs_quaternion() const { return has_quaternions_ && table_.is_blank(heading_); }

  double heading() { return table_.number(heading_) / per_radian_; }
  /// To a member without a heading, the column is a spare one.
  std::optional<double> heading_of(const Member& member) {
    return member.has_heading() && !table_.is_blank(heading_) ? std::optional(heading()) : std::nullopt;
  }

  Attitude attitude() {
    Quaternion parts{};
    for (std::size_t i = 0; i < parts.size(); ++i) parts[i] = table_.number(table_.column(kNames[i]));
    if (!is_unit(parts)) table_.fail("has a quaternion in 'qx', 'qy', 'qz' and 'qw' whose length is not 1");
    return attitude_of(parts);
  }

  /// None for whatever is no quaternion. This does not count as a use of the columns.
  [[nodiscard]] std::optional<Attitude> loose_attitude() const {
    Quaternion parts{};
    for (std::size_t i = 0; i < parts.size(); ++i) parts[i] = table_.loose_number(kNames[i]).value_or(NAN);
    return is_unit(parts) ? std::optional(attitude_of(parts)) : std::nullopt;
  }

  void count_quaternion_as_used() {
    for (const char* name : kNames) table_.column(name);
  }

 private:
  using Quaternion = std::array<double, 4>;
  static constexpr std::array<const char*, 4> kNames{"qx", "qy", "qz", "qw"};

  static double squared_length(const Quaternion& q) { return q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]; }
  /// As far as three digits can be.
  static bool is_unit(const Quaternion& q) { return std::abs(squared_length(q) - 1) <= 0.015; }

  static Attitude attitude_of(const Quaternion& q) {
    const auto [x, y, z, w] = q;
    return {zonoloc::pose_from_quaternion<2>({0, 0}, x, y, z, w).heading,
            2 * std::asin(std::sqrt((x * x + y * y) / squared_length(q)))};
  }

  Table& table_;
  double per_radian_;
  Table::Column heading_;
  bool has_quaternions_;
  bool has_only_quaternions_;
};
