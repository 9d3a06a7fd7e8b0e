// What a localizer refuses: mistakes in a declaration throw, and readings that cannot be used get a receipt.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <variant>

#include "zonoloc/filter/posterior.hpp"
#include "zonoloc/localizer/answer.hpp"
#include "zonoloc/localizer/declaration.hpp"

namespace zonoloc::detail {

inline bool is_bound(double x) { return x >= 0 && is_moderate(x); }

template <class Value>
bool is_moderate_or_absent(const std::optional<Value>& x) {
  return !x || is_moderate(*x);
}

inline bool is_whole(Interval x) { return x.lower == -kInfinity && x.upper == kInfinity; }

inline bool are_two_beacons(std::size_t a, std::size_t b, const Declaration& team) {
  return a != b && std::max(a, b) < team.members.size() && !team.members[a].moves() && !team.members[b].moves();
}

inline bool has_antenna(const Declaration::Member& member, std::size_t antenna) {
  return antenna == 0 || antenna < member.antennas.size();
}

/// The agents check their models.
ZONOLOC_COLD inline void check(const Declaration& team, const Declaration::Member& member) {
  const auto demand = [&](bool condition, const char* what) {
    if (!condition) reject("member '", member.name.c_str(), "': ", what);
  };
  const auto fits_state = [&](std::size_t size) { return size == team.dimensions || size == team.states(member); };
  demand(is_moderate_or_absent(member.range_error), "range_error must be finite, with lower <= upper");
  demand(is_moderate_or_absent(member.height), "height must be finite, with lower <= upper");
  demand(!member.height || team.dimensions == 2, "height needs a team in the plane");
  demand(member.height.has_value() == team.members[0].height.has_value(), "every member needs a height, or none");
  demand(member.fix_error.empty() || fits_state(member.fix_error.size()),
         "fix_error must have the size of the position or of the state");
  demand(std::all_of(member.fix_error.begin(), member.fix_error.end(), is_bound),
         "fix_error must be finite and not negative");
  if (member.initial) {
    const auto size = static_cast<std::size_t>(member.initial->dimension());
    demand(member.has_heading() ? fits_state(size) : size == team.states(member),
           "initial must have the size of the state");
    demand(!member.initial->is_empty(), "initial must not be empty");
  }
  if (member.region) {
    const auto axes = static_cast<Eigen::Index>(team.dimensions);
    demand(member.moves() && member.region->dimension() == axes, "region must have the size of a position that moves");
    for (Eigen::Index i = 0; i < axes; ++i) {
      const Interval start = member.initial ? (*member.initial)[i] : Interval::whole();
      demand(!intersect((*member.region)[i], start).is_empty(), "region must not be empty, and must meet initial");
    }
  }
  for (const Declaration::Antenna& antenna : member.antennas)
    demand(is_moderate(antenna.offset), "the offset of an antenna must be finite");
  for (const double scale : {member.conventions.distance_scale, member.conventions.turn_scale})
    demand(scale > 0 && is_moderate(scale), "the scales of its odometry must be positive and finite");
  if (const auto* integrator = std::get_if<Declaration::DoubleIntegrator>(&member.motion))
    demand(integrator->noise.size() == team.states(member), "noise must have the size of the state");
}

ZONOLOC_COLD inline void check(const Declaration& team, int dimensions) {
  if (team.dimensions != static_cast<std::size_t>(dimensions))
    reject("the declaration has ", team.dimensions, " dimensions, but the Localizer ", dimensions);
  require(is_moderate(team.range_error) || is_whole(team.range_error),
          "range_error must be finite, with lower <= upper, as in {-0.1, 0.1}");
  require(is_moderate(team.range_error_per_metre), "range_error_per_metre must be finite, with lower <= upper");
  require(is_moderate_or_absent(team.bearing_error), "bearing_error must be finite, with lower <= upper");
  require(is_moderate_or_absent(team.tdoa_error), "tdoa_error must be finite, with lower <= upper");
  for (const Declaration::PairError& pair : team.tdoa_pairs) {
    require(are_two_beacons(pair.other, pair.reference, team), "each of tdoa_pairs must name two beacons");
    require(is_moderate(pair.error), "the error of each of tdoa_pairs must be finite, with lower <= upper");
  }
  require(team.fix_error_factor > 0 && is_moderate(team.fix_error_factor), "fix_error_factor must be positive");
  require(is_bound(team.max_delay.value_or(0)), "max_delay must be finite and not negative");
  for (const Declaration::Member& member : team.members) check(team, member);
}

/// What a fix read of one state of its member, which is in the model's order.
inline std::optional<double> value_of(const FixReading& fix, std::size_t state, const Declaration& team) {
  const Declaration::Member& member = team.members[fix.agent];
  if (state < team.dimensions) return fix.position[state];
  if (member.has_velocity()) return fix.velocity[state - team.dimensions];
  return fix.heading ? std::optional(member.conventions.heading_of(*fix.heading)) : std::nullopt;
}

// Each of these takes a reading whose agent is a member.

inline Receipt screen(const RangeReading& range, const Declaration& team) {
  if (range.other >= team.members.size() || !has_antenna(team.members[range.agent], range.antenna) ||
      !has_antenna(team.members[range.other], range.other_antenna) || (!range.error && is_whole(team.error_of(range))))
    return Receipt::undeclared;
  if (((range.bearing || range.body_bearing) && !team.bearing_error) || (range.bearing && team.dimensions != 2))
    return Receipt::undeclared;
  const bool is_valid = range.other != range.agent && is_moderate(range.distance) &&
                        is_moderate_or_absent(range.error) && is_moderate_or_absent(range.bearing) &&
                        is_moderate_or_absent(range.body_bearing);
  return is_valid ? Receipt::taken : Receipt::invalid;
}

inline Receipt screen(const DifferenceReading& measured, const Declaration& team) {
  const Declaration::Member& member = team.members[measured.agent];
  if (!is_moderate(measured.difference) || !is_moderate_or_absent(measured.error)) return Receipt::invalid;
  const bool is_declared = member.moves() && are_two_beacons(measured.other, measured.reference, team) &&
                           has_antenna(member, measured.antenna) && !is_whole(team.error_of(measured));
  return is_declared ? Receipt::taken : Receipt::undeclared;
}

inline Receipt screen(const FixReading& fix, const Declaration& team) {
  const Declaration::Member& member = team.members[fix.agent];
  const bool has_velocity = fix.velocity[0] || fix.velocity[1] || (team.dimensions == 3 && fix.velocity[2]);
  if (!member.moves() || (has_velocity && !member.has_velocity()) || (fix.heading && !member.has_heading()))
    return Receipt::undeclared;
  // A receiver that states an accuracy of 0 means that it has none.
  if (!(fix.level_error.value_or(1) > 0 && fix.height_error.value_or(1) > 0)) return Receipt::invalid;
  bool has_value = false;
  for (std::size_t state = 0; state < team.states(member); ++state) {
    const std::optional<double> value = value_of(fix, state, team);
    if (!value) continue;
    const std::optional<double> error = team.fix_error_of(fix, state);
    if (!error) return Receipt::undeclared;
    if (!is_moderate(*value) || !is_moderate(*error)) return Receipt::invalid;
    has_value = true;
  }
  return has_value ? Receipt::taken : Receipt::invalid;
}

inline Receipt screen(const InputReading& input, const Declaration& team) {
  if (!team.members[input.agent].has_velocity()) return Receipt::undeclared;
  const auto size = static_cast<std::ptrdiff_t>(team.dimensions);
  return is_moderate(input.acceleration.data(), size) ? Receipt::taken : Receipt::invalid;
}

inline bool takes_odometry(const Declaration::Member& member) { return member.has_heading() && member.has_odometry; }

inline Receipt screen(const OdometryReading& pose, const Declaration& team) {
  if (!takes_odometry(team.members[pose.agent])) return Receipt::undeclared;
  const auto size = static_cast<std::ptrdiff_t>(team.dimensions);
  return is_moderate(pose.position.data(), size) && is_moderate(pose.heading) ? Receipt::taken : Receipt::invalid;
}

inline Receipt screen(const SpeedReading& speeds, const Declaration& team) {
  if (!takes_odometry(team.members[speeds.agent])) return Receipt::undeclared;
  return is_moderate(speeds.speed) && is_moderate(speeds.turn_rate) ? Receipt::taken : Receipt::invalid;
}

template <int Dim>
bool is_usable(const Posterior<Dim>& posterior) {
  return is_moderate(posterior.time) && posterior.max_speed >= 0 && is_moderate(posterior.antenna) &&
         is_tilt(posterior.max_tilt);
}

}  // namespace zonoloc::detail
