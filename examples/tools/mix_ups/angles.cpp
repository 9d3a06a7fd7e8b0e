// Angles that are read in the wrong way.
#include <algorithm>

#include "calibration/figures.hpp"
#include "mix_ups/mix_ups.hpp"
#include "run_folder/odometry.hpp"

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
Angles against_travel(const std::vector<State>& poses, const MotionBounds& motion) {
  constexpr double kSeconds = 0.2, kLeastPace = 0.05;
  Angles angles;
  for (std::size_t k = 0, later = 0; k < poses.size(); ++k) {
    while (later < poses.size() && poses[later].time < poses[k].time + kSeconds) ++later;
    if (later == poses.size()) break;
    const State& from = poses[k];
    const State& to = poses[later];
    const State& middle = poses[(k + later) / 2];
    if (!middle.heading || distance_between(from, to, 2) <= kLeastPace * motion.max_speed * (to.time - from.time))
      continue;
    angles.push_back({middle.time, *middle.heading,
                      std::atan2(to.position[1] - from.position[1], to.position[0] - from.position[0])});
  }
  return angles;
}

Angles against(const Truth& reference, const std::vector<State>& poses, const Declaration& team) {
  Angles angles;
  for (const State& pose : poses) {
    const std::optional<State> state = reference.at(team, pose.agent, pose.time);
    if (pose.heading && state && state->heading) angles.push_back({pose.time, *pose.heading, *state->heading});
  }
  return angles;
}

/// Of a member's odometry, without those that follow a reset.
std::vector<State> poses_of(const Run& run, std::size_t member) {
  std::vector<State> poses;
  for (const OdometrySample& sample : odometry_samples(run, member)) {
    if (!sample.is_reset) poses.push_back(sample);
  }
  return poses;
}

/// The headings of a member's fixes.
std::vector<State> compass_of(const Run& run, std::size_t member) {
  std::vector<State> poses;
  for (const Row& row : run.rows) {
    if (const auto* fix = row.as<FixReading>(); fix != nullptr && fix->agent == member)
      poses.push_back({measuring_time(row, run.team), member, {}, heading_of(*fix, run.team)});
  }
  return poses;
}

/// Their sizes, if a member's odometry comes as speeds.
std::vector<double> turn_rates_of(const Run& run, std::size_t member) {
  std::vector<double> rates;
  for (const Row& row : run.rows) {
    if (const auto* speeds = row.as<SpeedReading>(); speeds != nullptr && speeds->agent == member)
      rates.push_back(run.team.members[member].conventions.turn_scale * std::abs(speeds->turn_rate));
  }
  return rates;
}

/// For a robot that does not face along its way: headings within ±360 that keep passing its top turn rate by far.
bool turn_like_degrees(const std::vector<State>& poses, const MotionBounds& motion) {
  std::vector<double> rates;
  double largest = 0;
  for (std::size_t k = 1; k < poses.size(); ++k) {
    const double turn = std::abs(*poses[k].heading - *poses[k - 1].heading);
    largest = std::max(largest, std::abs(*poses[k].heading));
    if (turn > 0 && poses[k].time > poses[k - 1].time)
      rates.push_back((turn - 2 * motion.heading_error.jitter) / (poses[k].time - poses[k - 1].time));
  }
  if (rates.size() < kEnoughAngles || largest <= 2 * M_PI || largest > 360) return false;
  const double rate = quantile(rates, 0.75);
  return rate > 2 * kFarBetter * motion.max_turn_rate && rate * kDegree <= motion.max_turn_rate;
}

/// Turn rates that often pass both the top rate and a whole turn a second.
bool are_degrees_a_second(std::vector<double> rates, const MotionBounds& motion) {
  rates.erase(std::remove(rates.begin(), rates.end(), 0), rates.end());
  if (rates.size() < kEnoughAngles) return false;
  const double rate = quantile(rates, 0.9);
  return rate > std::max(2 * M_PI, motion.max_turn_rate) && rate * kDegree <= motion.max_turn_rate;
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
  const Declaration& team = run.team;
  const Reading other_unit = team.log_format.angle_unit.per_base == 1 ? kInDegrees : kInRadians;
  std::string findings;
  for (std::size_t i = 0; i < team.members.size(); ++i) {
    const Member& member = team.members[i];
    if (!member.has_heading()) continue;
    const MotionBounds motion = motion_of(member);
    const auto by_travel = [&](const std::vector<State>& poses, const Reading& unit) {
      return best_reading_of_turns(against_travel(poses, motion), {unit, kClockwise, kAsZ, kAsW}, M_PI);
    };
    if (truth != nullptr)
      findings += line_on(
          "truth", member,
          by_travel(truth->tracks[i], team.log_format.truth.angle_unit.per_base == 1 ? kTrueDegrees : kInRadians));
    if (const std::vector<double> rates = turn_rates_of(run, i); !rates.empty()) {
      if (are_degrees_a_second(rates, motion)) findings += "  The turn rates of " + member.name + ' ' + kDegrees + '\n';
      continue;
    }
    const std::vector<State> odometry = poses_of(run, i);
    const char* finding = by_travel(odometry, other_unit);
    if (finding == nullptr && truth != nullptr && findings.empty())
      finding = best_reading_of_turns(against(*truth, odometry, team), {other_unit}, 2 * M_PI);
    if (finding == nullptr && turn_like_degrees(odometry, motion)) finding = kDegrees;
    findings += line_on("odometry", member, finding);
  }
  std::vector<double> bearings;
  for (const Row& row : run.rows) {
    const auto* const range = row.as<RangeReading>();
    if (range != nullptr && range->bearing) bearings.push_back(std::abs(*range->bearing));
    if (range != nullptr && range->body_bearing) bearings.push_back(std::abs(*range->body_bearing));
  }
  // Nobody lets a bearing run on past a full turn.
  if (bearings.size() >= kEnoughAngles && quantile(bearings, 0.75) > 2 * M_PI + 1)
    findings += std::string("  The bearings ") + kDegrees + '\n';
  return findings;
}

std::string find_compass(const Run& run, std::size_t member, const Truth& reference) {
  const Member& agent = run.team.members[member];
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
  const Angles angles = against(reference, compass_of(run, member), run.team);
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
                 agent.conventions.compass_from_north
                     ? best_reading(angles, {kFromEast, kAlsoDegrees}, allowed, misfit)
                     : best_reading(angles, {kFromNorth, kInDegrees, kAsOnACompass, kAsZ, kAsW}, allowed, misfit));
}
