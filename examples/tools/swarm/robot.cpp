#include "swarm/robot.hpp"

#include <algorithm>
#include <csignal>
#include <iostream>
#include <type_traits>

#include "filtering/filter.hpp"
#include "zonoloc/io/message.hpp"

namespace {

/// The initial box was for the first row only, so an agent that restarts has none.
Declaration team_for(const Run& run, std::size_t self, const RobotSettings& settings) {
  Declaration team = run.team;
  if (settings.rows_done > 0) team.members[self].initial.reset();
  return team;
}

class Robot {
 public:
  Robot(const Run& run, std::size_t self, const RobotSettings& settings)
      : run_(run),
        self_(self),
        settings_(settings),
        filter_(run, team_for(run, self, settings), settings.method, self),
        radio_(self, settings.radio) {
    filter_.localizer().on_exchange(
        [this](std::size_t sender, std::size_t receiver, const SetView& known) { exchange(sender, receiver, known); });
  }

  void run(const std::function<void(const std::string&)>& write) {
    const BoundsFormat format(run_);
    std::vector<std::size_t> named;
    Bounds bounds;
    std::size_t rows = 0;
    std::size_t inconsistent = 0;
    for (const Step& step : run_.steps()) {
      time_ = step.time();
      run_.named_agents(step, named);
      const bool is_due = std::binary_search(named.begin(), named.end(), self_) && rows++ >= settings_.rows_done;
      if (is_due && time_ >= settings_.dies_at) std::raise(SIGKILL);
      if (!has_started_) prepare(step, is_due);
      if (has_started_) filter_.use(step);
      if (is_due) {
        filter_.ask(self_, bounds);
        inconsistent += bounds.is_consistent() ? 0 : 1;
        write(format.line(bounds));
      }
      turn_ = (turn_ / kTurnsPerStep + 1) * kTurnsPerStep;
      radio_.advance(turn_, time_);
    }
    radio_.finish();
    const auto warn = [&](const std::string& text) {
      std::cerr << "swarm: " + run_.team.members[self_].name + ": " + text + '\n';
    };
    if (inconsistent > 0)
      warn(std::to_string(inconsistent) + " rows contradict the declared bounds, so the guarantee does not hold");
    for (const std::size_t peer : radio_.unheard_peers()) warn("never heard from " + run_.team.members[peer].name);
    if (settings_.dies_at < HUGE_VAL) warn("was not killed, because it has no row at or after --kill-at");
  }

 private:
  /// Each step has its own block of turns, so that an agent can skip steps without counting their exchanges.
  static constexpr std::uint64_t kTurnsPerStep = std::uint64_t{1} << 32U;

  /// A bounded acceleration's input from before a restart still holds after it, unless this step has the next.
  void prepare(const Step& step, bool starts) {
    has_started_ = starts;
    if (!has_model<zonoloc::BoundedAcceleration>(run_.team.members[self_])) return;
    for (const Row& row : step) {
      if (row.as<InputReading>() != nullptr && row.agent() == self_) held_input_ = &row;
    }
    if (starts && held_input_ != nullptr && held_input_->time < step.time())
      filter_.localizer().take({step.time()}, *held_input_->reading());
  }

  void exchange(std::size_t sender, std::size_t receiver, const SetView& known) {
    radio_.advance(turn_++, time_);
    const auto send_or_receive = [&](const auto* posterior) {
      if (sender == self_)
        radio_.send(receiver, settings_.budget > 0 ? encode(*posterior, settings_.budget) : encode(*posterior));
      else if (receiver == self_ && run_.team.members[sender].moves())
        receive<std::decay_t<decltype(*posterior)>>(sender);
    };
    std::visit(send_or_receive, known.posterior);
  }

  /// Without a sound message, the one before still serves.
  template <class Posterior>
  void receive(std::size_t sender) {
    const Bytes message = radio_.receive(sender);
    Posterior posterior;
    if (decode(message.data(), message.size(), posterior) == zonoloc::DecodeStatus::ok && posterior.sender == sender)
      filter_.localizer().receive({&posterior});
  }

  const Run& run_;
  std::size_t self_;
  const RobotSettings& settings_;
  RunFilter filter_;
  Radio radio_;
  bool has_started_ = false;
  const Row* held_input_ = nullptr;
  std::uint64_t turn_ = 0;
  double time_ = 0;
};

}  // namespace

std::set<std::size_t> neighbours(const Run& run, std::size_t self) {
  std::set<std::size_t> result;
  for (const Row& row : run.rows) {
    const std::size_t other = row.agent() == self ? row.other() : row.other() == self ? row.agent() : self;
    if (other != self && run.team.members[other].moves()) result.insert(other);
  }
  return result;
}

void run_robot(const Run& run, std::size_t self, const RobotSettings& settings,
               const std::function<void(const std::string&)>& write) {
  Robot(run, self, settings).run(write);
}
