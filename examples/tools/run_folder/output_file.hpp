#pragma once

#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>

/// Output that replaces a file only once it is complete. Until commit(), an existing file stays as it is, and
/// neither an exception nor a signal that ends the program leaves anything beside it.
class OutputFile {
 public:
  /// An empty path or "-" is standard output. Devices and pipes are written directly.
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view text);
  void flush();
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  std::string temporary_;
  std::FILE* file_ = stdout;
};

/// Call it first in main(). The program then ends with a message and the status 1 if anything that it printed on
/// standard output, by whatever means, could not be written.
void guard_standard_output(const char* program);

/// Throws if writing to `path` would replace one of a run folder's own files.
void protect_run_files(const std::filesystem::path& path, const std::filesystem::path& folder);
