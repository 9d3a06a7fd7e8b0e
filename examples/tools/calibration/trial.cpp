#include "calibration/trial.hpp"

#include "calibration/figures.hpp"
#include "filtering/filter.hpp"

Trial::Trial(const std::vector<Recording>& recordings, const Declaration& bounds, const MethodChoice& method,
             const std::string& title, Progress& progress) {
  for (const Recording& recording : recordings)
    add(with_bounds(recording.run, bounds), recording, method, title, progress);
}

void Trial::add(const Run& run, const Recording& recording, const MethodChoice& method, const std::string& title,
                Progress& progress) {
  filter_run(run, method, [&](const Bounds& row, const Step& step, const SetView& /*set*/) {
    widths_.push_back(counted_width(row, run.team));
    tally_.add(row, run.team, recording.has_truth() ? &recording.reference : nullptr);
    if (progress.is_due()) progress.show(title + ": " + percent_done(run, step));
  });
}

double Trial::width_over(const Trial& other) const {
  constexpr std::size_t kRowsPerUnbounded = 20;
  if (tally_.unbounded > other.tally_.unbounded + widths_.size() / kRowsPerUnbounded) return HUGE_VAL;
  double own = kFilePrecision;
  double others = kFilePrecision;
  for (std::size_t k = 0; k < widths_.size(); ++k) {
    if (!std::isfinite(widths_[k] + other.widths_[k])) continue;
    own += widths_[k];
    others += other.widths_[k];
  }
  const bool has_none_in_common = others == kFilePrecision;
  return has_none_in_common && tally_.unbounded < other.tally_.unbounded ? 0 : own / others;
}

std::string Trial::text() const {
  std::string words =
      "mean width " + (tally_.rows > tally_.unbounded ? figure(tally_.mean_width()) + " m" : "unbounded");
  if (tally_.misses > 0) words += ", " + std::to_string(tally_.misses) + " rows miss the truth";
  if (tally_.inconsistent > 0) words += ", " + std::to_string(tally_.inconsistent) + " rows inconsistent";
  return words;
}
