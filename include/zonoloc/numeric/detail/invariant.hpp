// Checks of the library's own logic, for builds that define ZONOLOC_CHECK_INVARIANTS. They cost time, and no argument
// or data can make one fail: a failure is a bug here.
#pragma once

#ifdef ZONOLOC_CHECK_INVARIANTS
#include "zonoloc/numeric/detail/require.hpp"

#define ZONOLOC_ASSERT(condition) \
  ((condition)                    \
       ? static_cast<void>(0)     \
       : ::zonoloc::detail::fail<std::logic_error>("a bug has broken ", #condition, " at ", __FILE__, ":", __LINE__))
#else
// The condition is compiled, so that it cannot go stale, but never evaluated.
#define ZONOLOC_ASSERT(condition) static_cast<void>(sizeof(condition))
#endif
