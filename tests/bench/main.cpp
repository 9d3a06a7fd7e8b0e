// Runs the benchmarks, and then prints the ratios that docs/performance.md quotes.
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
    std::printf("%-26s : %-26s %9.2f\n", numerator.c_str(), denominator.c_str(),
                median(numerator) / median(denominator));
  }

 private:
  double median(const std::string& name) {
    std::vector<double>& times = times_[name];
    std::sort(times.begin(), times.end());
    return times[times.size() / 2];
  }

  std::map<std::string, std::vector<double>> times_;
};

}  // namespace

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 1;
  RatioReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);

  std::printf("\nRatios of median times\n");
  for (const std::string method : {"sector", "tight"}) {
    reporter.print_ratio("step/literal", "step/" + method);
    reporter.print_ratio("step/plain_glpk", "step/" + method);
    reporter.print_ratio("replay/literal", "replay/" + method);
    reporter.print_ratio("fleet/" + method + "/10000/10", "fleet/" + method + "/10/10");
    reporter.print_ratio("fleet/" + method + "/5/1000000", "fleet/" + method + "/5/100");
  }
  reporter.print_ratio("step/sector_3600", "step/sector");
  for (const std::string size : {"2/10/4", "4/40/15", "10/100/40"}) {
    reporter.print_ratio("hull/glpk/" + size, "hull/certified/" + size);
  }
}
