// The headers after the macros that <windows.h> defines. The standard library comes first, because those that are
// not made for Windows need not survive them.
#include <algorithm>
#include <complex>
#include <functional>
#include <memory>
#include <random>

#define near
#define far
#define pascal
#define cdecl
#define small char
#define hyper long long
#define interface struct
#define IN
#define OUT
#define OPTIONAL
#define NEAR
#define FAR
#define CONST const
#define VOID void
#define TRUE 1
#define FALSE 0
#define ERROR 0
#define DELETE 0x10000
#define ABSOLUTE 1
#define RELATIVE 2
#define DIFFERENCE 11
#define INFINITE 0xFFFFFFFF
#define IGNORE 0
#define Yield()
#define min(a, b) (((a) < (b)) ? (a) : (b))
#define max(a, b) (((a) > (b)) ? (a) : (b))

#include <zonoloc/zonoloc.hpp>

static_assert(min(1, 2) == 1 && max(1, 2) == 2, "the user's macros are back");

// An empty macro can drop a name and leave valid code, so the templates must be instantiated as well.
#undef min
#undef max
#include "instantiate.cpp"
