#include "filtering/summary.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <set>

void Tally::add(const Bounds& bounds, const Declaration& team, const Truth* truth) {
  const auto state = truth != nullptr ? truth->at(team, bounds.agent, bounds.time) : std::nullopt;
  if (state && !bounds.holds(*state, team.dimensions)) {
    ++misses;
    interpolated_misses += state->is_interpolated ? 1 : 0;
  }
  ++rows;
  compared += state ? 1 : 0;
  if (std::isinf(counted_width(bounds, team)))
    ++unbounded;
  else
    total_width += bounds.width();
  inconsistent += bounds.is_consistent() ? 0 : 1;
  for (const Event& event : bounds.events) {
    outliers += event.status == zonoloc::Status::outlier ? 1 : 0;
    restarts += event.status == zonoloc::Status::restarted ? 1 : 0;
  }
}

std::string percent_done(const Run& run, const Step& step) {
  return std::to_string(100 * static_cast<std::size_t>(step.end() - run.rows.data()) / run.rows.size()) + '%';
}

void Summary::add(const Bounds& bounds, const Step& step) {
  tally_.add(bounds, run_.team, truth_);
  for (const Event& event : bounds.events) {
    if (first_fault_ == nullptr && is_fault(event.status)) first_fault_ = event.row;
    if (!has_distances(*event.row) || !is_fault(event.status)) continue;
    ++contradictions_[Distances(*event.row).source(run_.team)];
    if (event.source == Event::Source::faulty)
      faulty_since_.emplace(std::pair(bounds.agent, event.left_out), bounds.time);
  }
  if (progress_.is_due()) progress_.show("filtering: " + percent_done(run_, step));
}

const char* Summary::measurements() const {
  const auto has = [&](DistanceKind kind) {
    return std::any_of(run_.rows.begin(), run_.rows.end(), [&](const Row& row) { return is_of(kind, row); });
  };
  return !has(kDifferences) ? "ranges" : has(kRanges) ? "ranges and differences" : "differences";
}

/// Radios fail one at a time. Where many sources contradict the sets, or none by much, the bounds are at fault.
void Summary::print_sources() const {
  std::set<std::size_t> blamed;
  for (const auto& [pair, time] : faulty_since_) blamed.insert(pair.second);
  const auto add_members = [](const Source& source, std::set<std::size_t>& members) {
    members.insert({source.member, source.reference.value_or(source.member)});
  };
  std::set<std::size_t> ranged;
  for (const Row& row : run_.rows) {
    if (has_distances(row)) add_members(Distances(row).source(run_.team), ranged);
  }
  std::set<std::size_t> contradicting;
  std::size_t total = 0;
  std::size_t of_blamed = 0;
  for (const auto& [source, count] : contradictions_) {
    total += count;
    add_members(source, contradicting);
    if (std::any_of(blamed.begin(), blamed.end(), [&pair = source](std::size_t i) { return pair.has(i); }))
      of_blamed += count;
  }
  constexpr double kMostOfThem = 0.75;
  if (3 * blamed.size() > ranged.size() || static_cast<double>(of_blamed) < kMostOfThem * static_cast<double>(total)) {
    if (total < 3) return;  // A lone outlier says nothing about the bounds.
    std::fprintf(
        stderr,
        "%zu contradictions with %zu of %zu sources, and no broken radio explains them: the bounds are too narrow\n",
        total, contradicting.size(), ranged.size());
    return;
  }
  for (const auto& [pair, time] : faulty_since_) {
    std::fprintf(stderr, "%s found %s faulty at %s, and left its %s out while they contradicted the others\n",
                 run_.team.members[pair.first].name.c_str(), run_.team.members[pair.second].name.c_str(),
                 run_.times.text(time).c_str(), measurements());
  }
}

void Summary::print(const std::string& method) {
  progress_.clear();
  const std::chrono::duration<double> elapsed = Clock::now() - start_;
  std::fprintf(stderr, "%s: %zu rows of bounds from %zu rows of data in %.2f s", method.c_str(), tally_.rows,
               run_.rows.size(), elapsed.count());
  if (tally_.rows > tally_.unbounded) std::fprintf(stderr, ", mean width %.3f m", tally_.mean_width());
  std::fprintf(stderr, "\n%zu unbounded, %zu inconsistent, %zu restarts, %zu %s proven wrong\n", tally_.unbounded,
               tally_.inconsistent, tally_.restarts, tally_.outliers, measurements());
  if (truth_ != nullptr && tally_.compared == 0) {
    std::fputs(
        "No row was compared with the truth, because truth.csv has no times near those of the log for the same "
        "members\n",
        stderr);
  } else if (truth_ != nullptr) {
    std::fprintf(stderr, "%zu rows miss the truth", tally_.misses);
    if (tally_.interpolated_misses > 0)
      std::fprintf(stderr, ", %zu of them where it is interpolated", tally_.interpolated_misses);
    if (tally_.compared < tally_.rows) std::fprintf(stderr, ", of the %zu that have one", tally_.compared);
    std::fputs(tally_.misses > 0 ? ": some declared bound is broken; see --check-bounds\n" : "\n", stderr);
  }
  print_sources();
  if (first_fault_ == nullptr) return;
  std::fprintf(stderr,
               "%s:%zu: the data contradict the declared bounds, first here, so the guarantee does not hold; see "
               "--check-bounds\n",
               run_.log_name.c_str(), first_fault_->line);
}
