#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "zonoloc/filter/detail/core/source_record.hpp"
#include "zonoloc/filter/detail/core/watchdog.hpp"
#include "zonoloc/filter/status.hpp"

namespace zonoloc::detail {

/// What an agent does about contradictions: which neighbours it leaves out, and when it drops its set. Nothing here
/// narrows a set, so no choice of it can lose the state.
///
/// It counts only the steps that have a measurement, so the rate of predictions does not matter. Where it returns
/// `restarted`, the caller must drop the set.
template <int Dim>
class FaultPolicy {
 public:
  explicit FaultPolicy(int restart_after) : restart_after_(restart_after) {
    require(restart_after >= 0 && restart_after <= 32, "restart_after must be between 0 and 32");
  }

  void start_over() { *this = FaultPolicy(restart_after_); }

  void begin_step() { ++step_; }

  /// A late measurement of a new time is a step too, as it would have been on time.
  void note_late(double time) {
    step_ += time > latest_late_ ? 1 : 0;
    latest_late_ = std::max(latest_late_, time);
  }

  /// Takes what the filter made of a fix.
  Status judge_fix(Status status) { return is_lasting(status, fix_watchdog_) ? restart() : status; }

  /// Calls `update` for a range to a trusted neighbour, which returns what the filter made of it. For any other
  /// neighbour it calls at most `misses`, which tests the range against the set. `member` is the neighbour's number
  /// in a team.
  template <class Update, class Misses>
  Status judge_range(const Posterior<Dim>& neighbour, std::optional<std::size_t> member, const Update& update,
                     const Misses& misses) {
    if (is_wary_of(neighbour)) return Status::skipped;
    typename Sources::Entry& source = sources_.visit(neighbour, member);
    if (source.standing != Sources::Standing::trusted) return probe(source, misses());

    const Status status = update();
    if (status == Status::ok) sources_.agree(source);
    const bool is_due = is_lasting(status, range_watchdog_);
    if (status != Status::inconsistent) return status;
    if (!sources_.excuse(source, restart_after_) && is_due) return restart();
    if (source.standing == Sources::Standing::faulty) range_watchdog_ = {};
    return status;
  }

  /// For a range that the filter cannot take: whether it would have got it.
  bool trusts(const Posterior<Dim>& neighbour, std::optional<std::size_t> member) {
    return !is_wary_of(neighbour) && sources_.visit(neighbour, member).standing == Sources::Standing::trusted;
  }

  [[nodiscard]] std::vector<Source<Dim>> faulty_sources() const { return sources_.faulty(); }
  [[nodiscard]] bool is_faulty(std::size_t member) const { return sources_.is_faulty(member); }

 private:
  using Sources = SourceRecord<Dim>;

  /// Just after a restart, another agent may still hold what it learnt from this one's wrong set.
  bool is_wary_of(const Posterior<Dim>& neighbour) {
    if (is_beacon(neighbour)) return false;
    if (wary_step_ != step_ && wary_steps_left_ > 0) {
      wary_step_ = step_;
      --wary_steps_left_;
    }
    return wary_step_ == step_;
  }

  Status probe(typename Sources::Entry& source, bool misses) {
    if (!misses) {
      Sources::acquit(source);
      return Status::skipped;
    }
    sources_.excuse(source, 1);
    return Status::inconsistent;
  }

  /// Whether an update was one contradiction too many.
  bool is_lasting(Status status, Watchdog& watchdog) const {
    // An outlier says nothing for the set, so it does not push earlier contradictions out of the count.
    if (status == Status::skipped || status == Status::outlier) return false;
    return watchdog.note(step_, status == Status::inconsistent) >= restart_after_ && restart_after_ > 0;
  }

  Status restart() {
    sources_.restart();
    fix_watchdog_ = range_watchdog_ = {};
    wary_step_ = step_;
    wary_steps_left_ = restart_after_;
    return Status::restarted;
  }

  int restart_after_;
  std::uint64_t step_ = 0;
  double latest_late_ = -kInfinity;
  std::optional<std::uint64_t> wary_step_;  ///< The latest step in which other agents were left out.
  int wary_steps_left_ = 0;
  Watchdog fix_watchdog_;
  Watchdog range_watchdog_;
  Sources sources_;
};

}  // namespace zonoloc::detail
