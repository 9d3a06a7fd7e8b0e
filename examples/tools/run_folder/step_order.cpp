#include "run_folder/step_order.hpp"

#include <algorithm>
#include <tuple>

namespace {

/// Fixes, differences, ranges, inputs, odometry of either form, and queries. A failure goes with its kind.
std::size_t rank_of(const Row& row) {
  constexpr std::size_t kOdometry = 4;
  return row.attempt() == nullptr ? kOdometry + 1 : std::min(row.attempt()->index(), kOdometry);
}

/// A Localizer orders the readings of a step by itself, but calibration draws samples from the rows. Ranges that may be
/// outliers keep their order, which says what is consecutive.
bool goes_first(const Row& a, const Row& b, const Declaration& team) {
  const auto key = [&](const Row& row) {
    const auto* const range = team.outliers.at_most == 0 ? row.as<RangeReading>() : nullptr;
    return std::tuple(rank_of(row), row.agent(), range != nullptr ? range->other : 0,
                      range != nullptr ? range->distance : 0);
  };
  return key(a) < key(b);
}

bool is_empty(const FixReading& fix) {
  const FixReading empty;
  return fix.position == empty.position && fix.velocity == empty.velocity && !fix.heading;
}

}  // namespace

void StepOrder::settle(Rows first, Rows last, const Declaration& team) {
  uses_quaternions_ |=
      std::any_of(first, last, [](const Row& row) { return row.attitude && row.as<OdometryReading>() != nullptr; });
  for (auto row = first; row != last; ++row) {
    if (!uses_quaternions_) row->attitude.reset();
    FixReading* const fix = row->as<FixReading>();
    if (fix == nullptr) continue;
    if (row->attitude && bounds_heading(team.members[fix->agent], team)) fix->heading = row->attitude->heading;
    if (is_empty(*fix)) row->content = Failure{FixReading{fix->agent}};
  }
  const auto order = [&](const Row& a, const Row& b) { return goes_first(a, b, team); };
  if (!std::is_sorted(first, last, order)) std::stable_sort(first, last, order);
}
