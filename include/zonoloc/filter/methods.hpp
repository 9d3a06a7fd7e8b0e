// The policies of an agent, which are also their options, and the options of a team.
#pragma once

namespace zonoloc {

/// The default claims that no measurement is ever outside its bound. Otherwise, of any `in_any` consecutive ranges that
/// one agent takes, up to `at_most` are arbitrarily wrong.
struct Outliers {
  int at_most = 0;              ///< Each costs width and time, so declare no more than you have.
  int in_any = 1;               ///< It must be more than at_most.
  bool includes_fixes = false;  ///< Fixes count among those measurements, and may be wrong too.
};

/// Keeps the shape of the set and uses the neighbour's. For any graph, in the plane or in space.
struct Tight {
  /// About the number of sides that a circle gets, from 8 to 256. More is narrower and slower.
  int resolution = 32;
  Outliers outliers = {};  ///< By default there are none.
};

/// Two ways to compute the same update of the paper's method.
enum class SectorPath {
  tuned,    ///< Plane geometry, and linear programs only for models that need them.
  literal,  ///< One emptiness LP per sector and the hull LPs, all through GLPK.
};

/// The paper's method: a ring around the neighbour's box, its sectors that meet the prior, and a box as the result.
struct Sector {
  int sectors = 360;                    ///< The number that a ring is cut into, from 8 to 1,000,000.
  SectorPath path = SectorPath::tuned;  ///< How the update is computed.
};

/// The paper's baseline: the same boxes, without ranges.
struct Absolute {};

/// How a Team passes its ranges on.
struct TeamOptions {
  /// For Tight, from 1 to 16. A sweep takes each range forward, to the agent that measured it, and then back.
  int sweeps = 1;
};

}  // namespace zonoloc
