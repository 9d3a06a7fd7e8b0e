// Compiled once for each set of unsafe flags, with another name for PROBE.
#include "zonoloc/numeric/self_test.hpp"

zonoloc::ArithmeticFault PROBE() { return zonoloc::self_test(); }
