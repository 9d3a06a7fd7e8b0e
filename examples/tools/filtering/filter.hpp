#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "filtering/any_localizer.hpp"

/// Gives a Localizer the steps of a run, and traces what it rejects back to the rows.
class RunFilter {
 public:
  /// The run must outlive it. `team` is the run's, but perhaps for the members' starts.
  RunFilter(const Run& run, const Declaration& team, const MethodChoice& choice,
            std::optional<std::size_t> only_member = {});
  RunFilter(const RunFilter&) = delete;
  RunFilter& operator=(const RunFilter&) = delete;

  [[nodiscard]] AnyLocalizer& localizer() { return *localizer_; }

  /// Throws InputError for ranges that the method cannot order.
  void use(const Step& step);

  /// For a member that the latest step has named. The set is valid until the next question.
  SetView ask(std::size_t member, Bounds& bounds);

 private:
  [[nodiscard]] Event::Source judge_source(const Event& event, std::size_t member, const SetView& set) const;

  const Run& run_;
  std::unique_ptr<AnyLocalizer> localizer_;
  std::vector<std::vector<Event>> events_;  ///< By member, since it was last asked for.
  double time_ = 0;
};

using Listener = std::function<void(const Bounds&, const Step&, const SetView&)>;
/// It may ask for times up to that of the next step.
using AfterStep = std::function<void(const Step&, double next_time, AnyLocalizer&)>;

/// Filters a whole run in one process, and tells the listener each agent's bounds at each step.
void filter_run(const Run& run, const MethodChoice& choice, const Listener& listener, const AfterStep& after_step = {});
