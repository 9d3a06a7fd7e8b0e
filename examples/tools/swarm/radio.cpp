#include "swarm/radio.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <zmq_addon.hpp>

#include "swarm/endpoint.hpp"

using namespace std::chrono_literals;

namespace {

/// A packet is three little-endian 64-bit words (sender, progress, turn), and then a posterior or nothing.
constexpr std::size_t kHeaderSize = 24;
constexpr std::uint64_t kFinished = std::numeric_limits<std::uint64_t>::max();
constexpr int kMostQueued = 100'000;

std::uint64_t header_word(const zmq::message_t& packet, std::size_t index) {
  std::uint64_t word = 0;
  for (std::size_t i = 0; i < 8; ++i) word |= std::uint64_t{packet.data<std::uint8_t>()[8 * index + i]} << (8 * i);
  return word;
}

template <class Attach>
void naming_errors(const std::string& endpoint, const Attach& attach) {
  try {
    attach(endpoint);
  } catch (const zmq::error_t& error) {
    throw std::runtime_error(endpoint + ": " + error.what() +
                             "; an endpoint looks like tcp://127.0.0.1:5550 or tcp://[::1]:5550");
  }
}

}  // namespace

Radio::Radio(std::size_t self, RadioSettings settings)
    : self_(self),
      settings_(std::move(settings)),
      random_(settings_.faults.seed * std::size_t{65'537} + self),
      doorman_(context_, zmq::socket_type::rep),
      inbound_(context_, zmq::socket_type::pull) {
  doorman_.set(zmq::sockopt::linger, 0);
  inbound_.set(zmq::sockopt::maxmsgsize, std::int64_t{4096});
  if (settings_.keys) {
    doorman_.bind("inproc://zeromq.zap.01");
    inbound_.set(zmq::sockopt::zap_domain, "swarm");
    inbound_.set(zmq::sockopt::curve_server, true);
    inbound_.set(zmq::sockopt::curve_secretkey, settings_.keys->secret);
  }
  const bool listens_on_ipv6 = host_of(settings_.listen) == Host::ipv6;
  inbound_.set(zmq::sockopt::ipv6, listens_on_ipv6);
  inbound_.set(zmq::sockopt::use_fd, settings_.listening_socket);
  naming_errors(settings_.listen, [&](const std::string& address) { inbound_.bind(address); });

  for (const auto& [member, endpoint] : settings_.peers) {
    const Host host = host_of(endpoint);
    zmq::context_t& context = host == Host::name ? named_peers_.add() : context_;
    zmq::socket_t& socket = peers_[member].socket = zmq::socket_t(context, zmq::socket_type::push);
    // With this option ZeroMQ tries only the IPv6 address of a name that has both, which an IPv4 team does not serve.
    socket.set(zmq::sockopt::ipv6, host == Host::ipv6 || (host == Host::name && listens_on_ipv6));
    socket.set(zmq::sockopt::linger, static_cast<int>(IsolatedContexts::kLinger.count()));
    socket.set(zmq::sockopt::sndhwm, kMostQueued);
    if (settings_.keys) {
      socket.set(zmq::sockopt::curve_serverkey, settings_.keys->allowed.at(member));
      socket.set(zmq::sockopt::curve_publickey, public_key(settings_.keys->secret));
      socket.set(zmq::sockopt::curve_secretkey, settings_.keys->secret);
    }
    naming_errors(endpoint, [&](const std::string& address) { socket.connect(address); });
  }
}

void Radio::advance(std::uint64_t turn, double time) {
  progress_ = turn_ = turn;
  if (std::exchange(time_, time) != time) {
    for (auto& [member, peer] : peers_) release(peer, false);
  }
  if (Clock::now() - last_announced_ < 20ms) return;
  announce();
  listen(0ms);
}

void Radio::send(std::size_t peer_number, const Bytes& posterior) {
  const auto found = peers_.find(peer_number);
  if (found == peers_.end()) return;
  Peer& peer = found->second;
  const Faults& faults = settings_.faults;
  progress_ = turn_ + 1;
  if (chance(faults.reorder)) {
    peer.held.push_back({HUGE_VAL, turn_, posterior});
  } else if (faults.delay > 0) {
    peer.held.push_back({time_ + std::uniform_real_distribution<>(0, faults.delay)(random_), turn_, posterior});
  } else {
    transmit(peer, turn_, posterior);
  }
  if (!peer.held.empty()) release(peer, true);
}

/// Sends what is due. A posterior without a due time waits for one that is newer.
void Radio::release(Peer& peer, bool after_newer) {
  const bool is_overtaken = after_newer && !(peer.held.back().turn == turn_ && std::isinf(peer.held.back().due));
  const auto is_waiting = [&](const Held& held) { return std::isinf(held.due) ? !is_overtaken : held.due > time_; };
  const auto due = std::stable_partition(peer.held.begin(), peer.held.end(), is_waiting);
  for (auto held = due; held != peer.held.end(); ++held) transmit(peer, held->turn, held->posterior);
  peer.held.erase(due, peer.held.end());
}

void Radio::transmit(Peer& peer, std::uint64_t turn, const Bytes& posterior, bool may_be_lost) {
  Bytes packet;
  for (const std::uint64_t word : {std::uint64_t{self_}, progress_, turn}) {
    for (unsigned shift = 0; shift < 64; shift += 8) packet.push_back(static_cast<std::uint8_t>(word >> shift));
  }
  packet.insert(packet.end(), posterior.begin(), posterior.end());
  for (int copies = chance(settings_.faults.duplicate) ? 2 : 1; copies > 0; --copies) {
    // A full queue drops the packet, like any other loss.
    if (!may_be_lost || !chance(settings_.faults.loss))
      (void)peer.socket.send(zmq::buffer(packet), zmq::send_flags::dontwait);
  }
}

void Radio::announce() {
  for (auto& [member, peer] : peers_) transmit(peer, 0, {}, progress_ != kFinished);
  announced_ = progress_;
  last_announced_ = Clock::now();
}

Bytes Radio::receive(std::size_t peer_number) {
  const auto found = peers_.find(peer_number);
  if (found == peers_.end()) return {};
  Peer& peer = found->second;
  wait_for(peer, turn_ + 1);
  const auto later = peer.inbox.upper_bound(turn_);
  if (later == peer.inbox.begin()) return {};
  return peer.inbox.erase(peer.inbox.begin(), std::prev(later))->second;
}

std::vector<std::size_t> Radio::unheard_peers() const {
  std::vector<std::size_t> members;
  for (const auto& [member, peer] : peers_) {
    if (!peer.was_heard) members.push_back(member);
  }
  return members;
}

void Radio::finish() {
  progress_ = kFinished;
  announce();
  for (auto& [member, peer] : peers_) wait_for(peer, kFinished);
}

void Radio::wait_for(Peer& peer, std::uint64_t progress) {
  const std::chrono::duration<double> patience(settings_.patience);
  listen(0ms);
  for (auto pause = 1ms; peer.progress < progress && Clock::now() - peer.last_heard < patience;) {
    const bool is_repeat = announced_ == progress_;
    if (!is_repeat || Clock::now() - last_announced_ >= pause) {
      announce();
      if (is_repeat) pause = std::min(pause + 1ms, 50ms);
    }
    listen(pause);
  }
}

void Radio::listen(std::chrono::milliseconds timeout) {
  std::array<zmq_pollitem_t, 2> items{{{inbound_.handle(), 0, ZMQ_POLLIN, 0}, {doorman_.handle(), 0, ZMQ_POLLIN, 0}}};
  zmq_poll(items.data(), items.size(), timeout.count());
  if (items[1].revents != 0) authenticate();
  zmq::message_t packet;
  for (int count = 0; count < 1000 && inbound_.recv(packet, zmq::recv_flags::dontwait); ++count) accept(packet);
}

void Radio::accept(zmq::message_t& packet) {
  if (packet.size() < kHeaderSize) return;
  const auto found = peers_.find(header_word(packet, 0));
  if (found == peers_.end()) return;
  // An allowed key speaks only for its own agent.
  if (settings_.keys && std::to_string(found->first) != packet.gets("User-Id")) return;
  Peer& peer = found->second;
  peer.was_heard = true;
  peer.last_heard = Clock::now();
  peer.progress = std::max(peer.progress, header_word(packet, 1));
  if (packet.size() == kHeaderSize || peer.inbox.size() >= kMostQueued) return;
  const auto* const bytes = packet.data<std::uint8_t>();
  peer.inbox[header_word(packet, 2)].assign(bytes + kHeaderSize, bytes + packet.size());
}

/// One request of the ZeroMQ Authentication Protocol (RFC 27). Its seventh frame is the client's public key.
void Radio::authenticate() {
  zmq::multipart_t request(doorman_);
  std::array<char, 41> key{};
  if (request.size() == 7 && request[6].size() == 32) zmq_z85_encode(key.data(), request[6].data<std::uint8_t>(), 32);
  std::string user;
  for (const auto& [member, allowed] : settings_.keys->allowed) {
    if (allowed == key.data()) user = std::to_string(member);
  }
  zmq::multipart_t reply;
  for (const std::string& frame :
       std::array<std::string, 6>{"1.0", request.peekstr(1), user.empty() ? "400" : "200", "", user, ""}) {
    reply.addstr(frame);
  }
  reply.send(doorman_);
}
