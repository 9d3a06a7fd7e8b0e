// The ranges to each member and the differences of each pair, and the faults of an installation that they give away.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "calibration/evidence.hpp"

struct AnchorFindings {
  ByKind<std::string> tables;    ///< A line for each source.
  std::string faults;            ///< A line for each dead anchor, swapped pair or wrong unit, and for corrupt frames.
  std::string doubts;            ///< A line for errors that look like a mistake in team.json, but that stay in the fit.
  std::set<Source> faulty;       ///< No bound should be fitted to these.
  std::set<const Row*> corrupt;  ///< Nor to these: the ranges of the few frames in which many are far off at once.

  [[nodiscard]] bool spoils(const Row& row, const Declaration& team) const {
    return has_distances(row) && (faulty.count(Distances(row).source(team)) > 0 || corrupt.count(&row) > 0);
  }
};

/// Those that are not empty, each under its title.
std::string titled(const ByKind<std::string>& tables);

/// The start of a verdict's advice. `on_faults` says what became of the faults. A lower-case imperative follows it.
std::string first_steps(const std::string& faults, const std::string& on_faults, const std::string& doubts);

AnchorFindings inspect_anchors(const Run& run, const Truth& truth, const std::vector<Evidence>& evidence);
