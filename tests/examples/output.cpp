// What the programs leave behind when they are stopped, or cannot write.
#include <unistd.h>

#include <csignal>

#include "examples/workshop.hpp"
#include "run_folder/output_file.hpp"

namespace {

/// The status, as waitpid() gives it, of a child that does some work and then ends at once.
template <class Work>
int status_of_child(const Work& work) {
  const pid_t child = fork();
  REQUIRE(child >= 0);
  if (child == 0) {
    work();
    _exit(0);
  }
  int status = 0;
  REQUIRE(waitpid(child, &status, 0) == child);
  return status;
}

std::ptrdiff_t files_in(const fs::path& folder) { return std::distance(fs::directory_iterator(folder), {}); }

}  // namespace

TEST_CASE("a signal ends a program with its earlier files whole, and no others") {
  const int signal = GENERATE(SIGINT, SIGTERM, SIGHUP, SIGPIPE);
  const Workshop shop;
  fs::create_directory(shop.path("results"));
  shop.write("results/old", "whole");
  const int status = status_of_child([&] {
    std::signal(signal, SIG_DFL);
    for (int k = 0; k < 100; ++k) OutputFile(shop.path("results/finished")).commit();
    OutputFile replacing(shop.path("results/old"));
    const OutputFile adding(shop.path("results/new"));
    replacing.write("half");
    replacing.flush();
    std::raise(signal);
  });
  CHECK((WIFSIGNALED(status) && WTERMSIG(status) == signal));
  CHECK(files_in(shop.path("results")) == 2);
  CHECK(shop.read("results/old") == "whole");
}

TEST_CASE("a file is finished in spite of an ignored signal, and of one that ends a child") {
  const Workshop shop;
  CHECK(status_of_child([&] {
          std::signal(SIGHUP, SIG_IGN);
          std::signal(SIGTERM, SIG_DFL);
          OutputFile file(shop.path("result"));
          file.write("whole");
          std::raise(SIGHUP);
          if (fork() == 0) std::raise(SIGTERM);
          wait(nullptr);
          file.commit();
        }) == 0);
  CHECK(shop.read("result") == "whole");
}

TEST_CASE("standard output that cannot be written is an error, which is said once") {
  const std::string command =
      GENERATE("replay run", "replay run --check-bounds", "replay --version", "replay --help", "monitor --version",
               "monitor run", "live run/team.json <run/log.csv", "live --version", "swarm --version");
  const std::string redirection = GENERATE(" >/dev/full", " >&-");
  const std::string program = command.substr(0, command.find(' '));
  if (!fs::exists("/dev/full") || !fs::exists(fs::path(PROGRAMS) / program)) {
    WARN("skipped: there is no /dev/full, or no " << program);
    return;
  }
  CAPTURE(command, redirection);
  const Outcome outcome = Workshop().run(command + redirection);
  CHECK(outcome.code == 1);
  CHECK_THAT(outcome.err, mentions(program + ": standard output: cannot be written"));
  CHECK(outcome.err.find("cannot be written") == outcome.err.rfind("cannot be written"));
}

TEST_CASE("a file that outgrows its limit is an error, and is not left behind") {
  const std::string trap = GENERATE("", "trap '' XFSZ; ");
  const Workshop shop;
  CHECK(shop.run(trap + "mkdir results; ulimit -c 0; ulimit -f 4; replay run --output results/bounds.csv").code != 0);
  CHECK(files_in(shop.path("results")) == 0);
}
