// The ranges to each member of a team, and the faults of an installation that they give away.
#pragma once

#include <string>
#include <vector>

#include "replay/evidence.hpp"

struct AnchorFindings {
  std::string table;            ///< A line for each member that was ranged.
  std::string faults;           ///< A line for each dead anchor, swapped pair or wrong unit.
  std::vector<bool> is_faulty;  ///< By member. No bound should be fitted to these.
};

AnchorFindings inspect_anchors(const Roster& roster, const Truth& truth, const std::vector<Evidence>& evidence);
