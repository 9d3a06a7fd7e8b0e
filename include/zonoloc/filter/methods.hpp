// The policies of an agent, which are also their options, and the options of a team.
#pragma once

namespace zonoloc {

/// Of any `in_any` consecutive ranges that one agent takes, up to `at_most` are arbitrarily wrong.
struct Outliers {
  int at_most = 0;
  int in_any = 1;
  bool includes_fixes = false;  ///< Fixes count among those measurements, and may be wrong too.
};

/// Keeps the shape of the set and uses the neighbour's. For any graph, in the plane or in space.
struct Tight {
  /// About the number of sides that a circle gets, from 8 to 256. More is narrower and slower.
  int resolution = 32;
  Outliers outliers = {};
};

/// Two ways to compute the same update of the paper's method.
enum class SectorPath {
  tuned,    ///< Plane geometry, and linear programs only for models that need them.
  literal,  ///< One emptiness LP per sector and the hull LPs, all through GLPK.
};

/// The paper's method: a ring around the neighbour's box, its sectors that meet the prior, and a box as the result.
struct Sector {
  int sectors = 360;
  SectorPath path = SectorPath::tuned;
};

/// The paper's baseline: the same boxes, without ranges.
struct Absolute {};

struct TeamOptions {
  /// For Tight, from 1 to 16. A sweep takes each range forward, to the agent that measured it, and then back.
  int sweeps = 1;
};

}  // namespace zonoloc
