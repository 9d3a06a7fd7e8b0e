#pragma once

#include <cmath>
#include <cstdint>

#include "zonoloc/range/range.hpp"
#include "zonoloc/sets/polytope.hpp"

namespace zonoloc {

/// What an agent tells its neighbours: a set that holds its position, and the time that this is about. By default it
/// says nothing.
template <int Dim>
struct Posterior {
  std::uint32_t sender = 0;  ///< The AgentOptions::id of its agent.
  double time = 0;           ///< In seconds, on the clock that the team shares.
  /// How fast the sender can move, in metres per second. If that is infinite, as for linear models, the posterior
  /// serves only at `time`.
  double max_speed = detail::kInfinity;
  /// Whether the sender's ranges may be outliers, in which case their other end must not use them.
  bool has_outliers = false;
  Polytope<Dim> position;  ///< In metres, in the world's frame.
  /// The point of the sender that `position` is about.
  Offset antenna = {};
  /// How far the sender can tilt, in radians, which moves its other points about that one.
  double max_tilt = 0;

  /// A beacon, which serves at any time. **The default claims a perfect survey.** Otherwise it is within `survey_error`
  /// metres of `where` on each axis. Throws std::invalid_argument for a number that is not finite, or a negative error.
  static Posterior beacon(const Point<Dim>& where, double survey_error = 0) {
    detail::require(detail::norm1(where) <= detail::kHuge, "the position of a beacon must be finite");
    detail::require(survey_error >= 0 && detail::is_moderate(survey_error),
                    "survey_error must be finite and not negative");
    const Box<double, Dim> box(where, where);
    return {0, 0, 0, false, Polytope<Dim>(survey_error > 0 ? detail::grown(box, survey_error) : box)};
  }
};

/// A neighbour, as an agent tells it from others: by its sender, and one that cannot move also by its position. In a
/// Team, members are told apart whatever their ids.
template <int Dim>
struct Source {
  std::uint32_t sender = 0;                  ///< That of its posteriors.
  bool is_beacon = false;                    ///< It cannot move.
  Point<Dim> position = Point<Dim>::Zero();  ///< The middle of its latest posterior, in metres.
};

namespace detail {

inline bool is_tilt(double angle) { return angle >= 0 && angle <= kPi; }

/// An agent that stands still gives its speed as −0, which equals 0 and survives a message. At time 0, nothing else
/// would tell it from a beacon.
inline double speed_of_agent(double max_speed) { return max_speed == 0 ? -0.0 : max_speed; }

/// A beacon neither moves nor keeps a clock. An agent that stands still does keep one.
template <int Dim>
bool is_beacon(const Posterior<Dim>& posterior) {
  return posterior.max_speed == 0 && !std::signbit(posterior.max_speed) && posterior.time == 0;
}

}  // namespace detail
}  // namespace zonoloc
