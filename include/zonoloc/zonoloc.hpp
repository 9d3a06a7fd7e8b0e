/// \mainpage
///
/// This is the reference of the public names. The manual is in the folder `docs`, and begins with `ideas.md`. Start
/// here with zonoloc::Localizer or zonoloc::Agent, or see the whole namespace ::zonoloc. `<zonoloc/zonoloc.hpp>`
/// includes all but the reader of `team.json`, which is in `<zonoloc/io/team_file.hpp>`.
///
/// - **Units** are metres, seconds and radians. Other lengths and times will do if all of them agree.
/// - **Frames** are right-handed with z up. Positions are in the world's frame, which all agents share. A body has x
///   ahead and y to the left. Angles count anticlockwise, seen from above.
/// - **An error bound that is left out is 0, which claims a perfect sensor.**
/// - **A mistake in a call**, such as a wrong size or NaN, throws std::invalid_argument and changes nothing. A surprise
///   in the data returns a zonoloc::Status.
/// - Whatever is in `zonoloc::detail` may change without notice.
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
#include "zonoloc/localizer/localizer.hpp"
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
#include "zonoloc/version.hpp"

/// Everything in the library.
namespace zonoloc {}

#pragma pop_macro("max")
#pragma pop_macro("min")
