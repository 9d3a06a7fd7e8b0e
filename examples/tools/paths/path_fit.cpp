// Least squares finds only the nearest minimum, so the fit goes from coarse to fine: first a few knots that each see
// many anchors, with the noise taken as large, and then ever more knots as the residuals fall.
#include "paths/path_fit.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "paths/first_guess.hpp"
#include "paths/path_problem.hpp"
#include "paths/residuals.hpp"
#include "run_folder/statistics.hpp"

namespace {

/// Seconds between knots. Within these, a path gets a knot for every second time with a measurement.
constexpr zonoloc::Interval kSpacing{0.1, 1};
constexpr double kOdometrySpacing = 0.25;
constexpr double kRefinement = 3;
/// One row in so many is kept out until the last solve. Its residual shows the noise, which a fit cannot have hidden.
constexpr unsigned kHeldOut = 8;
constexpr int kMostStarts = 8;
/// Of the usual range. With nine in ten residuals below this, no further start is tried.
constexpr double kGoodFit = 0.05;
constexpr double kFirstBearingNoise = 0.5;
/// How far from the middle the first start lies, and the others, in usual ranges.
constexpr double kNearStart = 0.05, kFarStart = 0.5;
/// The search for the top speeds and the smoothness: so many steps at most, each by a factor.
constexpr int kMostChanges = 4;
constexpr double kSpeedStep = 3;
constexpr double kAgilityStep = 2.5;
/// Shares of the surprise. Less than the first can be chance.
constexpr double kSomeGain = 0.1;
constexpr double kClearGain = 0.25;

class PathFit {
 public:
  PathFit(const Run& run, const Truth* truth, Progress& progress)
      : run_(run), team_(run.team), progress_(progress), times_(team_.members.size()), problem_{run, motions_} {
    problem_.truth = truth;
    std::vector<std::vector<double>> measured(times_.size());
    std::vector<double> ranges{0};
    for (const Row& row : run.rows) {
      if (row.has_failed()) continue;
      const bool is_measurement = row.as<FixReading>() != nullptr || has_distances(row);
      for (const std::size_t member : {row.agent(), row.other()}) {
        times_[member].insert(times_[member].end(), {measuring_time(row, team_), row.time});
        if (is_measurement) measured[member].push_back(row.time);
      }
      if (has_distances(row)) ranges.push_back(std::abs(Distances(row).span(team_)));
      if (is_measurement) (random_() % kHeldOut == 0 ? held_out_ : fitted_).push_back(&row);
    }
    site_size_ = std::max(quantile(ranges, 0.5), kLeastRangeNoise);
    for (std::size_t i = 0; i < times_.size(); ++i) {
      std::sort(times_[i].begin(), times_[i].end());
      times_[i].erase(std::unique(times_[i].begin(), times_[i].end()), times_[i].end());
      spacings_.push_back(spacing_of(team_.members[i], measured[i]));
      motions_.emplace_back(run, i);
    }
  }

  void fit() {
    search();
    raise_speeds();
    problem_.fits_biases = true;
    for (int pass = 0; pass < 2; ++pass) step("biases", false);
    // A scale is easily mistaken for a smaller path, so it must prove itself.
    try_change(kSomeGain, [&] {
      problem_.weights.fits_scale = true;
      for (int pass = 0; pass < 2; ++pass) step("scale", false);
    });
    smooth_more();
    problem_.rows.insert(problem_.rows.end(), held_out_.begin(), held_out_.end());
    solve(problem_, solution_);
  }

  [[nodiscard]] Truth paths() const {
    Truth result{std::vector<std::vector<State>>(times_.size())};
    for (std::size_t i = 0; i < times_.size(); ++i) {
      for (std::size_t k = 0; k < times_[i].size() && team_.members[i].moves(); ++k) {
        const auto [x, y, z, heading] = solution_.paths[i].at(times_[i][k]);
        State& state = result.tracks[i].emplace_back(State{times_[i][k], i, {x, y, z}});
        for (std::size_t axis = 0; axis < team_.dimensions; ++axis)
          state.position[axis] = nearest_in_region(team_.members[i], axis, state.position[axis]);
        if (team_.members[i].has_heading()) state.heading = wrapped_angle(heading);
      }
    }
    return result;
  }

  [[nodiscard]] ByKind<FitQuality> quality() const { return assess(problem_, solution_, progress_); }

  [[nodiscard]] bool has_path(std::size_t member) const { return !times_[member].empty(); }

  [[nodiscard]] double heading_at(std::size_t member, double time) const {
    return wrapped_angle(solution_.paths[member].at(time)[kHeading]);
  }

 private:
  static double spacing_of(const Member& member, std::vector<double> measured) {
    measured.erase(std::unique(measured.begin(), measured.end()), measured.end());
    const double period =
        measured.size() < 2 ? HUGE_VAL : (measured.back() - measured.front()) / static_cast<double>(measured.size());
    return std::clamp(2 * period, kSpacing.lower, takes_odometry(member) ? kOdometrySpacing : kSpacing.upper);
  }

  /// At the coarsest level, the fastest member goes about as far from knot to knot as a range is long.
  [[nodiscard]] int coarsest_level() const {
    double fastest = 0;
    for (std::size_t i = 0; i < times_.size(); ++i) {
      const Member& member = team_.members[i];
      if (member.moves())
        fastest = std::max(
            fastest, spacings_[i] * (has_max_speed(member) ? problem_.weights.speed_factor * motion_of(member).max_speed
                                                           : site_size_ / 10));
    }
    return static_cast<int>(std::clamp(std::log(site_size_ / (fastest + 1e-9)) / std::log(kRefinement), 0.0, 6.0));
  }

  /// Lays new knots along the paths so far.
  void set_level(int level) {
    for (std::size_t i = 0; i < times_.size(); ++i) {
      if (!team_.members[i].moves() || times_[i].empty()) continue;
      const std::vector<double>& times = times_[i];
      const double spacing = spacings_[i] * std::pow(kRefinement, level);
      Path path;
      for (std::size_t k = 0; k < times.size(); ++k) {
        const double since = k == 0 ? HUGE_VAL : times[k] - path.times.back();
        const bool is_before_gap = k + 1 == times.size() || times[k + 1] - times[k] > spacing;
        if (since < (is_before_gap ? 0.1 : 0.9) * spacing) continue;
        path.times.push_back(times[k]);
        path.knots.push_back(solution_.paths[i].at(times[k]));
      }
      solution_.paths[i] = std::move(path);
    }
  }

  /// From one random start down to the last level but one.
  void descend(double spread) {
    const int coarsest = coarsest_level();
    problem_.rows = fitted_;
    problem_.is_convex = true;
    problem_.has_headings = false;
    problem_.weights = {{site_size_ / 10, site_size_ / 10},
                        kFirstBearingNoise,
                        std::vector<double>(times_.size(), 1),
                        problem_.weights.speed_factor};
    solution_ = random_start(run_, spread, random_);
    set_level(coarsest);
    start_at_fixes(run_, solution_);
    for (int pass = 0; pass < 2; ++pass) solve(problem_, solution_);
    for (int level = coarsest; level > 0; --level) {
      set_level(level);
      step("positions", true);
    }
    problem_.has_headings = has_headings(team_);
    // With the ranges taken as noisy, the odometry pulls a stretch back that they alone have put on the wrong side.
    for (const double looseness : {30, 10, 3, 1}) {
      if (!problem_.has_headings) return;
      if (looseness >= 10) guess_headings(run_, motions_, solution_);
      step("headings", true, looseness);
    }
  }

  /// A start can end at a mirror image of a part of the team, which leaves residuals of the size of the site.
  void search() {
    descend(kNearStart * site_size_);
    for (int starts = 1; starts < kMostStarts; ++starts) {
      try_change(0, [&] { descend(kFarStart * site_size_); });
      std::vector<double> sizes = held_out_residuals(kRanges);
      for (const double size : held_out_residuals(kDifferences)) sizes.push_back(size);
      sizes.push_back(0);
      if (quantile(sizes, 0.9) < kGoodFit * site_size_) break;
    }
    set_level(0);
    for (const bool is_convex : {true, false}) step("positions", is_convex);
  }

  void step(const std::string& what, bool is_convex, double looseness = 1) {
    progress_.show("fitting the paths: " + what);
    measure_noise();
    for (double& noise : problem_.weights.noise) noise *= looseness;
    problem_.is_convex = is_convex;
    solve(problem_, solution_);
  }

  /// The sizes of the residuals of those of a kind that were held out.
  [[nodiscard]] std::vector<double> held_out_residuals(DistanceKind kind) const {
    std::vector<double> sizes;
    for (const Row* row : held_out_) {
      if (is_of(kind, *row)) sizes.push_back(std::abs(range_residual(*row, team_, solution_, problem_.has_headings)));
    }
    return sizes;
  }

  /// How badly the paths predict those, for Cauchy noise of a given size.
  [[nodiscard]] double surprise(const ByKind<double>& sigma) const {
    double sum = 0;
    for (const DistanceKind kind : kDistanceKinds) {
      for (const double size : held_out_residuals(kind)) sum += std::log1p(std::pow(size / sigma[kind], 2));
    }
    return sum;
  }

  /// Keeps a change of the problem only if it lowers the surprise by more than a share.
  template <class Change>
  bool try_change(double least_gain, const Change& change) {
    const Solution solution = solution_;
    const Weights weights = problem_.weights;
    const double before = surprise(weights.noise);
    change();
    if (surprise(weights.noise) < (1 - least_gain) * before) return true;
    solution_ = solution;
    problem_.weights = weights;
    return false;
  }

  /// The greatest share of its top speed that a member keeps up for a tenth of its path.
  [[nodiscard]] double haste() const {
    double most = 0;
    for (std::size_t i = 0; i < times_.size(); ++i) {
      const Path& path = solution_.paths[i];
      std::vector<double> speeds{0};
      for (std::size_t k = 1; k < path.knots.size(); ++k) {
        const Knot& a = path.knots[k - 1];
        const Knot& b = path.knots[k];
        speeds.push_back(std::hypot(b[0] - a[0], b[1] - a[1], b[2] - a[2]) / (path.times[k] - path.times[k - 1]));
      }
      const Member& member = team_.members[i];
      if (has_max_speed(member) && motion_of(member).max_speed > 0)
        most = std::max(most, quantile(speeds, 0.9) / (problem_.weights.speed_factor * motion_of(member).max_speed));
    }
    return most;
  }

  /// A faster path always fits a little better, so the declared speeds are believed unless it fits far better, or
  /// the ranges have dragged the paths well past them.
  void raise_speeds() {
    for (int times = 1; times <= kMostChanges && problem_.truth == nullptr && haste() > 1; ++times) {
      bool is_free = false;
      try_change(haste() > 1 + kClearGain ? 0 : kClearGain, [&] {
        problem_.weights.speed_factor = std::pow(kSpeedStep, times);
        search();
        is_free = haste() <= 1;
      });
      if (is_free) return;
    }
  }

  /// A robot may be far slower than declared. A path that is then too free would follow the noise, and hide it.
  void smooth_more() {
    for (int times = 0; times < kMostChanges; ++times) {
      const bool is_better = try_change(kSomeGain, [&] {
        problem_.weights.agility /= kAgilityStep;
        step("smoothness", false);
      });
      if (!is_better) return;
    }
  }

  void measure_noise() {
    std::vector<double> bearings;
    std::vector<std::vector<double>> fixes(times_.size());
    for (const Row* row : held_out_) {
      const Knot own = solution_.paths[row->agent()].at(measuring_time(*row, team_));
      const auto* const fix = row->as<FixReading>();
      for (std::size_t i = 0; i < team_.dimensions && fix != nullptr; ++i) {
        if (!fix->position[i]) continue;
        const double bound = std::max(team_.fix_error_of(*fix, i).value(), kLeastRangeNoise);
        fixes[fix->agent].push_back((*fix->position[i] - own[i]) / bound);
      }
      const auto* const range = row->as<RangeReading>();
      if (range == nullptr) continue;
      const RangeModel model(Distances(*row), team_, problem_.has_headings);
      const Knot other = solution_.paths[row->other()].at(measuring_time(*row, team_));
      if (range->bearing) bearings.push_back(model.angle_residual(own, other, *range->bearing));
      if (range->body_bearing && problem_.has_headings)
        bearings.push_back(model.angle_residual(own, other, *range->body_bearing + M_PI + own[kHeading]));
    }
    Weights& scales = problem_.weights;
    for (const DistanceKind kind : kDistanceKinds)
      scales.noise[kind] =
          std::max(robust_sigma(held_out_residuals(kind), declared_radius(team_, kind)), kLeastRangeNoise);
    scales.bearing = std::max(robust_sigma(bearings, scales.bearing), 1e-3);
    for (std::size_t i = 0; i < fixes.size(); ++i) scales.fix[i] = std::max(robust_sigma(fixes[i], 1), 0.1);
  }

  const Run& run_;
  const Declaration& team_;
  Progress& progress_;
  std::mt19937 random_{1};                  // NOLINT(cert-msc51-cpp): the same log gives the same fit.
  std::vector<std::vector<double>> times_;  ///< By member: all that the log has for it, in order.
  std::vector<double> spacings_;
  std::vector<OwnMotion> motions_;
  std::vector<const Row*> fitted_;
  std::vector<const Row*> held_out_;
  double site_size_ = 0;  ///< The usual range.
  PathProblem problem_;
  Solution solution_;
};

}  // namespace

FittedPaths fit_paths(const Run& run, Progress& progress) {
  PathFit fit(run, nullptr, progress);
  fit.fit();
  return {fit.paths(), fit.quality()};
}

Truth best_paths(const Run& run, Progress& progress) {
  PathFit fit(run, nullptr, progress);
  fit.fit();
  return fit.paths();
}

void fit_headings(const Run& run, const std::vector<bool>& members, Truth& truth, Progress& progress) {
  PathFit fit(run, &truth, progress);
  fit.fit();
  for (std::size_t i = 0; i < truth.tracks.size(); ++i) {
    for (State& state : truth.tracks[i]) {
      if (members[i] && fit.has_path(i)) state.heading = fit.heading_at(i, state.time);
    }
  }
}
