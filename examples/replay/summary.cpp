#include "replay/summary.hpp"

#include <unistd.h>

#include <cmath>
#include <cstdio>

void Tally::add(const Bounds& bounds) {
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
  tally_.add(bounds);
  for (const Event& event : bounds.events) {
    if (first_fault_ == nullptr && is_fault(event.status)) first_fault_ = event.row;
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
  if (first_fault_ == nullptr) return;
  std::fprintf(stderr,
               "%s:%zu: the data contradict the declared bounds, first here, so the guarantee does not hold; see "
               "--check-bounds\n",
               run_.log_name.c_str(), first_fault_->line);
}
