// The paper's scenario. It gives the model and the bounds; the start, input and uniform noise are this example's.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <random>
#include <vector>

#include "zonoloc/filter/team.hpp"

inline constexpr std::size_t kUavs = 4;
inline constexpr double kStep = 0.5;
inline constexpr double kProcessNoise = 0.1;
inline constexpr double kRangeError = 0.1;
inline constexpr double kStartError = 2;

/// UAV 1 is the anchor.
inline double fix_error(std::size_t uav) { return uav == 0 ? 0.1 : 1; }

inline zonoloc::LinearModel uav_model() {
  return zonoloc::LinearModel::double_integrator(kStep, Eigen::Vector4d::Constant(kProcessNoise));
}

enum class Topology { chain, mesh };
enum class Start { scattered, close };

/// One step of a flight.
struct Moment {
  double time = 0;
  std::array<Eigen::Vector4d, kUavs> truth;
  std::array<Eigen::Vector4d, kUavs> fixes;
  std::array<Eigen::Vector2d, kUavs> inputs;  ///< Until the next step.
  std::vector<zonoloc::Link> mesh;            ///< All six ranges.
  std::vector<zonoloc::Link> chain;           ///< Those from each UAV to the one before it.

  [[nodiscard]] const std::vector<zonoloc::Link>& links(Topology topology) const {
    return topology == Topology::chain ? chain : mesh;
  }
};

struct Flight {
  std::array<Eigen::Vector4d, kUavs> start_guess;  ///< Within kStartError of the truth.
  std::vector<Moment> moments;
};

/// Four UAVs start at random in a square of 50 m, or else close together for a picture. Each steers along a wide turn.
inline Flight simulate(unsigned seed, std::size_t steps, Start start = Start::scattered) {
  std::mt19937 engine(seed);  // Its output is the same everywhere, unlike that of the standard distributions.
  const auto uniform = [&](double bound) { return bound * ((static_cast<double>(engine()) + 0.5) * 0x1p-31 - 1); };
  const auto noise = [&](double bound) {
    return Eigen::Vector4d{uniform(bound), uniform(bound), uniform(bound), uniform(bound)};
  };
  const zonoloc::LinearModel model = uav_model();

  Flight flight;
  std::array<Eigen::Vector4d, kUavs> states;
  for (std::size_t i = 0; i < kUavs; ++i) {
    states[i] = noise(1).cwiseProduct(Eigen::Vector4d(25, 25, 0.5, 0.5));
    if (start == Start::close) states[i] = {i % 2 == 0 ? 0.0 : -3.0, 15 - 5.0 * static_cast<double>(i), 2, 0};
    flight.start_guess[i] = states[i] + noise(kStartError);
  }
  for (std::size_t k = 0; k < steps; ++k) {
    Moment& moment = flight.moments.emplace_back();
    moment.time = static_cast<double>(k) * kStep;
    moment.truth = states;
    const Eigen::Vector2d cruise = 2.5 * Eigen::Vector2d(std::cos(0.1 * moment.time), std::sin(0.1 * moment.time));
    for (std::size_t i = 0; i < kUavs; ++i) {
      moment.fixes[i] = states[i] + noise(fix_error(i));
      moment.inputs[i] = 0.3 * (cruise - moment.fixes[i].tail<2>());
      for (std::size_t j = 0; j < i; ++j) {
        const double distance = (moment.truth[i] - moment.truth[j]).head<2>().norm();
        moment.mesh.push_back({i, j, {distance + uniform(kRangeError), {-kRangeError, kRangeError}}});
        if (j + 1 == i) moment.chain.push_back(moment.mesh.back());
      }
      states[i] =
          (model.A().lazyProduct(states[i]) + model.B().lazyProduct(moment.inputs[i]) + noise(kProcessNoise)).eval();
    }
  }
  return flight;
}

/// The four filters of a flight.
template <class Method>
class Squadron {
 public:
  explicit Squadron(const Flight& flight, const Method& method = {}) {
    for (std::size_t i = 0; i < kUavs; ++i) {
      const auto initial = zonoloc::Box<>::around(flight.start_guess[i], Eigen::Vector4d::Constant(kStartError));
      team.add(zonoloc::Agent<2, Method>(uav_model(), {0, 0, initial, method}));
      sensors_.push_back(zonoloc::Sensor::direct(Eigen::Vector4d::Constant(fix_error(i))));
    }
  }

  void predict_and_fix(std::size_t uav, const Eigen::Vector2d& input, const Moment& moment) {
    zonoloc::Agent<2, Method>& agent = team.agent(uav);
    if (moment.time > 0) agent.predict(input);
    agent.update(zonoloc::Fix(sensors_[uav], moment.fixes[uav]));
  }

  void step(const Moment& moment, Topology topology) {
    for (std::size_t i = 0; i < kUavs; ++i) predict_and_fix(i, inputs_[i], moment);
    team.update(moment.links(topology));
    inputs_ = moment.inputs;
  }

  zonoloc::Team<2, Method> team;

 private:
  std::vector<zonoloc::Sensor> sensors_;
  std::array<Eigen::Vector2d, kUavs> inputs_;
};
