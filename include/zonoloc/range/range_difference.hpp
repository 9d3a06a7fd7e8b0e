#pragma once

#include "zonoloc/range/range.hpp"

namespace zonoloc {

/// A measured difference of arrival (TDoA): the distance to one anchor, the *other*, less that to a *reference*.
///
/// One difference bounds nothing, since it fits points at any distance. **So each also claims that the agent is within
/// kReach of the other anchor on every axis**, which lets it start with nothing else.
struct RangeDifference {
  /// In metres, 1,000 km.
  static constexpr double kReach = 1e6;

  /// Both are in metres. The bounds are on measured minus true, and need not be symmetric.
  RangeDifference(double measured, Interval error_bounds) : difference(measured), error(error_bounds) {}

  double difference;    ///< As measured.
  Interval error;       ///< Of measured minus true.
  Offset antenna = {};  ///< On the agent.
  /// The defaults claim that all three are at one height. In the plane, these bound the heights of the agent's centre
  /// and of the two anchors, in metres. The distances are then slant ranges.
  Interval height = {};
  Interval other_height = {};      ///< See `height`.
  Interval reference_height = {};  ///< See `height`.
};

namespace detail {

inline void check(const RangeDifference& measured, int dimension) {
  require(is_moderate(measured.difference), "the difference must be finite");
  require(is_moderate(measured.error), "the error of a difference must be finite, with lower <= upper");
  require(is_moderate(measured.antenna), "the offset of an antenna must be finite");
  for (const Interval height : {measured.height, measured.other_height, measured.reference_height}) {
    require(is_moderate(height), "the heights of a difference must be finite, with lower <= upper");
    require(dimension == 2 || is_zero(height), "the heights of a difference need positions in the plane");
  }
}

}  // namespace detail
}  // namespace zonoloc
