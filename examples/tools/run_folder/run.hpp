// A run folder in memory. docs/run-folders.md describes the files.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "run_folder/row.hpp"
#include "run_folder/state.hpp"
#include "run_folder/units.hpp"

/// The rows of one time.
struct Step {
  const Row* first;
  const Row* last;

  [[nodiscard]] const Row* begin() const { return first; }
  [[nodiscard]] const Row* end() const { return last; }
  [[nodiscard]] double time() const { return first->time; }
};

struct Run {
  Declaration team;
  TimeFormat times;
  std::string log_name;
  std::vector<Row> rows;           ///< By time, and then in the order of StepOrder.
  std::vector<std::string> notes;  ///< What the reader passed over.

  [[nodiscard]] std::vector<Step> steps() const;
  /// The moving agents that the readings and queries of a step name, in order. Each gets a row of bounds.
  void named_agents(const Step& step, std::vector<std::size_t>& agents) const;
};

/// On one axis, the middle of the beacons, the starts and the fixes.
double middle_of_site(const Run& run, std::size_t axis);

// These throw InputError.
Run parse_log(const TextFile& file, Declaration team);
Truth parse_truth(const TextFile& file, Run& run);
/// The positions that another estimator gave, in the order of the file.
std::vector<State> parse_track(const TextFile& file, Run& run);
/// A `team_file` takes the place of the folder's team.json. With `like`, the members must be the same as there, and get
/// its order. It also throws as parse_team() does.
Run read_run(const std::filesystem::path& folder, const std::filesystem::path& team_file = {},
             const Declaration* like = nullptr);
Truth read_truth(const std::filesystem::path& folder, Run& run);
