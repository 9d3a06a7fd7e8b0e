#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "filtering/set_view.hpp"
#include "run_folder/bounds.hpp"

/// Bounds the error of each row of another estimator's track, from the agent's latest set at the row's time.
class TrackCheck {
 public:
  struct Verdict {
    Row row;
    zonoloc::Interval error{0, HUGE_VAL};  ///< So it stays before the agent's first set.
    bool is_consistent = true;             ///< Of that set.

    [[nodiscard]] bool is_wrong() const { return is_consistent && error.lower > 0; }
  };

  TrackCheck(const Run& run, const std::vector<Row>& track);

  /// Judges the rows from this set's time until the agent's next set.
  void add(const Bounds& bounds, const SetView& set);

  /// By time.
  [[nodiscard]] const std::vector<Verdict>& verdicts_of(std::size_t agent) const { return agents_[agent].verdicts; }
  /// In the order of the track's file.
  [[nodiscard]] std::string csv() const;
  [[nodiscard]] std::string summary() const;

 private:
  struct AgentTrack {
    std::vector<Verdict> verdicts;
    std::vector<double> set_times;
    std::size_t sets_seen = 0;
    std::size_t next_verdict = 0;
  };

  const Roster& roster_;
  std::vector<AgentTrack> agents_;
};

/// The positions of the agents that each step names, in the format that a track is read in.
std::string track_text(const Run& run, const Truth& paths);
