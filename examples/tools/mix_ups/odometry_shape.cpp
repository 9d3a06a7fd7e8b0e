// Over some seconds, an odometry draws the same figure as the reference, wherever it starts and whichever way it faces.
#include <algorithm>
#include <complex>
#include <numeric>

#include "calibration/figures.hpp"
#include "mix_ups/mix_ups.hpp"
#include "paths/own_motion.hpp"
#include "run_folder/odometry.hpp"

namespace {

using Level = std::complex<double>;

struct Explanation {
  bool is_mirrored = false;
  double distance_scale = 1;
  double turn_scale = 1;
};

/// A stretch of the odometry's steps, and where the reference was after each.
struct Figure {
  std::vector<OwnMotion::Step> steps;
  std::vector<State> states;
  double spread = 0;  ///< The root of the summed squares of the states' distances from their mean.
};

/// Positions less their mean.
struct Centred {
  std::vector<Level> level;
  std::vector<double> height;

  void add(Level at, double z) { level.push_back(at), height.push_back(z); }

  /// Returns the spread.
  double finish() {
    const auto count = static_cast<double>(level.size());
    const Level middle = std::accumulate(level.begin(), level.end(), Level()) / count;
    const double mean_height = std::accumulate(height.begin(), height.end(), 0.0) / count;
    double sum = 0;
    for (std::size_t k = 0; k < level.size(); ++k)
      sum += std::norm(level[k] -= middle) + std::pow(height[k] -= mean_height, 2);
    return std::sqrt(sum);
  }
};

Centred places_of(const Figure& figure, bool is_spatial) {
  Centred places;
  for (const State& state : figure.states)
    places.add({state.position[0], state.position[1]}, is_spatial ? state.position[2] : 0);
  return places;
}

Centred reckoned(const Figure& figure, const Explanation& how) {
  const double sign = how.is_mirrored ? -1 : 1;
  Centred places;
  Level at;
  double z = 0;
  double heading = 0;
  for (const OwnMotion::Step& step : figure.steps) {
    // The step's own curve is scaled too, about its chord.
    const double bend = sign * (how.turn_scale - 1) * step.turn / 2;
    at += how.distance_scale * std::polar(1.0, heading + bend) * Level(step.shift[0], sign * step.shift[1]);
    z += how.distance_scale * sign * step.shift[2];
    heading += sign * how.turn_scale * step.turn;
    places.add(at, z);
  }
  return places;
}

class Figures {
 public:
  Figures(const Run& run, std::size_t member, const Truth& reference, bool has_true_headings)
      : is_spatial_(run.team.dimensions == 3), has_headings_(has_true_headings) {
    constexpr double kSeconds = 12, kLeastSpread = 0.15;
    constexpr std::size_t kMostFigures = 300, kLeastSteps = 8;
    const OwnMotion motion(run, member);
    Figure figure;
    std::optional<double> last;
    const auto close = [&] {
      if (figure.steps.size() >= kLeastSteps) figure.spread = places_of(figure, is_spatial_).finish();
      if (figure.spread > kLeastSpread * std::sqrt(static_cast<double>(figure.steps.size())))
        figures_.push_back(figure);
      figure = {};
    };
    for (const OdometrySample& sample : odometry_samples(run, member)) {
      if (figures_.size() == kMostFigures) break;
      if (last && sample.time < *last + kShortestStep) continue;
      const auto step = last ? motion.odometry(*last, sample.time) : std::nullopt;
      const std::optional<State> state = reference.at(run.team, member, sample.time);
      last = sample.time;
      if (step && state) {
        figure.steps.push_back(*step);
        figure.states.push_back(*state);
      }
      if (!step || !state || sample.time > figure.states.front().time + kSeconds) close();
    }
    close();
  }

  [[nodiscard]] bool empty() const { return figures_.empty(); }

  /// The mean distance between the two figures, at the best turn and as a share of their size. With true headings, the
  /// error of the turns counts as well, in radians.
  [[nodiscard]] double misfit(const Explanation& how) const {
    double total = 0;
    for (const Figure& figure : figures_) {
      Centred own = reckoned(figure, how);
      Centred known = places_of(figure, is_spatial_);
      double squares = std::pow(own.finish(), 2) + std::pow(known.finish(), 2);
      Level match;
      for (std::size_t k = 0; k < own.level.size(); ++k) {
        match += own.level[k] * std::conj(known.level[k]);
        squares -= 2 * own.height[k] * known.height[k];
      }
      total += std::min(1.0, std::sqrt(std::max(0.0, squares - 2 * std::abs(match))) / figure.spread) +
               turn_misfit(figure, how);
    }
    return total / static_cast<double>(figures_.size());
  }

  /// The scale at which the figures usually have the same size.
  [[nodiscard]] double distance_scale(const Explanation& how) const {
    std::vector<double> ratios;
    for (const Figure& figure : figures_)
      ratios.push_back(figure.spread / (reckoned(figure, how).finish() + kFilePrecision));
    return quantile(ratios, 0.5);
  }

 private:
  static constexpr double kShortestStep = 0.09;  ///< Seconds.

  [[nodiscard]] double turn_misfit(const Figure& figure, const Explanation& how) const {
    double error = 0;
    for (std::size_t k = 1; k < figure.steps.size() && has_headings_; ++k) {
      if (!figure.states[k].heading || !figure.states[k - 1].heading) continue;
      error += (how.is_mirrored ? -1 : 1) * how.turn_scale * figure.steps[k].turn -
               wrapped_angle(*figure.states[k].heading - *figure.states[k - 1].heading);
    }
    return std::min(1.0, std::abs(error) / 2);
  }

  bool is_spatial_;
  bool has_headings_;
  std::vector<Figure> figures_;
};

/// The best explanation that may change the scales which are set.
Explanation best_scales(const Figures& figures, bool is_mirrored, bool scales_distance, bool scales_turn) {
  const auto with_turn_scale = [&](double scale) {
    Explanation how{is_mirrored, 1, scale};
    if (scales_distance) how.distance_scale = figures.distance_scale(how);
    return how;
  };
  Explanation best = with_turn_scale(1);
  double least = figures.misfit(best);
  const auto offer = [&](double scale) {
    const Explanation how = with_turn_scale(scale);
    const double misfit = figures.misfit(how);
    if (misfit < least) best = how;
    least = std::min(least, misfit);
  };
  if (!scales_turn) return best;
  offer(M_PI / 180);
  // From a quarter to four times in steps of a twentieth, and then a tenth as far around the best.
  for (int k = -28; k <= 28; ++k) offer(std::pow(1.05, k));
  const double coarse = best.turn_scale;
  for (int k = -9; k <= 9; ++k) offer(coarse * std::pow(1.005, k));
  return best;
}

}  // namespace

std::string find_odometry_shape(const Run& run, std::size_t member, const Truth& reference, bool has_true_headings,
                                double times_better) {
  constexpr double kLeastMisfit = 0.03, kLeastScale = 0.04, kWorthAnotherNumber = 1.6;
  const Member& agent = run.team.members[member];
  const Figures figures(run, member, reference, has_true_headings);
  if (figures.empty() || figures.misfit({}) < kLeastMisfit) return {};
  Explanation best;
  double least = figures.misfit({}) / times_better;
  // Simple explanations come first: mirrored, the scale of distances, and that of turns.
  for (const auto& [mirrors, distance, turn] : {std::array{true, false, false},
                                                {false, true, false},
                                                {false, false, true},
                                                {true, true, false},
                                                {false, true, true},
                                                {true, false, true},
                                                {true, true, true}}) {
    const Explanation how = best_scales(figures, mirrors, distance, turn);
    if (!(figures.misfit(how) < least)) continue;
    best = how;
    least = figures.misfit(how) / kWorthAnotherNumber;
  }

  std::string findings;
  const std::string subject = "  The odometry of " + agent.name;
  if (best.is_mirrored) {
    findings += subject + " is mirrored: its y, z and yaw have the other sign, as in NED. " +
                (agent.conventions.is_ned ? R"(Take "frame": "ned" out of its motion.)"
                                          : R"(Declare "frame": "ned" in its motion.)") +
                '\n';
  }
  const auto add_scale = [&](const std::string& what, const std::string& key, double scale, double declared,
                             const Drift& drift) {
    if (std::abs(scale - 1) <= std::max(kLeastScale, 2 * drift.per_unit)) return;
    findings += subject + " has a wrong scale: its " + what + " are " + figure(1 / scale) +
                " times the real ones. Declare \"" + key + "\": " + figure(scale * declared) + " in its motion.\n";
  };
  add_scale("distances", "distance_scale", best.distance_scale, agent.conventions.distance_scale,
            motion_of(agent).position_error);
  if (std::abs(best.turn_scale * 180 / M_PI - 1) < 0.1)
    findings += subject + R"( turns in degrees. Declare "units": {"angle": "deg"}.)" + '\n';
  else
    add_scale("turns", "turn_scale", best.turn_scale, agent.conventions.turn_scale, motion_of(agent).heading_error);
  return findings;
}
