#include "replay/fit.hpp"

#include <algorithm>

#include "replay/evidence.hpp"
#include "replay/figures.hpp"

using zonoloc::Interval;

std::string Recipe::text(const Roster& roster) const {
  std::string words = per_metre ? "errors per anchor and metre, " : "errors per anchor, ";
  words += roster.outliers.at_most == 0 ? "no outliers"
                                        : "outliers " + std::to_string(roster.outliers.at_most) + " in " +
                                              std::to_string(roster.outliers.in_any);
  if (speed_factor != 1) words += ", motion bounds times " + figure(speed_factor);
  if (roster.has_headings) words += ", odometry best over " + figure(horizon) + " s";
  return words;
}

namespace {

using Groups = std::vector<std::vector<RangeError>>;

/// An anchor with fewer ranges takes the team's bound.
constexpr std::size_t kEnoughForOwnBound = 20;

/// Drops a share of the ranges: those that are farthest from their anchor's median, or have the worst bearings.
void trim(Groups& groups, double share, double slope) {
  const auto excess = [&](const RangeError& error) { return error.middle() - slope * error.row->values[0]; };
  std::vector<double> medians;
  std::vector<double> distances;
  std::vector<double> bearings{0};
  for (const auto& group : groups) {
    std::vector<double> errors;
    errors.reserve(group.size());
    for (const RangeError& error : group) errors.push_back(excess(error));
    medians.push_back(errors.empty() ? 0 : quantile(errors, 0.5));
    for (const RangeError& error : group) {
      distances.push_back(std::abs(excess(error) - medians.back()));
      if (error.bearing) bearings.push_back(std::abs(*error.bearing));
    }
  }
  const double farthest = quantile(distances, 1 - share);
  const double worst_bearing = quantile(bearings, 1 - share);
  for (std::size_t i = 0; i < groups.size(); ++i) {
    const auto is_far = [&](const RangeError& error) {
      return std::abs(excess(error) - medians[i]) > farthest || std::abs(error.bearing.value_or(0)) > worst_bearing;
    };
    groups[i].erase(std::remove_if(groups[i].begin(), groups[i].end(), is_far), groups[i].end());
  }
}

/// The slope of the lines, one per anchor, that lie above (+1) or below (−1) all errors and on average nearest to
/// them. That distance is convex in the slope.
double bounding_slope(const Groups& groups, double side) {
  const auto cost = [&](double slope) {
    double total = 0;
    for (const auto& group : groups) {
      double offset = -HUGE_VAL;
      for (const RangeError& error : group)
        offset = std::max(offset, side * (error.middle() - slope * error.row->values[0]));
      for (const RangeError& error : group) total += offset + side * slope * error.row->values[0];
    }
    return total + 1e-6 * std::abs(slope);
  };
  Interval slopes{-0.3, 0.3};
  for (int k = 0; k < 30; ++k) {
    const double third = (slopes.upper - slopes.lower) / 3;
    slopes = cost(slopes.lower + third) < cost(slopes.upper - third) ? Interval{slopes.lower, slopes.upper - third}
                                                                     : Interval{slopes.lower + third, slopes.upper};
  }
  return std::round(slopes.lower * 1e4) / 1e4;
}

/// By least squares, with an offset for each anchor.
double mean_slope(const Groups& groups) {
  double covariance = 0;
  double variance = 1e-9;
  for (const auto& group : groups) {
    double mean = 0;
    for (const RangeError& error : group) mean += error.row->values[0] / static_cast<double>(group.size());
    for (const RangeError& error : group) {
      covariance += (error.row->values[0] - mean) * error.middle();
      variance += std::pow(error.row->values[0] - mean, 2);
    }
  }
  return std::clamp(covariance / variance, -0.3, 0.3);
}

/// The margin is a share of the whole width of the bound, of which the error per metre may be most.
Interval fit_offsets(const std::vector<RangeError>& errors, Interval per_metre) {
  RangeSpread spread;
  double mean_range = 0;
  for (const RangeError& error : errors) {
    spread.add(error, per_metre);
    mean_range += std::abs(error.row->values[0]) / static_cast<double>(errors.size());
  }
  const double more = kMargin / (1 + kMargin) * mean_range * (per_metre.upper - per_metre.lower) / 2;
  return with_margin(Interval{spread.values().lower - more, spread.values().upper + more});
}

void fit_ranges(Roster& roster, const std::vector<Evidence>& evidence, const Recipe& recipe,
                const std::vector<bool>& is_faulty) {
  Groups groups(roster.members.size());
  Groups by_agent;
  bool lacks_headings = false;
  for (const Evidence& agent : evidence) {
    by_agent.push_back(without_faulty(agent.ranges, roster, is_faulty));
    for (const RangeError& error : by_agent.back()) {
      const std::size_t anchor = ranged_member(*error.row, roster);
      lacks_headings |= error.lacks_heading;
      if (error.is_known() && !error.row->error) groups[anchor].push_back(error);
    }
  }
  if (!lacks_headings && std::any_of(groups.begin(), groups.end(), [](const auto& group) { return !group.empty(); })) {
    Groups usual = groups;
    trim(usual, 0.05, 0);
    trim(groups, recipe.trimmed_share, recipe.per_metre ? mean_slope(usual) : 0);
    const double lower = recipe.per_metre ? bounding_slope(groups, -1) : 0;
    const double upper = recipe.per_metre ? bounding_slope(groups, 1) : 0;
    roster.range_error_per_metre =
        lower <= upper ? Interval{lower, upper} : Interval::point(std::round((lower + upper) * 5e3) / 1e4);
    std::vector<RangeError> all;
    Spread bearings;
    for (std::size_t i = 0; i < groups.size(); ++i) {
      all.insert(all.end(), groups[i].begin(), groups[i].end());
      if (!groups[i].empty()) roster.members[i].range_error.reset();
      if (groups[i].size() >= kEnoughForOwnBound)
        roster.members[i].range_error = fit_offsets(groups[i], roster.range_error_per_metre);
    }
    for (const RangeError& error : all) {
      if (error.bearing) bearings.add(*error.bearing);
    }
    if (!all.empty()) roster.range_error = fit_offsets(all, roster.range_error_per_metre);
    if (bearings.count > 0) roster.bearing_error = with_margin(bearings.values);
  }
  std::size_t worst = 0;
  for (const auto& errors : by_agent) worst = std::max(worst, count_outliers(errors, roster, recipe.window).worst);
  roster.outliers.in_any = static_cast<int>(recipe.window);
  roster.outliers.at_most =
      std::min(roster.outliers.in_any - 1, static_cast<int>(std::ceil((1 + kMargin) * static_cast<double>(worst))));
}

/// The drift that, with the jitter that it needs, adds up to the least over the horizon.
template <class Jitter>
Drift fit_drift(double units_per_second, double horizon, const Jitter& jitter) {
  Drift best;
  double least = HUGE_VAL;
  for (const double per_unit : {0.002, 0.005, 0.01, 0.02, 0.035, 0.06, 0.1, 0.17, 0.3}) {
    for (const double per_second : {0.0003, 0.001, 0.002, 0.004, 0.008, 0.015, 0.03, 0.06}) {
      const Drift drift{per_unit, per_second, jitter(Drift{per_unit, per_second})};
      const double total = (per_unit * units_per_second + per_second) * horizon + 2 * drift.jitter;
      if (total < least) best = drift;
      least = std::min(least, total);
    }
  }
  return {with_margin(best.per_unit), with_margin(best.per_second), with_margin(best.jitter)};
}

void fit_odometry(Member& member, const OdometryErrors& errors, const Recipe& recipe) {
  member.heading_error = fit_drift(errors.mean_turn_rate(), recipe.horizon,
                                   [&](const Drift& drift) { return errors.heading_jitter(drift); });
  member.position_error = fit_drift(errors.mean_speed(), recipe.horizon,
                                    [&](const Drift& drift) { return errors.position_jitter(drift, 0); });
}

void fit_motion(Member& member, const Evidence& evidence, const Recipe& recipe, const Roster& roster) {
  const auto take = [](double& bound, const Spread& seen, double factor) {
    if (seen.count > 0) bound = with_margin(factor * seen.magnitude());
  };
  take(member.max_speed, evidence.speeds, recipe.speed_factor);
  take(member.max_turn_rate, evidence.turn_rates, recipe.speed_factor);
  take(member.max_acceleration, evidence.accelerations, recipe.speed_factor);
  for (std::size_t i = 0; i < member.fix_error.size() && !roster.doubts_fixes(); ++i)
    take(member.fix_error[i], evidence.fix_errors[i], 1);
  for (std::size_t i = 0; i < member.noise.size(); ++i) take(member.noise[i], evidence.noise[i], 1);
  // Velocity noise alone can explain any second differences.
  for (std::size_t i = 0; i < member.noise.size() / 2; ++i)
    take(member.noise[roster.dimensions + i], evidence.jerks[i], 1 / member.step);
  if (evidence.start && !holds_start(member, *evidence.start)) {
    member.initial_lower.clear();
    member.initial_upper.clear();
  }
}

}  // namespace

Roster fit(const Run& run, const Truth& truth, const Recipe& recipe, const std::vector<bool>& is_faulty) {
  Run fitted = run;
  for (std::size_t i = 0; i < run.roster.members.size(); ++i) {
    const OdometryErrors errors =
        run.roster.members[i].has_heading() ? OdometryErrors(run, truth, i) : OdometryErrors();
    if (!errors.empty()) fit_odometry(fitted.roster.members[i], errors, recipe);
  }
  const std::vector<Evidence> evidence = gather_evidence(fitted, truth);  // The speeds depend on the jitter.
  Roster roster = fitted.roster;
  for (std::size_t i = 0; i < evidence.size(); ++i) fit_motion(roster.members[i], evidence[i], recipe, fitted.roster);
  fit_ranges(roster, evidence, recipe, is_faulty);
  return roster;
}
