// What <windows.h> does without NOMINMAX. GCC's standard library would remove the macros if it came second.
#pragma once

#include <limits>

#define min(a, b) (((a) < (b)) ? (a) : (b))
#define max(a, b) (((a) > (b)) ? (a) : (b))
