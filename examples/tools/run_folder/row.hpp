// A line of log.csv.
#pragma once

#include <cstddef>
#include <optional>
#include <variant>

#include "run_folder/team.hpp"

using zonoloc::DifferenceReading;
using zonoloc::FixReading;
using zonoloc::InputReading;
using zonoloc::OdometryReading;
using zonoloc::RangeReading;
using zonoloc::SpeedReading;

/// A measurement that is empty or NaN. A Localizer passes its reading over, which keeps its place among the outliers
/// and can tell of a reset.
struct Failure {
  zonoloc::Reading reading;
};

/// Asks where a member is.
struct Query {
  std::size_t agent;
};

/// What a quaternion says, in radians.
struct Attitude {
  double heading;
  double tilt;
};

struct Row {
  double time = 0;
  std::size_t line = 0;
  std::variant<zonoloc::Reading, Failure, Query> content;
  std::optional<double> stamp = {};  ///< As written, so perhaps wrong.
  std::optional<Attitude> attitude = {};

  /// Null for a failure or a query.
  [[nodiscard]] const zonoloc::Reading* reading() const { return std::get_if<zonoloc::Reading>(&content); }

  /// Null unless it is a reading of that kind.
  template <class Kind>
  [[nodiscard]] const Kind* as() const {
    return std::get_if<Kind>(reading());
  }
  template <class Kind>
  [[nodiscard]] Kind* as() {
    return std::get_if<Kind>(std::get_if<zonoloc::Reading>(&content));
  }

  /// Of a row that is known to be a range.
  [[nodiscard]] const RangeReading& range() const {
    return std::get<RangeReading>(std::get<zonoloc::Reading>(content));
  }

  /// Its reading, even a failed one. Null for a query.
  [[nodiscard]] const zonoloc::Reading* attempt() const {
    const Failure* const failure = std::get_if<Failure>(&content);
    return failure != nullptr ? &failure->reading : reading();
  }

  [[nodiscard]] bool has_failed() const { return std::holds_alternative<Failure>(content); }
  [[nodiscard]] bool is_odometry() const {
    return std::get_if<OdometryReading>(attempt()) != nullptr || std::get_if<SpeedReading>(attempt()) != nullptr;
  }

  [[nodiscard]] std::size_t agent() const {
    const zonoloc::Reading* const own = attempt();
    return own != nullptr ? zonoloc::agent_of(*own) : std::get<Query>(content).agent;
  }

  /// The far end of a range, and otherwise the agent itself.
  [[nodiscard]] std::size_t other() const {
    const auto* const range = as<RangeReading>();
    return range != nullptr ? range->other : agent();
  }
};

/// The best guess of when a row was measured, for comparing it with a truth.
inline double measuring_time(const Row& row, const Declaration& team) {
  const double stamp = row.stamp.value_or(row.time);
  return stamp <= row.time && stamp >= row.time - team.max_delay.value_or(HUGE_VAL) ? stamp : row.time;
}

/// The member whose own range_error a range would have.
inline std::size_t ranged_member(const RangeReading& range, const Declaration& team) {
  return team.members[range.agent].moves() || team.members[range.other].range_error ? range.other : range.agent;
}

/// The heading of a fix, anticlockwise from east. It is not wrapped, so that degrees can still be told from radians.
inline std::optional<double> heading_of(const FixReading& fix, const Declaration& team) {
  return fix.heading ? std::optional(team.members[fix.agent].conventions.heading_of(*fix.heading)) : std::nullopt;
}
