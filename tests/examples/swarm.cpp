// Everything here stays on 127.0.0.1 or ::1, and each program ends by itself.
#include <netdb.h>
#include <unistd.h>

#include <chrono>

#include "examples/workshop.hpp"

namespace {

/// Two ports of a loopback address that were free a moment ago, each after a colon. Empty if there is no such address.
std::array<std::string, 2> free_ports(const char* host) {
  addrinfo hints{};
  hints.ai_flags = AI_NUMERICHOST;
  addrinfo* any_port = nullptr;
  if (getaddrinfo(host, "0", &hints, &any_port) != 0) return {};
  std::array<int, 2> sockets{socket(any_port->ai_family, SOCK_STREAM, 0), socket(any_port->ai_family, SOCK_STREAM, 0)};
  std::array<std::string, 2> ports;
  for (std::size_t i = 0; i < 2 && bind(sockets[i], any_port->ai_addr, any_port->ai_addrlen) == 0; ++i) {
    sockaddr_storage storage{};
    auto* const address = reinterpret_cast<sockaddr*>(&storage);
    socklen_t size = sizeof storage;
    getsockname(sockets[i], address, &size);
    std::array<char, 8> port{};
    REQUIRE(getnameinfo(address, size, nullptr, 0, port.data(), port.size(), NI_NUMERICSERV) == 0);
    ports[i] = ':' + std::string(port.data());
  }
  for (const int open_socket : sockets) close(open_socket);
  freeaddrinfo(any_port);
  return ports;
}

std::array<std::string, 2> free_endpoints() {
  const auto [first, second] = free_ports("127.0.0.1");
  REQUIRE_FALSE(second.empty());
  return {"tcp://127.0.0.1" + first, "tcp://127.0.0.1" + second};
}

/// The bounds of uav2, which needs the posteriors of uav1. The two run on `host`, and uav1 knows uav2 as `name`.
std::string bounds_of_pair(const Workshop& shop, const std::string& host, const std::string& name,
                           const std::string& options = "--patience 20") {
  const auto [first, second] = free_ports(host == "[::1]" ? "::1" : host.c_str());
  // AddressSanitizer would otherwise insist on being the first library.
  const std::string swarm = "ASAN_OPTIONS=verify_asan_link_order=0 LD_PRELOAD='" MOCK_RESOLVER "' swarm run " + options;
  std::string bounds =
      shop.output(swarm + " --agent uav1 --output uav1.csv --listen 'tcp://" + host + first + "' --peer 'uav2=tcp://" +
                  name + second + "' &\n" + swarm + " --agent uav2 --listen 'tcp://" + host + second +
                  "' --peer 'uav1=tcp://" + host + first + "' && wait $!");
  CHECK_THAT(shop.read("err"), !mentions("never heard from uav1") && !mentions("never heard from uav2"));
  CHECK_THAT(shop.read("err"), !mentions("can forge"));
  return bounds;
}

}  // namespace

TEST_CASE("without faults, the swarm matches replay row by row", "[.swarm]") {
  const Workshop shop;
  const std::string options = GENERATE("--method tight", "--method sector", "--sweeps 2");
  const Boxes expected = boxes_of(shop.output("replay run " + options));
  const Boxes actual = boxes_of(shop.output("swarm run --curve " + options));
  REQUIRE(actual.size() == expected.size());
  double largest = 0;
  for (const auto& [key, box] : expected) {
    for (std::size_t i = 0; i < 4; ++i) largest = std::max(largest, std::abs(actual.at(key)[i] - box[i]));
  }
  CHECK(largest < 0.01);
}

TEST_CASE("faults widen the sets, and never make them wrong", "[.swarm]") {
  const Workshop shop;
  const Boxes truth = boxes_of(shop.read("run/truth.csv"));
  const std::string faults = GENERATE("--loss 0.3", "--delay 1", "--reorder 0.5 --duplicate 0.5",
                                      "--kill uav3 --kill-at 8", "--budget 64", "--loss 1 --patience 0.1");
  CAPTURE(faults);
  const double width = width_around(shop.output("swarm run " + faults), truth);
  CHECK(width > width_around(shop.output("replay run"), truth));
  CHECK(width <= width_around(shop.output("replay run --method absolute"), truth));
}

TEST_CASE("agents that are started one by one use only posteriors with the right key", "[.swarm]") {
  const Workshop shop;
  const Boxes truth = boxes_of(shop.read("run/truth.csv"));
  const auto [first, second] = free_endpoints();
  REQUIRE(shop.run("for name in uav1 uav2 uav3; do echo \"$(swarm --make-key $name.key) $name\"; done >allowed; swarm "
                   "--make-key stranger.key")
              .code == 0);
  CHECK(fs::status(shop.path("uav1.key")).permissions() == (fs::perms::owner_read | fs::perms::owner_write));

  const auto width_of_uav2 = [&, anchor = first, own = second](const std::string& anchor_key,
                                                               const std::string& patience) {
    const std::string common = "swarm run --allowed-keys allowed --patience " + patience;
    const std::string bounds =
        shop.output(common + " --agent uav1 --secret-key " + anchor_key + " --listen " + anchor +
                    " --peer uav2=" + own + " --output uav1.csv &\n" + common +
                    " --agent uav2 --secret-key uav2.key --listen " + own + " --peer uav1=" + anchor + " && wait $!");
    Boxes own_truth = boxes_of(bounds);
    for (auto& [key, box] : own_truth) box = truth.at(key);
    return width_around(bounds, own_truth);
  };
  const double alone = width_of_uav2("stranger.key", "0.5");
  CHECK_THAT(shop.read("err"), mentions("uav2: never heard from uav1") && mentions("has another key for this agent"));
  CHECK(width_of_uav2("uav3.key", "0.5") == alone);
  CHECK(width_of_uav2("uav1.key", "20") < 0.95 * alone);
}

#ifdef __linux__  // LD_PRELOAD

TEST_CASE("a peer whose name is slow to resolve holds up neither the others nor the exit", "[.swarm]") {
  const Workshop shop;
  const std::string healthy = GENERATE("127.0.0.1", "late.test");
  const std::string expected = bounds_of_pair(shop, "127.0.0.1", "127.0.0.1");
  const auto start = std::chrono::steady_clock::now();
  CHECK(bounds_of_pair(shop, "127.0.0.1", healthy, "--patience 3 --peer uav3=tcp://slow.test:5550") == expected);
  CHECK(std::chrono::steady_clock::now() - start < std::chrono::seconds(30));
}

TEST_CASE("agents talk over IPv6, and follow a name to its new address", "[.swarm-ipv6]") {
  if (free_ports("::1")[1].empty()) {
    WARN("skipped: this host has no IPv6 loopback");
    return;
  }
  const Workshop shop;
  const std::string name = GENERATE("[::1]", "moving.test");
  CHECK(bounds_of_pair(shop, "[::1]", name) == bounds_of_pair(shop, "127.0.0.1", "127.0.0.1"));
}

#endif

TEST_CASE("at 30% loss, recorded runs are still narrower than without ranges", "[.swarm-recordings]") {
  const auto folder = recordings();
  if (!folder) return;
  const Workshop shop;
  for (const char* name : {"murp16-chain", "tiers"}) {
    const std::string run = " '" + (*folder / name).string() + "' ";
    const Boxes floor = boxes_of(slurp(*folder / name / "floor.csv"));
    const std::string bounds = shop.output("swarm" + run + "--loss 0.3");
    width_around(bounds, boxes_of(slurp(*folder / name / "truth.csv")));
    CHECK(width_around(bounds, floor) < width_around(shop.output("replay" + run + "--method absolute"), floor));
  }
}
