#include "examples/fuzz_reader.hpp"

#include <cstdint>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  if (!reads_safely(bytes, kSmallLog) || !reads_safely(kSmallTeam, bytes) ||
      !reads_safely(kSmallTeam, kSmallLog + bytes))
    std::abort();
  return 0;
}
