#include "calibration/odometry_errors.hpp"

#include <algorithm>
#include <cmath>

#include "run_folder/odometry.hpp"

OdometryErrors::OdometryErrors(const Run& run, const Truth& truth, std::size_t member)
    : is_planar_(run.team.dimensions == 2) {
  const OdometrySample* last = nullptr;
  std::optional<State> before;
  bool follows_gap = true;
  for (const OdometrySample& sample : odometry_samples(run, member)) {
    const std::optional<State> after = truth.at(run.team, member, sample.time);
    const bool is_known = before && before->heading && after && after->heading && sample.continues;
    if (is_known) {
      const auto moved = [](const State& from, const State& to, std::size_t i) {
        return to.position[i] - from.position[i];
      };
      const Vector3 step{moved(*last, sample, 0), moved(*last, sample, 1), moved(*last, sample, 2)};
      const Vector3 expected = turned(step, *before->heading - *last->heading);
      const double turn = wrapped_angle(*sample.heading - *last->heading);
      steps_.push_back({sample.time - last->time,
                        std::hypot(step[0], step[1], step[2]),
                        std::abs(turn),
                        {},
                        wrapped_angle(*after->heading - *before->heading - turn),
                        follows_gap});
      for (std::size_t i = 0; i < run.team.dimensions; ++i)
        steps_.back().position[i] = moved(*before, *after, i) - expected[i];
    }
    follows_gap = !is_known;
    last = &sample;
    before = after;
  }
}

void OdometryErrors::append(const OdometryErrors& other) {
  steps_.insert(steps_.end(), other.steps_.begin(), other.steps_.end());
  is_planar_ = other.is_planar_;
}

OdometryErrors OdometryErrors::half(bool is_first) const {
  OdometryErrors part;
  const auto middle = steps_.begin() + static_cast<std::ptrdiff_t>(steps_.size() / 2);
  part.steps_.assign(is_first ? steps_.begin() : middle, is_first ? middle : steps_.end());
  part.is_planar_ = is_planar_;
  return part;
}

double OdometryErrors::total(double StepError::*part) const {
  double sum = 1e-12;
  for (const StepError& step : steps_) sum += step.*part;
  return sum;
}

double OdometryErrors::mean_speed() const { return total(&StepError::length) / total(&StepError::duration); }
double OdometryErrors::mean_turn_rate() const { return total(&StepError::turn) / total(&StepError::duration); }

template <class Excess>
double OdometryErrors::worst_stretch(const Excess& excess) const {
  double worst = 0;
  double sum = 0;
  for (const StepError& step : steps_) {
    sum = std::max(0.0, (step.follows_gap ? 0 : sum) + excess(step));
    worst = std::max(worst, sum);
  }
  return worst;
}

double OdometryErrors::position_jitter(const Drift& drift, double heading_jitter) const {
  double worst = 0;
  for (int tilt = is_planar_ ? 0 : -4; tilt <= (is_planar_ ? 0 : 4); ++tilt) {
    for (int k = 0; k < 32; ++k) {
      const std::array<double, 3> along =
          turned({std::cos(tilt * M_PI / 8), 0, std::sin(tilt * M_PI / 8)}, k * M_PI / 16);
      worst = std::max(worst, worst_stretch([&](const StepError& step) {
                         return along[0] * step.position[0] + along[1] * step.position[1] +
                                along[2] * step.position[2] - (drift.per_unit + heading_jitter) * step.length -
                                drift.per_second * step.duration;
                       }));
    }
  }
  return worst / 2;
}

double OdometryErrors::heading_jitter(const Drift& drift) const {
  const auto worst = [&](double sign) {
    return worst_stretch([&](const StepError& step) {
      return sign * step.heading - drift.per_unit * step.turn - drift.per_second * step.duration;
    });
  };
  return std::max(worst(1), worst(-1)) / 2;
}

double OdometryErrors::top_rate(double StepError::*part, const Drift& drift) const {
  const auto is_enough = [&](double rate) {
    return worst_stretch([&](const StepError& step) {
             return step.*part * (1 - drift.per_unit) - (drift.per_second + rate) * step.duration;
           }) <= 2 * drift.jitter;
  };
  zonoloc::Interval rates{0, 0};
  for (const StepError& step : steps_) {
    if (step.duration > 0) rates.upper = std::max(rates.upper, step.*part / step.duration);
  }
  for (int halvings = 0; halvings < 40; ++halvings) {
    const double middle = (rates.lower + rates.upper) / 2;
    (is_enough(middle) ? rates.upper : rates.lower) = middle;
  }
  return rates.upper;
}

double OdometryErrors::speed(const Drift& position) const { return top_rate(&StepError::length, position); }
double OdometryErrors::turn_rate(const Drift& heading) const { return top_rate(&StepError::turn, heading); }
