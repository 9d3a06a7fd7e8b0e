#include "swarm/launcher.hpp"

#include <arpa/inet.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <iostream>
#include <system_error>

#include "filtering/any_localizer.hpp"

namespace {

constexpr std::size_t kMostProcesses = 256;
constexpr int kMostRestarts = 10;

int checked(int result, const char* call) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), call);
  return result;
}

/// The launcher holds each agent's port, so that no other program can take it, even across a restart.
struct Child {
  int listener = -1;
  std::string endpoint;
  std::string secret_key;
  pid_t process = -1;
  int pipe = -1;
  int restarts = 0;
  std::string rows;

  void open_port() {
    listener = checked(socket(AF_INET, SOCK_STREAM, 0), "socket");
    sockaddr_in address{};
    address.sin_family = AF_INET;
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    socklen_t size = sizeof address;
    checked(bind(listener, reinterpret_cast<sockaddr*>(&address), size), "bind");
    checked(listen(listener, SOMAXCONN), "listen");
    checked(fcntl(listener, F_SETFL, O_NONBLOCK), "fcntl");
    checked(getsockname(listener, reinterpret_cast<sockaddr*>(&address), &size), "getsockname");
    endpoint = "tcp://127.0.0.1:" + std::to_string(ntohs(address.sin_port));
  }
};

class Launcher {
 public:
  Launcher(const Run& run, const LaunchSettings& settings) : run_(run), settings_(settings) {}
  Launcher(const Launcher&) = delete;
  Launcher& operator=(const Launcher&) = delete;

  ~Launcher() {
    for (const auto& [member, child] : children_) {
      if (child.process > 0 && kill(child.process, SIGKILL) == 0) waitpid(child.process, nullptr, 0);
    }
  }

  void run() {
    for (std::size_t i = 0; i < run_.team.members.size(); ++i) {
      if (!run_.team.members[i].moves()) continue;
      if (children_.size() == kMostProcesses)
        throw std::runtime_error("team.json: agents: swarm starts at most 256 processes");
      children_[i].open_port();
      if (settings_.uses_curve) children_[i].secret_key = new_secret_key();
    }
    for (auto& [member, child] : children_) start(member, child);
    while (collect()) {
    }
  }

  void write(OutputFile& output) const {
    output.write(BoundsFormat(run_).header());
    std::vector<std::size_t> named;
    std::map<std::size_t, std::size_t> cursors;
    for (const Step& step : run_.steps()) {
      run_.named_agents(step, named);
      for (const std::size_t member : named) {
        const std::string_view rest = std::string_view(children_.at(member).rows).substr(cursors[member]);
        const std::string_view row = rest.substr(0, rest.find('\n') + 1);
        output.write(row);
        cursors[member] += row.size();
      }
    }
  }

 private:
  [[nodiscard]] RobotSettings settings_for(std::size_t member, const Child& child) const {
    RobotSettings robot = settings_.robot;
    robot.rows_done = static_cast<std::size_t>(std::count(child.rows.begin(), child.rows.end(), '\n'));
    if (member != settings_.victim || child.restarts > 0) robot.dies_at = HUGE_VAL;
    robot.radio.listen = child.endpoint;
    robot.radio.listening_socket = child.listener;
    if (settings_.uses_curve) robot.radio.keys = Keys{child.secret_key, {}};
    for (const std::size_t peer : neighbours(run_, member)) {
      robot.radio.peers[peer] = children_.at(peer).endpoint;
      if (settings_.uses_curve) robot.radio.keys->allowed[peer] = public_key(children_.at(peer).secret_key);
    }
    return robot;
  }

  void start(std::size_t member, Child& child) {
    std::array<int, 2> ends{};
    checked(pipe(ends.data()), "pipe");
    child.pipe = ends[0];
    child.process = checked(fork(), "fork");
    if (child.process == 0) _exit(be_robot(member, child, ends[1]));
    close(ends[1]);
  }

  /// In the child. If the launcher dies, the next row finds its pipe closed and ends the child too.
  [[nodiscard]] int be_robot(std::size_t member, const Child& child, int pipe_end) const try {
    for (const auto& [other_member, other] : children_) {
      close(other.pipe);
      if (other_member != member) close(other.listener);
    }
    dup2(pipe_end, STDOUT_FILENO);
    OutputFile output({});
    run_robot(run_, member, settings_for(member, child), [&](const std::string& row) {
      output.write(row);
      output.flush();
    });
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "swarm: " + run_.team.members[member].name + ": " + error.what() + '\n';
    return 1;
  }

  /// Reads what the children have written. False once all have ended.
  bool collect() {
    std::vector<pollfd> pipes;
    for (const auto& [member, child] : children_) pipes.push_back({child.pipe, POLLIN, 0});
    if (std::all_of(pipes.begin(), pipes.end(), [](const pollfd& entry) { return entry.fd < 0; })) return false;
    checked(poll(pipes.data(), pipes.size(), -1), "poll");
    auto entry = pipes.begin();
    for (auto& [member, child] : children_) {
      if (entry++->revents == 0) continue;
      std::array<char, 1 << 14> buffer{};
      const ssize_t size = read(child.pipe, buffer.data(), buffer.size());
      if (size > 0)
        child.rows.append(buffer.data(), static_cast<std::size_t>(size));
      else
        reap(member, child);
    }
    return true;
  }

  void reap(std::size_t member, Child& child) {
    close(std::exchange(child.pipe, -1));
    int status = 0;
    waitpid(std::exchange(child.process, -1), &status, 0);
    if (status == 0) return;
    const std::string& name = run_.team.members[member].name;
    if (!WIFSIGNALED(status) || ++child.restarts > kMostRestarts)
      throw std::runtime_error("the process of " + name + " failed");
    std::cerr << "swarm: " << name << " was killed, and restarts without its set\n";
    child.rows.resize(child.rows.rfind('\n') + 1);
    start(member, child);
  }

  const Run& run_;
  const LaunchSettings& settings_;
  std::map<std::size_t, Child> children_;
};

}  // namespace

void launch_team(const Run& run, const LaunchSettings& settings, OutputFile& output) {
  make_localizer(run.team, settings.robot.method, 1);  // Refuses once for all.
  Launcher launcher(run, settings);
  launcher.run();
  launcher.write(output);
}
