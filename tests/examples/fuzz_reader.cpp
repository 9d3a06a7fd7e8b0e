#include "examples/fuzz_reader.hpp"

#include <cstdint>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  if (!reads_safely(bytes, kSmallLog) || !reads_safely(kSmallTeam, bytes) ||
      !reads_safely(kSmallTeam, kSmallLog + bytes))
    std::abort();
  // The same bytes within files that use every key and column, at a place that they choose.
  const std::size_t place = size > 1 ? data[0] * 256U + data[1] : 0;
  const auto spliced = [&](std::string text) {
    return text.replace(place % text.size(), size % 4, bytes, std::min<std::size_t>(size, 2), 8);
  };
  for (const auto& [team, log] : kSamples) {
    if (!reads_safely(spliced(team), log) || !reads_safely(team, spliced(log))) std::abort();
  }
  return 0;
}
