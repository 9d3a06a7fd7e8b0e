// All of zonoloc. Whatever is in the namespace zonoloc::detail may change without notice.
#pragma once

#include "zonoloc/filter/team.hpp"
#include "zonoloc/io/message.hpp"
#include "zonoloc/io/print.hpp"
#include "zonoloc/io/svg.hpp"
#include "zonoloc/range/enclosures.hpp"
#include "zonoloc/sets/conversions.hpp"
#include "zonoloc/sets/convex_hull.hpp"
#include "zonoloc/sets/pontryagin_difference.hpp"
#include "zonoloc/sets/queries.hpp"
#include "zonoloc/sets/reduction.hpp"
