// The whole replay program, files included, on the run folder named by ZONOLOC_BENCH_RUN.
#include <benchmark/benchmark.h>

#include <cstdlib>
#include <filesystem>
#include <string>

namespace {

void replay(benchmark::State& state, const std::string& method, const std::string& program = "'" REPLAY "'") {
  const std::filesystem::path output = std::filesystem::path(REPLAY).replace_filename("bench-bounds.csv");
  const std::string command =
      program + " \"$ZONOLOC_BENCH_RUN\" --method " + method + " --output '" + output.string() + "' 2>/dev/null";
  if (std::getenv("ZONOLOC_BENCH_RUN") == nullptr) state.SkipWithError("ZONOLOC_BENCH_RUN is not set");
  while (state.KeepRunning()) {
    if (std::system(command.c_str()) != 0) state.SkipWithError("replay failed");
  }
}

BENCHMARK_CAPTURE(replay, literal, "sector-lp")->UseRealTime()->Repetitions(3);
BENCHMARK_CAPTURE(replay, sector, "sector")->UseRealTime();
BENCHMARK_CAPTURE(replay, tight, "tight")->UseRealTime();

/// Another build of replay, such as that of a release.
void other_replay(benchmark::State& state) {
  if (std::getenv("ZONOLOC_BENCH_OTHER") == nullptr) state.SkipWithError("ZONOLOC_BENCH_OTHER is not set");
  replay(state, "tight", "\"$ZONOLOC_BENCH_OTHER\"");
}

BENCHMARK(other_replay)->Name("replay/other")->UseRealTime();

}  // namespace
