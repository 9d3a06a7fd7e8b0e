#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "zonoloc/filter/agent.hpp"

namespace zonoloc {

namespace detail {
template <int Dim, class Method>
class Crew;
}

/// A range that one member of a team measured to another.
struct Link {
  std::size_t agent;  ///< The number of the member that measured it.
  std::size_t other;  ///< The number of the member at its other end.
  Range range;        ///< As `agent` sees it.
  /// When it was measured, in seconds, if before this step. It then narrows only `agent`.
  std::optional<double> measured_at = {};
};

/// One update in a step: `receiver` uses a link's range with the posterior that `sender` has at that point.
struct Exchange {
  std::size_t link;      ///< Its index among the step's links.
  std::size_t receiver;  ///< The number of the member whose set is narrowed.
  std::size_t sender;    ///< The number of the member whose posterior is used.
  bool is_first;         ///< The first use, by the agent that measured it: Agent::update, not Agent::refine.

  /// The sender's end of the range, whose posterior serves best.
  [[nodiscard]] const Offset& sender_antenna(const Link& measured) const {
    return sender == measured.agent ? measured.range.antenna : measured.range.other_antenna;
  }

  /// Makes the update. `status` is the receiver's for this link so far, and starts as skipped. A range that has led
  /// to a fault is not tried again.
  ///
  /// A range that is passed back is about the time of the agent that measured it, which `times` gives as a point, or
  /// as two times of which it is one. Without that, it is widened to hold at the posterior's time and the receiver's.
  template <int Dim, class Method>
  void apply(Agent<Dim, Method>& agent, const Link& measured, const Posterior<Dim>& posterior, Status& status,
             std::optional<Interval> times = {}) const {
    detail::require(!times || detail::is_moderate(*times), "times must be finite, with lower <= upper");
    if (is_fault(status) || (measured.measured_at && !is_first)) return;
    const Status result = is_first ? agent.take(measured.range, posterior, measured.measured_at, sender)
                                   : refine(agent, measured, posterior, times);
    if (result != Status::skipped) status = result;
  }

 private:
  template <int Dim, class Method>
  Status refine(Agent<Dim, Method>& agent, const Link& measured, const Posterior<Dim>& posterior,
                std::optional<Interval> times) const {
    agent.check(measured.range, posterior);
    if (agent.is_out_of_order_) return Status::out_of_order;
    const Interval own = agent.measuring_times();
    using detail::Taken;
    if (receiver == measured.agent)
      return agent.use(measured.range, posterior, false, Taken::at_either_end(own), sender);
    const Interval either = detail::is_beacon(posterior) ? own : detail::spanning(own, Interval::point(posterior.time));
    return agent.use(reversed(measured.range), posterior, false, Taken::at_either_end(times.value_or(either)), sender);
  }
};

/// Orders the updates of one step. The order depends only on who measured whom, so agents in separate processes
/// can each work it out.
///
/// Agents take their turn after those that they measured (Algorithm 1), each with its ranges in the given order.
/// Sector and Absolute stop there, and Sector refuses a cycle. Tight enters a cycle anywhere, and sweeps back.
template <class Method = Tight>
class Schedule {
 public:
  /// Throws std::invalid_argument unless the sweeps are between 1 and 16.
  explicit Schedule(TeamOptions options = {}) : sweeps_(options.sweeps) {
    detail::require(sweeps_ >= 1 && sweeps_ <= 16, "sweeps must be between 1 and 16");
  }

  /// Returns the updates for these links among so many members, in order. They are valid until the next call, and the
  /// cost is linear in the number of links. Throws std::invalid_argument for a link to an unknown member or from one to
  /// itself, and with Sector for a cycle.
  const std::vector<Exchange>& plan(const std::vector<Link>& links, std::size_t members) {
    for (const Link& link : links) {
      if (std::max(link.agent, link.other) >= members) {
        detail::reject("a link names member ", std::max(link.agent, link.other), ", which is unknown");
      }
      detail::require(link.agent != link.other, "a link must join two different members");
    }
    if (const std::optional<Cycle> cycle = order(links, members)) {
      detail::reject("the links form a cycle through members ", cycle->first, " and ", cycle->second,
                     ", which the Sector method cannot order");
    }
    return exchanges_;
  }

 private:
  template <int, class>
  friend class detail::Crew;

  using Cycle = std::pair<std::size_t, std::size_t>;  ///< Two members on it.

  /// Writes the exchanges, unless there is a cycle that the method refuses.
  std::optional<Cycle> order(const std::vector<Link>& links, std::size_t members) {
    if (nodes_.size() < members) nodes_.resize(members);
    for (const Link& link : links) nodes_[link.agent] = nodes_[link.other] = {};
    next_.resize(links.size());
    for (std::size_t i = links.size(); i-- > 0;) {
      Node& node = nodes_[links[i].agent];
      next_[i] = node.first;
      node.first = node.cursor = i;
    }
    exchanges_.clear();
    for (const Link& link : links) {
      if (const std::optional<Cycle> cycle = visit(link.agent, links)) return cycle;
    }
    if constexpr (std::is_same_v<Method, Tight>) add_sweeps();
    return std::nullopt;
  }

  static constexpr std::size_t kNone = static_cast<std::size_t>(-1);
  enum class Stage { waiting, open, done };

  struct Node {
    std::size_t first = kNone;   ///< Its first link; next_ has the others.
    std::size_t cursor = kNone;  ///< The next link whose other end needs a visit.
    std::size_t caller = kNone;
    Stage stage = Stage::waiting;
  };

  /// Depth first and without recursion, since a chain may be very long.
  std::optional<Cycle> visit(std::size_t member, const std::vector<Link>& links) {
    while (member != kNone && nodes_[member].stage != Stage::done) {
      Node& node = nodes_[member];
      node.stage = Stage::open;
      if (node.cursor == kNone) {
        for (std::size_t i = node.first; i != kNone; i = next_[i])
          exchanges_.push_back({i, member, links[i].other, true});
        node.stage = Stage::done;
        member = node.caller;
        continue;
      }
      const std::size_t other = links[node.cursor].other;
      node.cursor = next_[node.cursor];
      if (nodes_[other].stage == Stage::waiting) {
        nodes_[other].caller = member;
        member = other;
      } else if (std::is_same_v<Method, Sector> && nodes_[other].stage == Stage::open) {
        return Cycle(member, other);
      }
    }
    return std::nullopt;
  }

  void add_sweeps() {
    const std::size_t links = exchanges_.size();
    for (int pass = 1; pass < 2 * sweeps_; ++pass) {
      for (std::size_t k = 0; k < links; ++k) {
        const Exchange first = exchanges_[pass % 2 == 0 ? k : links - 1 - k];
        exchanges_.push_back(pass % 2 == 0 ? Exchange{first.link, first.receiver, first.sender, false}
                                           : Exchange{first.link, first.sender, first.receiver, false});
      }
    }
  }

  int sweeps_;
  std::vector<Node> nodes_;
  std::vector<std::size_t> next_;
  std::vector<Exchange> exchanges_;
};

}  // namespace zonoloc
