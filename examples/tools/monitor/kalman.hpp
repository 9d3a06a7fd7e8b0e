// An ordinary extended Kalman filter for each member of a run, with none of the sets in it.
#pragma once

#include <Eigen/Core>
#include <Eigen/LU>
#include <utility>
#include <vector>

#include "run_folder/distances.hpp"
#include "run_folder/line_of_sight.hpp"
#include "run_folder/run.hpp"

struct Tuning {
  double acceleration = 0.5;  ///< White noise, in m/s² per √Hz.
  double range_sigma = 0.2;   ///< Also of each of the two distances in a difference.
  double gate = 3;            ///< A range whose innovation is more standard deviations is left out.
  double range_bias = 0;      ///< Taken off each range, and so is
  double range_scale = 0;     ///< this share of it.
};

/// The state is a position and a constant velocity. In the plane, z stays 0.
class KalmanTeam {
  using Vector = Eigen::Matrix<double, 6, 1>;
  using Matrix = Eigen::Matrix<double, 6, 6>;

 public:
  /// Each filter has the favour of starting at its first true position.
  KalmanTeam(const Declaration& team, const Truth& truth, const Tuning& tuning) : team_(team), tuning_(tuning) {
    axes_ << 1, 1, team.dimensions == 3 ? 1 : 0;
    for (std::size_t i = 0; i < team.members.size(); ++i) {
      const Member& member = team.members[i];
      Filter& filter = filters_.emplace_back();
      for (std::size_t k = 0; k < team.dimensions; ++k)
        filter.mean.data()[k] = member.moves() ? truth.tracks[i].at(0).position[k] : beacon_of(member).position[k];
      if (member.moves()) filter.covariance.diagonal() << axes_, axes_;
    }
  }

  /// Uses the ranges, differences and fixes of a step.
  void update(const Step& step) {
    for (const Row& row : step) {
      if (row.reading() == nullptr) continue;
      predict(row.agent(), row.time);
      predict(row.other(), row.time);
      if (const auto* range = row.as<RangeReading>()) update_range(*range);
      if (is_of(kDifferences, row)) update_difference(Distances(row));
      if (const auto* fix = row.as<FixReading>()) update_fix(*fix);
    }
  }

  [[nodiscard]] Eigen::Vector3d position(std::size_t member) const { return filters_[member].mean.head<3>(); }

  /// Of the position. In the plane, z has the variance 1, so that it has an inverse.
  [[nodiscard]] Eigen::Matrix3d covariance(std::size_t member) const {
    Eigen::Matrix3d result = filters_[member].covariance.topLeftCorner<3, 3>();
    result(2, 2) += 1 - axes_.z();
    return result;
  }

 private:
  struct Filter {
    Vector mean = Vector::Zero();
    Matrix covariance = Matrix::Zero();
    double time = NAN;
  };

  void predict(std::size_t member, double time) {
    Filter& filter = filters_[member];
    const double t = time - std::exchange(filter.time, time);
    if (!(t > 0) || !team_.members[member].moves()) return;
    const Eigen::Matrix3d q = (tuning_.acceleration * tuning_.acceleration * axes_).asDiagonal();
    Matrix noise;
    noise << q * t * t * t / 3, q * t * t / 2, q * t * t / 2, q * t;
    Matrix transition = Matrix::Identity();
    transition.topRightCorner<3, 3>().diagonal().setConstant(t);
    filter.mean = transition * filter.mean;
    filter.covariance = transition * filter.covariance * transition.transpose() + noise;
  }

  void update_fix(const FixReading& fix) {
    for (std::size_t k = 0; k < team_.dimensions; ++k) {
      if (!fix.position[k]) continue;
      const double bound = team_.fix_error_of(fix, k).value();
      correct(filters_[fix.agent], Eigen::Vector3d::Unit(static_cast<Eigen::Index>(k)),
              *fix.position[k] - position(fix.agent).data()[k], bound * bound / 3);
    }
  }

  /// The distance that the filters expect, and its gradient.
  [[nodiscard]] std::pair<double, Eigen::Vector3d> expect(const RangeReading& range) const {
    const auto pose = [&](std::size_t member) {
      return BodyPose<double>{position(member).x(), position(member).y(), position(member).z(), 0};
    };
    const LineOfSight sight(team_.range_of(range), team_.dimensions, false, false);
    const Eigen::Vector3d apart(sight.between(pose(range.agent), pose(range.other)).data());
    const double expected = std::hypot(apart.norm(), 1e-9);
    return {expected, apart.cwiseProduct(axes_) / expected};
  }

  /// The bias of the ranges cancels.
  void update_difference(const Distances& difference) {
    const auto [first, first_slope] = expect(difference.leg());
    const auto [second, second_slope] = expect(*difference.reference_leg());
    correct(filters_[difference.leg().agent], first_slope - second_slope,
            difference.measured() * (1 - tuning_.range_scale) - (first - second),
            2 * tuning_.range_sigma * tuning_.range_sigma);
  }

  /// The doubt of the far end counts as noise.
  void update_range(const RangeReading& range) {
    const auto [expected, slope] = expect(range);
    const double measured = range.distance * (1 - tuning_.range_scale) - tuning_.range_bias;
    const double doubt = slope.dot(filters_[range.other].covariance.topLeftCorner<3, 3>() * slope);
    correct(filters_[range.agent], slope, measured - expected, tuning_.range_sigma * tuning_.range_sigma + doubt);
  }

  void correct(Filter& filter, const Eigen::Vector3d& slope, double innovation, double noise) const {
    const Vector spread = filter.covariance.leftCols<3>() * slope;
    const double variance = slope.dot(spread.head<3>()) + noise;
    if (innovation * innovation > tuning_.gate * tuning_.gate * variance) return;
    filter.mean += spread * (innovation / variance);
    filter.covariance -= spread * spread.transpose() / variance;
  }

  const Declaration& team_;
  Tuning tuning_;
  Eigen::Vector3d axes_;
  std::vector<Filter> filters_;
};
