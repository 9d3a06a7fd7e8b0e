#include "calibration/motion_fit.hpp"

#include <algorithm>

#include "calibration/evidence.hpp"
#include "calibration/figures.hpp"
#include "calibration/tail.hpp"
#include "run_folder/doubtful_data.hpp"

namespace {

/// One part of an odometry, position or heading.
struct Channel {
  Drift MotionBounds::*bound;
  double (*jitter)(const OdometryErrors&, const Drift&);
  double (OdometryErrors::*mean_rate)() const;
};

constexpr std::array<Channel, 2> kChannels{{
    {&MotionBounds::position_error,
     [](const OdometryErrors& errors, const Drift& drift) { return errors.position_jitter(drift, 0); },
     &OdometryErrors::mean_speed},
    {&MotionBounds::heading_error,
     [](const OdometryErrors& errors, const Drift& drift) { return errors.heading_jitter(drift); },
     &OdometryErrors::mean_turn_rate},
}};

/// The drift that, with the jitter that it needs, adds up to the least over the horizon.
Drift fit_drift(const OdometryErrors& errors, const Channel& channel, double horizon, double margin) {
  const double rate = (errors.*channel.mean_rate)();
  Drift best;
  double least = HUGE_VAL;
  for (const double per_unit : {0.002, 0.005, 0.01, 0.02, 0.035, 0.06, 0.1, 0.17, 0.3}) {
    for (const double per_second : {0.0003, 0.001, 0.002, 0.004, 0.008, 0.015, 0.03, 0.06}) {
      const Drift drift{per_unit, per_second, channel.jitter(errors, {per_unit, per_second})};
      const double total = (per_unit * rate + per_second) * horizon + 2 * drift.jitter;
      if (total < least) best = drift;
      least = std::min(least, total);
    }
  }
  return {with_margin(best.per_unit, margin), with_margin(best.per_second, margin), with_margin(best.jitter, margin)};
}

/// The jitter grows by what a fit to either half lacks on the other.
Drift tested_drift(const OdometryErrors& errors, const Channel& channel, double horizon, double margin) {
  double lack = 0;
  for (const bool is_first : {false, true}) {
    const Drift drift = fit_drift(errors.half(is_first), channel, horizon, margin);
    lack = std::max(lack, channel.jitter(errors.half(!is_first), drift) - drift.jitter);
  }
  Drift drift = fit_drift(errors, channel, horizon, margin);
  drift.jitter = round_up(drift.jitter + lack);
  return drift;
}

/// A member's odometry in all the recordings.
struct OdometryEvidence {
  OdometryEvidence(const std::vector<Recording>& recordings, std::size_t index) {
    const MotionBounds declared = motion_of(recordings[0].run.team.members[index]);
    for (const Recording& recording : recordings) {
      const OdometryErrors own(recording.run, recording.reference, index);
      const std::array<double, 2> least = least_jitters(own, recording, index);
      is_broken[0] |= least[0] > declared.position_error.jitter + kFilePrecision;
      is_broken[1] |= least[1] > declared.heading_error.jitter + kFilePrecision;
      is_exact &= recording.heading_doubt(index) == 0;
      errors.append(own);
    }
  }

  [[nodiscard]] bool can_fit(std::size_t channel) const { return !errors.empty() && (is_exact || is_broken[channel]); }

  OdometryErrors errors;
  std::array<bool, 2> is_broken{};
  bool is_exact = true;  ///< Fitted paths follow the odometry, and so understate its errors.
};

void fit_odometry(Member& member, const OdometryEvidence& evidence, double horizon, double margin) {
  MotionBounds motion = motion_of(member);
  for (std::size_t k = 0; k < kChannels.size(); ++k) {
    Drift& drift = motion.*kChannels[k].bound;
    if (horizon > 0 && evidence.can_fit(k)) {
      const Drift fitted = tested_drift(evidence.errors, kChannels[k], horizon, margin);
      const Drift least = evidence.is_exact ? Drift{} : drift;
      drift = {std::max(fitted.per_unit, least.per_unit), std::max(fitted.per_second, least.per_second),
               std::max(fitted.jitter, least.jitter)};
    } else if (evidence.is_broken[k]) {
      drift.jitter = with_margin(kChannels[k].jitter(evidence.errors, drift), margin);
    }
  }
  set_motion(member, motion);
}

struct MemberBounds : MotionBounds {
  explicit MemberBounds(const Member& member) : MotionBounds(motion_of(member)), fix_error(member.fix_error) {}

  std::vector<double> fix_error;
};

/// The bounds that one recording needs. Entries that it says nothing about are 0.
MemberBounds needs_of(const MemberBounds& declared, const Evidence& evidence, const Recording& recording,
                      bool lowers_speeds, double margin) {
  MemberBounds needs = declared;
  const auto rate = [&](double bound, const Spread& seen) {
    const bool stays = !recording.has_truth() && seen.magnitude() <= bound && !lowers_speeds;
    return seen.empty() || stays ? 0 : with_margin(seen.magnitude(), margin);
  };
  needs.max_speed = rate(declared.max_speed, evidence.speeds);
  needs.max_turn_rate = rate(declared.max_turn_rate, evidence.turn_rates);
  needs.max_acceleration = rate(declared.max_acceleration, evidence.accelerations);
  if (!evidence.odometry.empty()) {
    const double speed = evidence.odometry.speed(declared.position_error);
    needs.max_speed = std::max(needs.max_speed, with_margin(speed, margin));
    needs.max_turn_rate =
        std::max(needs.max_turn_rate, with_margin(evidence.odometry.turn_rate(declared.heading_error), margin));
  }
  // A declared bound that holds gets no margin on top, but only what its tail calls for.
  const auto half_width = [&](double bound, const Spread& seen) {
    if (seen.empty()) return 0.0;
    const double most = seen.magnitude();
    if (!recording.has_truth() && most <= bound) return bound;
    const double ample = round_up(most + allowance(seen.sizes(), std::max(most, kFilePrecision), margin));
    const bool holds = most <= bound + kFilePrecision;
    return holds ? std::clamp(bound, round_up(most + allowance(seen.sizes(), 0, margin)), ample) : ample;
  };
  for (std::size_t i = 0; i < needs.fix_error.size(); ++i)
    needs.fix_error[i] =
        doubts_fixes(recording.run.team) ? 0 : half_width(declared.fix_error[i], evidence.fix_errors[i]);
  for (std::size_t i = 0; i < needs.noise.size(); ++i)
    needs.noise[i] = half_width(declared.noise[i], evidence.noise[i]);
  // Velocity noise alone can explain any second differences.
  for (std::size_t i = 0, axes = needs.noise.size() / 2; i < axes; ++i) {
    if (!evidence.jerks[i].empty())
      needs.noise[axes + i] = with_margin(evidence.jerks[i].magnitude() / declared.step, margin);
  }
  return needs;
}

}  // namespace

Declaration fit_motion(const std::vector<Recording>& recordings, const MotionRecipe& recipe, double margin) {
  Declaration team = recordings[0].run.team;
  for (std::size_t i = 0; i < team.members.size(); ++i) {
    if (takes_odometry(team.members[i])) fit_odometry(team.members[i], {recordings, i}, recipe.horizon, margin);
  }
  std::vector<std::vector<MemberBounds>> needs(team.members.size());
  std::vector<bool> loses_start(needs.size());
  for (const Recording& recording : recordings) {
    const Run run = with_bounds(recording.run, team);  // The speeds depend on the jitter.
    const std::vector<Evidence> evidence = gather_evidence(run, recording);
    for (std::size_t i = 0; i < needs.size(); ++i) {
      needs[i].push_back(needs_of(MemberBounds(team.members[i]), evidence[i], recording, recipe.lowers_speeds, margin));
      Member& member = team.members[i];
      if (!member.antennas.empty() && evidence[i].tilt > member.max_tilt + tilt_tolerance(member))
        member.max_tilt = std::min(with_margin(evidence[i].tilt, margin), M_PI);
      if (const Spread& seen = evidence[i].own_fix_errors; seen.magnitude() > team.fix_error_factor)
        team.fix_error_factor = round_up(seen.magnitude() + allowance(seen.sizes(), seen.magnitude(), margin));
      if (evidence[i].start && !holds_start(run.team.members[i], *evidence[i].start, team.dimensions))
        loses_start[i] = true;
    }
  }
  for (std::size_t i = 0; i < needs.size(); ++i) {
    Member& member = team.members[i];
    MemberBounds bounds(member);
    const auto take = [&](bool may_fall, const auto& entry) {
      double most = 0;
      for (MemberBounds& each : needs[i]) most = std::max(most, entry(each));
      if (most > 0) entry(bounds) = may_fall ? most : std::max(most, entry(bounds));
    };
    for (double MotionBounds::*rate :
         {&MotionBounds::max_speed, &MotionBounds::max_turn_rate, &MotionBounds::max_acceleration})
      take(recipe.lowers_speeds, [&](MemberBounds& each) -> double& { return each.*rate; });
    for (std::size_t k = 0; k < member.fix_error.size(); ++k)
      take(true, [&](MemberBounds& each) -> double& { return each.fix_error[k]; });
    for (std::size_t k = 0; k < bounds.noise.size(); ++k)
      take(recipe.lowers_speeds, [&](MemberBounds& each) -> double& { return each.noise[k]; });
    set_motion(member, bounds);
    member.fix_error = bounds.fix_error;
    if (loses_start[i]) member.initial.reset();
  }
  return team;
}

bool can_fit_drift(const std::vector<Recording>& recordings) {
  for (std::size_t i = 0; i < recordings[0].run.team.members.size(); ++i) {
    if (!takes_odometry(recordings[0].run.team.members[i])) continue;
    const OdometryEvidence evidence(recordings, i);
    if (evidence.can_fit(0) || evidence.can_fit(1)) return true;
  }
  return false;
}

void widen_motion(Declaration& team, double factor) {
  const auto widen = [&](double& bound) { bound = std::isfinite(bound) ? round_up(factor * bound) : bound; };
  if (!team.log_format.fix_error_columns.empty()) widen(team.fix_error_factor);
  for (Member& member : team.members) {
    MotionBounds motion = motion_of(member);
    for (double* bound : {&motion.max_speed, &motion.max_turn_rate, &motion.max_acceleration}) widen(*bound);
    for (Drift* drift : {&motion.position_error, &motion.heading_error}) {
      for (double* bound : {&drift->per_unit, &drift->per_second, &drift->jitter}) widen(*bound);
    }
    std::for_each(motion.noise.begin(), motion.noise.end(), widen);
    set_motion(member, motion);
    std::for_each(member.fix_error.begin(), member.fix_error.end(), widen);
  }
}
