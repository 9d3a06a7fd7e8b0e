#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "filtering/any_localizer.hpp"

/// Bounds the error of each row of another estimator's track, from the agent's set at the row's time.
class TrackCheck {
 public:
  struct Verdict {
    State estimate;
    zonoloc::Interval error{0, HUGE_VAL};  ///< So it stays before the agent's first set.
    bool is_consistent = true;             ///< Of its latest step.

    [[nodiscard]] bool is_wrong() const { return is_consistent && error.lower > 0; }
  };

  TrackCheck(const Run& run, const std::vector<State>& track);
  TrackCheck(const TrackCheck&) = delete;
  TrackCheck& operator=(const TrackCheck&) = delete;

  void add(const Bounds& bounds) { agents_[bounds.agent].is_consistent = bounds.is_consistent(); }
  /// Judges the rows from a step's time until the next one's, once the bounds of that step have been added.
  void judge(const Step& step, double next_time, AnyLocalizer& localizer);

  /// By time.
  [[nodiscard]] const std::vector<Verdict>& verdicts_of(std::size_t agent) const { return agents_[agent].verdicts; }
  /// In the order of the track's file.
  [[nodiscard]] std::string csv() const;
  [[nodiscard]] std::string summary() const;

 private:
  struct AgentTrack {
    std::vector<Verdict> verdicts;
    bool is_consistent = true;
  };

  const Run& run_;
  std::vector<AgentTrack> agents_;
  std::vector<Verdict*> waiting_;  ///< The latest first.
};

/// The positions of the agents that each step names, in the format that a track is read in.
std::string track_text(const Run& run, const Truth& paths);
