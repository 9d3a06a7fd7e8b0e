#include "swarm/robot.hpp"

#include <algorithm>
#include <csignal>
#include <iostream>

#include "run_folder/row_feeder.hpp"
#include "zonoloc/io/message.hpp"

using namespace zonoloc;

namespace {

template <int Dim, class Method>
class Robot {
 public:
  Robot(const Run& run, std::size_t self, const RobotSettings& settings, const Method& method)
      : run_(run),
        self_(self),
        settings_(settings),
        method_(method),
        radio_(self, settings.radio),
        feeder_(run.roster, self, settings.method.uses_ranges()),
        schedule_({settings.method.sweeps}) {}

  void run(const std::function<void(const std::string&)>& write) {
    std::vector<std::size_t> named;
    std::size_t rows = 0;
    std::size_t inconsistent = 0;
    std::uint64_t turn = 0;
    for (const Step& step : run_.steps()) {
      ranges_.load(step, run_.roster, settings_.method.uses_ranges());
      const std::vector<Exchange>& exchanges = schedule_.plan(ranges_.links, run_.roster.members.size());
      run_.named_agents(step, named);
      if (std::binary_search(named.begin(), named.end(), self_) && rows++ >= settings_.rows_done) {
        if (step.time() >= settings_.dies_at) std::raise(SIGKILL);
        take_own_rows(step);
        exchange_ranges(exchanges, turn, step.time());
        const Bounds& bounds = feeder_.end_step(*agent_);
        inconsistent += bounds.is_consistent() ? 0 : 1;
        write(bounds_line(bounds, run_.roster));
      } else if (!agent_) {
        note_held_input(step);
      }
      turn += exchanges.size();
      radio_.advance(turn, step.time());
    }
    radio_.finish();
    const auto warn = [&](const std::string& text) {
      std::cerr << "swarm: " + run_.roster.members[self_].name + ": " + text + '\n';
    };
    if (inconsistent > 0)
      warn(std::to_string(inconsistent) + " rows contradict the declared bounds, so the guarantee does not hold");
    for (const std::size_t peer : radio_.unheard_peers()) warn("never heard from " + run_.roster.members[peer].name);
    if (settings_.dies_at < HUGE_VAL) warn("was not killed, because it has no row at or after --kill-at");
  }

 private:
  /// A bounded acceleration's input from before a restart still holds after it.
  void note_held_input(const Step& step) {
    if (run_.roster.members[self_].motion != Motion::bounded_acceleration) return;
    for (const Row& row : step) held_input_ = row.agent == self_ && row.kind == Kind::input ? &row : held_input_;
  }

  void take_own_rows(const Step& step) {
    if (!agent_) {
      Member member = run_.roster.members[self_];
      if (settings_.rows_done > 0) member.initial_lower.clear();  // The initial box was for the first row only.
      agent_ = make_agent<Dim, Method>(member, {static_cast<std::uint32_t>(self_), step.time(), {}, method_});
      if (held_input_ != nullptr) feeder_.take(*agent_, *held_input_);
    }
    feeder_.begin_step(*agent_, step);
    for (const Row& row : step) {
      if (row.agent == self_) feeder_.take(*agent_, row);
    }
  }

  /// What Team::update does, with the posteriors going over the radio.
  void exchange_ranges(const std::vector<Exchange>& exchanges, std::uint64_t turn, double time) {
    std::vector<Status> statuses(ranges_.links.size(), Status::skipped);
    for (const Exchange& exchange : exchanges) {
      radio_.advance(turn++, time);
      const Link& link = ranges_.links[exchange.link];
      if (exchange.sender == self_) {
        radio_.send(exchange.receiver, message_of(agent_->antenna_posterior(exchange.sender_antenna(link))));
      } else if (exchange.receiver == self_) {
        exchange.apply(*agent_, link, posterior_of(exchange.sender), statuses[exchange.link], Interval::point(time));
      }
    }
    for (std::size_t k = 0; k < statuses.size(); ++k) feeder_.note(*ranges_.rows[k], statuses[k]);
  }

  [[nodiscard]] Bytes message_of(const Posterior<Dim>& posterior) const {
    return settings_.budget > 0 ? encode(posterior, settings_.budget) : encode(posterior);
  }

  /// A missing or damaged message gives a posterior that says nothing.
  Posterior<Dim> posterior_of(std::size_t sender) {
    const Member& member = run_.roster.members[sender];
    if (!member.moves()) return Posterior<Dim>::beacon(as_vector(member.position), member.survey_error);
    const Bytes message = radio_.receive(sender);
    Posterior<Dim> posterior;
    const bool is_usable =
        decode(message.data(), message.size(), posterior) == DecodeStatus::ok && posterior.sender == sender;
    return is_usable ? posterior : Posterior<Dim>();
  }

  const Run& run_;
  std::size_t self_;
  const RobotSettings& settings_;
  Method method_;
  Radio radio_;
  RowFeeder feeder_;
  Schedule<Method> schedule_;
  StepLinks ranges_;
  const Row* held_input_ = nullptr;
  std::optional<Agent<Dim, Method>> agent_;
};

}  // namespace

std::set<std::size_t> neighbours(const Run& run, std::size_t self) {
  std::set<std::size_t> result;
  for (const Row& row : run.rows) {
    const std::size_t other = row.agent == self ? row.other : row.other == self ? row.agent : self;
    if (other != self && run.roster.members[other].moves()) result.insert(other);
  }
  return result;
}

void run_robot(const Run& run, std::size_t self, const RobotSettings& settings,
               const std::function<void(const std::string&)>& write) {
  with_method(settings.method, run.roster, [&](auto dimension, const auto& method) {
    Robot<decltype(dimension)::value, std::decay_t<decltype(method)>>(run, self, settings, method).run(write);
  });
}
