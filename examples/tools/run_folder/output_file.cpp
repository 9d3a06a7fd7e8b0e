#include "run_folder/output_file.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <stdexcept>
#include <utility>

namespace fs = std::filesystem;

OutputFile::OutputFile(const fs::path& path) : path_(path) {
  if (path.empty() || path == "-") return;
  std::error_code ignored;
  if (fs::exists(path, ignored) && !fs::is_regular_file(path, ignored)) {
    file_ = std::fopen(path.c_str(), "w");
  } else {
    if (fs::exists(path, ignored)) path_ = fs::canonical(path);  // Replace the target of a link, not the link.
    temporary_ = path_.string() + ".partial-" + std::to_string(getpid());
    file_ = std::fopen(temporary_.c_str(), "wx");
  }
  if (file_ == nullptr) fail();
}

OutputFile::~OutputFile() {
  if (file_ != nullptr && file_ != stdout) std::fclose(file_);
  if (!temporary_.empty()) std::remove(temporary_.c_str());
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
  temporary_.clear();
}

void OutputFile::fail() const {
  throw std::runtime_error((path_.empty() ? "standard output" : path_.string()) +
                           ": cannot be written: " + std::strerror(errno));
}

void protect_run_files(const fs::path& path, const fs::path& folder) {
  for (const char* name : {"team.json", "log.csv", "truth.csv"}) {
    std::error_code absent;
    if (fs::equivalent(path, folder / name, absent))
      throw std::runtime_error(path.string() + ": is the run's own " + name + ", so it is not overwritten");
  }
}
