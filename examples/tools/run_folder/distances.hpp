// Ranges and differences of arrival, for what checks and fits them alike.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <tuple>

#include "run_folder/row.hpp"

/// Each kind has its own bounds and its own noise.
enum DistanceKind : std::size_t { kRanges, kDifferences };
inline constexpr std::array<DistanceKind, 2> kDistanceKinds{kRanges, kDifferences};
template <class T>
using ByKind = std::array<T, 2>;

inline constexpr ByKind<const char*> kPluralOf{"ranges", "differences"};
inline constexpr ByKind<const char*> kBoundKeyOf{"range_error", "tdoa_error"};

/// Interval::whole() if the team declares none.
inline zonoloc::Interval common_bound(const Declaration& team, DistanceKind kind) {
  return kind == kRanges ? team.range_error : team.tdoa_error.value_or(zonoloc::Interval::whole());
}

inline void set_common_bound(Declaration& team, DistanceKind kind, zonoloc::Interval bound) {
  if (kind == kRanges)
    team.range_error = bound;
  else
    team.tdoa_error = bound;
}

/// The half-width of that bound, or else of the other kind's. A team.json has at least one.
inline double declared_radius(const Declaration& team, DistanceKind kind) {
  const zonoloc::Interval own = common_bound(team, kind);
  return radius_of(own.is_bounded() ? own : common_bound(team, kind == kRanges ? kDifferences : kRanges));
}

/// What can have a bound and a bias of its own: the member that is ranged, or a pair of beacons.
struct Source {
  std::size_t member = 0;
  std::optional<std::size_t> reference = {};  ///< Of a pair, the one that is declared first.

  [[nodiscard]] DistanceKind kind() const { return reference ? kDifferences : kRanges; }
  [[nodiscard]] bool has(std::size_t index) const { return member == index || reference == index; }
  [[nodiscard]] std::string name(const Declaration& team) const {
    return team.members[member].name + (reference ? " less " + team.members[*reference].name : "");
  }
  bool operator<(const Source& other) const {
    return std::tie(reference, member) < std::tie(other.reference, other.member);
  }
};

inline bool has_distances(const Row& row) {
  return row.as<RangeReading>() != nullptr || row.as<DifferenceReading>() != nullptr;
}

/// A view of a row that has_distances(): the distance along one leg, and for a difference less that along another.
class Distances {
 public:
  explicit Distances(const Row& row) : row_(row), difference_(row.as<DifferenceReading>()) {}

  [[nodiscard]] DistanceKind kind() const { return difference_ != nullptr ? kDifferences : kRanges; }
  [[nodiscard]] double measured() const {
    return difference_ != nullptr ? difference_->difference : row_.range().distance;
  }
  /// The far end of the first leg.
  [[nodiscard]] std::size_t other() const { return difference_ != nullptr ? difference_->other : row_.other(); }
  [[nodiscard]] const std::optional<zonoloc::Interval>& own_error() const {
    return difference_ != nullptr ? difference_->error : row_.range().error;
  }
  [[nodiscard]] zonoloc::Interval bound(const Declaration& team) const {
    return difference_ != nullptr ? team.error_of(*difference_) : team.error_of(row_.range());
  }
  /// What range_error_per_metre multiplies. It does not apply to a difference.
  [[nodiscard]] double length() const { return difference_ != nullptr ? 0 : measured(); }

  [[nodiscard]] Source source(const Declaration& team) const {
    if (difference_ == nullptr) return {ranged_member(row_.range(), team)};
    return {std::max(difference_->other, difference_->reference), std::min(difference_->other, difference_->reference)};
  }
  /// −1 for a difference that names its source the other way round.
  [[nodiscard]] double sign() const {
    return difference_ != nullptr && difference_->other < difference_->reference ? -1 : 1;
  }

  /// The legs of a difference only say which antennas they join.
  [[nodiscard]] RangeReading leg() const { return difference_ != nullptr ? leg_to(difference_->other) : row_.range(); }
  [[nodiscard]] std::optional<RangeReading> reference_leg() const {
    return difference_ != nullptr ? std::optional(leg_to(difference_->reference)) : std::nullopt;
  }

  /// A length like those of the legs: a range itself, or how far apart the beacons of a difference are.
  [[nodiscard]] double span(const Declaration& team) const {
    if (difference_ == nullptr) return measured();
    const auto& a = beacon_of(team.members[difference_->other]).position;
    const auto& b = beacon_of(team.members[difference_->reference]).position;
    return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
  }

 private:
  [[nodiscard]] RangeReading leg_to(std::size_t beacon) const {
    RangeReading range{difference_->agent, beacon};
    range.antenna = difference_->antenna;
    return range;
  }

  const Row& row_;
  const DifferenceReading* difference_;
};

inline bool is_of(DistanceKind kind, const Row& row) { return has_distances(row) && Distances(row).kind() == kind; }

/// Of a row that has_distances().
inline void add_to_measured(Row& row, double more) {
  if (auto* range = row.as<RangeReading>()) range->distance += more;
  if (auto* difference = row.as<DifferenceReading>()) difference->difference += more;
}

/// The diagonal of the box around the beacons.
inline double site_size(const Declaration& team) {
  double squared = 0;
  for (std::size_t i = 0; i < team.dimensions; ++i) {
    zonoloc::Interval span{HUGE_VAL, -HUGE_VAL};
    for (const Member& member : team.members) {
      if (!member.moves()) {
        const double place = beacon_of(member).position[i];
        span = {std::min(span.lower, place), std::max(span.upper, place)};
      }
    }
    squared += span.is_empty() ? 0 : std::pow(span.upper - span.lower, 2);
  }
  return std::sqrt(squared);
}
