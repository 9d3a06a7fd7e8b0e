#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <random>
#include <string>
#include <vector>
#include <zmq.hpp>

#include "swarm/isolated_contexts.hpp"
#include "swarm/keys.hpp"

using Bytes = std::vector<std::uint8_t>;

/// Faults to simulate on what an agent sends.
struct Faults {
  double loss = 0;
  double duplicate = 0;
  double reorder = 0;  ///< The chance that a posterior is held until after the next one to the same peer.
  double delay = 0;    ///< The longest random delay, in seconds of the run's own time.
  unsigned seed = 1;
};

struct RadioSettings {
  std::string listen = "tcp://127.0.0.1:5550";
  int listening_socket = -1;  ///< Already bound to `listen`, if not negative.
  std::map<std::size_t, std::string> peers;
  std::optional<Keys> keys;
  Faults faults;
  double patience = 5;  ///< Seconds of silence after which a peer is no longer waited for.
};

/// One agent's link to its peers.
///
/// All agents number the exchanges of a run alike, and these turns stand in for the shared clock of a live team.
/// Every packet says which turn its sender has reached, so a receiver learns that a posterior is lost without
/// waiting for a timeout. No agent waits for a later turn than its own, so there is no deadlock.
class Radio {
 public:
  Radio(std::size_t self, RadioSettings settings);

  /// Declares that all turns before `turn` are done, and that the run has reached `time`.
  void advance(std::uint64_t turn, double time);

  void send(std::size_t peer, const Bytes& posterior);

  /// The peer's posterior for this turn, or else the latest before it. Empty if there is none.
  Bytes receive(std::size_t peer);

  [[nodiscard]] std::vector<std::size_t> unheard_peers() const;

  /// Tells the peers that nothing more will come, and waits until they are done or silent.
  void finish();

 private:
  using Clock = std::chrono::steady_clock;

  struct Held {
    double due;
    std::uint64_t turn;
    Bytes posterior;
  };

  struct Peer {
    zmq::socket_t socket;
    std::uint64_t progress = 0;
    bool was_heard = false;
    Clock::time_point last_heard = Clock::now();
    std::map<std::uint64_t, Bytes> inbox;
    std::vector<Held> held;
  };

  bool chance(double probability) { return std::uniform_real_distribution<>()(random_) < probability; }
  void transmit(Peer& peer, std::uint64_t turn, const Bytes& posterior, bool may_be_lost = true);
  void release(Peer& peer, bool after_newer);
  void announce();
  void wait_for(Peer& peer, std::uint64_t progress);
  void listen(std::chrono::milliseconds timeout);
  void accept(zmq::message_t& packet);
  void authenticate();

  std::size_t self_;
  RadioSettings settings_;
  std::mt19937 random_;
  zmq::context_t context_;
  IsolatedContexts named_peers_;
  zmq::socket_t doorman_;  ///< Answers ZeroMQ's questions about who may connect.
  zmq::socket_t inbound_;
  std::map<std::size_t, Peer> peers_;
  std::uint64_t turn_ = 0;
  std::uint64_t progress_ = 0;
  std::uint64_t announced_ = 0;
  double time_ = 0;
  Clock::time_point last_announced_;
};
