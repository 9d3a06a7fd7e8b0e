// Agent steps on the paper's scenario. Every time is per agent and step.
#include <benchmark/benchmark.h>
#include <malloc.h>

#include <algorithm>
#include <chrono>

#include "support/random.hpp"
#include "uav_chain/simulation.hpp"

using namespace zonoloc;

namespace {

template <class Call>
double seconds(const Call& call) {
  const auto start = std::chrono::steady_clock::now();
  call();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

template <class Method>
void step(benchmark::State& state, const Method& method, Topology topology) {
  std::vector<Flight> flights;
  for (unsigned seed = 2; seed < 22; ++seed) flights.push_back(simulate(seed, 100));
  for (std::size_t next = 0; state.KeepRunningBatch(100 * kUavs); ++next) {
    state.PauseTiming();
    const Flight& flight = flights[next % flights.size()];
    std::optional<Squadron<Method>> squadron(std::in_place, flight, method);
    state.ResumeTiming();
    for (const Moment& moment : flight.moments) squadron->step(moment, topology);
    state.PauseTiming();
    squadron.reset();
    state.ResumeTiming();
  }
}

BENCHMARK_CAPTURE(step, literal, Sector{360, SectorPath::literal}, Topology::chain);
BENCHMARK_CAPTURE(step, sector, Sector{360}, Topology::chain);
BENCHMARK_CAPTURE(step, sector_3600, Sector{3600}, Topology::chain);
BENCHMARK_CAPTURE(step, tight, Tight{}, Topology::chain);
BENCHMARK_CAPTURE(step, tight_mesh, Tight{}, Topology::mesh);

/// The time of each agent's share of each step of a flight.
template <class Method>
std::vector<double> step_times(const Flight& flight, const Method& method) {
  std::vector<double> times;
  Schedule<Method> schedule;
  Squadron<Method> squadron(flight, method);
  squadron.step(flight.moments[0], Topology::chain);
  for (std::size_t k = 1; k < flight.moments.size(); ++k) {
    const Moment& moment = flight.moments[k];
    std::array<double, kUavs> spent{};
    for (std::size_t i = 0; i < kUavs; ++i)
      spent[i] = seconds([&] { squadron.predict_and_fix(i, flight.moments[k - 1].inputs[i], moment); });
    for (const Exchange& exchange : schedule.plan(moment.chain, kUavs)) {
      Status status = Status::skipped;
      spent[exchange.receiver] += seconds([&] {
        exchange.apply(squadron.team.agent(exchange.receiver), moment.chain[exchange.link],
                       squadron.team.posterior(exchange.sender), status);
      });
    }
    times.insert(times.end(), spent.begin(), spent.end());
  }
  return times;
}

/// "raw" includes the interrupts of a shared machine. "own" takes each step's best of three passes over all flights.
template <class Method>
void tail(benchmark::State& state, const Method& method) {
  std::vector<double> raw;
  std::vector<double> own;
  while (state.KeepRunning()) {
    raw.clear();
    for (unsigned seed = 0; seed < 200; ++seed) {
      const std::vector<double> times = step_times(simulate(seed, 101), method);
      raw.insert(raw.end(), times.begin(), times.end());
    }
    own.resize(raw.size(), HUGE_VAL);
    for (std::size_t i = 0; i < raw.size(); ++i) own[i] = std::min(own[i], raw[i]);
  }
  const auto tail_ratio = [](std::vector<double>& times) {
    std::sort(times.begin(), times.end());
    return times[times.size() * 999 / 1000] / times[times.size() / 2];
  };
  state.counters["raw"] = tail_ratio(raw);
  state.counters["own"] = tail_ratio(own);
}

BENCHMARK_CAPTURE(tail, sector, Sector{})->Iterations(3);
BENCHMARK_CAPTURE(tail, tight, Tight{})->Iterations(3);

double heap_bytes() { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd); }

/// Hovering UAVs in chains of five, each with its anchor, that can go on for ever.
template <class Method>
class Fleet {
 public:
  Fleet(std::size_t size, const Method& method) {
    const Agent<2, Method> prototype(uav_model(), {0, 0, {}, method});
    for (std::size_t i = 0; i < size; ++i) {
      team_.add(prototype);
      const double angle = 1.3 * static_cast<double>(i % 10);
      states_.emplace_back(25 * std::cos(angle), 25 * std::sin(angle), 0, 0);
      if (i % 5 != 0) links_.push_back({i, i - 1, {0, {-kRangeError, kRangeError}}});
    }
  }

  void step() {
    for (std::size_t i = 0; i < states_.size(); ++i) {
      const Eigen::Vector4d noise{random_.uniform(), random_.uniform(), random_.uniform(), random_.uniform()};
      const Eigen::Vector4d reading = states_[i] + fix_error(i % 5) * noise;
      team_.agent(i).predict(Eigen::Vector2d(0, 0));
      team_.agent(i).update(Fix(i % 5 == 0 ? good_ : poor_, reading));
    }
    for (Link& link : links_)
      link.range.distance = (states_[link.agent] - states_[link.other]).norm() + kRangeError * random_.uniform();
    team_.update(links_);
  }

 private:
  Random random_{1};
  Team<2, Method> team_;
  std::vector<Eigen::Vector4d> states_;
  std::vector<Link> links_;
  Sensor good_ = Sensor::direct(Eigen::Vector4d::Constant(fix_error(0)));
  Sensor poor_ = Sensor::direct(Eigen::Vector4d::Constant(fix_error(1)));
};

/// The arguments are the number of agents and the steps before the measurement.
template <class Method>
void fleet(benchmark::State& state, const Method& method) {
  const double before = heap_bytes();
  Fleet<Method> uavs(static_cast<std::size_t>(state.range(0)), method);
  for (long k = 0; k < state.range(1); ++k) uavs.step();
  while (state.KeepRunningBatch(state.range(0))) uavs.step();
  state.counters["bytes/agent"] = (heap_bytes() - before) / static_cast<double>(state.range(0));
}

void sizes(benchmark::internal::Benchmark* run) { run->Args({10, 10})->Args({10'000, 10})->Iterations(100'000); }
void ages(benchmark::internal::Benchmark* run) { run->Args({2, 100})->Args({2, 1'000'000})->Iterations(2000); }

BENCHMARK_CAPTURE(fleet, sector, Sector{})->Apply(sizes);
BENCHMARK_CAPTURE(fleet, tight, Tight{})->Apply(sizes);
BENCHMARK_CAPTURE(fleet, sector, Sector{})->Apply(ages);
BENCHMARK_CAPTURE(fleet, tight, Tight{})->Apply(ages);

}  // namespace
