// Start-up and services for QEMU's MPS2 boards, with newlib and no operating system.
#include "board.hpp"

#include <algorithm>
#include <array>
#include <charconv>

// From board.ld.
extern "C" {
extern char code_begin[], data_source[], data_begin[], data_end[], zeros_begin[], heap_begin[];
extern std::uint32_t stack_begin[], stack_end[];
extern void (*constructors_begin[])();
extern void (*constructors_end[])();
}

namespace {

// Registers of every ARMv7-M core.
constexpr std::uintptr_t kCoprocessorAccess = 0xE000ED88;
constexpr std::uintptr_t kTimerControl = 0xE000E010, kTimerReload = 0xE000E014, kTimerValue = 0xE000E018;
constexpr std::uint32_t kFullAccessToFpu = 0xF00000, kRunOnCoreClock = 5, kTimerPeriod = 1U << 24U;
/// The board's clock has 25 MHz, and the emulator takes a nanosecond for each instruction.
constexpr std::uint32_t kInstructionsPerTick = 40;
/// What the stack holds until it is used.
constexpr std::uint32_t kPaint = 0xA5C3E187;

// Semihosting, by which a debugger or an emulator serves the program.
constexpr std::uint32_t kWriteText = 0x04, kExit = 0x18, kExitOnSuccess = 0x20026, kExitOnError = 0x20023;

char* heap_end = heap_begin;
std::size_t allocation_count = 0;

volatile std::uint32_t& system_register(std::uintptr_t address) {
  return *reinterpret_cast<volatile std::uint32_t*>(address);  // NOLINT(performance-no-int-to-ptr)
}

void ask_host(std::uint32_t operation, std::uintptr_t argument) {
  asm volatile("mov r0, %0\n mov r1, %1\n bkpt 0xAB" : : "r"(operation), "r"(argument) : "r0", "r1", "memory");
}

[[noreturn]] void on_fault() {
  board::print("the processor has faulted\n");
  board::exit(false);
}

}  // namespace

extern "C" {

[[noreturn]] void start() {
  system_register(kCoprocessorAccess) = kFullAccessToFpu;
  asm volatile("dsb\n isb" : : : "memory");
  std::copy_n(data_source, data_end - data_begin, data_begin);
  std::fill(zeros_begin, heap_begin, 0);
  constexpr std::size_t kWordsInUse = 32;  // By this function.
  for (volatile std::uint32_t* word = stack_begin; word + kWordsInUse != stack_end; ++word) *word = kPaint;
  system_register(kTimerReload) = kTimerPeriod - 1;
  system_register(kTimerControl) = kRunOnCoreClock;
  std::for_each(constructors_begin, constructors_end, [](void (*construct)()) { construct(); });
  board::exit(run());
}

/// The first stack pointer, and then the handlers of a reset, of an unmaskable interrupt and of every fault.
struct Vectors {
  std::uint32_t* stack;
  std::array<void (*)(), 3> handlers;
};
[[gnu::used, gnu::section(".vectors")]] const Vectors kVectors{stack_end, {start, on_fault, on_fault}};

// What newlib needs.

void* __dso_handle = nullptr;

void* _sbrk(std::ptrdiff_t bytes) {
  if (bytes > reinterpret_cast<char*>(stack_begin) - heap_end) {
    board::print("the heap is full\n");
    board::exit(false);
  }
  heap_end += bytes;
  return heap_end - bytes;
}

void abort() {
  board::print("aborted\n");
  board::exit(false);
}

void* __real__malloc_r(void* context, std::size_t size);
void* __wrap__malloc_r(void* context, std::size_t size) {
  ++allocation_count;
  return __real__malloc_r(context, size);
}
}

namespace board {

void print(const char* text) { ask_host(kWriteText, reinterpret_cast<std::uintptr_t>(text)); }

void print(std::size_t number) {
  std::array<char, 12> digits{};
  std::to_chars(digits.data(), &digits.back(), number);
  print(digits.data());
}

void exit(bool has_succeeded) {
  while (true) ask_host(kExit, has_succeeded ? kExitOnSuccess : kExitOnError);
}

std::uint32_t instructions_since(std::uint32_t start) {
  const std::uint32_t ticks = kTimerPeriod - system_register(kTimerValue);  // The timer counts down.
  return (ticks - start / kInstructionsPerTick) % kTimerPeriod * kInstructionsPerTick;
}

std::size_t code_bytes() { return static_cast<std::size_t>((data_source - code_begin) + (data_end - data_begin)); }
std::size_t static_bytes() { return static_cast<std::size_t>(heap_begin - data_begin); }
std::size_t heap_bytes() { return static_cast<std::size_t>(heap_end - heap_begin); }
std::size_t allocations() { return allocation_count; }

std::size_t stack_bytes() {
  const auto* const used = std::find_if(stack_begin, stack_end, [](std::uint32_t word) { return word != kPaint; });
  return static_cast<std::size_t>(stack_end - used) * sizeof *used;
}

}  // namespace board
