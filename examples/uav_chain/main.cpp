// uav_chain: the experiment of Ding, Cong, Wang and Cheng, with the tight method beside theirs.
#include <CLI/CLI.hpp>
#include <cstdio>
#include <iostream>

#include "uav_chain/picture.hpp"
#include "uav_chain/save.hpp"
#include "zonoloc/version.hpp"

using namespace zonoloc;

namespace {

struct Score {
  std::array<double, kUavs> width{};  ///< The mean longest edge of the position's box.
  std::size_t lost = 0;
};

template <class Method>
Score evaluate(const std::vector<Flight>& flights, Topology topology) {
  Score score;
  for (const Flight& flight : flights) {
    Squadron<Method> squadron(flight);
    for (const Moment& moment : flight.moments) {
      squadron.step(moment, topology);
      for (std::size_t i = 0; i < kUavs; ++i) {
        const Agent<2, Method>& uav = squadron.team.agent(i);
        const Polygon& position = uav.posterior().position;
        score.lost += position.contains(moment.truth[i].head<2>()) && uav.state_box().contains(moment.truth[i]) ? 0 : 1;
        score.width[i] +=
            position.interval_hull().width() / static_cast<double>(flights.size() * flight.moments.size());
      }
    }
  }
  return score;
}

/// Returns the number of lost states.
std::size_t print_table(const std::vector<Flight>& flights) {
  const Score absolute = evaluate<Absolute>(flights, Topology::chain);
  std::printf("%zu runs of %zu steps. Width of the position's box, relative to the filter without ranges:\n\n",
              flights.size(), flights[0].moments.size());
  std::printf("%-24s %7s %7s %7s %12s\n", "", "UAV 2", "UAV 3", "UAV 4", "lost states");
  std::size_t lost = 0;
  const auto print = [&](const char* name, const Score& score) {
    std::printf("%-24s", name);
    for (std::size_t i = 1; i < kUavs; ++i) std::printf(" %7.3f", score.width[i] / absolute.width[i]);
    std::printf(" %12zu\n", score.lost);
    lost += score.lost;
  };
  print("without ranges", absolute);
  print("chain, paper's method", evaluate<Sector>(flights, Topology::chain));
  print("chain, tight", evaluate<Tight>(flights, Topology::chain));
  print("mesh, paper's method", evaluate<Sector>(flights, Topology::mesh));
  print("mesh, tight", evaluate<Tight>(flights, Topology::mesh));
  return lost;
}

}  // namespace

int main(int argc, char** argv) try {
  unsigned runs = 50;
  unsigned seed = 1;
  std::size_t steps = 100;
  std::string svg = "uav_chain.svg";
  std::string folder;
  bool saves_mesh = false;
  CLI::App app("Localizes four simulated UAVs, of which the first is an anchor.");
  app.set_version_flag("--version", "zonoloc " ZONOLOC_VERSION);
  app.add_option("--runs", runs, "Monte Carlo runs")->check(CLI::Range(1, 1000))->capture_default_str();
  app.add_option("--steps", steps, "Steps of 0.5 s in each")->check(CLI::Range(1, 10'000))->capture_default_str();
  app.add_option("--seed", seed, "The seed of the first run")->capture_default_str();
  app.add_option("--svg", svg, "Where the picture goes")->capture_default_str();
  auto* const save = app.add_option("--save", folder, "Saves the first run as a run folder for replay");
  app.add_flag("--mesh", saves_mesh, "Saves all six ranges, not only the chain's")->needs(save);
  CLI11_PARSE(app, argc, argv);

  std::vector<Flight> flights;
  for (unsigned run = 0; run < runs; ++run) flights.push_back(simulate(seed + run, steps));
  if (!folder.empty()) save_run(flights[0], saves_mesh ? Topology::mesh : Topology::chain, folder);
  const std::size_t lost = print_table(flights);
  write_file(svg, picture(simulate(seed, 18, Start::close)));
  std::printf("\nA short flight at close range is drawn in %s\n", svg.c_str());
  return lost == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "uav_chain: " << error.what() << '\n';
  return 1;
}
