find_package(Catch2 REQUIRED)

set(zonoloc_unoptimized $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O0>)

add_library(test_support INTERFACE)
target_include_directories(test_support INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(test_support INTERFACE zonoloc::zonoloc)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  target_compile_definitions(test_support INTERFACE ZONOLOC_SANITIZED)
endif()
if(Catch2_VERSION VERSION_LESS 3)
  target_compile_definitions(test_support INTERFACE CATCH_CONFIG_FAST_COMPILE)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 19)
    target_compile_options(test_support INTERFACE -Wno-c++20-extensions)  # Catch2's macros for templates.
  endif()
  # Some packages have the main function compiled, but only for their own processor and standard library.
  if(TARGET Catch2::Catch2WithMain)
    include(CheckCXXSourceCompiles)
    set(CMAKE_REQUIRED_LIBRARIES Catch2::Catch2WithMain)
    check_cxx_source_compiles([[#include <catch2/catch.hpp>
      TEST_CASE("links") { CHECK(std::string("a") == "a"); }]] ZONOLOC_LINKS_CATCH_MAIN)
    unset(CMAKE_REQUIRED_LIBRARIES)
  endif()
  if(ZONOLOC_LINKS_CATCH_MAIN)
    target_link_libraries(test_support INTERFACE Catch2::Catch2WithMain)
  else()
    add_library(catch_main STATIC support/catch_main.cpp)
    target_link_libraries(catch_main PUBLIC Catch2::Catch2)
    target_compile_options(catch_main PRIVATE ${zonoloc_unoptimized})
    target_link_libraries(test_support INTERFACE catch_main)
  endif()
else()
  target_compile_definitions(test_support INTERFACE ZONOLOC_CATCH2_V3)
  target_link_libraries(test_support INTERFACE Catch2::Catch2WithMain)
endif()

# zonoloc_add_test(NAME SUITE [CATCH_ARGUMENTS...]). A test that warns "skipped: ..." shows as skipped.
function(zonoloc_add_test name suite)
  add_test(NAME ${name} COMMAND test_${suite} ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600 SKIP_REGULAR_EXPRESSION "skipped: ")
endfunction()

# zonoloc_add_suite(NAME SOURCES...) makes the program test_NAME and the ctest entry NAME. A suite compiles as one
# unit, because most of the time goes to instantiating the same Eigen templates.
function(zonoloc_add_suite name)
  add_executable(test_${name} ${ARGN})
  target_link_libraries(test_${name} PRIVATE test_support)
  set_target_properties(test_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  zonoloc_add_test(${name} ${name})
endfunction()

# zonoloc_add_fuzzer(NAME SOURCES...) makes the libFuzzer program fuzz_NAME, which is built only when asked for.
function(zonoloc_add_fuzzer name)
  add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${ARGN})
  target_include_directories(fuzz_${name} PRIVATE "${PROJECT_SOURCE_DIR}/tests")
  target_link_libraries(fuzz_${name} PRIVATE zonoloc::zonoloc)
  if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    target_compile_options(fuzz_${name} PRIVATE -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer,address,undefined)
  endif()
endfunction()

foreach(folder IN ITEMS numeric lp sets range filter localizer io certified examples package)
  add_subdirectory(${folder})
endforeach()
