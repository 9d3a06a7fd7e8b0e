#include "run_folder/odometry.hpp"

#include <algorithm>

#include "run_folder/csv_output.hpp"
#include "run_folder/input_error.hpp"
#include "run_folder/statistics.hpp"
#include "zonoloc/localizer/odometry_adapter.hpp"

std::vector<OdometrySample> odometry_samples(const Run& run, std::size_t member) {
  constexpr double kRoundingOfStamps = 1e-6;
  const Member& agent = run.team.members[member];
  std::vector<OdometrySample> samples;
  if (!takes_odometry(agent)) return samples;
  const double max_gap = std::get<zonoloc::Odometry>(agent.motion).max_gap;
  zonoloc::OdometryAdapter adapter(agent);
  for (const Row& row : run.rows) {
    if (!row.is_odometry() || row.agent() != member) continue;
    const double time = measuring_time(row, run.team);
    const auto take = [&](const zonoloc::OdometryAdapter::Sample& sample) {
      if (sample.time != time) return;  // It lies between two rows of speeds.
      const zonoloc::Point<3>& position = sample.pose.position;
      const bool continues =
          !samples.empty() && !sample.is_reset && time - samples.back().time <= max_gap + kRoundingOfStamps;
      samples.push_back({{time, member, {position.x(), position.y(), position.z()}, sample.pose.heading, {}, row.line},
                         sample.is_reset,
                         sample.is_lost,
                         continues});
    };
    if (const auto* pose = row.as<OdometryReading>())
      adapter.follow(time, *pose, take);
    else
      adapter.follow(time, std::get<SpeedReading>(*row.attempt()), take);
  }
  return samples;
}

void mark_resets(Run& run, std::size_t member, const std::set<std::size_t>& lines) {
  std::uint64_t added = 0;
  const auto count = [&](auto* reading) {
    if (reading != nullptr) reading->reset_count = reading->reset_count.value_or(0) + added;
  };
  for (Row& row : run.rows) {
    if (!row.is_odometry() || row.agent() != member) continue;
    added += lines.count(row.line);
    count(row.as<OdometryReading>());
    count(row.as<SpeedReading>());
    Failure* const failure = std::get_if<Failure>(&row.content);
    auto* const missed = failure != nullptr ? std::get_if<SpeedReading>(&failure->reading) : nullptr;
    if (missed != nullptr && missed->reset_count) count(missed);
  }
}

namespace {

using Samples = std::vector<OdometrySample>;

void refuse_mixed_forms(const Run& run) {
  std::vector<const Row*> firsts(run.team.members.size());
  for (const Row& row : run.rows) {
    if (!row.is_odometry() || row.has_failed()) continue;
    const Row*& first = firsts[row.agent()];
    if (first == nullptr) first = &row;
    if (first->reading()->index() == row.reading()->index()) continue;
    throw InputError(run.log_name, row.line,
                     "and line " + std::to_string(first->line) + " give the odometry of " +
                         in_quotes(run.team.members[row.agent()].name) +
                         " once as a pose and once as speeds; keep one");
  }
}

void note_on(const OdometrySample& sample, const std::string& finding, Run& run) {
  run.notes.push_back(run.log_name + ':' + std::to_string(sample.line) + ": the odometry of " +
                      in_quotes(run.team.members[sample.agent].name) + ' ' + finding);
}

void note_lost_tracker(Run& run, const Samples& samples) {
  const auto is_lost = [](const OdometrySample& sample) { return sample.is_lost; };
  const auto first = std::find_if(samples.begin(), samples.end(), is_lost);
  if (first == samples.end()) return;
  note_on(*first,
          "jumps to a zero pose, so its tracker counts as lost in " +
              std::to_string(std::count_if(first, samples.end(), is_lost)) +
              " rows, where only max_speed and max_turn_rate are trusted",
          run);
}

void note_long_gaps(Run& run, const Samples& samples) {
  constexpr double kLongGap = 5;  // Usual periods.
  // The samples of a burst count as one.
  const double burst = (samples.back().time - samples.front().time) / static_cast<double>(10 * samples.size());
  std::vector<double> periods;
  for (std::size_t k = 1; k < samples.size(); ++k) {
    if (const double gap = samples[k].time - samples[k - 1].time; gap > std::min(burst, 1e-3)) periods.push_back(gap);
  }
  if (periods.empty()) return;
  const double usual = quantile(periods, 0.5);
  const OdometrySample* after_longest = nullptr;
  double longest = 0;
  std::size_t count = 0;
  for (std::size_t k = 1; k < samples.size(); ++k) {
    const double gap = samples[k].time - samples[k - 1].time;
    if (gap <= kLongGap * usual || !samples[k].continues) continue;
    ++count;
    if (gap > longest) after_longest = &samples[k];
    longest = std::max(longest, gap);
  }
  if (after_longest == nullptr) return;
  note_on(*after_longest,
          "has " + std::to_string(count) + (count == 1 ? " gap" : " gaps") + " of up to " + figure(longest) +
              " s, where its usual period is " + figure(usual) +
              " s; unless its errors hold across that, declare a shorter \"max_gap\" in its motion",
          run);
}

}  // namespace

void check_odometry(Run& run) {
  refuse_mixed_forms(run);
  for (std::size_t member = 0; member < run.team.members.size(); ++member) {
    const Samples samples = odometry_samples(run, member);
    if (samples.empty()) continue;
    note_lost_tracker(run, samples);
    note_long_gaps(run, samples);
  }
}
