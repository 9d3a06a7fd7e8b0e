zonoloc_add_suite(numeric rounding.cpp)

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  add_test(NAME refuses_fast_math COMMAND "${CMAKE_CXX_COMPILER}" -std=c++17 -ffast-math -fsyntax-only -x c++
    "${PROJECT_SOURCE_DIR}/include/zonoloc/numeric/rounding.hpp")
  set_tests_properties(refuses_fast_math PROPERTIES PASS_REGULAR_EXPRESSION "need IEEE 754 arithmetic")
endif()
