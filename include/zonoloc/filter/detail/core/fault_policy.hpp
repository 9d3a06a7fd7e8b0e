#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <vector>

#include "zonoloc/filter/detail/core/source_record.hpp"
#include "zonoloc/filter/detail/core/watchdog.hpp"
#include "zonoloc/filter/status.hpp"

namespace zonoloc::detail {

/// A far end of a measurement.
template <int Dim>
struct Neighbour {
  const Posterior<Dim>& posterior;
  std::optional<std::size_t> member;  ///< Its number in a team.
};

/// One or two.
template <int Dim>
using Neighbours = std::initializer_list<Neighbour<Dim>>;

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

  /// Calls `update` for a constraint whose neighbours are all trusted, which returns what the filter made of it.
  /// Otherwise it calls at most `misses`, which tests the constraint against the set.
  template <class Update, class Misses>
  Status judge(const Neighbours<Dim>& neighbours, const Update& update, const Misses& misses) {
    if (is_wary_of(neighbours)) return Status::skipped;
    const Entries entries = visit(neighbours);
    Entry& suspect = likeliest_culprit(entries);
    if (suspect.standing != Sources::Standing::trusted) return probe(suspect, misses(), neighbours.size());

    const Status status = update();
    for (Entry* entry : entries) {
      if (status == Status::ok) sources_.agree(*entry);
    }
    const bool is_due = is_lasting(status, range_watchdog_);
    if (status != Status::inconsistent) return status;
    if (!sources_.excuse(suspect, restart_after_, neighbours.size()) && is_due) return restart();
    if (suspect.standing == Sources::Standing::faulty) range_watchdog_ = {};
    return status;
  }

  /// For a constraint that the filter cannot take: whether it would have got it.
  bool trusts(const Neighbours<Dim>& neighbours) {
    return !is_wary_of(neighbours) && likeliest_culprit(visit(neighbours)).standing == Sources::Standing::trusted;
  }

  [[nodiscard]] std::vector<Source<Dim>> faulty_sources() const { return sources_.faulty(); }
  [[nodiscard]] bool is_faulty(std::size_t member) const { return sources_.is_faulty(member); }

 private:
  using Sources = SourceRecord<Dim>;

  using Entry = typename Sources::Entry;
  /// Those of a constraint's first and last neighbour, which may be one.
  using Entries = std::array<Entry*, 2>;

  Entries visit(const Neighbours<Dim>& neighbours) {
    ZONOLOC_ASSERT(neighbours.size() == 1 || neighbours.size() == 2);
    Entries entries{};
    for (const Neighbour<Dim>& neighbour : neighbours) {
      entries[1] = &sources_.visit(neighbour.posterior, neighbour.member);
      if (entries[0] == nullptr) entries[0] = entries[1];
    }
    return entries;
  }

  /// A sound radio keeps agreeing in its other pairs, and a faulty one does in none.
  static Entry& likeliest_culprit(const Entries& entries) {
    const Entry& a = *entries[0];
    const Entry& b = *entries[1];
    return *entries[(a.standing != b.standing ? b.standing > a.standing : b.agreed < a.agreed) ? 1 : 0];
  }

  /// Just after a restart, another agent may still hold what it learnt from this one's wrong set.
  bool is_wary_of(const Neighbours<Dim>& neighbours) {
    const auto is_fixed = [](const Neighbour<Dim>& neighbour) { return is_beacon(neighbour.posterior); };
    if (std::all_of(neighbours.begin(), neighbours.end(), is_fixed)) return false;
    if (wary_step_ != step_ && wary_steps_left_ > 0) {
      wary_step_ = step_;
      --wary_steps_left_;
    }
    return wary_step_ == step_;
  }

  Status probe(Entry& source, bool misses, std::size_t ends) {
    if (!misses) {
      Sources::acquit(source);
      return Status::skipped;
    }
    sources_.excuse(source, 1, ends);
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
