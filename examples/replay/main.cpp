// replay: filters a recorded run, checks its declared bounds, and reports on it.
#include <iostream>
#include <optional>
#include <set>

#include "replay/calibration.hpp"
#include "replay/check_bounds.hpp"
#include "replay/filter.hpp"
#include "replay/report.hpp"
#include "replay/summary.hpp"
#include "replay/truth_noise.hpp"
#include "run_folder/method_options.hpp"
#include "run_folder/output_file.hpp"

namespace {

namespace fs = std::filesystem;

struct Request {
  std::string folder;
  MethodChoice method;
  std::string output;
  std::string report;
  std::string calibration;
  std::string track;
  std::string track_output = "-";
  bool checks_bounds = false;
  bool adds_center = false;
};

void check_destinations(const Request& request) {
  std::set<fs::path> taken;
  if (!request.track.empty()) taken.insert(fs::weakly_canonical(fs::absolute(request.track)));
  for (const std::string& path :
       {request.output, request.report, request.calibration, request.track.empty() ? "" : request.track_output}) {
    protect_run_files(path, request.folder);
    if (!path.empty() && !taken.insert(fs::weakly_canonical(fs::absolute(path))).second) {
      throw std::runtime_error("--output, --report, --calibrate, --track and --track-output must be different files");
    }
  }
}

Center center_of(const SetView& set, double time) { return {set.center(), set.error_of(set.center(), time).upper}; }

/// A truth that only the summary would use must not stop the run.
std::optional<Truth> truth_for(const Request& request, Run& run) {
  if (request.checks_bounds || !request.calibration.empty()) return read_truth(request.folder, run);
  if (!fs::exists(fs::path(request.folder) / "truth.csv")) return std::nullopt;
  try {
    return read_truth(request.folder, run);
  } catch (const InputError& error) {
    if (!request.report.empty()) throw;
    run.notes.push_back(std::string("the truth is not used: ") + error.what());
    return std::nullopt;
  }
}

void replay(const Request& request) {
  check_destinations(request);
  Run run = read_run(request.folder);
  std::optional<Truth> truth = truth_for(request, run);
  if (request.checks_bounds || !request.calibration.empty()) remove_spikes(*truth, run);
  std::optional<TrackCheck> track;
  if (!request.track.empty()) track.emplace(run, parse_track(read_text(request.track, limits::kTableBytes), run));
  for (const std::string& note : run.notes) std::cerr << "note: " << note << '\n';
  if (request.checks_bounds) std::cout << check_bounds(run, *truth) << std::flush;
  if (!request.calibration.empty()) {
    OutputFile team(request.calibration);
    run.roster = calibrate(run, *truth, request.method, request.calibration == "-" ? std::cerr : std::cout);
    team.write(team_text(run.roster));
    team.commit();
    if (request.output.empty() && request.report.empty() && !track) return;
  }

  std::optional<OutputFile> output;
  std::optional<OutputFile> page;
  std::optional<OutputFile> errors;
  std::optional<Report> report;
  if (!request.output.empty() || (!request.checks_bounds && request.report.empty() && !track))
    output.emplace(request.output);
  if (track) errors.emplace(request.track_output);
  if (!request.report.empty()) {
    page.emplace(request.report);
    report.emplace(run, truth ? &*truth : nullptr);
  }

  Summary summary(run, truth ? &*truth : nullptr);
  // The header is held back, so that a refused method prints nothing.
  std::string header = bounds_header(run.roster, request.adds_center);
  filter_run(run, request.method, [&](const Bounds& bounds, const Step& step, const SetView& set) {
    const auto center = request.adds_center ? std::optional(center_of(set, bounds.time)) : std::nullopt;
    if (output) output->write(std::exchange(header, {}) + bounds_line(bounds, run.roster, center));
    if (track) track->add(bounds, set);
    if (report) report->add(bounds, step, set);
    summary.add(bounds, step);
  });
  if (report && track) report->add_track(*track);
  if (track) errors->write(track->csv());
  if (report) page->write(report->html(fs::canonical(request.folder).filename().string(), request.method.name));
  if (output) output->write(header);
  if (page) page->commit();
  if (output) output->commit();
  if (errors) errors->commit();
  summary.print(request.method.name);
  if (track) std::cerr << track->summary();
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
  app.add_option("--calibrate", request.calibration,
                 "Writes a team.json that is fitted to truth.csv, and goes on with that");
  app.add_flag("--center", request.adds_center, "Adds each set's centre and its worst error to the bounds");
  CLI::Option* const track =
      app.add_option("--track", request.track, "Bounds the error of another estimator's rows: time,agent,x,y[,z]");
  app.add_option("--track-output", request.track_output, "Where those errors go, if not to standard output")
      ->needs(track);
  CLI11_PARSE(app, argc, argv);
  replay(request);
} catch (const std::exception& error) {
  std::cerr << "replay: " << error.what() << '\n';
  return 1;
}
