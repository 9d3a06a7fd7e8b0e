#include "replay/summary.hpp"

#include <unistd.h>

#include <cmath>
#include <cstdio>

void Tally::add(const Bounds& bounds, const Roster& roster, const Truth* truth) {
  const auto state = truth != nullptr ? truth->at(roster, bounds.agent, bounds.time) : std::nullopt;
  if (state && !bounds.holds(*state, roster.dimensions)) {
    ++misses;
    interpolated_misses += state->line == 0 ? 1 : 0;
  }
  ++rows;
  if (std::isinf(bounds.width()))
    ++unbounded;
  else
    total_width += bounds.width();
  inconsistent += bounds.is_consistent() ? 0 : 1;
  for (const Event& event : bounds.events) {
    outliers += event.status == zonoloc::Status::outlier ? 1 : 0;
    restarts += event.status == zonoloc::Status::restarted ? 1 : 0;
  }
}

void Summary::add(const Bounds& bounds, const Step& step) {
  tally_.add(bounds, run_.roster, truth_);
  for (const Event& event : bounds.events) {
    if (first_fault_ == nullptr && is_fault(event.status)) first_fault_ = event.row;
    if (event.is_from_faulty_source)
      faulty_since_.emplace(std::pair(bounds.agent, event.row->agent + event.row->other - bounds.agent), bounds.time);
  }
  static const bool is_terminal = isatty(STDERR_FILENO) != 0;
  if (!is_terminal || Clock::now() - last_shown_ < std::chrono::milliseconds(500)) return;
  last_shown_ = Clock::now();
  std::fprintf(stderr, "filtering: %zu%%\r",
               100 * static_cast<std::size_t>(step.end() - run_.rows.data()) / run_.rows.size());
}

void Summary::print(const std::string& method) const {
  const std::chrono::duration<double> elapsed = Clock::now() - start_;
  std::fprintf(stderr, "%s: %zu rows of bounds from %zu rows of data in %.2f s", method.c_str(), tally_.rows,
               run_.rows.size(), elapsed.count());
  if (tally_.rows > tally_.unbounded) std::fprintf(stderr, ", mean width %.3f m", tally_.mean_width());
  std::fprintf(stderr, "\n%zu unbounded, %zu inconsistent, %zu restarts, %zu ranges proven wrong\n", tally_.unbounded,
               tally_.inconsistent, tally_.restarts, tally_.outliers);
  if (truth_ != nullptr) {
    std::fprintf(stderr, "%zu rows miss the truth", tally_.misses);
    if (tally_.interpolated_misses > 0)
      std::fprintf(stderr, ", %zu of them where it is interpolated", tally_.interpolated_misses);
    std::fputs(tally_.misses > 0 ? ": some declared bound is broken; see --check-bounds\n" : "\n", stderr);
  }
  for (const auto& [pair, time] : faulty_since_) {
    std::fprintf(stderr, "%s found %s faulty at %s, and left its ranges out while they contradicted the others\n",
                 run_.roster.members[pair.first].name.c_str(), run_.roster.members[pair.second].name.c_str(),
                 run_.roster.times.text(time).c_str());
  }
  if (first_fault_ == nullptr) return;
  std::fprintf(stderr,
               "%s:%zu: the data contradict the declared bounds, first here, so the guarantee does not hold; see "
               "--check-bounds\n",
               run_.log_name.c_str(), first_fault_->line);
}
