#include "calibration/range_fit.hpp"

#include <algorithm>

#include "calibration/figures.hpp"

using zonoloc::Interval;

namespace {

using Errors = std::vector<RangeError>;

/// With fewer ranges, half of them say too little about the other half.
constexpr std::size_t kEnoughToSplit = 40;
/// A count of outliers that was reached so often, and never passed, is taken as a limit.
constexpr std::size_t kEnoughEpisodes = 5;
/// A count that was reached only rarely is likely to be passed, and by several, since what spoils one range tends to
/// last. The margin is then a share of the count plus this.
constexpr double kMoreOutliers = 12;
/// Shapes are compared without the filter. This much wider is a set with all ranges in doubt taken to be.
constexpr double kCostOfOutliers = 8;
/// A shape with more numbers must earn them, since the next run may visit other places.
constexpr double kLeastShapeGain = 0.05;

/// How far errors reach past their bounds, on each side.
struct Excess {
  void unite(const Excess& other) {
    for (const DistanceKind kind : kDistanceKinds) add(kind, other.distance[kind]);
    bearing = std::max(bearing, other.bearing);
  }

  void add(DistanceKind kind, Interval more) {
    distance[kind] = {std::min(distance[kind].lower, more.lower), std::max(distance[kind].upper, more.upper)};
  }

  ByKind<Interval> distance{};
  double bearing = 0;
};

using Kinds = std::vector<DistanceKind>;

void widen(Declaration& team, const Kinds& kinds, const Excess& excess) {
  for (const DistanceKind kind : kinds) widen_bounds(team, kind, excess.distance[kind]);
  if (team.bearing_error)
    team.bearing_error = rounded_out(*team.bearing_error + Interval{-excess.bearing, excess.bearing});
}

/// What a team's bounds lack to hold for all but a share of some errors.
Excess excess_of(const Errors& errors, const Declaration& team, double share) {
  std::vector<double> sizes;
  std::vector<double> bearings{0};
  std::vector<Interval> ranges;
  for (const RangeError& error : errors) {
    const Interval need = error.need(team.range_error_per_metre);
    const Interval bound = error.bound(team);
    ranges.push_back({std::min(0.0, need.lower - bound.lower), std::max(0.0, need.upper - bound.upper)});
    sizes.push_back(ranges.back().magnitude());
    if (error.bearing)
      bearings.push_back(std::abs(*error.bearing - middle_of(*team.bearing_error)) - radius_of(*team.bearing_error));
  }
  Excess excess{{}, std::max(0.0, quantile(bearings, 1 - share))};
  const double most = quantile(sizes, 1 - share);
  for (std::size_t k = 0; k < errors.size(); ++k) {
    if (sizes[k] <= most) excess.add(errors[k].kind(), ranges[k]);
  }
  return excess;
}

double mean_width(const Errors& errors, const Declaration& team) {
  double total = 0;
  for (const RangeError& error : errors) {
    total += radius_of(error.bound(team)) + std::abs(error.length()) * radius_of(team.range_error_per_metre);
  }
  return 2 * total / static_cast<double>(errors.size());
}

struct Tested {
  std::vector<Declaration> teams;  ///< The fit to all errors, and then those to each half.
  Excess excess;                   ///< What each was widened by, since a fit to one half lacked that on the other.
};

Tested test_shape(const Declaration& declared, const Kinds& kinds, const Errors& all,
                  const std::array<Errors, 2>& halves, RangeShape shape, double share, double margin) {
  Tested tested{{fit_shape(declared, all, shape, share, margin)}, {}};
  for (std::size_t half = 0; half < 2 && all.size() >= kEnoughToSplit; ++half) {
    tested.teams.push_back(fit_shape(declared, halves[half], shape, share, margin));
    tested.excess.unite(excess_of(halves[1 - half], tested.teams.back(), share));
  }
  for (Declaration& team : tested.teams) widen(team, kinds, tested.excess);
  return tested;
}

/// Of the teams, the count of the one that has the most outliers in a window, once it is wider by `slack`.
OutlierCount worst_count(const Streams& streams, std::vector<Declaration> teams, std::size_t window,
                         const ByKind<double>& slack) {
  OutlierCount most;
  for (Declaration& team : teams) {
    for (const DistanceKind kind : kDistanceKinds) {
      if (slack[kind] > 0) widen_bounds(team, kind, {-slack[kind], slack[kind]});
    }
    OutlierCount count;
    for (const Errors& stream : streams) count.unite(count_outliers(stream, team, window));
    if (count.worst > most.worst) most = count;
  }
  return most;
}

int with_more(const OutlierCount& count, double margin) {
  const auto worst = static_cast<double>(count.worst);
  const bool is_limit = count.worst == 0 || count.episodes >= kEnoughEpisodes;
  return static_cast<int>(worst +
                          (is_limit ? std::floor(margin * worst) : std::ceil(margin * (kMoreOutliers + worst))));
}

/// The declared bounds stand for the bias that the log hides, and the residuals add their spread.
void keep_declared(Declaration& team, const Declaration& declared, DistanceKind kind, double spread) {
  const Interval fitted = common_bound(team, kind);
  const auto cover = [&](Interval bound) {
    return rounded_out({std::min(fitted.lower, bound.lower - spread), std::max(fitted.upper, bound.upper + spread)});
  };
  if (const Interval bound = common_bound(declared, kind); bound.is_bounded())
    set_common_bound(team, kind, cover(bound));
  if (kind == kDifferences) {
    team.tdoa_pairs = declared.tdoa_pairs;
    for (Declaration::PairError& pair : team.tdoa_pairs) pair.error = cover(pair.error);
    return;
  }
  team.range_error_per_metre = {std::min(0.0, declared.range_error_per_metre.lower),
                                std::max(0.0, declared.range_error_per_metre.upper)};
  for (std::size_t i = 0; i < team.members.size(); ++i) {
    if (declared.members[i].range_error) team.members[i].range_error = cover(*declared.members[i].range_error);
  }
}

}  // namespace

RangeFitter::RangeFitter(const std::vector<Recording>& recordings, double margin)
    : recordings_(recordings), margin_(margin) {
  bool lacks_headings = false;
  for (const Recording& recording : recordings) {
    const auto start = static_cast<std::ptrdiff_t>(all_.size());
    for (Evidence& agent : gather_evidence(recording.run, recording)) {
      for (const RangeError& error : streams_.emplace_back(std::move(agent.ranges))) {
        lacks_headings |= error.lacks_heading;
        if (error.is_known() && !error.distances().own_error()) all_.push_back(error);
      }
    }
    std::sort(all_.begin() + start, all_.end(), [](const RangeError& a, const RangeError& b) { return a.row < b.row; });
  }
  if (lacks_headings) all_.clear();  // Those errors include the offsets of antennas.
  const auto middle = all_.begin() + static_cast<std::ptrdiff_t>(all_.size() / 2);
  halves_ = {Errors(all_.begin(), middle), Errors(middle, all_.end())};
  for (const DistanceKind kind : kDistanceKinds) {
    if (of_kind(kind, all_).empty()) continue;
    kinds_.push_back(kind);
    const auto hides = [&](const Recording& recording) {
      return recording.hides_bias(kind) || std::none_of(recording.run.rows.begin(), recording.run.rows.end(),
                                                        [&](const Row& row) { return is_of(kind, row); });
    };
    if (std::all_of(recordings.begin(), recordings.end(), hides)) hidden_.push_back(kind);
  }
}

RangeFit RangeFitter::fit(const Declaration& declared, const RangeRecipe& recipe) const {
  RangeFit best{declared, "range errors as declared", worst_count(streams_, {declared}, recipe.window, {})};
  using Anchors = RangeShape::Anchors;
  for (const bool per_metre : {false, true}) {
    for (const Anchors anchors : {Anchors::common, Anchors::shifted, Anchors::own}) {
      const RangeShape shape{anchors, per_metre};
      if (all_.empty() || (shape.is_detailed() && (!hidden_.empty() || all_.size() < kEnoughToSplit))) continue;
      if (per_metre && kinds_.front() != kRanges) continue;
      offer(shape, declared, recipe, best);
    }
  }
  for (const DistanceKind kind : hidden_) keep_declared(best.team, declared, kind, best.widths[kind] / 2);
  best.team.outliers.in_any = static_cast<int>(recipe.window);
  // A log without outliers does not show that there are none, if some were declared.
  best.team.outliers.at_most = std::max(with_more(best.outliers, margin_), std::min(declared.outliers.at_most, 1));
  return best;
}

void RangeFitter::offer(RangeShape shape, const Declaration& declared, const RangeRecipe& recipe,
                        RangeFit& best) const {
  const auto cost = [&](const RangeFit& fit) {
    return fit.mean_width *
           (1 + kCostOfOutliers * with_more(fit.outliers, margin_) / static_cast<double>(recipe.window));
  };
  const Tested tested = test_shape(declared, kinds_, all_, halves_, shape, recipe.trimmed_share, margin_);
  ByKind<double> width{};
  ByKind<double> doubt{};
  ByKind<double> share{};
  for (const DistanceKind kind : kinds_) {
    const Errors errors = of_kind(kind, all_);
    width[kind] = mean_width(errors, tested.teams.front());
    share[kind] = static_cast<double>(errors.size()) / static_cast<double>(all_.size());
    for (const Recording& recording : recordings_)
      doubt[kind] = std::max(doubt[kind], recording.range_doubt(kind, width[kind] / 2, shape.is_detailed()));
  }
  const std::string words = shape.text(kinds_.size() > 1      ? "anchor and pair"
                                       : kinds_[0] == kRanges ? "anchor"
                                                              : "pair");
  // A few ranges that are only just outside can cost more as outliers than a wider bound would.
  for (const double stretch : {0.0, 0.1, 0.25}) {
    RangeFit fit{tested.teams.front(), words, {}, 0};
    ByKind<double> slack{};
    for (const DistanceKind kind : kinds_) {
      const double more = stretch * width[kind];
      // A residual just past its bound is as likely the path's error as the range's.
      slack[kind] = more + doubt[kind] / 2;
      widen_bounds(fit.team, kind, {-more - doubt[kind], more + doubt[kind]});
      fit.widths[kind] = width[kind] + 2 * (more + doubt[kind]);
      fit.mean_width += share[kind] * fit.widths[kind];
      const Interval excess = tested.excess.distance[kind];
      fit.widening = std::max(fit.widening, 2 * (kind == kRanges ? radius_of(excess) : excess.magnitude()));
    }
    const OutlierCount count = worst_count(streams_, tested.teams, recipe.window, slack);
    fit.outliers = count;
    if (cost(fit) < (1 - kLeastShapeGain) * cost(best)) best = std::move(fit);
    if (count.worst == 0) return;
  }
}
