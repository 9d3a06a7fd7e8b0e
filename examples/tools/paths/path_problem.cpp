#include "paths/path_problem.hpp"

#include <ceres/loss_function.h>
#include <ceres/solver.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>

#include "paths/path_fit.hpp"
#include "paths/range_model.hpp"
#include "paths/residuals.hpp"
#include "paths/terms.hpp"

namespace {

/// In standard deviations. With this, Cauchy's weights are 95% as efficient as least squares on normal noise.
constexpr double kCauchyScale = 2.385;
/// A robot is expected to change its velocity by this share of its top speed in a second, as a random walk.
constexpr double kAgility = 0.25;
/// The share of a declared bound that counts as one standard deviation.
constexpr double kSigmaOfBound = 0.5;
/// Of the top speed and turn rate: no odometry is trusted more than this.
constexpr double kLeastDrift = 0.01;
/// Of the top speed: going faster by this much counts as one standard deviation.
constexpr double kSpeedTolerance = 0.1;
/// Of the noise of the distances: leaving a region by this much counts as one standard deviation.
constexpr double kRegionTolerance = 0.1;
/// One standard deviation of an error per metre, and of a true position in metres.
constexpr double kScaleSigma = 0.03;
constexpr double kTruthSigma = 0.01;
/// The same for the bias that all ranges share, in metres. Antennas that nobody calibrated have a delay of this order.
constexpr double kDelaySigma = 0.3;
/// The prior of a bias counts once for so many ranges.
constexpr double kRangesPerPrior = 100;
/// Keeps a bound of 0 from making a weight infinite.
constexpr double kLeastSigma = 1e-4;

class Builder {
 public:
  Builder(const PathProblem& setup, Solution& solution)
      : setup_(setup),
        team_(setup.run.team),
        solution_(solution),
        depth_(team_.dimensions == 3 ? 1 : 0),
        problem_(problem_options()) {
    if (setup.is_convex)
      loss_ = std::make_unique<ceres::HuberLoss>(1);
    else
      loss_ = std::make_unique<ceres::CauchyLoss>(kCauchyScale);
  }

  void solve() {
    for (const Row* row : setup_.rows) {
      if (const auto* fix = row->as<FixReading>()) add_fix(*fix, measuring_time(*row, team_));
      if (has_distances(*row)) add_distances(Distances(*row), measuring_time(*row, team_));
    }
    add_bias_priors();
    for (std::size_t i = 0; i < team_.members.size(); ++i) {
      if (team_.members[i].moves())
        add_motion(i);
      else
        hold(solution_.paths[i].knots[0]);
    }
    ceres::Solver::Options options;
    options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
    // It needs no BLAS, whose threads only cost time on so thin a matrix.
    if (ceres::IsSparseLinearAlgebraLibraryTypeAvailable(ceres::EIGEN_SPARSE))
      options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
    options.max_num_iterations = setup_.iterations;
    options.function_tolerance = 1e-4;
    options.parameter_tolerance = 0;  // It is relative, and coordinates may be UTM.
    options.logging_type = ceres::SILENT;
    ceres::Solver::Summary summary;
    ceres::Solve(options, &problem_, &summary);
  }

 private:
  static ceres::Problem::Options problem_options() {
    ceres::Problem::Options options;
    options.loss_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
    return options;
  }

  void hold(Knot& knot) {
    if (problem_.HasParameterBlock(knot.data())) problem_.SetParameterBlockConstant(knot.data());
  }

  /// Pulls each coordinate of a blend to a target, with the inverse of its standard deviation as its weight.
  void add_pull(ceres::LossFunction* loss, const Blend& blend, const Knot& target, const Knot& weights) {
    add_term<1>(problem_, loss, {blend}, [=](const auto& x) {
      auto residuals = x[0];
      for (std::size_t i = 0; i < 4; ++i) residuals[i] = (x[0][i] - target[i]) * weights[i];
      return residuals;
    });
  }

  [[nodiscard]] Knot position_weights(double sigma) const {
    const double weight = 1 / std::max(sigma, kLeastSigma);
    return {weight, weight, depth_ * weight, 0};
  }

  void add_fix(const FixReading& fix, double time) {
    const auto bound = [&](std::size_t state) { return team_.fix_error_of(fix, state).value(); };
    const Blend pose = Blend::at(solution_.paths[fix.agent], time);
    Knot target{};
    Knot weights{};
    for (std::size_t i = 0; i < team_.dimensions; ++i) {
      if (!fix.position[i]) continue;
      target[i] = *fix.position[i];
      weights[i] = 1 / (setup_.weights.fix[fix.agent] * std::max(bound(i), kLeastSigma));
    }
    add_pull(loss_.get(), pose, target, weights);
    if (!fix.heading || !setup_.has_headings) return;
    const double heading = pose.value()[kHeading];
    add_pull(loss_.get(), pose, {0, 0, 0, heading + wrapped_angle(*heading_of(fix, team_) - heading)},
             {0, 0, 0, 1 / std::max(kSigmaOfBound * bound(team_.dimensions), kLeastSigma)});
  }

  void add_distances(const Distances& distances, double time) {
    const RangeModel model(distances, team_, setup_.has_headings);
    const RangeReading range = distances.leg();
    const Blend own = Blend::at(solution_.paths[range.agent], time);
    const Blend other = Blend::at(solution_.paths[range.other], time);
    const double share = distances.own_error() ? 0 : distances.sign();
    const Blend bias{{{{distances.kind() == kRanges ? &solution_.team_bias : nullptr, share},
                       {&solution_.biases[distances.source(team_)], share}}}};
    const double own_sigma = distances.own_error() ? kSigmaOfBound * radius_of(*distances.own_error()) : 0;
    add_term<3>(problem_, loss_.get(), {own, other, bias},
                [model, weight = 1 / std::max(setup_.weights.noise[distances.kind()], own_sigma)](const auto& x) {
                  return std::array{model.residual(x[0], x[1], x[2]) * weight};
                });
    // An angle in the body frame turns with the heading, and points the other way.
    const auto add_bearing = [&](double angle, double per_heading) {
      add_term<2>(problem_, loss_.get(), {own, other}, [=, weight = 1 / setup_.weights.bearing](const auto& x) {
        return std::array{model.angle_residual(x[0], x[1], angle + per_heading * x[0][kHeading]) * weight};
      });
    };
    if (range.bearing) add_bearing(*range.bearing - middle_of(*team_.bearing_error), 0);
    if (range.body_bearing && setup_.has_headings)
      add_bearing(*range.body_bearing - middle_of(*team_.bearing_error) + M_PI, 1);
  }

  /// The priors keep a bias that the geometry hardly shows near the declared one. Smoothness favours small paths, and
  /// would trade them for a scale with a force that grows with the log, so the priors grow with it too.
  void add_bias_priors() {
    std::map<Source, double> counts;
    double all_ranges = 0;
    for (const Row* row : setup_.rows) {
      if (has_distances(*row)) ++counts[Distances(*row).source(team_)];
      if (row->as<RangeReading>() != nullptr) ++all_ranges;
    }
    const auto add = [&](Knot& bias, double ranges, double offset_sigma, double scale_sigma) {
      const double weight = std::sqrt(1 + ranges / kRangesPerPrior);
      if (!setup_.fits_biases) return hold(bias);
      if (problem_.HasParameterBlock(bias.data()))
        add_pull(nullptr, Blend::of(bias), {}, {weight / offset_sigma, weight / scale_sigma, 0, 0});
    };
    add(solution_.team_bias, all_ranges, std::max(kDelaySigma, setup_.weights.noise[kRanges]),
        setup_.weights.fits_scale ? kScaleSigma : kLeastSigma);
    // The delays of two anchors can be far larger than the noise. A prior that denies that would shift the paths to
    // take them up, so it is as wide as the pairs' biases have turned out so far.
    std::vector<double> pair_biases;
    for (const auto& [source, count] : counts) {
      if (source.reference) pair_biases.push_back(solution_.biases[source][0]);
    }
    ByKind<double> sigmas = setup_.weights.noise;
    sigmas[kDifferences] = std::max(sigmas[kDifferences], robust_sigma(pair_biases, 0, 1));
    for (const auto& [source, count] : counts) add(solution_.biases[source], count, sigmas[source.kind()], kLeastSigma);
  }

  void add_motion(std::size_t index) {
    const Member& member = team_.members[index];
    Path& path = solution_.paths[index];
    const MotionBounds bounds = motion_of(member);
    for (std::size_t k = 1; k < path.knots.size(); ++k) {
      if (k > 1) add_smoothness(index, bounds, k);
      if (has_max_speed(member)) add_speed_limit(bounds, path, k);
      if (member.has_heading() && setup_.has_headings) add_odometry(index, bounds, k);
    }
    if (member.initial) add_start(member, path);
    if (member.region && setup_.truth == nullptr) add_region(*member.region, path);
    if (setup_.truth == nullptr) return;
    for (const double time : path.times) {
      if (const std::optional<State> state = setup_.truth->at(team_, index, time)) {
        add_pull(nullptr, Blend::at(path, time), {state->position[0], state->position[1], state->position[2], 0},
                 position_weights(kTruthSigma));
      }
    }
  }

  void add_start(const Member& member, Path& path) {
    Knot target{};
    Knot weights{};
    for (std::size_t i = 0; i < team_.dimensions; ++i) {
      target[i] = middle_of(initial_axis(member, i));
      weights[i] = 1 / std::max(radius_of(initial_axis(member, i)), setup_.weights.noise[kRanges]);
    }
    add_pull(loss_.get(), Blend::of(path.knots[0]), target, weights);
  }

  void add_region(const zonoloc::Box<>& region, Path& path) {
    std::array<zonoloc::Interval, 3> sides{};
    for (std::size_t i = 0; i < team_.dimensions; ++i) sides[i] = region[static_cast<Eigen::Index>(i)];
    const ByKind<double>& noise = setup_.weights.noise;
    const Knot weights = position_weights(kRegionTolerance * std::min(noise[kRanges], noise[kDifferences]));
    for (Knot& knot : path.knots) {
      add_term<1>(problem_, nullptr, {Blend::of(knot)}, [=](const auto& x) {
        const auto beyond = [&](std::size_t i) {
          if (x[0][i] < sides[i].lower) return (x[0][i] - sides[i].lower) * weights[i];
          return x[0][i] > sides[i].upper ? (x[0][i] - sides[i].upper) * weights[i] : x[0][i] * 0.0;
        };
        return std::array{beyond(0), beyond(1), beyond(2)};
      });
    }
  }

  /// The change of the mean velocity across the knot before `k`, less what the inputs explain.
  void add_smoothness(std::size_t index, const MotionBounds& bounds, std::size_t k) {
    const Member& member = team_.members[index];
    Path& path = solution_.paths[index];
    const double first = path.times[k - 1] - path.times[k - 2];
    const double second = path.times[k] - path.times[k - 1];
    const double root = std::sqrt((first + second) / 2);
    double sigma = has_max_speed(member) ? kAgility * setup_.weights.speed_factor * bounds.max_speed * root : HUGE_VAL;
    if (has_model<zonoloc::BoundedAcceleration>(member))
      sigma = std::min(sigma, kSigmaOfBound * bounds.max_acceleration * root);
    if (is_double_integrator(member)) {
      const auto velocities = bounds.noise.begin() + static_cast<std::ptrdiff_t>(team_.dimensions);
      sigma = (*std::max_element(velocities, bounds.noise.end()) * root +
               *std::max_element(bounds.noise.begin(), velocities) / root) /
              std::sqrt(bounds.step);
    }
    const auto [x, y, z] = setup_.motions[index].velocity_change(path.times[k - 2], path.times[k - 1], path.times[k]);
    add_pull(&gentle_loss_,
             {{{{&path.knots[k - 2], 1 / first},
                {&path.knots[k - 1], -1 / first - 1 / second},
                {&path.knots[k], 1 / second}}}},
             {x, y, z, 0}, position_weights(setup_.weights.agility * sigma));
  }

  void add_speed_limit(const MotionBounds& bounds, Path& path, std::size_t k) {
    const double reach =
        std::max(setup_.weights.speed_factor * bounds.max_speed * (path.times[k] - path.times[k - 1]), kLeastSigma);
    add_term<1>(problem_, nullptr, {Blend{{{{&path.knots[k - 1], -1 / reach}, {&path.knots[k], 1 / reach}}}}},
                [](const auto& x) {
                  using std::sqrt;
                  const auto squared = x[0][0] * x[0][0] + x[0][1] * x[0][1] + x[0][2] * x[0][2];
                  return std::array{squared > 1.0 ? (sqrt(squared) - 1.0) / kSpeedTolerance : squared * 0.0};
                });
  }

  /// Without a step of odometry, the heading only keeps to its top rate.
  void add_odometry(std::size_t index, const MotionBounds& bounds, std::size_t k) {
    Path& path = solution_.paths[index];
    const double duration = path.times[k] - path.times[k - 1];
    const Blend change{{{{&path.knots[k - 1], -1}, {&path.knots[k], 1}}}};
    const std::optional<OwnMotion::Step> step = setup_.motions[index].odometry(path.times[k - 1], path.times[k]);
    if (!step) {
      const double sigma = kSigmaOfBound * bounds.max_turn_rate * duration;
      return add_pull(&gentle_loss_, change, {}, {0, 0, 0, 1 / std::max(sigma, kLeastSigma)});
    }
    // Jitter does not add up, so each step gets only a part of it.
    const auto sigma = [&](const Drift& drift, double amount, double top_rate) {
      const double bound = drift.per_unit * amount + (drift.per_second + drift.jitter) * duration;
      return std::max({kSigmaOfBound * bound, kLeastDrift * top_rate * duration, kLeastSigma});
    };
    add_pull(&gentle_loss_, change, {0, 0, 0, step->turn},
             {0, 0, 0, 1 / sigma(bounds.heading_error, step->turning, bounds.max_turn_rate)});
    add_term<2>(problem_, loss_.get(), {Blend::of(path.knots[k - 1]), Blend::of(path.knots[k])},
                [shift = step->shift, weights = position_weights(sigma(bounds.position_error, step->length,
                                                                       bounds.max_speed))](const auto& x) {
                  using std::cos, std::sin;
                  const auto cosine = cos(x[0][kHeading]);
                  const auto sine = sin(x[0][kHeading]);
                  return std::array{(x[1][0] - x[0][0] - cosine * shift[0] + sine * shift[1]) * weights[0],
                                    (x[1][1] - x[0][1] - sine * shift[0] - cosine * shift[1]) * weights[1],
                                    (x[1][2] - x[0][2] - shift[2]) * weights[2]};
                });
  }

  const PathProblem& setup_;
  const Declaration& team_;
  Solution& solution_;
  double depth_;  ///< The weight of z: 1 in space, and 0 in the plane.
  std::unique_ptr<ceres::LossFunction> loss_;
  ceres::HuberLoss gentle_loss_{2};  ///< For what may be surprising, but is never nonsense.
  ceres::Problem problem_;
};

}  // namespace

bool can_fit_paths() { return true; }

void solve(const PathProblem& problem, Solution& solution) { Builder(problem, solution).solve(); }
