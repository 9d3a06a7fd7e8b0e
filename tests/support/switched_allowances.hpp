// Forced in before every file of the exact tests by .ci/allowances. It makes each allowance for rounding return nothing
// if its place, as FILE:LINE, matches the regular expression in the environment variable ZONOLOC_ZEROED.
#pragma once

#include <regex.h>

#include <Eigen/Dense>
#include <cstdlib>
#include <string>

#include "support/catch.hpp"
#include "zonoloc/numeric/detail/rounding.hpp"

namespace zonoloc::detail {

inline bool is_zeroed(const char* file, int line) {
  const char* const text = std::getenv("ZONOLOC_ZEROED");
  regex_t pattern;
  if (text == nullptr) return false;
  if (regcomp(&pattern, text, REG_EXTENDED | REG_NOSUB) != 0) std::exit(0);  // A pass, which the script reports.
  const bool is_match = regexec(&pattern, (file + (':' + std::to_string(line))).c_str(), 0, nullptr, 0) == 0;
  regfree(&pattern);
  return is_match;
}

inline double switched_error(bool is_off, double roundings, double magnitude) {
  return is_off ? 0 : rounding_error(roundings, magnitude);
}
inline double switched_up(bool is_off, double x, double roundings = 1) { return is_off ? x : up(x, roundings); }
inline double switched_down(bool is_off, double x, double roundings = 1) { return is_off ? x : down(x, roundings); }

}  // namespace zonoloc::detail

#define ZONOLOC_IS_OFF                                                           \
  [] {                                                                           \
    static const bool is_off = ::zonoloc::detail::is_zeroed(__FILE__, __LINE__); \
    return is_off;                                                               \
  }()
#define rounding_error(...) switched_error(ZONOLOC_IS_OFF, __VA_ARGS__)
#define up(...) switched_up(ZONOLOC_IS_OFF, __VA_ARGS__)
#define down(...) switched_down(ZONOLOC_IS_OFF, __VA_ARGS__)
