// Counts calls of malloc, which serves both operator new and Eigen. Include it in one file of a program.
#pragma once

#include <cstdlib>

#include "support/catch.hpp"

// Other tests of this program start threads.
inline thread_local long allocations = 0;  // NOLINT(misc-definitions-in-headers)

#if defined(__GLIBC__) && !defined(ZONOLOC_SANITIZED)
extern "C" void* __libc_malloc(std::size_t size);
extern "C" void* malloc(std::size_t size) noexcept {  // NOLINT(misc-definitions-in-headers)
  ++allocations;
  return __libc_malloc(size);
}
#define ZONOLOC_COUNTING "[.allocations]"
#else
#define ZONOLOC_COUNTING "[.]"
TEST_CASE("allocations are counted only with glibc and without sanitizers", "[.allocations]") {
  WARN("skipped: no counter");
}
#endif
