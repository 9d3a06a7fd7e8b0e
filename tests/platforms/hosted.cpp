// The board's console, where there is an operating system.
#include <cstdio>

#include "board.hpp"

void board::print(const char* text) { std::fputs(text, stdout); }
void board::print(std::size_t number) { std::printf("%lu", static_cast<unsigned long>(number)); }

int main() { return run() ? 0 : 1; }
