// All of zonoloc. Whatever is in the namespace zonoloc::detail may change without notice.
#pragma once

// <windows.h> defines these unless NOMINMAX is set.
#pragma push_macro("min")
#pragma push_macro("max")
#undef min
#undef max

#include "zonoloc/filter/frames.hpp"
#include "zonoloc/filter/team.hpp"
#include "zonoloc/io/message.hpp"
#include "zonoloc/io/print.hpp"
#include "zonoloc/io/svg.hpp"
#include "zonoloc/numeric/mistake_handler.hpp"
#include "zonoloc/numeric/self_test.hpp"
#include "zonoloc/range/enclosures.hpp"
#include "zonoloc/sets/conversions.hpp"
#include "zonoloc/sets/convex_hull.hpp"
#include "zonoloc/sets/fence.hpp"
#include "zonoloc/sets/inclusion.hpp"
#include "zonoloc/sets/nearest.hpp"
#include "zonoloc/sets/polytope_queries.hpp"
#include "zonoloc/sets/pontryagin_difference.hpp"
#include "zonoloc/sets/queries.hpp"
#include "zonoloc/sets/reduction.hpp"

#pragma pop_macro("max")
#pragma pop_macro("min")
