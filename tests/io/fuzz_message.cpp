#include "io/fuzz_message.hpp"

#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::vector<std::uint8_t> bytes(data, data + size);
  for (int pass = 0; pass < 2; ++pass, reseal(bytes)) {
    if (!decodes_safely<2>(bytes) || !decodes_safely<3>(bytes)) std::abort();
  }
  return 0;
}
