#pragma once

#include <algorithm>
#include <cstddef>
#include <deque>
#include <memory>
#include <utility>
#include <vector>

#include "zonoloc/filter/agent.hpp"
#include "zonoloc/filter/schedule.hpp"

namespace zonoloc {

/// What the two ends of a link made of its range, at worst.
struct LinkStatus {
  Status agent = Status::skipped;  ///< At the member that measured it.
  Status other = Status::skipped;  ///< At its other end.
};

/// Agents and beacons in one process, numbered from 0. It only orders the agents and passes their posteriors along.
/// In each step, predict the agents and give them their fixes, then call update(). The agents may be at different
/// times: a link is about the time of the agent that measured it.
template <int Dim, class Method = Tight>
class Team {
 public:
  /// A team without members. Throws std::invalid_argument unless the sweeps are between 1 and 16.
  explicit Team(TeamOptions options = {}) : schedule_(options) {}

  /// Makes a copy of an agent a member, and returns its number. From then on, reach it by agent(). References to
  /// members stay valid.
  std::size_t add(Agent<Dim, Method> agent) {
    agents_.push_back(std::move(agent));
    members_.push_back({false, agents_.size() - 1});
    return size() - 1;
  }

  /// Adds a beacon, and returns its number. **The default claims a perfect survey.** The arguments are those of
  /// Posterior::beacon(), and it throws as that does.
  std::size_t add_beacon(const Point<Dim>& position, double survey_error = 0) {
    beacons_.push_back(Posterior<Dim>::beacon(position, survey_error));
    members_.push_back({true, beacons_.size() - 1});
    return size() - 1;
  }

  /// The number of agents and beacons.
  [[nodiscard]] std::size_t size() const { return members_.size(); }

  /// The agent with that number. Throws std::invalid_argument if there is none.
  Agent<Dim, Method>& agent(std::size_t member) {
    detail::require(member < size() && !members_[member].is_beacon, "member must be the number of an agent");
    return agents_[members_[member].index];
  }

  /// The posterior of an agent or a beacon. Throws std::invalid_argument for an unknown number.
  [[nodiscard]] const Posterior<Dim>& posterior(std::size_t member) const {
    detail::require(member < size(), "member must be the number of an agent or a beacon");
    const Member& entry = members_[member];
    return entry.is_beacon ? beacons_[entry.index] : agents_[entry.index].posterior();
  }

  /// Uses the ranges of one step. The result has one entry per link, and is valid until the next call. It throws as
  /// Agent::update() and Schedule::plan() do, before it uses any link.
  const std::vector<LinkStatus>& update(const std::vector<Link>& links) {
    for (const Link& link : links) {
      detail::check(link.range, Dim);
      detail::require(!link.measured_at || detail::is_moderate(*link.measured_at), "link.measured_at must be finite");
    }
    const std::vector<Exchange>& exchanges = schedule_.plan(links, size());
    statuses_.assign(links.size(), {});
    for (const Exchange& exchange : exchanges) {
      if (members_[exchange.receiver].is_beacon) continue;
      const Link& link = links[exchange.link];
      LinkStatus& both = statuses_[exchange.link];
      const Posterior<Dim>& sent = members_[exchange.sender].is_beacon
                                       ? posterior(exchange.sender)
                                       : agent(exchange.sender).antenna_posterior(exchange.sender_antenna(link));
      // A beacon keeps no clock, so its range is about the time of the other end.
      const Interval times = agent(members_[link.agent].is_beacon ? link.other : link.agent).measuring_times();
      exchange.apply(agent(exchange.receiver), link, sent, exchange.receiver == link.agent ? both.agent : both.other,
                     times);
    }
    return statuses_;
  }

 private:
  struct Member {
    bool is_beacon;
    std::size_t index;
  };

  std::vector<Member> members_;
  std::deque<Agent<Dim, Method>> agents_;
  std::deque<Posterior<Dim>> beacons_;
  Schedule<Method> schedule_;
  std::vector<LinkStatus> statuses_;
};

}  // namespace zonoloc
