// The version, stated only here. CMake and the Python package read the three numbers from this file.
#pragma once

/// The first number of the version.
#define ZONOLOC_VERSION_MAJOR 0
/// The second number of the version.
#define ZONOLOC_VERSION_MINOR 4
/// The third number of the version.
#define ZONOLOC_VERSION_PATCH 0

/// The version as a string literal, "MAJOR.MINOR.PATCH".
#define ZONOLOC_VERSION ZONOLOC_DETAIL_VERSION(ZONOLOC_VERSION_MAJOR, ZONOLOC_VERSION_MINOR, ZONOLOC_VERSION_PATCH)

/// \cond
// A macro's argument is expanded only if it is not quoted at once, so this takes two steps.
#define ZONOLOC_DETAIL_VERSION(x, y, z) ZONOLOC_DETAIL_QUOTE(x) "." ZONOLOC_DETAIL_QUOTE(y) "." ZONOLOC_DETAIL_QUOTE(z)
#define ZONOLOC_DETAIL_QUOTE(text) #text
/// \endcond
