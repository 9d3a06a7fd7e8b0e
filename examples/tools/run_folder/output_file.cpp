#include "run_folder/output_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <stdexcept>
#include <utility>

namespace fs = std::filesystem;

namespace {

constexpr std::size_t kMostTemporaries = 16;

// What a signal handler may read.
std::array<std::atomic<const char*>, kMostTemporaries> temporaries{};
std::atomic<pid_t> owner_of_temporaries{0};  ///< A forked child must leave them to its parent.

const char* guarded_program = "";

void remove_temporaries_and_end(int signal) {
  for (const std::atomic<const char*>& temporary : temporaries) {
    const char* const path = temporary;
    if (path != nullptr && owner_of_temporaries == getpid()) unlink(path);
  }
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

/// A signal that is ignored, as under nohup, or that the program handles, stays so.
void remove_on_signal(const char* path) {
  owner_of_temporaries = getpid();
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGALRM, SIGXCPU, SIGXFSZ}) {
    struct sigaction action {};
    if (sigaction(signal, nullptr, &action) != 0 || action.sa_handler != SIG_DFL) continue;
    action.sa_handler = remove_temporaries_and_end;
    sigaction(signal, &action, nullptr);
  }
  const auto slot = std::find(temporaries.begin(), temporaries.end(), nullptr);
  if (slot == temporaries.end()) throw std::logic_error("too many output files are open");
  *slot = path;
}

void keep_on_signal(const char* path) {
  const auto slot = std::find(temporaries.begin(), temporaries.end(), path);
  if (slot != temporaries.end()) *slot = nullptr;
}

void check_standard_output() {
  const bool is_flushed = std::fflush(stdout) == 0;
  if (is_flushed && std::ferror(stdout) == 0) return;
  std::fprintf(stderr, "%s: standard output: cannot be written%s%s\n", guarded_program, is_flushed ? "" : ": ",
               is_flushed ? "" : std::strerror(errno));
  std::_Exit(1);
}

}  // namespace

OutputFile::OutputFile(const fs::path& path) : path_(path) {
  if (path.empty() || path == "-") return;
  std::error_code ignored;
  if (fs::exists(path, ignored) && !fs::is_regular_file(path, ignored)) {
    file_ = std::fopen(path.c_str(), "w");
  } else {
    if (fs::exists(path, ignored)) path_ = fs::canonical(path);  // Replace the target of a link, not the link.
    temporary_ = path_.string() + ".partial-" + std::to_string(getpid());
    remove_on_signal(temporary_.c_str());
    file_ = std::fopen(temporary_.c_str(), "wx");
    if (file_ == nullptr) keep_on_signal(temporary_.c_str());
  }
  if (file_ == nullptr) fail();
}

OutputFile::~OutputFile() {
  if (file_ != nullptr && file_ != stdout) std::fclose(file_);
  if (!temporary_.empty()) std::remove(temporary_.c_str());
  keep_on_signal(temporary_.c_str());
}

void OutputFile::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file_) != text.size()) fail();
}

void OutputFile::flush() {
  if (std::fflush(file_) != 0) fail();
}

void OutputFile::commit() {
  flush();
  if (temporary_.empty()) return;
  std::error_code no_earlier_file;
  const fs::file_status earlier = fs::status(path_, no_earlier_file);
  if (!no_earlier_file) fs::permissions(temporary_, earlier.permissions(), no_earlier_file);
  if (std::fclose(std::exchange(file_, nullptr)) != 0 || std::rename(temporary_.c_str(), path_.c_str()) != 0) fail();
  keep_on_signal(temporary_.c_str());
  temporary_.clear();
}

void OutputFile::fail() const {
  const std::string cause = std::strerror(errno);
  if (file_ == stdout) std::clearerr(stdout);  // Or its guard would say the same again.
  throw std::runtime_error((file_ == stdout ? "standard output" : path_.string()) + ": cannot be written: " + cause);
}

void guard_standard_output(const char* program) {
  // The next file to be opened would get the number of a closed stream, and with it all that is printed there.
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
  guarded_program = program;
  std::atexit(check_standard_output);
}

void protect_run_files(const fs::path& path, const fs::path& folder) {
  for (const char* name : {"team.json", "log.csv", "truth.csv"}) {
    std::error_code absent;
    if (fs::equivalent(path, folder / name, absent))
      throw std::runtime_error(path.string() + ": is the run's own " + name + ", so it is not overwritten");
  }
}
