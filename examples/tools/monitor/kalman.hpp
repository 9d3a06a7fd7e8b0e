// An ordinary extended Kalman filter for each member of a run, with nothing of zonoloc in it.
#pragma once

#include <Eigen/Core>
#include <Eigen/LU>
#include <utility>
#include <vector>

#include "run_folder/run.hpp"

struct Tuning {
  double acceleration = 0.5;  ///< White noise, in m/s² per √Hz.
  double range_sigma = 0.2;
  double gate = 3;         ///< A range whose innovation is more standard deviations is left out.
  double range_bias = 0;   ///< Taken off each range, and so is
  double range_scale = 0;  ///< this share of it.
};

/// The state is a position and a constant velocity. In the plane, z stays 0.
class KalmanTeam {
  using Vector = Eigen::Matrix<double, 6, 1>;
  using Matrix = Eigen::Matrix<double, 6, 6>;

 public:
  /// Each filter has the favour of starting at its first true position.
  KalmanTeam(const Roster& roster, const Truth& truth, const Tuning& tuning) : roster_(roster), tuning_(tuning) {
    axes_ << 1, 1, roster.dimensions == 3 ? 1 : 0;
    for (std::size_t i = 0; i < roster.members.size(); ++i) {
      const Member& member = roster.members[i];
      Filter& filter = filters_.emplace_back();
      for (std::size_t k = 0; k < roster.dimensions; ++k)
        filter.mean.data()[k] = member.moves() ? truth.tracks[i].at(0).values[k] : member.position[k];
      if (member.moves()) filter.covariance.diagonal() << axes_, axes_;
    }
  }

  /// Uses the ranges and the fixes of a step.
  void update(const Step& step) {
    for (const Row& row : step) {
      predict(row.agent, row.time);
      predict(row.other, row.time);
      if (row.kind == Kind::range) update_range(row);
      for (std::size_t k = 0; k < roster_.dimensions && row.kind == Kind::fix; ++k) {
        if (!row.has(k)) continue;
        const double bound = roster_.members[row.agent].fix_error[k];
        correct(filters_[row.agent], Eigen::Vector3d::Unit(static_cast<Eigen::Index>(k)),
                row.values[k] - position(row.agent).data()[k], bound * bound / 3);
      }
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
    if (!(t > 0) || !roster_.members[member].moves()) return;
    const Eigen::Matrix3d q = (tuning_.acceleration * tuning_.acceleration * axes_).asDiagonal();
    Matrix noise;
    noise << q * t * t * t / 3, q * t * t / 2, q * t * t / 2, q * t;
    Matrix transition = Matrix::Identity();
    transition.topRightCorner<3, 3>().diagonal().setConstant(t);
    filter.mean = transition * filter.mean;
    filter.covariance = transition * filter.covariance * transition.transpose() + noise;
  }

  /// The doubt of the far end counts as noise.
  void update_range(const Row& row) {
    const zonoloc::Interval height = height_difference(roster_.members[row.agent], roster_.members[row.other]);
    const Eigen::Vector3d apart = position(row.agent) - position(row.other);
    const double expected = std::hypot(apart.norm(), (height.lower + height.upper) / 2, 1e-9);
    const Eigen::Vector3d slope = apart / expected;
    const double measured = row.values[0] * (1 - tuning_.range_scale) - tuning_.range_bias;
    const double doubt = slope.dot(filters_[row.other].covariance.topLeftCorner<3, 3>() * slope);
    correct(filters_[row.agent], slope, measured - expected, tuning_.range_sigma * tuning_.range_sigma + doubt);
  }

  void correct(Filter& filter, const Eigen::Vector3d& slope, double innovation, double noise) const {
    const Vector spread = filter.covariance.leftCols<3>() * slope;
    const double variance = slope.dot(spread.head<3>()) + noise;
    if (innovation * innovation > tuning_.gate * tuning_.gate * variance) return;
    filter.mean += spread * (innovation / variance);
    filter.covariance -= spread * spread.transpose() / variance;
  }

  const Roster& roster_;
  Tuning tuning_;
  Eigen::Vector3d axes_;
  std::vector<Filter> filters_;
};
