// Runs the benchmarks, and then prints the ratios that docs/paper.md and docs/measurements.md quote.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdio>
#include <map>
#include <string>
#include <vector>

namespace {

class RatioReporter : public benchmark::ConsoleReporter {
 public:
  RatioReporter() : ConsoleReporter(OO_None) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    ConsoleReporter::ReportRuns(runs);
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration || !(run.real_accumulated_time > 0)) continue;
      const std::string& args = run.run_name.args;
      times_[run.run_name.function_name + (args.empty() ? "" : '/' + args)].push_back(run.GetAdjustedRealTime());
    }
  }

  void print_ratio(const std::string& numerator, const std::string& denominator) {
    if (times_.count(numerator) == 0 || times_.count(denominator) == 0) return;
    std::printf("%-26s : %-26s %9.2f  (%.3f us : %.3f us)\n", numerator.c_str(), denominator.c_str(),
                best(numerator) / best(denominator), best(numerator) / 1000, best(denominator) / 1000);
  }

 private:
  /// On a shared machine, noise only ever adds time.
  double best(const std::string& name) { return *std::min_element(times_[name].begin(), times_[name].end()); }

  std::map<std::string, std::vector<double>> times_;
};

}  // namespace

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 1;
  RatioReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);

  std::printf("\nRatios of the best times\n");
  for (const std::string method : {"sector", "tight"}) {
    reporter.print_ratio("step/literal", "step/" + method);
    reporter.print_ratio("step/plain_glpk", "step/" + method);
    reporter.print_ratio("replay/literal", "replay/" + method);
    reporter.print_ratio("fleet/" + method + "/10000/10", "fleet/" + method + "/10/10");
    reporter.print_ratio("fleet/" + method + "/2/1000000", "fleet/" + method + "/2/100");
  }
  for (const std::string sample : {"sample/plane/", "sample/space/"}) {
    for (const char* odometry : {"odometry/0/5", "odometry/0/400", "odometry/4/5", "odometry/4/400"})
      reporter.print_ratio(sample + odometry, sample + "speed/0/0");
  }
  reporter.print_ratio("replay/other", "replay/tight");
  reporter.print_ratio("late_sample/256", "late_sample/64");
  reporter.print_ratio("gap/1000000", "gap/1000");
  reporter.print_ratio("step/sector_3600", "step/sector");
  for (const std::string size : {"2/10/4", "4/40/15", "10/100/40"}) {
    reporter.print_ratio("hull/glpk/" + size, "hull/certified/" + size);
  }
}
