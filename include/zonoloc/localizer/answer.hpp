// What a Localizer says.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "zonoloc/filter/posterior.hpp"
#include "zonoloc/filter/status.hpp"

namespace zonoloc {

/// Whether to rely on a set.
enum class Health {
  starting,  ///< The set is unbounded.
  /// Data have contradicted the declared bounds, here or at a neighbour whose set it has used since. So the set may be
  /// wrong. That lasts until the agent starts over, or until 32 later ranges, differences or fixes of x and y have
  /// agreed. An answer is also doubtful if by its time the last input would have driven the robot past its top speed.
  doubtful,
  ok,  ///< Nothing speaks against the bounds.
};

/// Where a robot is beside a fence.
enum class Verdict {
  inside,   ///< Its whole set is.
  outside,  ///< No point of its set is inside.
  unsure,   ///< Its set may reach across the edge, or its health is not ok.
};

/// One member at the time of a question.
template <int Dim>
struct Answer {
  Posterior<Dim> posterior;  ///< The set at that time, as neighbours should get it. Its sender is the member's number.
  Interval heading;          ///< As Agent::heading(), at that time.
  double age = 0;  ///< Seconds since the latest fix, range or difference that it used was taken. Infinite for none.
  Health health = Health::starting;  ///< Rely on the set only if this is ok.
  std::vector<Verdict> fences;       ///< In the order of the declaration.
};

/// What a Localizer made of a reading when it came. All but the first are passed over and counted.
enum class Receipt {
  taken,       ///< It is part of a step.
  invalid,     ///< It has NaN or infinity, no value, an empty error, or without max_delay a stamp from the future.
  undeclared,  ///< It needs a member, an antenna, a model or an error bound that the declaration lacks.
  garbled,     ///< The caller could not parse it, and has said so by Localizer::pass_over().
};

/// A reading that was taken, and then proved an outlier or contradicted a set.
struct Rejection {
  std::size_t member = 0;           ///< Whose set it did not fit. A range can be rejected at either end.
  std::uint64_t tag = 0;            ///< Of its Arrival.
  Status status = Status::outlier;  ///< outlier, inconsistent or restarted.
  /// A far end of that range or difference that is now among Agent::faulty_sources().
  std::optional<std::size_t> left_out = {};
};

/// The name of a health, as it is written here.
inline std::string_view to_string(Health health) {
  constexpr std::string_view kNames[] = {"starting", "doubtful", "ok"};
  return kNames[static_cast<int>(health)];
}

/// The name of a verdict, as it is written here.
inline std::string_view to_string(Verdict verdict) {
  constexpr std::string_view kNames[] = {"inside", "outside", "unsure"};
  return kNames[static_cast<int>(verdict)];
}

/// The name of a receipt, as it is written here.
inline std::string_view to_string(Receipt receipt) {
  constexpr std::string_view kNames[] = {"taken", "invalid", "undeclared", "garbled"};
  return kNames[static_cast<int>(receipt)];
}

}  // namespace zonoloc
