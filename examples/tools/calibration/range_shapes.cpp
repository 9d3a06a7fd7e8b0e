#include "calibration/range_shapes.hpp"

#include <algorithm>
#include <array>

#include "calibration/figures.hpp"
#include "calibration/tail.hpp"

using zonoloc::Interval;

std::string RangeShape::text(const std::string& sources) const {
  const std::string words = anchors == Anchors::common    ? "one error"
                            : anchors == Anchors::shifted ? "a bias per " + sources
                                                          : "errors per " + sources;
  return words + (per_metre ? " and an error per metre" : "");
}

namespace {

using Groups = std::vector<std::vector<RangeError>>;

/// An anchor with fewer ranges takes the team's bound.
constexpr std::size_t kEnoughForOwnBound = 20;
/// What befell one anchor may befall another next time, so none gets less than this share of their joint spread.
constexpr double kLeastShareOfTeam = 0.6;

/// Times the margin, this many of their wander() are added to the bounds of differences: 1.5 with the default.
constexpr double kWandersPerMargin = 7.5;

/// Drops a share of the ranges: those that are farthest from their anchor's median, or have the worst bearings.
void trim(Groups& groups, double share, double slope) {
  const auto excess = [&](const RangeError& error) { return error.middle() - slope * error.length(); };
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
      for (const RangeError& error : group) offset = std::max(offset, side * (error.middle() - slope * error.length()));
      for (const RangeError& error : group) total += offset + side * slope * error.length();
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
    for (const RangeError& error : group) mean += error.length() / static_cast<double>(group.size());
    for (const RangeError& error : group) {
      covariance += (error.length() - mean) * error.middle();
      variance += std::pow(error.length() - mean, 2);
    }
  }
  return std::clamp(covariance / variance, -0.3, 0.3);
}

/// The values that the two ends of a bound must reach.
struct Ends {
  void add(Interval need, double shift) {
    below.push_back(shift - need.lower);
    above.push_back(need.upper - shift);
  }

  /// The margin is a share of the bound's half-width, of which `per_metre_radius` may be most.
  [[nodiscard]] Interval bound(double per_metre_radius, double margin) const {
    const double lower = -*std::max_element(below.begin(), below.end());
    const double upper = *std::max_element(above.begin(), above.end());
    const double size = std::abs(upper - lower) / 2 + per_metre_radius;
    return {std::min(lower, upper) - allowance(below, size, margin),
            std::max(lower, upper) + allowance(above, size, margin)};
  }

  std::vector<double> below;  ///< Negated.
  std::vector<double> above;
};

Interval fit_per_metre(const Groups& groups) {
  const double lower = bounding_slope(groups, -1);
  const double upper = bounding_slope(groups, 1);
  return lower <= upper ? Interval{lower, upper} : Interval::point(std::round((lower + upper) * 5e3) / 1e4);
}

/// How far the median of a pair's errors moves from one quarter of a log to another, as a standard deviation. Errors
/// that last for seconds are only a few samples, however many rows they fill, so their extremes say little of the next.
double wander(const Groups& groups) {
  constexpr std::size_t kParts = 4;
  double squares = 0;
  double freedom = 0;
  for (const auto& group : groups) {
    if (group.size() < kEnoughForOwnBound) continue;
    std::array<std::vector<double>, kParts> parts;
    for (std::size_t k = 0; k < group.size(); ++k) parts[k * kParts / group.size()].push_back(group[k].middle());
    double mean = 0;
    for (const auto& part : parts) mean += quantile(part, 0.5) / kParts;
    for (const auto& part : parts) squares += std::pow(quantile(part, 0.5) - mean, 2);
    freedom += kParts - 1;
  }
  return freedom > 0 ? std::sqrt(squares / freedom) : 0;
}

void set_own_bound(Declaration& team, const Source& source, std::optional<Interval> bound) {
  if (!source.reference) {
    team.members[source.member].range_error = bound;
    return;
  }
  const auto is_same = [&](const Declaration::PairError& pair) {
    return source.has(pair.other) && source.has(pair.reference);
  };
  auto& pairs = team.tdoa_pairs;
  pairs.erase(std::remove_if(pairs.begin(), pairs.end(), is_same), pairs.end());
  if (bound) pairs.push_back({source.member, *source.reference, *bound});
}

/// `drift` is added to each end of a source's own bound. The common one has seen all sources, and gets half of it.
void fit_offsets(Declaration& team, DistanceKind kind, const Groups& groups, RangeShape::Anchors anchors, double margin,
                 double drift) {
  const auto widened = [](Interval bound, double more) { return more > 0 ? bound + Interval{-more, more} : bound; };
  const Interval per_metre = team.range_error_per_metre;
  Ends all;
  Ends shifted;
  std::vector<Ends> own(groups.size());
  std::vector<double> medians(groups.size());
  double total_range = 0;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    std::vector<double> middles;
    for (const RangeError& error : groups[i]) middles.push_back(middle_of(error.need(per_metre)));
    const bool has_own = middles.size() >= kEnoughForOwnBound;
    if (has_own) medians[i] = quantile(middles, 0.5);
    for (const RangeError& error : groups[i]) {
      all.add(error.need(per_metre), 0);
      // The next run may name a pair the other way round.
      if (kind == kDifferences) all.add(-error.need(per_metre), 0);
      own[i].add(error.need(per_metre), 0);
      if (has_own) shifted.add(error.need(per_metre), medians[i]);
      total_range += std::abs(error.length());
    }
  }
  const double radius = radius_of(per_metre) * total_range / static_cast<double>(all.above.size());
  set_common_bound(team, kind, widened(all.bound(radius, margin), drift / 2));
  const Interval around_median = shifted.above.empty() ? Interval{} : shifted.bound(radius, margin);
  for (std::size_t i = 0; i < groups.size() && anchors != RangeShape::Anchors::common; ++i) {
    if (groups[i].size() < kEnoughForOwnBound) continue;
    Interval bound = around_median + Interval::point(medians[i]);
    if (anchors == RangeShape::Anchors::own) {
      const Interval least = kLeastShareOfTeam * around_median + Interval::point(medians[i]);
      bound = own[i].bound(radius, margin);
      bound = {std::min(bound.lower, least.lower), std::max(bound.upper, least.upper)};
    }
    set_own_bound(team, groups[i].front().distances().source(team), widened(bound, drift));
  }
}

Declaration fit_once(Declaration team, const std::vector<RangeError>& errors, RangeShape shape, double trimmed_share,
                     double margin) {
  const bool is_common = shape.anchors == RangeShape::Anchors::common;
  const DistanceKind kind = errors.front().kind();
  Groups groups;
  for (auto& [source, group] : by_source(errors, team)) {
    set_own_bound(team, source, std::nullopt);
    groups.push_back(std::move(group));
  }
  const double drift = kind == kDifferences ? margin * kWandersPerMargin * wander(groups) : 0;
  if (is_common) groups = {errors};
  Groups usual = groups;
  trim(usual, std::max(0.05, trimmed_share), 0);
  trim(groups, trimmed_share, shape.per_metre ? mean_slope(usual) : 0);
  if (kind == kRanges) team.range_error_per_metre = shape.per_metre ? fit_per_metre(groups) : Interval{};
  fit_offsets(team, kind, groups, shape.anchors, margin, drift);

  Ends bearings;
  for (const auto& group : groups) {
    for (const RangeError& error : group) {
      if (error.bearing) bearings.add(Interval::point(*error.bearing), 0);
    }
  }
  if (!bearings.above.empty()) team.bearing_error = bearings.bound(0, margin);
  return team;
}

/// The errors are of one kind.
Declaration fit_kind(const Declaration& team, std::vector<RangeError> errors, RangeShape shape, double trimmed_share,
                     double margin) {
  Declaration first = fit_once(team, errors, shape, trimmed_share, margin);
  if (trimmed_share == 0) return first;
  // A share trims good ranges too. Those within the margin of the rest come back, and get a margin of their own.
  errors.erase(
      std::remove_if(errors.begin(), errors.end(), [&](const RangeError& error) { return error.breaks(first); }),
      errors.end());
  return errors.empty() ? first : fit_once(first, errors, shape, 0, margin);
}

}  // namespace

Declaration fit_shape(Declaration team, const std::vector<RangeError>& errors, RangeShape shape, double trimmed_share,
                      double margin) {
  for (const DistanceKind kind : kDistanceKinds) {
    std::vector<RangeError> some = of_kind(kind, errors);
    if (!some.empty()) team = fit_kind(team, std::move(some), shape, trimmed_share, margin);
  }
  return team;
}

void widen_bounds(Declaration& team, DistanceKind kind, Interval more) {
  if (kind == kDifferences) more = {-more.magnitude(), more.magnitude()};
  const auto widen = [&](Interval& bound) {
    if (bound.is_bounded()) bound = rounded_out(bound + more);
  };
  if (kind == kRanges) {
    widen(team.range_error);
    for (Member& member : team.members) {
      if (member.range_error) widen(*member.range_error);
    }
  } else if (team.tdoa_error) {
    widen(*team.tdoa_error);
    for (Declaration::PairError& pair : team.tdoa_pairs) widen(pair.error);
  }
}

void drop_own_bounds(Declaration& team, DistanceKind kind) {
  if (kind == kDifferences) return team.tdoa_pairs.clear();
  for (Member& member : team.members) member.range_error.reset();
}
