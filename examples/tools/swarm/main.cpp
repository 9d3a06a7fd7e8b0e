// swarm: the filter with one process per agent, over ZeroMQ.
#include <iostream>

#include "filtering/bounds.hpp"
#include "filtering/method_options.hpp"
#include "run_folder/input_error.hpp"
#include "swarm/endpoint.hpp"
#include "swarm/launcher.hpp"
#include "zonoloc/version.hpp"

namespace {

struct Request {
  std::string folder;
  std::string output;
  LaunchSettings launch;
  std::string victim;
  std::string agent;
  std::vector<std::string> peers;
  std::string secret_key;
  std::string allowed_keys;
  std::string new_key;
};

void add_options(CLI::App& app, Request& request) {
  RobotSettings& robot = request.launch.robot;
  app.set_version_flag("--version", "zonoloc " ZONOLOC_VERSION);
  app.add_option("RUN_FOLDER", request.folder, "A folder with team.json and log.csv");
  add_method_options(app, robot.method);
  app.add_option("--output", request.output, "Where the bounds go; by default standard output");
  app.add_option("--budget", robot.budget, "Bytes per message; by default 256, or 1024 in space")
      ->check(CLI::Range(64, 2048));
  app.add_option("--patience", robot.radio.patience, "Seconds to wait for a silent peer")
      ->check(CLI::Range(0.01, 3600.0))
      ->capture_default_str();

  app.option_defaults()->group("One agent, for real hosts");
  auto* const agent = app.add_option("--agent", request.agent, "Runs only this agent");
  app.add_option("--listen", robot.radio.listen, "Its ZeroMQ endpoint; tcp://[::]:PORT serves IPv6 and IPv4")
      ->needs(agent)
      ->capture_default_str();
  app.add_option("--peer", request.peers, "NAME=ENDPOINT, once for each neighbour")
      ->needs(agent)
      ->allow_extra_args(false);
  auto* const secret =
      app.add_option("--secret-key", request.secret_key, "Its key file, which turns CURVE on")->needs(agent);
  secret->needs(
      app.add_option("--allowed-keys", request.allowed_keys, "A file with lines of: PUBLIC_KEY NAME")->needs(secret));
  app.add_option("--make-key", request.new_key, "Writes a new key file, prints its public key, and exits");

  app.option_defaults()->group("Trials");
  Faults& faults = robot.radio.faults;
  app.add_flag("--curve", request.launch.uses_curve, "Gives the whole team CURVE, with fresh keys")->excludes(agent);
  app.add_option("--loss", faults.loss, "The chance that a packet is lost")->check(CLI::Range(0.0, 1.0));
  app.add_option("--duplicate", faults.duplicate, "The chance that it is sent twice")->check(CLI::Range(0.0, 1.0));
  app.add_option("--reorder", faults.reorder, "The chance that a posterior comes after the next")
      ->check(CLI::Range(0.0, 1.0));
  app.add_option("--delay", faults.delay, "The longest random delay, in seconds of the run's time")
      ->check(CLI::Range(0.0, 1e6));
  app.add_option("--seed", faults.seed, "For these faults");
  auto* const victim =
      app.add_option("--kill", request.victim, "Kills this agent's process once; it restarts")->excludes(agent);
  victim->needs(app.add_option("--kill-at", robot.dies_at, "At this time of the run")->needs(victim));
}

std::size_t moving_agent(const Declaration& team, const std::string& flag, const std::string& name) {
  const std::size_t found = team.find(name);
  if (found == Declaration::kUnknown || !team.members[found].moves()) {
    throw std::runtime_error(flag + ": team.json has no moving agent " + in_quotes(name));
  }
  return found;
}

void run_one_agent(const Run& run, const Request& request, OutputFile& output) {
  const std::size_t self = moving_agent(run.team, "--agent", request.agent);
  RobotSettings robot = request.launch.robot;
  RadioSettings& radio = robot.radio;
  if (!request.secret_key.empty()) radio.keys = read_keys(request.secret_key, request.allowed_keys, run.team);
  if (radio.keys && radio.keys->allowed.count(self) > 0 &&
      radio.keys->allowed[self] != public_key(radio.keys->secret)) {
    std::cerr << "warning: " << request.allowed_keys
              << " has another key for this agent, so its peers will refuse it\n";
  }
  for (const std::string& peer : request.peers) {
    const std::size_t split = peer.rfind('=');
    if (split == std::string::npos) throw std::runtime_error("--peer: " + in_quotes(peer) + " must be NAME=ENDPOINT");
    const std::size_t member = moving_agent(run.team, "--peer", peer.substr(0, split));
    if (radio.keys && radio.keys->allowed.count(member) == 0)
      throw InputError(request.allowed_keys, "has no key for " + in_quotes(peer.substr(0, split)));
    radio.peers[member] = peer.substr(split + 1);
  }
  for (const std::size_t member : neighbours(run, self)) {
    if (radio.peers.count(member) == 0)
      std::cerr << "note: no --peer for " << run.team.members[member].name << ", so its ranges are skipped\n";
  }
  if (!radio.keys && !is_loopback(radio.listen)) {
    std::cerr << "warning: without --secret-key, anyone who can reach " << radio.listen << " can forge a posterior\n";
  }
  output.write(BoundsFormat(run).header());
  run_robot(run, self, robot, [&](const std::string& row) {
    output.write(row);
    output.flush();
  });
}

}  // namespace

int main(int argc, char** argv) try {
  guard_standard_output("swarm");
  Request request;
  CLI::App app(
      "Filters a recorded run with one process per agent. Without --agent, it starts the whole team on 127.0.0.1.");
  add_options(app, request);
  CLI11_PARSE(app, argc, argv);
  if (!request.new_key.empty()) {
    std::cout << make_key_file(request.new_key) << '\n';
    return 0;
  }
  if (request.folder.empty()) throw std::runtime_error("RUN_FOLDER is required; see --help");

  protect_run_files(request.output, request.folder);
  const Run run = read_run(request.folder);
  for (const std::string& note : run.notes) std::cerr << "note: " << note << '\n';
  if (!request.victim.empty()) request.launch.victim = moving_agent(run.team, "--kill", request.victim);
  OutputFile output(request.output);
  if (request.agent.empty())
    launch_team(run, request.launch, output);
  else
    run_one_agent(run, request, output);
  output.commit();
} catch (const std::exception& error) {
  std::cerr << "swarm: " << error.what() << '\n';
  return 1;
}
