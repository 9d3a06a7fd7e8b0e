#include "run_folder/odometry_breaks.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "run_folder/csv_output.hpp"
#include "run_folder/input_error.hpp"
#include "run_folder/models.hpp"
#include "run_folder/statistics.hpp"
#include "zonoloc/filter/detail/odometry/sample_follower.hpp"

namespace {

void mark_counted_resets(const std::vector<Samples>& samples, std::vector<ResetCell> cells) {
  std::sort(cells.begin(), cells.end(), [](const ResetCell& a, const ResetCell& b) {
    return std::tie(a.agent, a.time, a.line) < std::tie(b.agent, b.time, b.line);
  });
  const ResetCell* last = nullptr;
  for (const ResetCell& cell : cells) {
    const Samples& own = samples[cell.agent];
    if (cell.is_break) {
      if (own.empty() || !own.front()->is_held) continue;
    } else if (const ResetCell* before = std::exchange(last, &cell);
               before == nullptr || before->agent != cell.agent || before->text == cell.text) {
      continue;
    }
    const auto next = std::partition_point(own.begin(), own.end(), [&](const Row* row) {
      return std::tie(row->time, row->line) < std::tie(cell.time, cell.line);
    });
    if (next != own.end()) (*next)->is_reset = true;
  }
}

/// An agent finds a lost tracker by itself, but must report its jump as a fault. A log can see that the zero stays.
void mark_lost_tracker(Run& run, const Samples& samples) {
  const Member& member = run.roster.members[samples.front()->agent];
  zonoloc::detail::SampleFollower<3> follower(odometry_of(member));
  std::vector<bool> is_lost;
  for (Row* row : samples) {
    if (row->is_reset) follower.reset();
    const zonoloc::Status status =
        follower.follow(row->time, {zonoloc::Point<3>(row->values.data()), *row->heading}).status;
    row->is_reset |= follower.is_lost() && !is_fault(status);  // A scale would hide the zero from the agent.
    is_lost.push_back(follower.is_lost());
  }
  const Row* first = nullptr;
  std::size_t count = 0;
  for (std::size_t k = 1; k < samples.size(); ++k) {
    const bool stays =
        is_lost[k] && (is_lost[k - 1] || samples[k - 1]->is_reset || (k + 1 < samples.size() && is_lost[k + 1]));
    samples[k]->is_reset |= stays || is_lost[k - 1];
    if (stays && count++ == 0) first = samples[k];
  }
  if (first == nullptr) return;
  run.notes.push_back(run.log_name + ':' + std::to_string(first->line) + ": the odometry of " + in_quotes(member.name) +
                      " jumps to a zero pose and stays there, so its tracker counts as lost in " +
                      std::to_string(count) + " rows, where only max_speed and max_turn_rate are trusted");
}

void note_long_gaps(Run& run, const Samples& samples) {
  constexpr double kLongGap = 5;  // Usual periods.
  const Member& member = run.roster.members[samples.front()->agent];
  // The samples of a burst count as one.
  const double burst = (samples.back()->time - samples.front()->time) / static_cast<double>(10 * samples.size());
  std::vector<double> periods;
  for (std::size_t k = 1; k < samples.size(); ++k) {
    if (const double gap = samples[k]->time - samples[k - 1]->time; gap > std::min(burst, 1e-3)) periods.push_back(gap);
  }
  if (periods.empty()) return;
  const double usual = quantile(periods, 0.5);
  const Row* after_longest = nullptr;
  double longest = 0;
  std::size_t count = 0;
  for (std::size_t k = 1; k < samples.size(); ++k) {
    const double gap = samples[k]->time - samples[k - 1]->time;
    if (gap <= kLongGap * usual || !continues(*samples[k - 1], *samples[k], member)) continue;
    ++count;
    if (gap > longest) after_longest = samples[k];
    longest = std::max(longest, gap);
  }
  if (after_longest == nullptr) return;
  run.notes.push_back(run.log_name + ':' + std::to_string(after_longest->line) + ": the odometry of " +
                      in_quotes(member.name) + " has " + std::to_string(count) + (count == 1 ? " gap" : " gaps") +
                      " of up to " + figure(longest) + " s, where its usual period is " + figure(usual) +
                      " s; unless its errors hold across that, declare a shorter \"max_gap\" in its motion");
}

}  // namespace

void find_odometry_breaks(Run& run, const std::vector<Samples>& samples, std::vector<ResetCell> cells) {
  mark_counted_resets(samples, std::move(cells));
  for (const Samples& own : samples) {
    if (own.empty()) continue;
    if (!own.front()->is_held) mark_lost_tracker(run, own);
    note_long_gaps(run, own);
  }
}
