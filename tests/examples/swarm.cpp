// Everything here stays on 127.0.0.1, and each program ends by itself.
#include <arpa/inet.h>
#include <unistd.h>

#include "examples/workshop.hpp"

namespace {

/// Two ports that were free a moment ago.
std::array<std::string, 2> free_endpoints() {
  std::array<int, 2> sockets{socket(AF_INET, SOCK_STREAM, 0), socket(AF_INET, SOCK_STREAM, 0)};
  std::array<std::string, 2> endpoints;
  for (std::size_t i = 0; i < 2; ++i) {
    sockaddr_in address{};
    address.sin_family = AF_INET;
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    socklen_t size = sizeof address;
    REQUIRE(bind(sockets[i], reinterpret_cast<sockaddr*>(&address), size) == 0);
    getsockname(sockets[i], reinterpret_cast<sockaddr*>(&address), &size);
    endpoints[i] = "tcp://127.0.0.1:" + std::to_string(ntohs(address.sin_port));
  }
  for (const int open_socket : sockets) close(open_socket);
  return endpoints;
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
