// Angles that are read in the wrong way.
#include <algorithm>

#include "calibration/figures.hpp"
#include "mix_ups/mix_ups.hpp"

namespace {

constexpr double kDegree = M_PI / 180;
/// With fewer, a better fit may be chance.
constexpr std::size_t kEnoughAngles = 8;
/// In radians. Angles that fit better than this need no explanation.
constexpr double kFarOff = 0.2;

struct Reading {
  double (*read)(double);
  const char* finding;
  bool is_part = false;  ///< Of a quaternion, which is within ±1 and tells an angle only up to its sign.
};

constexpr const char* kDegrees =
    R"(are in degrees. Declare "units": {"angle": "deg"}, which holds for all angles of log.csv.)";
constexpr const char* kPart =
    "are a part of a quaternion, and no angles. Name its four columns qx, qy, qz and qw, and leave out the heading.";

constexpr Reading kAsWritten{[](double x) { return x; }, ""};
constexpr Reading kInDegrees{[](double x) { return x * kDegree; }, kDegrees};
constexpr Reading kAsZ{[](double x) { return 2 * std::asin(x); }, kPart, true};
constexpr Reading kAsW{[](double x) { return 2 * std::acos(x); }, kPart, true};

/// An angle as it was written, and what it should be, perhaps but for a constant.
struct Angle {
  double time;
  double written;
  double expected;
};

using Angles = std::vector<Angle>;

/// The reading that fits far better than the angles as written, if one does. `misfit` gives the errors of a reading.
template <class Misfit>
const char* best_reading(const Angles& angles, std::initializer_list<Reading> readings, double allowed,
                         const Misfit& misfit) {
  const auto usual = [&](const Reading& reading) {
    const std::vector<double> errors = misfit(reading);
    return errors.size() < kEnoughAngles ? 0 : quantile(errors, 0.75);
  };
  const bool are_parts =
      std::all_of(angles.begin(), angles.end(), [](const Angle& angle) { return std::abs(angle.written) <= 1; });
  double least = usual(kAsWritten);
  if (least <= std::max(allowed, kFarOff)) return nullptr;
  least /= kFarBetter;
  const char* best = nullptr;
  for (const Reading& reading : readings) {
    const double error = reading.is_part && !are_parts ? HUGE_VAL : usual(reading);
    if (!(error < least)) continue;
    best = reading.finding;
    least = error / 2;  // A later reading is the less likely one.
  }
  return best;
}

/// Compares the turns over a few seconds, in which no odometry drifts far, modulo `period`.
const char* best_reading_of_turns(const Angles& angles, std::initializer_list<Reading> readings, double period) {
  constexpr double kSeconds = 3, kLeastTurn = 0.3;
  return best_reading(angles, readings, 0, [&](const Reading& reading) {
    std::vector<double> errors;
    for (std::size_t k = 0, later = 0; k < angles.size(); ++k) {
      while (later < angles.size() && angles[later].time < angles[k].time + kSeconds) ++later;
      if (later == angles.size() || angles[later].time > angles[k].time + 2 * kSeconds) continue;
      const double expected = std::remainder(angles[later].expected - angles[k].expected, period);
      if (std::abs(expected) < kLeastTurn) continue;
      const double turn = reading.read(angles[later].written) - reading.read(angles[k].written);
      const auto error = [&](double sign) { return std::abs(std::remainder(sign * turn - expected, period)); };
      errors.push_back(reading.is_part ? std::min(error(1), error(-1)) : error(1));
    }
    return errors;
  });
}

/// Most robots face along their way, forwards or back. That checks a track's headings against its own positions.
Angles against_travel(const std::vector<Row>& poses, const Member& member) {
  constexpr double kSeconds = 0.2, kLeastPace = 0.05;
  Angles angles;
  for (std::size_t k = 0, later = 0; k < poses.size(); ++k) {
    while (later < poses.size() && poses[later].time < poses[k].time + kSeconds) ++later;
    if (later == poses.size()) break;
    const Row& from = poses[k];
    const Row& to = poses[later];
    const Row& middle = poses[(k + later) / 2];
    if (!middle.heading || distance_between(from, to, 2) <= kLeastPace * member.max_speed * (to.time - from.time))
      continue;
    angles.push_back(
        {middle.time, *middle.heading, std::atan2(to.values[1] - from.values[1], to.values[0] - from.values[0])});
  }
  return angles;
}

Angles against(const Truth& reference, const std::vector<Row>& rows, const Roster& roster) {
  Angles angles;
  for (const Row& row : rows) {
    const std::optional<Row> state = reference.at(roster, row.agent, row.measuring_time());
    if (row.heading && state && state->heading) angles.push_back({row.time, *row.heading, *state->heading});
  }
  return angles;
}

std::vector<Row> rows_of(const Run& run, Kind kind, std::size_t member) {
  std::vector<Row> rows;
  std::copy_if(run.rows.begin(), run.rows.end(), std::back_inserter(rows),
               [&](const Row& row) { return row.kind == kind && row.agent == member && !row.is_reset; });
  return rows;
}

/// For a robot that does not face along its way: headings within ±360 that keep passing its top turn rate by far.
bool turn_like_degrees(const std::vector<Row>& poses, const Member& member) {
  std::vector<double> rates;
  double largest = 0;
  for (std::size_t k = 1; k < poses.size(); ++k) {
    const double turn = std::abs(*poses[k].heading - *poses[k - 1].heading);
    largest = std::max(largest, std::abs(*poses[k].heading));
    if (turn > 0 && poses[k].time > poses[k - 1].time)
      rates.push_back((turn - 2 * member.heading_error.jitter) / (poses[k].time - poses[k - 1].time));
  }
  if (rates.size() < kEnoughAngles || largest <= 2 * M_PI || largest > 360) return false;
  const double rate = quantile(rates, 0.75);
  return rate > 2 * kFarBetter * member.max_turn_rate && rate * kDegree <= member.max_turn_rate;
}

/// Turn rates that often pass both the top rate and a whole turn a second.
bool are_degrees_a_second(const std::vector<Row>& speeds, const Member& member) {
  std::vector<double> rates;
  for (const Row& row : speeds) {
    if (row.values[Row::kTurnRate] != 0) rates.push_back(std::abs(row.values[Row::kTurnRate]));
  }
  if (rates.size() < kEnoughAngles) return false;
  const double rate = quantile(rates, 0.9);
  return rate > std::max(2 * M_PI, member.max_turn_rate) && rate * kDegree <= member.max_turn_rate;
}

std::string line_on(const std::string& what, const Member& member, const char* finding) {
  return finding == nullptr ? "" : "  The headings of the " + what + " of " + member.name + ' ' + finding + '\n';
}

}  // namespace

std::string find_angle_units(const Run& run, const Truth* truth) {
  constexpr Reading kClockwise{[](double x) { return -x; },
                               "count clockwise, but its positions do not. Change their sign."};
  constexpr Reading kInRadians{[](double x) { return x / kDegree; },
                               R"(are in radians. Take "angle": "deg" out of team.json.)"};
  constexpr Reading kTrueDegrees{kInDegrees.read, R"(are in degrees. Declare "truth": {"angle": "deg"}.)"};
  const Roster& roster = run.roster;
  const Reading other_unit = roster.angle_unit.per_base == 1 ? kInDegrees : kInRadians;
  std::string findings;
  for (std::size_t i = 0; i < roster.members.size(); ++i) {
    const Member& member = roster.members[i];
    if (!member.has_heading()) continue;
    const auto by_travel = [&](const std::vector<Row>& poses, const Reading& unit) {
      return best_reading_of_turns(against_travel(poses, member), {unit, kClockwise, kAsZ, kAsW}, M_PI);
    };
    if (truth != nullptr)
      findings +=
          line_on("truth", member,
                  by_travel(truth->tracks[i], roster.truth_frame.angle_unit.per_base == 1 ? kTrueDegrees : kInRadians));
    const std::vector<Row> odometry = rows_of(run, Kind::odometry, i);
    if (odometry.empty()) continue;
    if (odometry.front().is_held) {
      if (are_degrees_a_second(odometry, member))
        findings += "  The turn rates of " + member.name + ' ' + kDegrees + '\n';
      continue;
    }
    const char* finding = by_travel(odometry, other_unit);
    if (finding == nullptr && truth != nullptr && findings.empty())
      finding = best_reading_of_turns(against(*truth, odometry, roster), {other_unit}, 2 * M_PI);
    if (finding == nullptr && turn_like_degrees(odometry, member)) finding = kDegrees;
    findings += line_on("odometry", member, finding);
  }
  std::vector<double> bearings;
  for (const Row& row : run.rows) {
    if (row.kind == Kind::range && row.count == 2) bearings.push_back(std::abs(row.values[1]));
    if (row.kind == Kind::range && row.heading) bearings.push_back(std::abs(*row.heading));
  }
  // Nobody lets a bearing run on past a full turn.
  if (bearings.size() >= kEnoughAngles && quantile(bearings, 0.75) > 2 * M_PI + 1)
    findings += std::string("  The bearings ") + kDegrees + '\n';
  return findings;
}

std::string find_compass(const Run& run, std::size_t member, const Truth& reference) {
  const Member& agent = run.roster.members[member];
  constexpr Reading kFromNorth{
      [](double x) { return M_PI / 2 - x; },
      R"(count clockwise from north. Declare "compass": "clockwise_from_north" on that agent.)"};
  constexpr Reading kFromEast{kFromNorth.read,
                              R"(count anticlockwise from east. Take the key "compass" off that agent.)"};
  constexpr Reading kAsOnACompass{
      [](double x) { return M_PI / 2 - x * kDegree; },
      R"(count degrees clockwise from north. Declare "compass": "clockwise_from_north" on that )"
      R"(agent, and "units": {"angle": "deg"}, which holds for all angles of log.csv.)"};
  // What has been read as from north is read again, as degrees.
  constexpr Reading kAlsoDegrees{[](double x) { return M_PI / 2 - (M_PI / 2 - x) * kDegree; }, kDegrees};
  const Angles angles = against(reference, rows_of(run, Kind::fix, member), run.roster);
  const auto misfit = [&](const Reading& reading) {
    std::vector<double> errors;
    for (const Angle& angle : angles) {
      const auto error = [&](double sign) {
        return std::abs(wrapped_angle(sign * reading.read(angle.written) - angle.expected));
      };
      errors.push_back(reading.is_part ? std::min(error(1), error(-1)) : error(1));
    }
    return errors;
  };
  const double allowed = agent.fix_error.back();
  return line_on("fixes", agent,
                 agent.compass_from_north
                     ? best_reading(angles, {kFromEast, kAlsoDegrees}, allowed, misfit)
                     : best_reading(angles, {kFromNorth, kInDegrees, kAsOnACompass, kAsZ, kAsW}, allowed, misfit));
}
