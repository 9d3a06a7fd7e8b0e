// What a program needs of the emulated board: a console, and counts of what it has used. A real board has its own.
#pragma once

#include <cstddef>
#include <cstdint>

/// The program. The board ends the emulator with whether this has succeeded.
bool run();

namespace board {

void print(const char* text);
void print(std::size_t number);
[[noreturn]] void exit(bool has_succeeded);

/// A count of instructions, in steps of 40. The difference of two readings is right up to 600 million.
std::uint32_t instructions_since(std::uint32_t start = 0);

std::size_t code_bytes();    ///< With the constants.
std::size_t static_bytes();  ///< Of variables.
std::size_t heap_bytes();    ///< The most so far, with the allocator's overhead.
std::size_t stack_bytes();   ///< The most so far.
std::size_t allocations();

}  // namespace board
