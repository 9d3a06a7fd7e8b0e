// replay: filters a recorded run, checks its declared bounds, and reports on it.
#include <iostream>
#include <optional>

#include "replay/check_bounds.hpp"
#include "replay/filter.hpp"
#include "replay/report.hpp"
#include "replay/summary.hpp"
#include "run_folder/method_options.hpp"
#include "run_folder/output_file.hpp"

namespace {

namespace fs = std::filesystem;

struct Request {
  std::string folder;
  MethodChoice method;
  std::string output;
  std::string report;
  bool checks_bounds = false;
};

void replay(const Request& request) {
  for (const std::string& path : {request.output, request.report}) protect_run_files(path, request.folder);
  if (!request.report.empty() &&
      fs::weakly_canonical(fs::absolute(request.report)) == fs::weakly_canonical(fs::current_path() / request.output)) {
    throw std::runtime_error("--output and --report must be different files");
  }
  Run run = read_run(request.folder);
  std::optional<Truth> truth;
  if (request.checks_bounds || (!request.report.empty() && fs::exists(fs::path(request.folder) / "truth.csv"))) {
    truth = read_truth(request.folder, run);
  }
  for (const std::string& note : run.notes) std::cerr << "note: " << note << '\n';
  if (request.checks_bounds) std::cout << check_bounds(run, *truth) << std::flush;

  std::optional<OutputFile> output;
  std::optional<OutputFile> page;
  std::optional<Report> report;
  if (!request.output.empty() || (!request.checks_bounds && request.report.empty())) output.emplace(request.output);
  if (!request.report.empty()) {
    page.emplace(request.report);
    report.emplace(run, truth ? &*truth : nullptr);
  }

  Summary summary(run);
  std::string header = bounds_header(run.roster);  // Held back, so that a refused method prints nothing.
  filter_run(run, request.method, [&](const Bounds& bounds, const Step& step, const Outline& outline) {
    if (output) output->write(std::exchange(header, {}) + bounds_line(bounds, run.roster));
    if (report) report->add(bounds, step, outline);
    summary.add(bounds, step);
  });
  if (report) page->write(report->html(fs::canonical(request.folder).filename().string(), request.method.name));
  if (output) output->write(header);
  if (page) page->commit();
  if (output) output->commit();
  summary.print(request.method.name);
}

}  // namespace

int main(int argc, char** argv) try {
  Request request;
  CLI::App app("Computes guaranteed position bounds for a recorded run.");
  app.add_option("RUN_FOLDER", request.folder, "A folder with team.json and log.csv, and perhaps truth.csv")
      ->required();
  add_method_options(app, request.method);
  app.add_option("--output", request.output, "Where the bounds go; standard output if nothing else is asked for");
  app.add_option("--report", request.report, "Writes a self-contained HTML page");
  app.add_flag("--check-bounds", request.checks_bounds, "Compares the declared bounds with truth.csv");
  CLI11_PARSE(app, argc, argv);
  replay(request);
} catch (const std::exception& error) {
  std::cerr << "replay: " << error.what() << '\n';
  return 1;
}
