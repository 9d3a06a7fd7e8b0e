// replay: filters a recorded run, checks its declared bounds, and reports on it.
#include <iostream>
#include <optional>
#include <set>

#include "calibration/calibration.hpp"
#include "calibration/check_bounds.hpp"
#include "calibration/tail.hpp"
#include "calibration/trial.hpp"
#include "filtering/filter.hpp"
#include "filtering/method_options.hpp"
#include "filtering/summary.hpp"
#include "mix_ups/mix_ups.hpp"
#include "report/report.hpp"
#include "run_folder/output_file.hpp"
#include "zonoloc/version.hpp"

namespace {

namespace fs = std::filesystem;

struct Request {
  std::vector<std::string> folders;
  MethodChoice method;
  std::string team;
  std::string output;
  std::string report;
  std::string calibration;
  std::string estimate;
  std::string track;
  std::string track_output = "-";
  double margin = kDefaultMargin;
  bool checks_bounds = false;
  bool adds_center = false;

  [[nodiscard]] bool judges_bounds() const { return checks_bounds || !calibration.empty(); }
  [[nodiscard]] bool names_results() const { return !output.empty() || !report.empty() || !track.empty(); }
};

void check_destinations(const Request& request) {
  if (request.folders.size() > 1 && (!request.judges_bounds() || request.names_results() || !request.estimate.empty()))
    throw std::runtime_error("several run folders go only with --check-bounds and --calibrate");
  std::set<fs::path> taken;
  for (const std::string& path : {request.team, request.track}) {
    if (!path.empty()) taken.insert(fs::weakly_canonical(fs::absolute(path)));
  }
  for (const std::string& path : {request.output, request.report, request.calibration, request.estimate,
                                  request.track.empty() ? "" : request.track_output}) {
    for (const std::string& folder : request.folders) protect_run_files(path, folder);
    if (!path.empty() && !taken.insert(fs::weakly_canonical(fs::absolute(path))).second) {
      throw std::runtime_error(
          "--team, --output, --report, --calibrate, --estimate, --track and --track-output must be different files");
    }
  }
}

Center center_of(const SetView& set) { return {set.center(), set.error_of(set.center()).upper}; }

/// A truth that only the summary would use must not stop the run.
std::optional<Truth> truth_for(const Request& request, const fs::path& folder, Run& run) {
  if (!fs::exists(fs::symlink_status(folder / "truth.csv"))) return std::nullopt;
  try {
    return read_truth(folder, run);
  } catch (const InputError& error) {
    if (request.judges_bounds() || !request.report.empty()) throw;
    run.notes.push_back(std::string("the truth is not used: ") + error.what());
    return std::nullopt;
  }
}

void print_notes(Run& run) {
  for (const std::string& note : std::exchange(run.notes, {})) std::cerr << "note: " << note << '\n';
}

void write_estimate(const std::string& path, const Run& run, const Truth& paths) {
  OutputFile file(path);
  file.write(track_text(run, paths));
  file.commit();
  std::cerr << "The paths in " << path << " are a best fit. They are not guaranteed: only the sets are.\n";
}

/// Checks and fits the bounds. It returns the recordings with the bounds to go on with.
std::vector<Recording> judge_bounds(const Request& request, Run& first, const std::optional<Truth>& first_truth) {
  std::optional<OutputFile> fitted;
  if (!request.calibration.empty()) fitted.emplace(request.calibration);
  Progress progress;
  std::vector<Recording> recordings;
  std::string findings;
  for (const std::string& folder : request.folders) {
    Run run = recordings.empty() ? first : read_run(folder, request.team, &first.team);
    const std::optional<Truth> truth = recordings.empty() ? first_truth : truth_for(request, folder, run);
    print_notes(run);
    Recording& recording = recordings.emplace_back(run, truth, progress);
    progress.clear();
    print_notes(recording.run);
    if (const std::string mix_ups = find_mix_ups(recording, progress); !mix_ups.empty()) {
      progress.clear();
      const std::string verdict = "Verdict: " + run.log_name +
                                  " follows another convention than team.json declares.\n" + mix_ups +
                                  "Next: mend that, and run this again. Wider bounds would only hide it.";
      if (fitted) throw std::runtime_error("no bounds were written.\n" + verdict);
      findings += (findings.empty() ? "" : "\n") + verdict + '\n';
      continue;
    }
    if (!request.checks_bounds) continue;
    Trial declared;
    declared.add(run, recording, request.method, "filtering with the declared bounds", progress);
    findings += (findings.empty() ? "" : "\n") + check_bounds(recording, declared.tally(), request.margin);
  }
  progress.clear();
  std::cout << findings << std::flush;
  if (!fitted) return recordings;
  const Calibrated calibrated = calibrate(recordings, request.method, request.margin, request.calibration, progress);
  progress.clear();
  first.team = calibrated.team;
  fitted->write(team_text(first.team));
  fitted->commit();
  (request.calibration == "-" ? std::cerr : std::cout)
      << (findings.empty() ? "" : "\n") << calibrated.text << std::flush;
  return recordings;
}

void replay(const Request& request) {
  check_destinations(request);
  const std::string& folder = request.folders.front();
  Run run = read_run(folder, request.team);
  std::optional<Truth> truth = truth_for(request, folder, run);
  std::vector<State> estimates;
  if (!request.track.empty()) estimates = parse_track(read_text(request.track, limits::kTableBytes), run);
  print_notes(run);
  std::optional<Truth> paths;
  if (request.judges_bounds()) (truth ? truth : paths) = judge_bounds(request, run, truth).front().reference;
  if (!request.estimate.empty()) {
    if (Progress progress; !paths) paths = best_paths(run, progress);
    write_estimate(request.estimate, run, *paths);
  }
  if ((request.judges_bounds() || !request.estimate.empty()) && !request.names_results()) return;

  std::optional<TrackCheck> track;
  if (!request.track.empty()) track.emplace(run, estimates);
  std::optional<OutputFile> output;
  std::optional<OutputFile> page;
  std::optional<OutputFile> errors;
  std::optional<Report> report;
  if (!request.output.empty() || !request.names_results()) output.emplace(request.output);
  if (track) errors.emplace(request.track_output);
  if (!request.report.empty()) {
    page.emplace(request.report);
    report.emplace(run, truth ? &*truth : nullptr);
    if (Progress progress; !truth && !paths && can_fit_paths()) paths = best_paths(run, progress);
    if (truth || paths) report->add_range_errors(truth ? *truth : *paths);
  }

  Summary summary(run, truth ? &*truth : nullptr);
  // The header is held back, so that a refused method prints nothing.
  const BoundsFormat format(run);
  std::string header = format.header(request.adds_center);
  const auto use = [&](const Bounds& bounds, const Step& step, const SetView& set) {
    const auto center = request.adds_center ? std::optional(center_of(set)) : std::nullopt;
    if (output) output->write(std::exchange(header, {}) + format.line(bounds, center));
    if (track) track->add(bounds);
    if (report) report->add(bounds, step, set);
    summary.add(bounds, step);
  };
  filter_run(run, request.method, use, [&](const Step& step, double next_time, AnyLocalizer& localizer) {
    if (track) track->judge(step, next_time, localizer);
  });
  if (report && track) report->add_track(*track);
  if (track) errors->write(track->csv());
  if (report) page->write(report->html(fs::canonical(folder).filename().string(), request.method.name));
  if (output) output->write(header);
  if (page) page->commit();
  if (output) output->commit();
  if (errors) errors->commit();
  summary.print(request.method.name);
  if (track) std::cerr << track->summary();
}

}  // namespace

int main(int argc, char** argv) try {
  guard_standard_output("replay");
  Request request;
  CLI::App app("Computes guaranteed position bounds for a recorded run.");
  app.set_version_flag("--version", "zonoloc " ZONOLOC_VERSION);
  app.add_option("RUN_FOLDER", request.folders,
                 "A folder with team.json and log.csv, and perhaps truth.csv. Bounds can be fitted to several.")
      ->required();
  add_method_options(app, request.method);
  app.add_option("--team", request.team, "Takes the declaration from this file, and not from the folder's team.json");
  app.add_option("--output", request.output, "Where the bounds go; standard output if nothing else is asked for");
  app.add_option("--report", request.report, "Writes a self-contained HTML page");
  app.add_flag("--check-bounds", request.checks_bounds,
               "Compares the declared bounds with truth.csv, or with paths that are fitted to the log");
  app.add_option("--calibrate", request.calibration, "Writes a team.json with fitted bounds, and goes on with that");
  app.add_option("--margin", request.margin, "What fitted bounds add to the errors seen: more is safer and wider")
      ->check([](const std::string& text) {
        char* end = nullptr;
        const double margin = std::strtod(text.c_str(), &end);
        return *end == 0 && margin >= 0 && margin <= 5 ? "" : "must be a share from 0 to 5, such as 0.2 for 20%";
      })
      ->capture_default_str();
  app.add_option("--estimate", request.estimate, "Writes the paths that fit the log best, which are not guaranteed");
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
