// The time of single calls: the usual one and the worst.
#include <benchmark/benchmark.h>
#include <malloc.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "support/random.hpp"
#include "zonoloc/filter/agent.hpp"

using namespace zonoloc;

namespace {

/// The times of the calls of one run. Each is the best of all passes, which leaves out the machine's interruptions.
class CallTimes {
 public:
  void start_pass() { next_ = 0; }

  template <class Call>
  void measure(bool is_update, const Call& call) {
    const auto start = std::chrono::steady_clock::now();
    call();
    const std::chrono::duration<double, std::micro> time = std::chrono::steady_clock::now() - start;
    if (next_ == calls_.size()) calls_.push_back({is_update, HUGE_VAL});
    calls_[next_].time = std::min(calls_[next_].time, time.count());
    ++next_;
  }

  void report(benchmark::State& state) const {
    double worst = 0;
    for (const Entry& call : calls_) worst = std::max(worst, call.time);
    state.counters["predict_us"] = median(false);
    state.counters["update_us"] = median(true);
    state.counters["worst_us"] = worst;
    state.counters["worst/update"] = worst / median(true);
  }

 private:
  struct Entry {
    bool is_update;
    double time;
  };

  [[nodiscard]] double median(bool is_update) const {
    std::vector<double> times;
    for (const Entry& call : calls_) {
      if (call.is_update == is_update) times.push_back(call.time);
    }
    std::sort(times.begin(), times.end());
    return times[times.size() / 2];
  }

  std::vector<Entry> calls_;
  std::size_t next_ = 0;
};

/// Position and velocity at 100 Hz, and with 9 states a wandering bias of the accelerometer.
LinearModel drone(int states) {
  Eigen::MatrixXd A = Eigen::MatrixXd::Identity(states, states);
  Eigen::VectorXd noise(states);
  for (int i = 0; i < states; ++i) {
    if (i + 3 < states) A(i, i + 3) = 0.01;
    noise[i] = i / 3 == 1 ? 5e-3 : 2.5e-5;
  }
  return {A, {}, Box<>::symmetric(noise), 0.01};
}

/// An unknown start, one range at a time at 10 Hz, 4 outliers in 40, and a gap of ten minutes.
void linear_calls(benchmark::State& state) {
  CallTimes times;
  while (state.KeepRunning()) {
    times.start_pass();
    Random random(1);
    Agent<3> agent(drone(static_cast<int>(state.range(0))), {0, 0, {}, {32, {4, 40}}});
    for (int k = 0; k < 400; ++k) {
      for (int step = 0; step < 10; ++step) times.measure(false, [&] { agent.predict(Eigen::VectorXd()); });
      if (k == 300) times.measure(false, [&] { agent.predict_to(agent.posterior().time + 600); });
      const Point<3> beacon = 20 * random.direction(3);
      const Range range{20 + (k % 10 == 0 ? 3 : 0.1) * random.uniform(), {-0.1, 0.1}};
      const auto neighbour = Posterior<3>::beacon(beacon);
      times.measure(true, [&] { agent.update(range, neighbour); });
    }
    state.counters["width"] = agent.posterior().position.interval_hull().width();
  }
  times.report(state);
}

BENCHMARK(linear_calls)->Arg(6)->Arg(9)->Iterations(2)->Repetitions(1);

enum class Model { speed, integrator, acceleration, odometry };

template <int Dim>
Agent<Dim> agent_of(Model model, const AgentOptions<>& options) {
  if (model == Model::speed) return Agent<Dim>(BoundedSpeed{1}, options);
  if (model == Model::acceleration) return Agent<Dim>(BoundedAcceleration{0.5, 1}, options);
  if (model == Model::odometry) return Agent<Dim>(Odometry{1, 1, {0.02, 0.001, 0.005}, {0.02, 0.001, 0.005}}, options);
  Eigen::VectorXd noise(2 * Dim);
  noise << Point<Dim>::Constant(1e-4), Point<Dim>::Constant(0.01);
  return Agent<Dim>(LinearModel::double_integrator(0.02, noise), options);
}

double heap_kilobytes() { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd) / 1000; }

/// From an unknown start round a circle at 0.5 m/s, with a prediction at 50 Hz and a range to a beacon at 10 Hz. The
/// argument is the number of outliers in 40.
template <int Dim, Model Kind>
void model_calls(benchmark::State& state) {
  CallTimes times;
  const auto outliers = static_cast<int>(state.range(0));
  while (state.KeepRunning()) {
    times.start_pass();
    Random random(1);
    const double heap = heap_kilobytes();
    Agent<Dim> agent = agent_of<Dim>(Kind, {0, 0, {}, {32, {outliers, 40}}});
    state.counters["heap_kB"] = heap_kilobytes() - heap;
    for (int k = 0; k < 2000; ++k) {
      const double time = 0.02 * k;
      Point<Dim> place = Point<Dim>::Zero();
      place.template head<2>() << 5 * std::sin(time / 10), -5 * std::cos(time / 10);
      times.measure(false, [&] {
        if constexpr (Kind == Model::odometry)
          agent.predict_by(time, {place, time / 10});
        else
          agent.predict_to(time);
      });
      if (k % 5 != 0) continue;
      const Point<Dim> beacon = 20 * random.direction(Dim);
      const double error = (outliers > 0 && k % 50 == 0 ? 3 : 0.1) * random.uniform();
      const Range range{(place - beacon).norm() + error, {-0.1, 0.1}};
      const auto neighbour = Posterior<Dim>::beacon(beacon);
      times.measure(true, [&] { agent.update(range, neighbour); });
    }
    state.counters["width"] = agent.posterior().position.interval_hull().width();
  }
  times.report(state);
}

void with_and_without_outliers(benchmark::internal::Benchmark* runs) {
  runs->Arg(0)->Arg(4)->Iterations(3)->Repetitions(1);
}

BENCHMARK_TEMPLATE(model_calls, 2, Model::speed)->Apply(with_and_without_outliers);
BENCHMARK_TEMPLATE(model_calls, 3, Model::speed)->Apply(with_and_without_outliers);
BENCHMARK_TEMPLATE(model_calls, 2, Model::integrator)->Apply(with_and_without_outliers);
BENCHMARK_TEMPLATE(model_calls, 3, Model::integrator)->Apply(with_and_without_outliers);
BENCHMARK_TEMPLATE(model_calls, 2, Model::acceleration)->Apply(with_and_without_outliers);
BENCHMARK_TEMPLATE(model_calls, 3, Model::acceleration)->Apply(with_and_without_outliers);
BENCHMARK_TEMPLATE(model_calls, 2, Model::odometry)->Apply(with_and_without_outliers);
BENCHMARK_TEMPLATE(model_calls, 3, Model::odometry)->Apply(with_and_without_outliers);

/// The mean time of a prediction at 200 Hz and 1 m/s, by speed or by a sample of odometry. The arguments are the
/// number of outliers in 40, and how well the heading is known, in hundredths of a radian.
template <int Dim, Model Kind>
void sample(benchmark::State& state) {
  const auto doubt = static_cast<double>(state.range(1)) / 100;
  Eigen::VectorXd radius = Eigen::VectorXd::Constant(Kind == Model::odometry ? Dim + 1 : Dim, doubt);
  radius.head(Dim).setConstant(0.25);
  const Agent<Dim> start =
      agent_of<Dim>(Kind, {0, 0, Box<>::symmetric(radius), {32, {static_cast<int>(state.range(0)), 40}}});
  Agent<Dim> agent = start;
  for (int k = 0; state.KeepRunning(); k = (k + 1) % 400) {
    if (k == 0) {
      state.PauseTiming();
      agent = start;
      state.ResumeTiming();
    }
    const double time = 0.005 * k;
    Point<Dim> place = Point<Dim>::Zero();
    place.template head<2>() << 5 * std::sin(time / 5), -5 * std::cos(time / 5);
    if constexpr (Kind == Model::odometry)
      agent.predict_by(time, {place, time / 5});
    else
      agent.predict_to(time);
  }
}

void known_and_unknown_heading(benchmark::internal::Benchmark* runs) { runs->ArgsProduct({{0, 4}, {5, 400}}); }

BENCHMARK_TEMPLATE(sample, 2, Model::speed)->Name("sample/plane/speed")->Args({0, 0});
BENCHMARK_TEMPLATE(sample, 3, Model::speed)->Name("sample/space/speed")->Args({0, 0});
BENCHMARK_TEMPLATE(sample, 2, Model::odometry)->Name("sample/plane/odometry")->Apply(known_and_unknown_heading);
BENCHMARK_TEMPLATE(sample, 3, Model::odometry)->Name("sample/space/odometry")->Apply(known_and_unknown_heading);

/// A sample that is older than the last range, at an unknown heading. Each slice then meets half of all the others. The
/// argument is the resolution, with whose square the size of the set grows.
void late_sample(benchmark::State& state) {
  Agent<2> cart(Odometry{1, 3}, {0, 0, Box<>::symmetric({1, 1, 4}), {static_cast<int>(state.range(0))}});
  for (double time = 1; state.KeepRunning(); ++time) {
    state.PauseTiming();
    cart.predict_to(time);
    cart.update(Range{10, {-0.1, 0.1}}, Posterior<2>::beacon({10, 0}));
    state.ResumeTiming();
    cart.predict_by(time - 0.5, {{0, 0}, 0});
  }
}

BENCHMARK(late_sample)->Arg(64)->Arg(256);

/// One prediction over that many steps.
void gap(benchmark::State& state) {
  Agent<3> agent(drone(9), {0, 0, Box<>::symmetric(Eigen::VectorXd::Ones(9))});
  const Fix fix(Sensor::direct(Eigen::VectorXd::Ones(9)), Eigen::VectorXd::Zero(9));
  for (double gaps = 1; state.KeepRunning(); ++gaps) {
    agent.predict_to(gaps * 0.01 * static_cast<double>(state.range(0)));
    state.PauseTiming();
    agent.update(fix);
    state.ResumeTiming();
  }
}

BENCHMARK(gap)->Arg(1000)->Arg(1'000'000);

}  // namespace
